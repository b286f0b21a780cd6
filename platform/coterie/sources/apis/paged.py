"""What JSON APIs share: paging with limits, directions, degrees and the reading of errors."""

from __future__ import annotations

import functools
import logging
import math
import time
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import astuple, dataclass, replace
from itertools import chain, zip_longest
from typing import Any, ClassVar, TypeVar

from coterie._util.options import require_choice, require_range
from coterie._util.text import quoted
from coterie.answers import OPTED_OUT, Answer, Fetched, Neighbourhood, Profile, Profiles, Unavailable
from coterie.errors import NotFoundError, UsageError
from coterie.sources.apis.entries import Entry, Page, text_id
from coterie.sources.base import DIRECTIONS
from coterie.sources.net.refusals import RefusalChecker
from coterie.sources.net.reply import Parser, Reply
from coterie.sources.net.trouble import CLOSED, Doubt, Inaccessible, Outage, Refusal, Refused, Renamed

__all__ = ["Entry", "Page", "PagedApi", "Renamed", "text_id"]

T = TypeVar("T")

log = logging.getLogger(__name__)

_MOST_REDIRECTS = 5
_REASONS = {403: "forbidden", 404: "not found", 410: "deleted", 451: "withheld for legal reasons"}


@dataclass(eq=False, repr=False, kw_only=True)
class PagedApi(RefusalChecker):
    """A subclass gives ``find`` and ``page``, and ``look_up`` with ``degree_batch`` if counts can be asked for."""

    direction: str = "out"
    max_pages: int = 100
    degrees: bool | None = None
    sample: bool = False

    fixed_options = frozenset({"direction", "max_pages", "sample"})
    changeable_options = frozenset({"degrees"})
    service: ClassVar[str] = "The service"
    seed_forms: ClassVar[str] = "an id"
    token_advice: ClassVar[str] = ""
    page_size: ClassVar[int | None] = None
    """How many links a page holds, from which a node's price follows."""
    tally = False
    """Whether a list names a neighbour once for each tie, so that the weights of its entries add up."""

    def __post_init__(self) -> None:
        require_choice("direction", self.direction, DIRECTIONS)
        require_range("max_pages", self.max_pages, 1)
        self.directed, self._told_of_heads = self.direction != "mutual", False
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

    def own_word(self, reply: Reply) -> bool:
        """Say whether an error reply has a shape in which the service speaks of one node. No other marks a node."""
        is_web_page = reply.is_page and bool(reply.body) and reply.json is None
        return reply.status in CLOSED or not is_web_page

    def wrong_address(self, refusal: Refused) -> bool:
        """Say whether the refusal of a seed shows that the address is not that of the API."""
        return refusal.doubt is not Doubt.WORD

    def resolve(self, seed: str) -> Profile:
        try:
            return self._profile(self._asking("", lambda: self.find(seed.strip())))
        except Outage as outage:
            if outage.status is None or outage.status in (408, 429) or outage.status >= 500:
                raise
            raise self._not_served(outage.status) from None
        except Inaccessible as problem:
            if isinstance(problem, Refused) and self.wrong_address(problem):
                raise self._not_served(problem.status) from None
            doubt = " If this one is right, check --base-url." if self.base_url and isinstance(problem, Refused) else ""
            raise NotFoundError(
                f"{self.service} cannot give the seed {quoted(seed)}: {problem.reason}. "
                f"A seed is {self.seed_forms}.{doubt}"
            ) from None

    def answer(self, node: str, limit: int | None) -> Fetched:
        with self.reading():
            return self.neighbourhood(node, None if self.direction == "mutual" or self.sample or self.tally else limit)

    def start_afresh(self) -> None:
        super().start_afresh()
        self._pages: dict[str, int] = {}
        self._opted_out: set[str] = set()

    def settle(self, answer: Fetched) -> Fetched:
        if isinstance(answer, Neighbourhood) and not self._opted_out.isdisjoint(answer.attributes):
            # A list from another host may not know of an opt-out.
            hidden = self._opted_out - {answer.node}
            answer.attributes = {node: said for node, said in answer.attributes.items() if node not in hidden}
        PagedApi.recall(self, answer)  # A subclass's own `recall` expects to be called only on resuming.
        return answer

    def recall(self, answer: Answer) -> None:
        super().recall(answer)
        if isinstance(answer, Neighbourhood):
            self._note_degrees(zip(answer.neighbours, answer.degrees or (), strict=False))
        elif isinstance(answer, Profiles):
            self._note_degrees((profile.node, profile.degree) for profile in answer.profiles)
        if isinstance(answer, Unavailable) and answer.reason == OPTED_OUT:
            self._opted_out.add(answer.node)
        elif isinstance(answer, Neighbourhood):
            self._opted_out.update(self.opt_outs(answer))
            self._opted_out.discard(answer.node)

    def opt_outs(self, answer: Neighbourhood) -> Iterable[str]:
        """Name the neighbours that a list shows to have opted out, if other lists may not know that."""
        return ()

    def price(self, node: str) -> float:
        return super().price(node) * self._pages.get(node, 1)

    def try_out(self, witness: str, incoming: bool | None = None) -> object:
        with self.reading():
            side = self.direction == "in" if incoming is None else incoming
            return self.page(witness, side, None, self.subject(witness))

    def profiles(self, nodes: Sequence[str]) -> list[Profile]:
        # Counts are cached node by node, as another strategy asks for them in other batches.
        keys = {node: f"counts {type(self).__name__} {self.argument} {self.address} {node}" for node in nodes}
        known = {node: kept[0] for node in nodes if (kept := self._kept_counts(keys[node]))}
        entries = {node: Entry(*values) for node, values in known.items() if values}
        if known:
            self.meter.count_cache_hit()
        if missing := [node for node in nodes if node not in known]:
            try:
                with self.request_state.using(oldest=None):
                    found = self._asking("", lambda: self.look_up(missing), lambda other: self.look_up([other]))
                    moment = self.request_state.oldest or time.time()
                entries |= {entry.node: entry for entry in found}
            except Inaccessible:
                missing = []
            except Outage as outage:
                if outage.whole or not self.skip_failing:
                    raise
                missing = []
            for node in missing:
                if self.kept:
                    self.kept.put(keys[node], astuple(entries[node]) if node in entries else None, b"%f" % moment)
        return [self._profile(entries[node]) for node in nodes if node in entries]

    def failed(self, reply: Reply) -> bool:
        return super().failed(reply) or (reply.status == 200 and reply.json is None and not reply.cut)

    def get(
        self,
        url: str,
        params: Mapping[str, Any] | None = None,
        plain: Mapping[str, Any] | None = None,
        parser: Parser | None = None,
    ) -> Reply:
        """Return the successful reply to a GET, following redirects. For ``plain`` and ``parser``, see ``request``."""
        # A subclass may override `request` with only the arguments that it had in release 0.1.0.
        request = self.request if parser is None else functools.partial(self.request, parser=parser)
        reply = request(url, params) if plain is None else request(url, params, plain=plain)
        if reply.cut and plain is not None:
            reply = request(url, plain)
        for _ in range(_MOST_REDIRECTS):
            if reply.location is None:
                break
            reply = request(reply.location)
        return self.checked(reply)

    def checked(self, reply: Reply) -> Reply:
        """Return a successful reply. Otherwise raise Inaccessible if it concerns one node, and Refusal if all."""
        if reply.status in _REASONS or (400 <= reply.status < 500 and reply.status != 401 and reply.json is None):
            reason = _REASONS.get(reply.status, f"HTTP {reply.status}")
            doubt = Doubt.VAGUE if reply.status == 403 or reply.json is None else Doubt.WORD
            raise Refused(reason, reply.status, doubt if self.own_word(reply) else Doubt.SHAPE)
        if reply.location:
            raise Refused("too many redirects", reply.status, Doubt.SHAPE)
        if not reply.succeeded:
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
        subject = self._asking(self.host(node), lambda: self.subject(node), self.subject)
        sides = {"out": [False], "in": [True]}.get(self.direction, [False, True])
        lists = [self._list(node, incoming, subject, limit) for incoming in sides]
        links = [(entry, incoming) for incoming, found in zip(sides, lists, strict=True) for entry in found.entries]
        if limit is not None and any(found.cursor is not None for found in lists):
            self._tell_of_heads(limit)
            by_side = [[link for link in links if link[1] == incoming] for incoming in sides]
            links = [link for link in chain(*zip_longest(*by_side)) if link][:limit]
        if self.direction == "mutual":
            back = {entry.node for entry in lists[1].entries}
            links = [(entry, False) for entry in lists[0].entries if entry.node in back]
        owners = [found.owner for found in lists if found.owner] or [Entry(node)]
        partial = any(found.partial for found in lists)
        attributes: dict[str, dict[str, Any]] = {}
        for entry in (*(entry for entry, _ in links), *owners):
            if said := self._described(entry):
                attributes.setdefault(entry.node, {}).update(said)
        return Neighbourhood(
            node,
            [entry.node for entry, _ in links],
            weights=[entry.weight for entry, _ in links] if self.weighted else None,
            incoming=[incoming for _, incoming in links] if self.directed and True in sides else None,
            degrees=[self._degree(entry) for entry, _ in links],
            degree=self._degree(owners[0]) if partial else len(links),
            attributes=attributes,
            truncated=partial,
            reverse_degrees=[self._reverse_degree(entry) for entry, _ in links] if self._one_way else None,
            reverse_degree=self._reverse_degree(owners[0]),
        )

    def _list(self, node: str, incoming: bool, subject: Any, limit: int | None) -> Page:
        """Join a list's pages. The result has a cursor if it was left at ``limit``."""
        cursor, owner, partial = None, None, False
        cursors: list[Any] = []
        entries: dict[str, Entry] = {}
        while True:
            try:
                page = self._page(node, incoming, cursor, subject)
            except Inaccessible:
                if not entries:
                    raise
                break
            for entry in page.entries:
                if self.tally and entry.node in entries:
                    earlier = entries[entry.node]
                    entry = replace(entry if entry.label else earlier, weight=entry.weight + earlier.weight)
                if entry.node != node:
                    entries[entry.node] = entry
            cursor, owner, partial = page.cursor, owner or page.owner, partial or page.partial
            if cursor is not None and limit is not None and len(entries) >= limit:
                return Page(list(entries.values()), cursor, owner, True)
            if cursor is None or cursor in cursors or len(cursors) + 1 >= self.max_pages:
                break
            cursors.append(cursor)
        return Page(list(entries.values()), None, owner, partial or cursor is not None)

    def _page(self, node: str, incoming: bool, cursor: Any, subject: Any) -> Page:
        return self._asking(
            self.host(node),
            lambda: self.page(node, incoming, cursor, subject),
            lambda witness: self.try_out(witness, incoming),
        )

    def _asking(self, host: str, work: Callable[[], T], test: Callable[[str], object] | None = None) -> T:
        with self.reading():
            return self.doubting(host, work, test)

    def _not_served(self, status: int) -> Refusal:
        if status == 403:
            return Refusal(f"{self.service} refused the crawl with HTTP 403. Try later, and give --contact.")
        return Refusal(
            f"The address does not answer as the API of {self.service} does (HTTP {status}). "
            "Check the host and any --base-url."
        )

    def _kept_counts(self, key: str) -> tuple[Any, bytes] | None:
        if self.kept is None or (kept := self.kept.get(key)) is None:
            return None
        return None if self.expired(float(kept[1] or self.kept.written_at(key))) else kept

    def _tell_of_heads(self, limit: int) -> None:
        if not self._told_of_heads:
            self._told_of_heads = True
            log.warning(
                "Of a list that needs more pages, the crawl keeps the first %d links in the service's order, which "
                "are no random sample. For one, crawl with -o sample=true, which reads each list whole.",
                limit,
            )

    def _described(self, entry: Entry) -> dict[str, Any]:
        said = {**(entry.attributes if self.attributes else {}), "label": entry.label}
        return {name: value for name, value in said.items() if value not in (None, "")}

    def _degree(self, entry: Entry) -> int | None:
        sides = {"out": [entry.outgoing], "in": [entry.incoming], "both": [entry.outgoing, entry.incoming]}
        return None if self.tally else _total(sides.get(self.direction, [None]))

    @property
    def _one_way(self) -> bool:
        """Whether the lists hold the links of one direction, of the kind that an entry counts."""
        return self.directed and self.direction in ("out", "in") and not self.tally

    def _reverse_degree(self, entry: Entry) -> int | None:
        count = entry.incoming if self.direction == "out" else entry.outgoing
        return _total([count]) if self._one_way else None

    def _profile(self, entry: Entry) -> Profile:
        self._note_degrees([(entry.node, self._degree(entry))])
        said = self._described(entry)
        return Profile(entry.node, self._degree(entry), attributes=said, reverse_degree=self._reverse_degree(entry))

    def _note_degrees(self, degrees: Iterable[tuple[str, int | None]]) -> None:
        if size := self.page_size:
            long = ((node, degree) for node, degree in degrees if degree and degree > size)
            self._pages.update((node, min(math.ceil(degree / size), self.max_pages)) for node, degree in long)

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Turn the errors of reading a misshapen reply into a Refusal."""
        try:
            yield
        except (KeyError, IndexError, TypeError, AttributeError) as error:
            raise Refusal(
                f"{self.service} sent a reply of an unexpected shape. Check that the address is that of the API."
            ) from error


def _total(counts: Sequence[Any]) -> int | None:
    """Add up counts from a reply, unless one of them is missing, hidden or absurd."""
    return sum(counts) if all(type(count) is int and 0 <= count < 2**53 for count in counts) else None
