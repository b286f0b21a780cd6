"""A crawl in memory, and its result."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property

from coterie.answers import Neighbourhood, Unavailable
from coterie.crawling.loop import Crawler
from coterie.crawling.plan import Plan
from coterie.errors import UsageError
from coterie.graph import Graph
from coterie.interpreter import rare_collections
from coterie.partition import Partition
from coterie.sources import Source
from coterie.sources.memory import GraphSource
from coterie.sources.meter import Meter, at_node_limit, exhausted
from coterie.strategies.seen import FRONTIER
from coterie.strategies.uniform import estimate_population

_WORTH_COMPILING = 5000


@dataclass(frozen=True, repr=False)
class Run:
    """What a crawl found. ``scores`` and ``costs`` (the total spent so far) run beside ``order``."""

    order: list[str]
    scores: list[float]
    costs: list[float]
    unavailable: dict[str, str]
    requests: int
    cost: float
    stop_reason: str
    stop_message: str
    _crawler: Callable[[], Crawler] = field(compare=False)

    def __repr__(self) -> str:
        return f"<Run: {len(self.order):,} nodes visited, stopped as {self.stop_message}>"

    @cached_property
    def crawler(self) -> Crawler:
        """The loop, as it stood at the end."""
        return self._crawler()

    @cached_property
    def communities(self) -> Partition:
        """The live labels of the visited nodes."""
        ids = self.crawler.seen.ids
        return Partition.from_numbers({ids[node]: label for node, label in self.crawler.labels.settled().moves.items()})

    @cached_property
    def frontier(self) -> list[str]:
        """The nodes that were seen and not fetched, in order of discovery."""
        seen = self.crawler.seen
        return [name for name, state in zip(seen.ids, seen.state, strict=True) if state == FRONTIER]

    @cached_property
    def graph(self) -> Graph:
        """Every node and edge that was seen, the frontier included."""
        return self.crawler.seen.graph(weighted=self.crawler.source.weighted)

    @property
    def target_clusters(self) -> Partition:
        """The clustering of the targets, for a crawl that was given some."""
        if self.crawler.plan.labels != "targets":
            raise UsageError("This crawl clusters no targets. Give it targets=[...] and clusters=K.")
        return self.communities

    @property
    def sampling(self) -> dict[str, float] | None:
        """For the strategy ``uniform``, the hit rate and the population that it implies."""
        return estimate_population(self.crawler.plan.options, len(self.order), len(self.unavailable))


def run(source: Source, plan: Plan) -> Run:
    """Crawl ``source`` by ``plan`` without a database.

    A large, plain ``mfc`` crawl of a graph in memory takes its order from a compiled kernel. The loop then runs only
    if the communities, the frontier or the graph are asked for.
    """
    if type(source) is GraphSource and _compilable(source, plan):
        return _run_compiled(source, plan)
    return _run_loop(source, plan)


@rare_collections()
def _run_loop(source: Source, plan: Plan) -> Run:
    crawler = Crawler(source, plan)
    order, scores, costs, unavailable = [], [], [], {}
    for step in crawler.steps():
        if isinstance(step.answer, Neighbourhood):
            order.append(step.answer.node)
            scores.append(step.score)
            costs.append(step.cost)
        elif isinstance(step.answer, Unavailable):
            unavailable[step.answer.node] = step.answer.reason
    meter, stop = source.meter, crawler.stop
    return Run(
        order, scores, costs, unavailable, meter.requests, meter.cost, stop.reason, stop.message, lambda: crawler
    )


def _compilable(source: GraphSource, plan: Plan) -> bool:
    plain = Plan(plan.seeds, "mfc", labels=plan.labels, random_seed=plan.random_seed, max_nodes=plan.max_nodes)
    large = min(len(source.graph), plan.max_nodes or len(source.graph)) >= _WORTH_COMPILING
    return large and plan == plain and source.free_degrees and not source.prices and not source.meter.requests


def _run_compiled(source: GraphSource, plan: Plan) -> Run:
    from coterie.crawling.compiled import mutual_friend_order

    seeds = list(dict.fromkeys(source.resolve(seed).node for seed in plan.seeds)) or [next(source.roots())]
    order, scores = mutual_friend_order(source, seeds, min(len(source.graph), plan.max_nodes or len(source.graph)))
    unspent, visited = copy(source), len(order)
    unspent.meter = Meter()
    source.meter.charge(visited, visited)
    stop = at_node_limit(visited) if visited == plan.max_nodes else exhausted()
    costs = list(map(float, range(1, visited + 1)))
    return Run(
        order,
        scores,
        costs,
        {},
        visited,
        float(visited),
        stop.reason,
        stop.message,
        lambda: _run_loop(unspent, plan).crawler,
    )
