"""Stay in the seeds' community."""

from __future__ import annotations

import random

from coterie.community import Community
from coterie.graph import Floats
from coterie.strategies.base import Pick
from coterie.strategies.community.diffusion import RESTART, spread_from_seeds
from coterie.strategies.community.identifying import COMPLETE, Identifying, cohesive_community
from coterie.strategies.pagerank import Spreading
from coterie.strategies.seen import Seen, Visit

_FIRST_CHECK, _CHECK_GROWTH = 120, 1.25
_LOOK_BEYOND = 3.0
_FETCHES_A_LOOK_UP = 12


class Focus(Spreading, Identifying):
    """Fetch the frontier node that holds most personalised PageRank per degree.

    Mass spreads from the seeds over all edges seen. An edge weighs 1 + the triangles seen on it, since triangles are
    common inside communities and rare between them. A node of unknown degree is given the visited nodes' mean.

    With ``until_complete`` the crawl stops once it has fetched three times as many nodes as the most cohesive set
    around the seeds holds, and at least 120.

    >>> import coterie, networkx as nx
    >>> run = coterie.crawl(nx.ring_of_cliques(9, 5), seeds=[0], strategy="focus", max_nodes=5)
    >>> sorted(run.order)
    ['0', '1', '2', '3', '4']
    """

    def __init__(self, seen: Seen, rng: random.Random, *, until_complete: bool = False) -> None:
        super().__init__(seen, rng)
        self._mean_degree = 1.0
        self._next_check = _FIRST_CHECK if until_complete else float("inf")
        self._look_ups = 0

    def score(self, node: int) -> float:
        degree = self.seen.degree[node]
        return self.mass[node] / (degree if degree and degree >= self.seen.links[node] else self._mean_degree)

    def solve(self) -> Floats:
        seen = self.seen
        self._mean_degree = max(1.0, sum(len(seen.adjacent[node]) for node in seen.order) / len(seen.order))
        return spread_from_seeds(seen)

    def hand_on(self, visit: Visit) -> None:
        adjacent = self.seen.adjacent
        mine = adjacent[visit.node]
        weights = [weight * (1 + len(mine.keys() & adjacent[other].keys())) for other, weight in mine.items()]
        share = (1 - RESTART) * self.mass[visit.node] / (sum(weights) or 1)
        for other, weight in zip(mine, weights, strict=True):
            self.mass[other] += share * weight
        self.consider(mine)

    def pick(self) -> Pick | None:
        visited = len(self.seen.order)
        if self.stop is None and visited >= self._next_check:
            self._next_check = visited * _CHECK_GROWTH
            if visited >= _LOOK_BEYOND * len(self.community()):
                self.stop = COMPLETE
        return None if self.stop else super().pick()

    def degrees_wanted(self, batch: int) -> list[int]:
        """Buy a batch only when the next pick rests on a guessed degree, and at most once in twelve fetches.

        A degree that costs a request of its own is never bought: the same request would fetch the node itself.
        """
        seen = self.seen
        if batch < 2 or self.stop or (self._look_ups + 1) * _FETCHES_A_LOOK_UP > len(seen.order):
            return []

        def unknown(count: int) -> list[int]:
            return [node for node in self.best(count) if seen.degree[node] is None and not seen.profiled[node]]

        wanted = unknown(3 * batch)[:batch] if unknown(1) else []
        self._look_ups += bool(wanted)
        return wanted

    def community(self) -> Community:
        return cohesive_community(self.seen)
