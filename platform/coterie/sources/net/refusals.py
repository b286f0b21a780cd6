"""Doubt a refusal before a node is marked, and let a host in trouble hold up no other."""

from __future__ import annotations

import itertools
import logging
import time
from abc import abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, TypeVar

from coterie._util.text import counted, did_you_mean, listed, quoted
from coterie.answers import Answer, Fetched, Moved, Neighbourhood, Postponed, Profile, Profiles, Unavailable
from coterie.errors import UsageError
from coterie.sources.meter import CrawlStopped
from coterie.sources.net.reply import Reply
from coterie.sources.net.source import HttpSource
from coterie.sources.net.trouble import CLOSED, Doubt, Inaccessible, Outage, QuotaSpent, Refused, Renamed
from coterie.sources.net.witnesses import Witnesses

T = TypeVar("T")

_LONG_RUN = 10
"""How many nodes in a row may fail, while a witness is served, before the crawl suspects that a cache serves that."""
_SILENT_HOSTS = 10
"""How many hosts in a row may give no answer before the crawl suspects its own network."""
_OTHER_HOSTS = 3
"""How many hosts are then asked for a witness, as any one of them may be down as well."""
_REST = 300.0
"""The seconds for which a host that failed is left alone, unless it names a time."""

log = logging.getLogger(__name__)


@dataclass(slots=True)
class _Trouble:
    """Why a host is left alone, until when, and which nodes wait for it."""

    reason: str
    until: float
    waiting: set[str] = field(default_factory=set)


@dataclass(eq=False, repr=False, kw_only=True)
class RefusalChecker(HttpSource):
    """A subclass gives ``answer`` and ``try_out``, and puts each step that can be refused through ``doubting``.

    A witness is a node that its host has served in this crawl. While the host refuses that too, it is out of order,
    and its refusals say nothing about any node. That it serves the witness proves less, since a cache in front of it
    may do so. A witness can therefore confirm the service's own word, and nothing else.
    """

    attributes: bool = True

    fixed_options = frozenset({"attributes"})
    unreachable: ClassVar[str] = "host unreachable"

    def __post_init__(self) -> None:
        super().__post_init__()
        self.start_afresh()

    def start_afresh(self) -> None:
        """Forget what a crawl has shown, so that this source can serve another."""
        self._witnesses: dict[str, Witnesses] = {}
        self._troubles: dict[str, _Trouble] = {}
        self._hosts: set[str] = set()
        self._silent: set[str] = set()
        self._again: set[str] = set()
        self._told_of_run = False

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
        """Say how often to repeat a refused request before it is judged."""
        if refusal.doubt is Doubt.WORD:
            return 0
        sheds_load = refusal.doubt is Doubt.SHAPE and refusal.status == 403
        return self.retries if sheds_load else min(1, self.retries)

    def fetch(self, node: str, limit: int | None = None) -> Fetched | Postponed:
        host = self.host(node)
        # A waiting node that is asked for again gives its host another chance.
        trouble = self._troubles.get(host)
        if trouble and node not in trouble.waiting and time.monotonic() < trouble.until:
            trouble.waiting.add(node)
            return Postponed(node, self.name_of(host), trouble.reason)
        self._troubles.pop(host, None)
        with self.request_state.using(fresh=node in self._again, hurried=len(self._hosts) > 1, oldest=None):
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
                found.fetched_at = self.request_state.oldest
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
        return bool(self.witnesses(host).nodes)

    def witnesses(self, host: str) -> Witnesses:
        """Return what a host has served and refused."""
        return self._witnesses.setdefault(host, Witnesses())

    def doubting(self, host: str, work: Callable[[], T], test: Callable[[str], object] | None = None) -> T:
        """Return ``work()``. A refusal of it stands only if ``test``, the same request for a witness, succeeds.

        Otherwise this raises Outage, and the cache keeps nothing of ``work``.
        """
        witnesses, repeats = self.witnesses(host), 0
        with ExitStack() as turn:
            while True:
                with self.judging() as replies, self.request_state.using(fresh=self.request_state.fresh or repeats > 0):
                    try:
                        found = work()
                    except Refused as refusal:
                        if refusal.common and not repeats:
                            turn.enter_context(witnesses.turn())
                        if self._stands(host, refusal, replies, repeats, test or self.try_out):
                            raise
                        replies.clear()
                    else:
                        if not _from_cache(replies):
                            witnesses.note_served()
                        return found
                self.meter.sleep(self.pause(repeats))
                repeats += 1

    @contextmanager
    def judging(self) -> Iterator[dict[str, Reply]]:
        """Cache the replies of a block only if it ends in an answer. Any that misled it leave the cache."""
        replies: dict[str, Reply] = {}
        try:
            with self.request_state.using(replies=replies):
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

    def _stands(
        self, host: str, refusal: Refused, replies: Mapping[str, Reply], repeats: int, test: Callable[[str], object]
    ) -> bool:
        """Say whether a refusal stands, or is to be asked for again. Raise Outage if it says nothing of the node."""
        witnesses = self.witnesses(host)
        # Release 0.2.0 also cached refusals that were not the service's own.
        if _from_cache(replies) and not (refusal.doubt is Doubt.SHAPE and witnesses.nodes):
            return True
        if refusal.common and refusal.doubt is not Doubt.SHAPE and witnesses.covers(refusal.status):
            witnesses.note_unchecked(list(replies))
        elif repeats < self.patience(refusal):
            return False
        elif not witnesses.nodes and (refusal.doubt is Doubt.WORD or refusal.status in CLOSED or self.skip_failing):
            return True
        elif not witnesses.nodes or refusal.doubt is Doubt.SHAPE:
            raise Outage(self.name_of(host), f"HTTP {refusal.status}", refusal.status)
        elif self._serves(host, repeats, test):
            witnesses.note_check(refusal.status)
        elif repeats < self.retries:
            return False
        else:
            raise Outage(self.name_of(host), "it refuses nodes that are known to exist", refusal.status, whole=True)
        if refusal.doubt is Doubt.VAGUE:
            self._note_unclear(host)
        return True

    def _note_unclear(self, host: str) -> None:
        """Count a node that is marked though its host did not say that it is gone, and tell of a long run of them."""
        witnesses = self.witnesses(host)
        witnesses.unclear += 1
        if witnesses.unclear >= _LONG_RUN and not self._told_of_run:
            self._told_of_run = True
            log.warning(
                "%d nodes in a row were refused or failed. Their host still serves an earlier one, so they are marked "
                "as unavailable. If a cache hid an outage, resume later with --retry-unavailable.",
                _LONG_RUN,
            )

    def _disown_unchecked(self, host: str) -> None:
        """Tell of the refusals that were believed just before an outage showed, and take them out of the cache."""
        unchecked = self.witnesses(host).note_outage()
        for key in itertools.chain(*unchecked):
            if self.kept:
                self.kept.forget(key)
        if unchecked:
            log.warning(
                "Up to %s may have been marked as unavailable because of an outage that showed only afterwards. "
                "Resume with --retry-unavailable to ask again.",
                counted(len(unchecked), "node"),
            )

    def _serves(self, host: str, turn: int, test: Callable[[str], object]) -> bool:
        nodes = self.witnesses(host).nodes
        with self.request_state.using(fresh=True, replies={}), suppress(Renamed):
            try:
                test(nodes[turn % len(nodes)])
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
        served, witnesses = self.has_served(host), self.witnesses(host)
        whole = True
        if isinstance(stop, Outage) and stop.status is None:
            self._require_network(host, stop)
        if isinstance(stop, Outage) and not stop.whole:
            reason = self.blames_page(stop) or ("kept failing" if self.skip_failing else None)
            can_wait = not alone or (self.queued and served)
            if reason or can_wait:
                whole = not self._is_up(host) if served else stop.status is None
            if served and not whole:
                if reason:
                    self._note_unclear(host)
                    return self.unavailable(node, reason)
                witnesses.unclear += 1
                whole = witnesses.unclear >= _LONG_RUN
            elif self.skip_failing and not served:
                return self.unavailable(node, self.unreachable if whole and not alone else "kept failing")
        if not whole:
            return Postponed(node, self.name_of(host), stop.problem)
        if isinstance(stop, Outage):
            self._disown_unchecked(host)
        if alone:
            raise stop
        rest = stop.seconds if isinstance(stop, QuotaSpent) else 0.0
        self._troubles[host] = _Trouble(stop.problem, time.monotonic() + max(rest, _REST), {node})
        return Postponed(node, self.name_of(host), stop.problem)

    def _require_network(self, host: str, stop: Outage) -> None:
        self._silent.add(host)
        if len(self._silent) >= _SILENT_HOSTS:
            served = filter(self.has_served, list(self._witnesses))
            others = [other for other in served if other not in self._troubles][:_OTHER_HOSTS]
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
        self.witnesses(self.host(node)).add(node)


def _from_cache(replies: Mapping[str, Reply]) -> bool:
    """Say whether the last of the replies is an old one."""
    return bool(replies) and list(replies.values())[-1].fetched_at is not None
