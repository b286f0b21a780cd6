"""The one crawl loop: ask the strategy, fetch from the source, and yield what changed."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from coterie._util.text import counted, listed
from coterie.answers import (
    Event,
    Fetched,
    Moved,
    Neighbourhood,
    Postponed,
    Profile,
    Profiles,
    Steering,
    Unavailable,
    id_problem,
)
from coterie.conditions import Condition
from coterie.crawling.normalising import capped, normalised, renamed
from coterie.crawling.plan import Plan
from coterie.crawling.pools import Pool, ThreadPool
from coterie.crawling.revisiting import Earlier
from coterie.crawling.state import CrawlState
from coterie.crawling.steering import exclusion, expect_attributes, looked_up, storable
from coterie.crawling.step import Step
from coterie.errors import UsageError
from coterie.seen import FRONTIER, UNAVAILABLE
from coterie.sources import Source
from coterie.sources.meter import CrawlPaused, CrawlStopped, at_node_limit, exhausted
from coterie.strategies.community.finishing import Finishing

_MOST_MOVES = 10
_LIMITS_REACHED = ("max_nodes", "budget", "max_time")
_SHAPING_LIMITS = ("max_depth", "all_components", "options")


class Crawler(CrawlState):
    """Runs ``plan`` against ``source``. Iterate over ``steps()``; afterwards ``stop`` says why it ended.

    The result is a function of the plan and the source's answers alone. Feeding the recorded answers to ``replay``
    therefore brings a new crawler to exactly the point where another one stopped. Steering is recorded among the
    answers. A refresh takes the lists of the nodes whose counts are unchanged from ``earlier``.
    """

    def __init__(self, source: Source, plan: Plan, pool: Pool | None = None) -> None:
        super().__init__(source, plan)
        self.earlier: Earlier | None = None
        self.stop = CrawlStopped("running", "it has not stopped")
        self._pool = pool or (ThreadPool(source, self.workers) if self.workers > 1 else Pool(source))
        self._roots: Iterator[str] | None = None
        self._seeds: Profiles | None = None
        self._pending: list[Steering] = []
        self._expected: set[str] = set()
        self._woken_at = -1

    def prepare(self) -> None:
        """Resolve the seeds, so that a bad one is refused before anything is stored."""
        if self._started or self._seeds is not None:
            return
        plan, source = self.plan, self.source
        self._expect(self.strategy.attributes_wanted)
        seeds = looked_up(plan.seeds, source, self.seen)
        if (plan.exclude or plan.where) and not self.schedule.history:
            self._expect(Condition(plan.where).names if plan.where else ())
            change = exclusion(plan.exclude, plan.where or None, seeds, source, self.seen)
            self._pending.insert(0, replace(change, by="crawl"))
            self.rules.banned.update(change.exclude)
        if not seeds and self.strategy.needs_seeds:
            root = self._next_root()
            if root is None:
                raise UsageError("This source has no place to start from. Give one or more seeds (--seed).")
            seeds = [storable(Profile(root))]
        self.strategy.check([seed.node for seed in seeds])
        self._seeds = Profiles(seeds, seeds=True)

    def begin_with(self, change: Steering) -> None:
        """Start from ``change`` in place of the plan's seeds."""
        self.source.recall(Profiles(change.nodes))
        self._pending, self._started = [change], True

    def steer(
        self,
        seeds: Sequence[str] = (),
        exclude: Sequence[str] = (),
        where: str | None = None,
        *,
        retry_unavailable: bool = False,
        before: dict[str, Any] | None = None,
        members: Sequence[str] = (),
        community: dict[str, Any] | None = None,
    ) -> None:
        """Check a change of course, which the next steps then begin with.

        ``before`` has the limits so far. A change in those that can alter the order is a change of course too.
        So is going on after the limit that was given for finishing a ``community``.
        """
        seen = self.seen
        if (seeds or members) and "clusters" in self.plan.options:
            raise UsageError("The seeds of this crawl are its targets, which cannot change. Start a new crawl.")
        found = looked_up(seeds, self.source, seen)
        self._expect(Condition(where).names if where else ())
        change = replace(exclusion(exclude, where, found, self.source, seen), seeds=found, by="resume", before=before)
        change.members, change.community = [name for name in members if name in seen.index], community
        if retry_unavailable:
            change.retry = [name for name, state in zip(seen.ids, seen.state, strict=True) if state == UNAVAILABLE]
        reshaped = before is not None and any(before[key] != getattr(self.plan, key) for key in _SHAPING_LIMITS)
        finished = isinstance(self.strategy, Finishing) and before is not None and before["stop"] in _LIMITS_REACHED
        if change.steers or reshaped or finished:
            self._pending.append(change)

    @property
    def seeds(self) -> list[str]:
        """The ids that ``prepare`` found for the seeds."""
        return [seed.node for seed in self._seeds.profiles] if self._seeds else []

    def steps(self) -> Iterator[Step]:
        """Crawl until a limit, an interruption or the end of the network."""
        self.prepare()
        meter = self.source.meter
        meter.deadline = math.inf if self.plan.max_time is None else time.monotonic() + self.plan.max_time
        try:
            yield from self.opening_steps()
            self._expect([*self.strategy.attributes_wanted, *self.rules.attributes])
            yield from self._wake()
            refreshing = (self.plan.max_nodes or math.inf) <= self.schedule.refresh_size
            while True:
                if refreshing and not self.schedule.revisiting:
                    raise CrawlStopped("refreshed", "the nodes of the earlier crawl were visited again")
                room = self._room()
                meter.check()
                if self.schedule.revisiting and self.schedule.wanted:
                    yield from self._buy_degrees()
                if not self.schedule.named:
                    if self.source.degree_batch:
                        yield from self._buy_degrees()
                    self.schedule.name_round()
                if not self.schedule.named:
                    yield from self._look_further()
                yield from self._fetch(list(islice(self.schedule.named.items(), room)))
        except CrawlStopped as stop:
            self.stop = stop
        finally:
            self._pool.close()

    def opening_steps(self) -> Iterator[Step]:
        """Take the steps that need no request: the seeds, and the steering that was asked for."""
        events: list[Event] = [*self._pending]
        if not self._started and self._seeds is not None:
            events.insert(sum(change.by == "crawl" for change in self._pending), self._seeds)
        self._pending = []
        for event in events:
            if isinstance(event, Steering) and event.retry:
                self.source.refetch(event.retry)
            yield self._apply(event, 1.0, self.source.meter.cost)

    def waiting_hosts(self) -> dict[str, dict[str, Any]]:
        """Return for each host in trouble how many ``nodes`` wait for it, and the first ``reason`` given."""
        hosts: dict[str, dict[str, Any]] = {}
        for each in self.schedule.waiting.values():
            hosts.setdefault(each.host, {"nodes": 0, "reason": each.reason})["nodes"] += 1
        return hosts

    def _expect(self, attributes: Iterable[str]) -> None:
        new = set(attributes) - self._expected
        expect_attributes(self.source, new)
        self._expected |= new

    def _room(self) -> int:
        limit, visited = self.plan.max_nodes, len(self.seen.order)
        if limit is not None and visited >= limit:
            raise at_node_limit(limit)
        meter = self.source.meter
        room = self.workers if limit is None else min(self.workers, limit - visited)
        if room > 1 and meter.budget < math.inf:
            # Fewer run together as the budget nears its end, so that little is spent on answers that get dropped.
            usual = max(1.0, meter.cost / max(1, visited))
            room = max(1, min(room, int((meter.budget - meter.cost) / (2 * usual))))
        return room

    def _buy_degrees(self) -> Iterator[Step]:
        size, meter = self.source.degree_batch, self.source.meter
        while wanted := self._degrees_to_buy():
            names = [self.seen.ids[node] for node in wanted]
            batches = [names[start : start + size] for start in range(0, len(names), size)]
            for batch, profiles in zip(batches, self._pool.profiles(batches), strict=True):
                found = {profile.node: profile for profile in profiles}
                answer = Profiles([found.get(name) or Profile(name) for name in batch])
                yield self._apply(answer, 0.0, self._pool.cost())
                meter.check()

    def _look_further(self) -> Iterator[Step]:
        """Enter the next component or try the waiting nodes again, when the strategy names none; or else stop."""
        seen = self.seen
        if self.strategy.stop:
            raise CrawlStopped(*self.strategy.stop)
        root = self._next_root() if self.plan.all_components else None
        if root is not None:
            self.schedule.name(seen.add_root(root), 1.0)
        elif self.schedule.waiting and len(seen.order) > self._woken_at:
            yield from self._wake()
        elif self.schedule.waiting:
            hosts = listed((f"{host} ({state['reason']})" for host, state in self.waiting_hosts().items()), 5)
            raise CrawlPaused("waiting", f"all that is left waits for {hosts}")
        elif self.plan.max_depth is not None and seen.frontier > sum(seen.state[n] == FRONTIER for n in seen.excluded):
            raise CrawlStopped("max_depth", f"every node within depth {self.plan.max_depth} was visited")
        elif seen.excluded:
            raise CrawlStopped("exhausted", f"the rest lies behind {counted(len(seen.excluded), 'excluded node')}")
        else:
            raise exhausted()

    def _wake(self) -> Iterator[Step]:
        if self.schedule.waiting:
            self._woken_at = len(self.seen.order)
            yield self._apply(
                Steering(retry=[each.node for each in self.schedule.waiting.values()]), 0.0, self.source.meter.cost
            )

    def _next_root(self) -> str | None:
        self._roots = self._roots or self.source.roots()
        allowed = (root for root in self._roots if root not in self.rules.banned)
        return next(filter(self.seen.is_out_of_reach, allowed), None)

    def _fetch(self, named: list[tuple[int, float]]) -> Iterator[Step]:
        # Known answers are applied in their turn, so that the order does not depend on which of them cost a request.
        free = {node: answer for node, _ in named if (answer := self._known_answer(node))}
        ids, cost = self.seen.ids, self.source.meter.cost
        answers = self._pool.fetch([ids[node] for node, _ in named if node not in free], self.plan.max_neighbours)
        for node, score in named:
            if node in free:
                if node not in self.rules.held:
                    self.source.recall(free[node])
                yield self._apply(renamed(free[node], self._current_id), score, cost)
            else:
                found, cost = next(answers), self._pool.cost()
                yield self._apply(self._settled(found, node), score, cost)

    def _known_answer(self, node: int) -> Neighbourhood | None:
        if node in self.rules.held or self.earlier is None or node not in self.schedule.revisiting:
            return self.rules.held.get(node)
        return self.earlier.unchanged(node, self.seen, self.rules.attributes)

    def _settled(self, answer: Fetched | Postponed, node: int) -> Fetched | Postponed:
        if isinstance(answer, Postponed):
            return answer
        answer, limit = self.source.settle(answer), self.plan.max_neighbours
        if isinstance(answer, Neighbourhood):
            if not self.source.tidy:
                answer = normalised(answer)
            if self._moves:
                answer = renamed(answer, self._current_id)
            return answer if limit is None else capped(answer, limit, self.plan.random_seed)
        return self._checked_move(answer, node) if isinstance(answer, Moved) else answer

    def _current_id(self, name: str) -> str:
        node = self.seen.index.get(name)
        return name if node is None else self.seen.ids[node]

    def _checked_move(self, move: Moved, node: int) -> Fetched:
        target = self.seen.index.get(move.to)
        if target == node:
            return Unavailable(move.node, "redirect loop", move.memo)
        if target is not None:
            return Moved(move.node, self.seen.ids[target], move.attributes, move.memo)
        if self._moves.get(node, 0) >= _MOST_MOVES:
            return Unavailable(move.node, "too many redirects", move.memo)
        problem = id_problem(move.to)
        return Unavailable(move.node, f"moved to an id that {problem}", move.memo) if problem else move
