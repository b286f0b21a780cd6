"""The one crawl loop: ask the strategy, fetch from the source, and yield what changed."""

from __future__ import annotations

import math
import random
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from coterie._util.options import bind
from coterie._util.text import quoted
from coterie.answers import Answer, Fetched, Moved, Neighbourhood, Profile, Profiles, Unavailable, id_problem
from coterie.crawling.labels import LABELS, Relabel
from coterie.crawling.plan import Plan
from coterie.crawling.pools import Pool, ThreadPool
from coterie.crawling.queues import HostQueues
from coterie.crawling.tidy import capped, renamed, tidied
from coterie.errors import InputError, UsageError
from coterie.sources import Source
from coterie.sources.meter import CrawlStopped, at_node_limit, exhausted
from coterie.strategies import STRATEGIES
from coterie.strategies.seen import FRONTIER, MERGED, UNAVAILABLE, Degree, Edge, Seen

_MOST_MOVES = 10


@dataclass(slots=True)
class Step:
    """One answer from the source with all that follows from it, and the crawl's totals after it.

    ``node`` is the number in ``Seen`` of the fetched node (-1 for profiles), and ``known`` is how many are numbered.
    """

    answer: Answer
    node: int
    score: float
    edges: Sequence[Edge]
    degrees: Sequence[Degree]
    relabel: Relabel | None
    known: int
    visited: int
    frontier: int
    edge_count: int
    requests: int
    cost: float


class _DisguisedSeen(Seen):
    """Hides the ids that a strategy makes up itself, as the source hides all others."""

    def __init__(self, disguise: Callable[[str], str], **settings: Any) -> None:
        super().__init__(**settings)
        self._disguise = disguise

    def add(self, name: str) -> int:
        return super().add(self._disguise(name))


class Crawler:
    """Runs ``plan`` against ``source``. Iterate over ``steps()``; afterwards ``stop`` says why it ended.

    The result is a function of the plan and the source's answers alone. Feeding the recorded answers to ``replay``
    therefore brings a new crawler to exactly the point where another one stopped.
    """

    def __init__(self, source: Source, plan: Plan, pool: Pool | None = None) -> None:
        self.source, self.plan = source, plan
        self.workers = plan.workers or source.workers
        settings: dict[str, Any] = {"directed": source.directed, "max_depth": plan.max_depth, "price": source.price}
        if source.disguise is None:
            self.seen, rng = Seen(**settings), random.Random(plan.random_seed)
        else:
            self.seen = _DisguisedSeen(source.disguise, **settings)
            # Anyone could repeat the draws of a public random seed, and so learn which ids were tried.
            rng = random.Random(source.disguise(f"random seed {plan.random_seed}"))
        kind = STRATEGIES.get(plan.strategy)
        options = bind(kind, plan.options, f"strategy {plan.strategy!r}")
        self.strategy = kind(self.seen, rng, **options)
        self.labels = LABELS.get(plan.labels)(self.seen, plan.random_seed)
        self.stop = CrawlStopped("running", "it has not stopped")
        self._pool = pool or (ThreadPool(source, self.workers) if self.workers > 1 else Pool(source))
        self._queues = HostQueues(source, self.seen, self.strategy) if source.queued else None
        self._named: dict[int, float] = {}
        self._moves: dict[int, int] = {}
        self._wanted: dict[int, None] = {}
        self._roots: Iterator[str] | None = None
        self._seeds: Profiles | None = None
        self._started = False
        self.seen.budget_left = source.meter.budget = math.inf if plan.budget is None else plan.budget

    def prepare(self) -> None:
        """Resolve the seeds, so that a bad one is refused before anything is stored."""
        if self._started or self._seeds is not None:
            return
        try:
            seeds = [self.source.resolve(seed) for seed in self.plan.seeds]
        except CrawlStopped as stop:
            raise InputError(f"The seeds could not be looked up, as {stop}.") from None
        if not seeds and self.strategy.needs_seeds:
            root = self._next_root()
            if root is None:
                raise UsageError("This source has no place to start from. Give one or more seeds (--seed).")
            seeds = [Profile(root)]
        for seed in seeds:
            if problem := id_problem(seed.node):
                raise InputError(f"The seed {quoted(seed.node)} {problem}. Use a shorter id.")
        self.strategy.check([seed.node for seed in seeds])
        self._seeds = Profiles(seeds, seeds=True)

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
            if not self._started and self._seeds is not None:
                yield self._apply(self._seeds, 1.0, meter.cost)
            while True:
                room = self._room()
                meter.check()
                if not self._named:
                    if self.source.degree_batch:
                        yield from self._buy_degrees()
                    self._name_round()
                if not self._named:
                    self._enter_component()
                yield from self._fetch(list(self._named)[:room])
        except CrawlStopped as stop:
            self.stop = stop
        finally:
            self._pool.close()

    def replay(self, records: Iterable[tuple[Answer, float, float]]) -> None:
        """Go through recorded ``(answer, score, cost so far)`` again, without any request.

        The strategy is asked what it was asked the first time, to bring it to the same state, but the record decides
        what happened. So a crawl still resumes if a limit or a later version makes the strategy choose otherwise.
        """
        for answer, score, cost in records:
            if self._started and not self._named:
                if self.source.degree_batch:
                    self._degrees_to_buy()
                if not isinstance(answer, Profiles):
                    self._name_round()
            self.source.recall(answer)
            if not isinstance(answer, Profiles) and answer.node not in self.seen.index:
                self.seen.add_root(answer.node)
            self._apply(answer, score, cost)

    def _room(self) -> int:
        limit, visited = self.plan.max_nodes, len(self.seen.order)
        if limit is not None and visited >= limit:
            raise at_node_limit(limit)
        room, meter = self.workers if limit is None else min(self.workers, limit - visited), self.source.meter
        if room > 1 and meter.budget < math.inf:
            # Fewer run together as the budget nears its end, so that little is spent on answers that get dropped.
            usual = max(1.0, meter.cost / max(1, visited))
            room = max(1, min(room, int((meter.budget - meter.cost) / (2 * usual))))
        return room

    def _degrees_to_buy(self) -> list[int]:
        if not self._wanted:
            wanted = self.strategy.degrees_wanted(self.source.degree_batch)
            self._wanted = dict.fromkeys(node for node in wanted if self.seen.state[node] != MERGED)
        return list(self._wanted)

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

    def _name_round(self) -> None:
        if self._queues is not None:
            self._named = self._queues.next_round(self.workers)
            return
        while len(self._named) < self.workers and (pick := self.strategy.pick()) is not None:
            self._name(*pick)

    def _name(self, node: int, score: float) -> None:
        self.seen.open[node] = False
        self._named[node] = score

    def _name_next(self, node: int, score: float) -> None:
        if self._queues is None:
            self._name(node, score)
        else:
            self._queues.put_first(node, score)

    def _enter_component(self) -> None:
        if self.strategy.stop:
            raise CrawlStopped(*self.strategy.stop)
        root = self._next_root() if self.plan.all_components else None
        if root is not None:
            self._name(self.seen.add_root(root), 1.0)
        elif self.seen.frontier and self.plan.max_depth is not None:
            raise CrawlStopped("max_depth", f"every node within depth {self.plan.max_depth} was visited")
        else:
            raise exhausted()

    def _next_root(self) -> str | None:
        self._roots = self._roots or self.source.roots()
        return next((root for root in self._roots if root not in self.seen.index), None)

    def _fetch(self, nodes: list[int]) -> Iterator[Step]:
        limit = self.plan.max_neighbours
        for node, answer in zip(nodes, self._pool.fetch([self.seen.ids[n] for n in nodes], limit), strict=True):
            answer = self.source.settle(answer)
            if isinstance(answer, Neighbourhood):
                answer = answer if self.source.tidy else tidied(answer)
                answer = renamed(answer, self._current_id) if self._moves else answer
                answer = answer if limit is None else capped(answer, limit, self.plan.random_seed)
            elif isinstance(answer, Moved):
                answer = self._checked_move(answer, node)
            yield self._apply(answer, self._named[node], self._pool.cost())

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

    def _apply(self, answer: Answer, score: float, cost: float) -> Step:
        seen, node, relabel = self.seen, -1, None
        edges: Sequence[Edge] = ()
        seen.budget_left = self.source.meter.budget - cost
        self._started = True
        if isinstance(answer, Profiles):
            self._learn(answer)
        else:
            node = seen.index[answer.node]
            self._named.pop(node, None)
            if self._queues is not None:
                self._queues.remove(node)
            if isinstance(answer, Neighbourhood):
                visit = seen.visit(answer, score)
                opened = seen.spread_depth(node)
                self.strategy.observe(visit)
                if opened:
                    self.strategy.consider(opened)
                edges, relabel = visit.edges, self.labels.observe(visit)
            elif isinstance(answer, Moved):
                edges = self._merge(node, seen.add(answer.to), score)
            else:
                seen.close(node, UNAVAILABLE)
                seen.profiled[node] = True
        totals = len(seen.ids), len(seen.order), seen.frontier, seen.edge_count, self.source.meter.requests
        return Step(answer, node, score, edges, seen.take_degrees(), relabel, *totals, cost)

    def _learn(self, answer: Profiles) -> None:
        nodes = [self.seen.learn(profile) for profile in answer.profiles]
        for node in dict.fromkeys(nodes):
            if answer.seeds:
                self.seen.seeds.append(self.seen.add_root(self.seen.ids[node]))
                self._name_next(node, 1.0)
            else:
                self.seen.profiled[node] = True
                self._wanted.pop(node, None)
        self.strategy.consider(nodes)

    def _merge(self, node: int, into: int, score: float) -> list[Edge]:
        edges = self.seen.merge(node, into)
        self._moves[into] = self._moves.get(node, 0) + 1
        self.seen.profiled[node] = True
        if self.seen.state[into] == FRONTIER and into not in self._named:
            self._name_next(into, score)
        return edges
