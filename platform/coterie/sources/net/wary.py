"""Doubt a refusal before a node is marked, and let a host in trouble hold up no other."""

from __future__ import annotations

import time
from abc import abstractmethod
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, TypeVar

from coterie._util.text import did_you_mean, listed, quoted
from coterie.answers import Answer, Fetched, Moved, Neighbourhood, Postponed, Profile, Profiles, Unavailable
from coterie.errors import UsageError
from coterie.sources.meter import CrawlStopped
from coterie.sources.net.reply import Reply
from coterie.sources.net.source import HttpSource
from coterie.sources.net.trouble import Doubt, Inaccessible, Outage, QuotaSpent, Refused, Renamed

T = TypeVar("T")

_WITNESSES = 3
_RUN = 3
"""How many refusals in a row are too many to take on trust."""
_SILENT_HOSTS = 10
"""How many hosts in a row may give no answer before the crawl suspects its own network."""
_REST = 300.0
"""The seconds for which a host that failed is left alone, unless it names a time."""


@dataclass(slots=True)
class _Trouble:
    """Why a host is left alone, until when, and which nodes wait for it."""

    reason: str
    until: float
    waiting: set[str] = field(default_factory=set)


@dataclass(eq=False, repr=False, kw_only=True)
class WarySource(HttpSource):
    """A subclass gives ``answer`` and ``try_out``, and puts each step that can be refused through ``doubting``.

    A witness is a node that its host has served in this crawl. While the host refuses that too, it is out of order,
    and its refusals say nothing about any node.
    """

    attributes: bool = True

    fixed_options = frozenset({"attributes"})
    unreachable: ClassVar[str] = "host unreachable"

    def __post_init__(self) -> None:
        super().__post_init__()
        self.start_afresh()

    def start_afresh(self) -> None:
        """Forget what a crawl has shown, so that this source can serve another."""
        self._witnesses: dict[str, list[str]] = defaultdict(list)
        self._refusals: Counter[str] = Counter()
        self._troubles: dict[str, _Trouble] = {}
        self._hosts: set[str] = set()
        self._silent: set[str] = set()
        self._again: set[str] = set()

    def close(self) -> None:
        super().close()
        self.start_afresh()

    def expect_attributes(self, names: Collection[str]) -> None:
        wanted = sorted(set(names) - {"label"})
        if wanted and not self.attributes:
            raise UsageError(f"With attributes=false, no node has {quoted(wanted[0])}. Leave out that option.")
        told = self.told()
        for name in () if told is None else (name for name in wanted if name not in told):
            offer = did_you_mean(name, told or ()) or f" It has: {listed(['label', *(told or ())])}."
            raise UsageError(f"This source has no attribute {quoted(name)}.{offer}")

    def told(self) -> Collection[str] | None:
        """Name the attributes that the source can tell, if that is known."""
        return None

    @abstractmethod
    def answer(self, node: str, limit: int | None) -> Fetched:
        """Fetch a node. May raise Inaccessible, Renamed or CrawlStopped."""

    @abstractmethod
    def try_out(self, witness: str) -> object:
        """Ask for as little of a node as shows that its host serves it. Raises as ``answer`` does."""

    def patience(self, refusal: Refused) -> int:
        """Say how often to repeat a request that was refused in an unknown shape, before a witness is asked."""
        return self.retries if refusal.status == 403 else min(1, self.retries)

    def fetch(self, node: str, limit: int | None = None) -> Fetched | Postponed:
        host = self.host(node)
        # A waiting node that is asked for again gives its host another chance.
        trouble = self._troubles.get(host)
        if trouble and node not in trouble.waiting and time.monotonic() < trouble.until:
            trouble.waiting.add(node)
            return Postponed(node, self.name_of(host), trouble.reason)
        self._troubles.pop(host, None)
        with self.trail.using(fresh=node in self._again, hurried=len(self._hosts) > 1, oldest=None):
            try:
                found = self.answer(node, limit)
            except Inaccessible as problem:
                return self.unavailable(node, problem.reason)
            except Renamed as renamed:
                return Moved(node, renamed.to)
            except (Outage, QuotaSpent) as stop:
                return self._put_off(node, stop)
            self._silent.clear()
            if isinstance(found, Neighbourhood):
                found.fetched_at = self.trail.oldest
                self._refusals.pop(host, None)
                if not self.attributes:
                    described = found.attributes.items()
                    found.attributes = {name: {"label": said["label"]} for name, said in described if "label" in said}
                self.note_witness(node)
        return found

    def unavailable(self, node: str, reason: str) -> Unavailable:
        """Return the answer for a node that cannot be had."""
        return Unavailable(node, reason)

    def recall(self, answer: Answer) -> None:
        named: Iterable[str] = ()
        if isinstance(answer, Neighbourhood):
            self.note_witness(answer.node)
            named = [answer.node, *answer.neighbours]
        elif isinstance(answer, Profiles):
            named = (profile.node for profile in answer.profiles)
        if len(self._hosts) < 2:
            self._hosts.update(map(self.host, named))

    def revisit(self, answers: Sequence[Answer]) -> dict[str, Profile]:
        known = super().revisit(answers)
        # A seed's memo says what its id does not, such as its instance's address. It goes to the seed's last id.
        moves = {answer.node: answer.to for answer in answers if isinstance(answer, Moved)}
        looked_up = (answer for answer in answers if isinstance(answer, Profiles))
        for seed in (each for answer in looked_up for each in answer.profiles if answer.seeds or each.memo):
            path = [seed.node]
            while path[-1] in moves and moves[path[-1]] not in path:
                path.append(moves[path[-1]])
            found = known.get(path[-1]) or Profile(path[-1])
            known[path[-1]] = replace(found, memo=self.seed_memo(path, seed.memo, found.memo))
        return known

    def seed_memo(self, path: Sequence[str], memo: Any, other: Any) -> Any:
        """Return the memo for a seed that moved along ``path``. ``other`` is that of a seed with the same last id."""
        return memo

    def refetch(self, nodes: Sequence[str]) -> None:
        self._again.update(nodes)

    def has_served(self, host: str) -> bool:
        """Say whether a node of this host has been fetched."""
        return bool(self._witnesses.get(host))

    def doubting(self, host: str, work: Callable[[], T], test: Callable[[str], object] | None = None) -> T:
        """Return ``work()``. A refusal of it stands only if ``test``, the same request for a witness, succeeds.

        Otherwise this raises Outage, and the cache keeps nothing of ``work``.
        """
        asked, vouched = 0, False
        while True:
            with self.judging() as replies, self.trail.using(fresh=self.trail.fresh or asked > 0):
                try:
                    return work()
                except Refused as refusal:
                    last = next(reversed(replies.values()), None)
                    if vouched or (last is not None and last.fetched_at is not None):
                        raise
                    if refusal.doubt is Doubt.SHAPE and asked < self.patience(refusal):
                        self.meter.sleep(self.pause(asked))
                    elif self._stands(host, refusal, test or self.try_out):
                        raise
                    else:
                        vouched = True
                    replies.clear()
            asked += 1

    @contextmanager
    def judging(self) -> Iterator[dict[str, Reply]]:
        """Cache the replies of a block only if it ends in an answer. Any that misled it leave the cache."""
        replies: dict[str, Reply] = {}
        try:
            with self.trail.using(replies=replies):
                yield replies
            # A refusal that the block passed over has not been checked.
            replies = {key: reply for key, reply in replies.items() if reply.status < 400}
        except (Inaccessible, Renamed):
            raise
        except Outage:
            replies.clear()
            raise
        except CrawlStopped:
            replies = {key: reply for key, reply in replies.items() if reply.status < 300}
            raise
        except Exception:
            while replies:
                key = replies.popitem()[0]
                if self.kept and not self.offline:
                    self.kept.forget(key)
            raise
        finally:
            for key, reply in replies.items():
                if self.kept and reply.fetched_at is None:
                    self.kept.keep(key, reply)

    def _stands(self, host: str, refusal: Refused, test: Callable[[str], object]) -> bool:
        """Say whether a refusal stands, or must be asked for once more now that a witness was served."""
        if refusal.doubt is Doubt.RUN:
            self._refusals[host] += 1
            if self._refusals[host] < _RUN:
                return True
        if not self.has_served(host):
            if refusal.doubt is Doubt.SHAPE and refusal.status not in (401, 404, 410, 451) and not self.skip_failing:
                raise Outage(self.name_of(host), f"HTTP {refusal.status}", refusal.status)
            return True
        for attempt in range(self.retries + 1):
            if self._serves(host, attempt, test):
                self._refusals.pop(host, None)
                return attempt == 0 and refusal.doubt is not Doubt.SHAPE
            if attempt < self.retries:
                self.meter.sleep(self.pause(attempt))
        raise Outage(self.name_of(host), "it refuses nodes that are known to exist", refusal.status, whole=True)

    def _serves(self, host: str, turn: int, test: Callable[[str], object]) -> bool:
        witnesses = self._witnesses[host]
        with self.trail.using(fresh=True, replies={}), suppress(Renamed):
            try:
                test(witnesses[-1 - turn % len(witnesses)])
            except Inaccessible as problem:
                return not isinstance(problem, Refused)
        return True

    def _is_up(self, host: str) -> bool:
        try:
            return self.has_served(host) and self._serves(host, 0, self.try_out)
        except (Outage, QuotaSpent):
            return False

    def _put_off(self, node: str, stop: Outage | QuotaSpent) -> Unavailable | Postponed:
        """Mark a node that alone keeps failing, if the user wants that. Else let it wait, or pause the crawl."""
        host, alone = self.host(node), len(self._hosts) < 2
        served = self.has_served(host)
        whole = True
        if isinstance(stop, Outage) and stop.status is None:
            self._require_network(host, stop)
        if isinstance(stop, Outage) and not stop.whole:
            if self.skip_failing or not alone or self.blames_page(stop):
                whole = not self._is_up(host) if served else stop.status is None
            if served and not whole and (reason := self.blames_page(stop)):
                return self.unavailable(node, reason)
            if self.skip_failing and not (served and whole):
                return self.unavailable(node, self.unreachable if whole and not alone else "kept failing")
        if alone and (served or whole):
            raise stop
        if whole:
            rest = stop.seconds if isinstance(stop, QuotaSpent) else 0.0
            self._troubles[host] = _Trouble(stop.problem, time.monotonic() + max(rest, _REST), {node})
        return Postponed(node, self.name_of(host), stop.problem)

    def _require_network(self, host: str, stop: Outage) -> None:
        self._silent.add(host)
        if len(self._silent) >= _SILENT_HOSTS:
            others = [other for other in list(self._witnesses) if other not in self._troubles][:_WITNESSES]
            if not any(map(self._is_up, others)):
                raise stop
            self._silent.clear()

    def blames_page(self, outage: Outage) -> str | None:
        """Return a reason to mark a node for, if it keeps failing in this way while its host serves others."""
        return None

    def name_of(self, host: str) -> str:
        """Return a host's name for messages. A service on one host has the host "", and is named by its address."""
        return (host or self.address).rpartition("://")[2].partition("/")[0]

    def note_witness(self, node: str) -> None:
        """Note that a node was served."""
        known = self._witnesses[self.host(node)]
        if node not in known:
            known[:] = [*known[1 - _WITNESSES :], node]
