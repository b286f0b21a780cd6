"""Grow the seeds' community by centrality."""

from __future__ import annotations

import random
from collections.abc import Iterable

import numpy as np

from coterie._util.options import require_range
from coterie.analysis.identify.borders import most_cohesive_prefix
from coterie.community import Community
from coterie.graph import Floats
from coterie.seen import Seen, Visit
from coterie.strategies.base import Pick
from coterie.strategies.community.identifying import COMPLETE, Identifying, bounded_community

_DEFAULT_REACH = 100


class CentralityGrowth(Identifying):
    """Add the neighbour that most raises the centrality of the subgraph as a whole (UCF dissertation, section 8.5).

    The text leaves the centrality and the stop open. Here the centrality is the subgraph's efficiency: its summed
    inverse distances. It stops at ``size`` nodes; without one it grows to 100 and keeps the most cohesive prefix.
    Weights and direction are ignored.
    """

    def __init__(self, seen: Seen, rng: random.Random, *, size: int | None = None) -> None:
        super().__init__(seen, rng)
        require_range("size", size, 1, 1000)
        self._size = size
        self._place: dict[int, int] = {}
        self._distances: Floats = np.zeros((0, 0))

    def consider(self, nodes: Iterable[int]) -> None:
        """Every pick scores the frontier anew."""

    def observe(self, visit: Visit) -> None:
        reach = self._reach(visit.node)
        shortened = np.minimum(self._distances, reach[:, None] + reach)
        self._distances = np.block([[shortened, reach[:, None]], [reach, 0]])
        self._place[visit.node] = len(self._place)

    def pick(self) -> Pick | None:
        if len(self._place) >= (self._size or _DEFAULT_REACH):
            self.stop = COMPLETE
            return None
        seen, nodes = self.seen, self.seen.open_nodes().tolist()
        # Only the best-linked candidates can win, and scoring one costs the square of the subgraph's size.
        most = max((seen.links[node] for node in nodes), default=0)
        gains = {node: self._gain(node) for node in nodes if 2 * seen.links[node] >= most}
        best = max(gains, key=lambda node: (gains[node], seen.reference_score(node)), default=None)
        return None if best is None else (best, gains[best])

    def community(self) -> Community:
        if self._size is None:
            return bounded_community(self.seen, most_cohesive_prefix)
        adjacent, members = self.seen.adjacent, dict.fromkeys(n for n in self._place if n not in self.seen.excluded)
        return Community.of(
            {self.seen.ids[n]: len(adjacent[n].keys() & members) / (len(adjacent[n]) or 1) for n in members}
        )

    def _reach(self, node: int) -> Floats:
        linked = [self._place[other] for other in self.seen.adjacent[node] if other in self._place]
        reach: Floats = 1 + self._distances[linked].min(axis=0, initial=np.inf)
        return reach

    def _gain(self, node: int) -> float:
        reach = self._reach(node)
        gain = (1 / reach).sum()
        if self.seen.links[node] > 1:
            through = reach[:, None] + reach
            shorter = through < self._distances
            gain += (1 / through[shorter] - 1 / self._distances[shorter]).sum() / 2
        return round(float(gain), 9)
