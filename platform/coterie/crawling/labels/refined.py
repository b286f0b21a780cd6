"""Live labels that keep up with Leiden."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from coterie.analysis.seeding import seeded_igraph
from coterie.crawling.labels.base import Labels, Relabel
from coterie.crawling.labels.numbers import keep_numbers
from coterie.graph import Floats, Ints
from coterie.strategies.seen import FRONTIER, Seen, Visit

_WORTH_REWRITING = 0.98
_COMPLETE_BELOW = 0.05
_SMALL = 5000


class Refined(Labels):
    """Each visited node joins the neighbouring community that gains most modularity, or starts its own.

    Whenever the crawl has grown by half (once it is large: doubled), and when it stops, Leiden improves the labels.
    The improvement is taken only if it is worth 2% of the modularity, and communities keep their numbers, so that
    few stored labels change. All these passes together cost about three times the last.

    A community is complete while at most 5% of its members' edge weight leads to the frontier.
    """

    def __init__(self, seen: Seen, random_seed: int) -> None:
        super().__init__(seen, random_seed)
        self._volume: dict[int, float] = defaultdict(float)
        self._to_frontier: dict[int, float] = defaultdict(float)
        self._total = 0.0
        self._unused = 0
        self._due = 16.0

    def observe(self, visit: Visit) -> Relabel:
        community, volume, to_frontier = self.community, self._volume, self._to_frontier
        links: dict[int, float] = {}
        strength = 0.0
        for other, weight in self.seen.adjacent[visit.node].items():
            strength += weight
            if other in community:
                links[community[other]] = links.get(community[other], 0.0) + weight
        self._total += strength
        best, most, pull = self._unused, 0.0, strength / (self._total or 1)
        for number, weight in links.items():
            to_frontier[number] -= weight
            if (gain := weight - pull * volume[number]) > most:
                best, most = number, gain
        self._unused += best == self._unused
        community[visit.node] = best
        volume[best] += strength
        to_frontier[best] += strength - sum(links.values())
        if len(community) >= self._due:
            return self._improve(visit.node)
        flags = {}
        for number in (best, *links):
            if (flag := to_frontier[number] <= _COMPLETE_BELOW * volume[number]) != self.complete.get(number, False):
                flags[number] = self.complete[number] = flag
        return Relabel({visit.node: best}, flags)

    def settled(self) -> Relabel:
        if not self.community:
            return Relabel({})
        labels = self._improved(final=True)
        return Relabel(dict(zip(self.community, labels.tolist(), strict=True)), _flags(*self._weights(labels)))

    def _improve(self, newest: int) -> Relabel:
        labels = self._improved(final=False)
        before, self.community = self.community, dict(zip(self.community, labels.tolist(), strict=True))
        moves = {node: number for node, number in self.community.items() if number != before[node] or node == newest}
        volume, to_frontier = self._weights(labels)
        self._volume, self._to_frontier = defaultdict(float, volume), defaultdict(float, to_frontier)
        self._unused = max(self._unused, int(labels.max()) + 1)
        self._due = len(labels) * (1.5 if len(labels) < _SMALL else 2)
        flags = dict.fromkeys(self.complete, False)
        self.complete = _flags(volume, to_frontier)
        return Relabel(moves, flags | self.complete)

    def _improved(self, *, final: bool) -> Ints:
        """Return the labels of the visited nodes, in visit order."""
        import igraph

        current = np.fromiter(self.community.values(), dtype=np.int64, count=len(self.community))
        tails, heads, weights = self._edges_by_turn()
        inside = (tails >= 0) & (heads >= 0) & (weights > 0)
        if not inside.any():
            return current
        graph = igraph.Graph(n=len(current), edges=np.column_stack([tails[inside], heads[inside]]))
        # Leiden's randomness is on an absolute scale, so the weights' unit is taken out.
        given = None if (weights == weights[0]).all() else (weights[inside] / weights[inside].mean()).tolist()
        start = np.unique(current, return_inverse=True)[1].tolist()
        thorough = final and len(current) < _SMALL
        with seeded_igraph(self.random_seed):
            found = [graph.community_leiden("modularity", given, initial_membership=start, n_iterations=1 + thorough)]
            if thorough:
                # A small graph can hold the labels in a poor optimum, and fresh starts on it cost next to nothing.
                found += [graph.community_leiden("modularity", given, n_iterations=3) for _ in range(3)]
        memberships = [start, *(each.membership for each in found)]
        quality = [graph.modularity(membership, given) for membership in memberships]
        enough = max(quality) - (1 - _WORTH_REWRITING) * abs(max(quality))
        chosen = next(membership for membership, q in zip(memberships, quality, strict=True) if q >= enough)
        return keep_numbers(current, np.array(chosen), self._unused)

    def _weights(self, labels: Ints) -> tuple[dict[int, float], dict[int, float]]:
        """Return each community's edge weight: in all, and towards the frontier."""
        tails, heads, weights = self._edges_by_turn()
        near, far, weights = np.concatenate([tails, heads]), np.concatenate([heads, tails]), np.tile(weights, 2)
        numbers, dense = np.unique(labels, return_inverse=True)

        def summed(edges: np.ndarray[tuple[int], np.dtype[np.bool_]]) -> dict[int, float]:
            sums = np.bincount(dense[near[edges]], weights[edges], minlength=len(numbers))
            return dict(zip(numbers.tolist(), sums.tolist(), strict=True))

        return summed(near >= 0), summed((near >= 0) & (far == -1))

    def _edges_by_turn(self) -> tuple[Ints, Ints, Floats]:
        """Return the edges seen, with each end as its visit order, -1 in the frontier or -2 if never to come."""
        turn = np.where(self.seen.states() == FRONTIER, -1, -2)
        turn[list(self.seen.excluded)] = -2
        turn[self.seen.order] = np.arange(len(self.seen.order))
        tails, heads, weights = self.seen.edge_arrays()
        return turn[tails], turn[heads], weights


def _flags(volume: dict[int, float], to_frontier: dict[int, float]) -> dict[int, bool]:
    return {number: to_frontier[number] <= _COMPLETE_BELOW * weight for number, weight in volume.items()}
