"""What JSON APIs share: paging with limits, directions, degrees and the reading of errors."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import astuple, dataclass, field
from typing import Any, ClassVar

from coterie._util.options import require_choice, require_range
from coterie._util.text import quoted
from coterie.answers import Fetched, Moved, Neighbourhood, Profile, Unavailable
from coterie.errors import NotFoundError, UsageError
from coterie.sources.base import DIRECTIONS
from coterie.sources.net.reply import Reply
from coterie.sources.net.source import HttpSource
from coterie.sources.net.trouble import Inaccessible, Outage, Refusal

_MOST_REDIRECTS = 5
_REASONS = {403: "forbidden", 404: "not found", 410: "deleted", 451: "withheld for legal reasons"}


@dataclass(slots=True)
class Entry:
    """A node as a reply describes it, with its counts of outgoing and incoming links where given."""

    node: str
    label: str | None = None
    outgoing: Any = None
    incoming: Any = None
    attributes: Mapping[str, Any] = field(default_factory=dict)
    weight: float = 1.0


@dataclass(slots=True)
class Page:
    """Part of a list. ``cursor`` leads to the rest, ``owner`` is whose list it is, and ``partial`` marks gaps."""

    entries: list[Entry]
    cursor: Any = None
    owner: Entry | None = None
    partial: bool = False


class Renamed(Exception):
    """The node that was asked for is now ``to``."""

    def __init__(self, to: str) -> None:
        super().__init__()
        self.to = to


@dataclass(eq=False, repr=False, kw_only=True)
class PagedApi(HttpSource):
    """A subclass gives ``find`` and ``page``, and ``look_up`` with ``degree_batch`` if counts can be asked for."""

    direction: str = "out"
    max_pages: int = 100
    degrees: bool | None = None

    service: ClassVar[str] = "The service"
    seed_forms: ClassVar[str] = "an id"
    token_advice: ClassVar[str] = ""

    def __post_init__(self) -> None:
        require_choice("direction", self.direction, DIRECTIONS)
        require_range("max_pages", self.max_pages, 1)
        self.directed = self.direction != "mutual"
        super().__post_init__()
        if self.degrees is False or self.direction == "mutual":
            self.degree_batch = 0

    @abstractmethod
    def find(self, seed: str) -> Entry:
        """Look up what the user typed, or raise Inaccessible."""

    @abstractmethod
    def page(self, node: str, incoming: bool, cursor: Any, subject: Any) -> Page:
        """Fetch a page of a list; the first has no ``cursor``. May raise Inaccessible or Renamed."""

    def subject(self, node: str) -> Any:
        """Fetch whatever the node's pages need first. May raise Inaccessible or Renamed."""
        return None

    def look_up(self, nodes: Sequence[str]) -> list[Entry]:
        """Fetch the counts of up to ``degree_batch`` nodes."""
        return []

    def resolve(self, seed: str) -> Profile:
        try:
            with self.reading():
                return self._profile(self.find(seed.strip()))
        except Inaccessible as problem:
            raise NotFoundError(
                f"{self.service} cannot give the seed {quoted(seed)}: {problem.reason}. A seed is {self.seed_forms}."
            ) from None

    def fetch(self, node: str, limit: int | None = None) -> Fetched:
        try:
            with self.reading():
                return self.neighbourhood(node, None if self.direction == "mutual" else limit)
        except Inaccessible as problem:
            return Unavailable(node, problem.reason)
        except Renamed as renamed:
            return Moved(node, renamed.to)
        except Outage:
            if self.skip_failing:
                return Unavailable(node, "kept failing")
            raise

    def profiles(self, nodes: Sequence[str]) -> list[Profile]:
        # Counts are cached node by node, as another strategy asks for them in other batches.
        keys = {node: f"counts {type(self).__name__} {self.argument} {self.address} {node}" for node in nodes}
        known = {node: kept[0] for node in nodes if self.kept and (kept := self.kept.get(keys[node]))}
        entries = {node: Entry(*values) for node, values in known.items() if values}
        if missing := [node for node in nodes if node not in known]:
            try:
                with self.reading():
                    entries |= {entry.node: entry for entry in self.look_up(missing)}
            except Inaccessible:
                pass
            except Outage:
                if not self.skip_failing:
                    raise
                missing = []
            if self.kept:
                for node in missing:
                    self.kept.put(keys[node], astuple(entries[node]) if node in entries else None)
        return [self._profile(entries[node]) for node in nodes if node in entries]

    def failed(self, reply: Reply) -> bool:
        return super().failed(reply) or (reply.status == 200 and reply.json is None and not reply.cut)

    def get(self, url: str, params: Mapping[str, Any] | None = None) -> Reply:
        """Return the successful reply to a GET, following redirects."""
        reply = self.request(url, params)
        for _ in range(_MOST_REDIRECTS):
            if reply.location is None:
                break
            reply = self.request(reply.location)
        return self.checked(reply)

    def checked(self, reply: Reply) -> Reply:
        """Return a successful reply. Otherwise raise Inaccessible if it concerns one node, and Refusal if all."""
        if reply.status in _REASONS:
            raise Inaccessible(_REASONS[reply.status])
        if reply.location:
            raise Inaccessible("too many redirects")
        if not 200 <= reply.status < 300:
            advice = f" {self.token_advice}".rstrip() if reply.status == 401 else ""
            said = reply.field("message") or reply.field("error") or ""
            raise Refusal(f"{self.service} refused a request with HTTP {reply.status}.{advice}", str(said))
        if reply.cut:
            raise Inaccessible("reply too large")
        return reply

    def take_no_argument(self, word: str) -> None:
        """Refuse text after the colon."""
        if self.argument:
            raise UsageError(f"The source {word!r} takes nothing after a colon. Say where to start with --seed.")

    def neighbourhood(self, node: str, limit: int | None) -> Neighbourhood:
        """Fetch and join the lists that the direction needs."""
        subject = self.subject(node)
        sides = {"out": [False], "in": [True]}.get(self.direction, [False, True])
        lists = [self._list(node, incoming, subject, limit) for incoming in sides]
        links = [(entry, incoming) for incoming, found in zip(sides, lists, strict=True) for entry in found.entries]
        if self.direction == "mutual":
            back = {entry.node for entry in lists[1].entries}
            links = [(entry, False) for entry in lists[0].entries if entry.node in back]
        owner, partial = lists[0].owner or Entry(node), any(found.partial for found in lists)
        return Neighbourhood(
            node,
            [entry.node for entry, _ in links],
            weights=[entry.weight for entry, _ in links] if self.weighted else None,
            incoming=[incoming for _, incoming in links] if self.directed and True in sides else None,
            degrees=[self._degree(entry) for entry, _ in links],
            degree=self._degree(owner) if partial else len(links),
            attributes={
                entry.node: found for entry in (*(entry for entry, _ in links), owner) if (found := _described(entry))
            },
            truncated=partial,
        )

    def _list(self, node: str, incoming: bool, subject: Any, limit: int | None) -> Page:
        whole = Page([])
        cursors: list[Any] = []
        entries: dict[str, Entry] = {}
        while True:
            try:
                page = self.page(node, incoming, whole.cursor, subject)
            except Inaccessible:
                if not entries:
                    raise
                break
            entries |= {entry.node: entry for entry in page.entries if entry.node != node}
            whole = Page([], page.cursor, whole.owner or page.owner, whole.partial or page.partial)
            enough = len(cursors) + 1 >= self.max_pages or (limit is not None and len(entries) >= limit)
            if page.cursor is None or page.cursor in cursors or enough:
                break
            cursors.append(page.cursor)
        return Page(list(entries.values()), None, whole.owner, whole.partial or whole.cursor is not None)

    def _degree(self, entry: Entry) -> int | None:
        sides = {"out": [entry.outgoing], "in": [entry.incoming], "both": [entry.outgoing, entry.incoming]}
        counts = sides.get(self.direction, [None])
        return sum(counts) if all(type(count) is int and 0 <= count < 2**53 for count in counts) else None

    def _profile(self, entry: Entry) -> Profile:
        return Profile(entry.node, self._degree(entry), attributes=_described(entry))

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Turn the errors of reading a misshapen reply into a Refusal."""
        try:
            yield
        except (KeyError, IndexError, TypeError, AttributeError) as error:
            raise Refusal(
                f"{self.service} sent a reply of an unexpected shape. Check that the address is that of the API."
            ) from error


def text_id(value: Any) -> str:
    """Return an id from a reply as text. Anything but a whole number or text means that the reply was misread."""
    if type(value) not in (int, str) or value == "":
        raise TypeError("an id must be text or a whole number")
    return str(value)


def _described(entry: Entry) -> dict[str, Any]:
    return {
        name: value for name, value in {**entry.attributes, "label": entry.label}.items() if value not in (None, "")
    }
