"""Best-first crawling by PageRank."""

from __future__ import annotations

import random
from abc import abstractmethod
from collections import defaultdict

import numpy as np

from coterie.analysis.common.pagerank import spread
from coterie.graph import Floats
from coterie.seen import Seen, Visit
from coterie.strategies.ranked import Ranked

_GROWTH = 9 / 8
_DAMPING, _ROUNDS = 0.85, 31
"""PageRank's usual damping, and enough rounds to leave less than 1% of the mass unspread."""


class Spreading(Ranked):
    """Ranks nodes by a mass that spreads over the edges seen.

    The mass is solved for anew each time the crawl has grown by an eighth, so all solutions together cost about nine
    times the last. In between, each visited node hands its mass on to its neighbours.
    """

    def __init__(self, seen: Seen, rng: random.Random) -> None:
        super().__init__(seen, rng)
        self.mass: dict[int, float] = defaultdict(float)
        self._solved_at = 0

    @abstractmethod
    def solve(self) -> Floats:
        """Return every node's mass."""

    @abstractmethod
    def hand_on(self, visit: Visit) -> None:
        """Add to ``mass`` what the visit sends to its neighbours."""

    def score(self, node: int) -> float:
        return self.mass[node]

    def observe(self, visit: Visit) -> None:
        if len(self.seen.order) >= self._solved_at * _GROWTH:
            self._solve_anew()
        else:
            self.hand_on(visit)
            self.consider(visit.neighbours)

    def steered(self) -> None:
        if self.seen.order:
            self._solve_anew()

    def _solve_anew(self) -> None:
        self._solved_at = len(self.seen.order)
        self.mass = defaultdict(float, enumerate(self.solve().tolist()))
        self.rerank()


class BestFirst(Spreading):
    """Fetch the frontier node with the highest PageRank on the links seen, which finds well-linked nodes early.

    Links count in the direction in which the crawl follows them. The score is a multiple of the rank that a node
    without incoming links has.

    >>> import coterie
    >>> coterie.crawl("example:karate", seeds=["16"], strategy="best-first", max_nodes=4).order
    ['16', '5', '6', '0']
    """

    def __init__(self, seen: Seen, rng: random.Random) -> None:
        super().__init__(seen, rng)
        self._heads: list[int] = []
        self._counts: list[int] = []

    def observe(self, visit: Visit) -> None:
        self._heads += visit.neighbours
        self._counts.append(len(visit.neighbours))
        super().observe(visit)

    def solve(self) -> Floats:
        from scipy.sparse import csr_array

        seen, count = self.seen, len(self.seen.ids)
        tails = np.repeat(seen.order, self._counts)
        links = csr_array((np.ones(len(tails)), (self._heads, tails)), shape=(count, count))
        totals = np.bincount(tails, minlength=count).astype(np.float64)
        totals[list(seen.excluded)] = 0
        return spread(links, totals, np.ones(count), _DAMPING, _ROUNDS)

    def hand_on(self, visit: Visit) -> None:
        for other in visit.neighbours:
            self.mass[other] = max(self.mass[other], 1) + _DAMPING * self.mass[visit.node] / len(visit.neighbours)
