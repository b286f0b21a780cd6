"""Stay in the seeds' community."""

from __future__ import annotations

import random

from coterie.graph import Floats
from coterie.strategies.diffusion import RESTART, Affinities
from coterie.strategies.pagerank import Spreading
from coterie.strategies.seen import Seen, Visit

BETA = 0.7
UNSEEN = 10.0


class Focus(Spreading):
    def __init__(self, seen: Seen, rng: random.Random, *, until_complete: bool = False) -> None:
        super().__init__(seen, rng)
        self._typical = UNSEEN

    def score(self, node: int) -> float:
        degree = self.seen.degree[node]
        if not degree or degree < self.seen.links[node]:
            degree = self._typical
        return float(self.mass[node] / degree**BETA)

    def solve(self) -> Floats:
        seen = self.seen
        self._typical = max(1.0, sum(len(seen.adjacent[node]) for node in seen.order) / len(seen.order))
        return Affinities.of(seen, UNSEEN).spread(seen.seeds)

    def hand_on(self, visit: Visit) -> None:
        adjacent = self.seen.adjacent
        mine = adjacent[visit.node]
        weights = [weight * (1 + len(mine.keys() & adjacent[other].keys())) for other, weight in mine.items()]
        share = (1 - RESTART) * self.mass[visit.node] / (sum(weights) or 1)
        for other, weight in zip(mine, weights, strict=True):
            self.mass[other] += share * weight
        self.consider(mine)
