"""A crawl in memory, and its result."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from coterie.answers import Neighbourhood, Unavailable
from coterie.crawling.loop import Crawler
from coterie.crawling.plan import Plan
from coterie.errors import UsageError
from coterie.graph import Graph
from coterie.partition import Partition
from coterie.sources import Source
from coterie.strategies.seen import FRONTIER
from coterie.strategies.uniform import estimate_population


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
    crawler: Crawler = field(compare=False)

    def __repr__(self) -> str:
        return f"<Run: {len(self.order):,} nodes visited, stopped as {self.stop_message}>"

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
    """Crawl ``source`` by ``plan`` without a database."""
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
    return Run(order, scores, costs, unavailable, meter.requests, meter.cost, stop.reason, stop.message, crawler)
