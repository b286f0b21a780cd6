"""Live labels that keep up with Leiden."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

import igraph
import numpy as np

from coterie.analysis.common.matching import keep_numbers
from coterie.analysis.common.seeding import seeded_igraph
from coterie.crawling.labels.base import Labels, Relabel
from coterie.graph import Floats, Ints
from coterie.seen import FRONTIER, Seen, Visit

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
        touched = self._join(visit.node, self.seen.adjacent.items(visit.node))
        if len(self.community) >= self._due:
            return self._improve(visit.node)
        return Relabel({visit.node: self.community[visit.node]}, self._judge(touched))

    def settled(self) -> Relabel:
        if not self.community:
            return Relabel({})
        labels = self._improved(final=True)
        flags = _flags(*self._weights(labels))
        return Relabel(dict(zip(self.community, _shared(labels), strict=True)), flags)

    def _join(self, node: int, neighbours: Iterable[tuple[int, float]]) -> Iterable[int]:
        """Put a node into the best community, and return the communities whose weights changed."""
        community, volume, to_frontier = self.community, self._volume, self._to_frontier
        links: dict[int, float] = {}
        strength = 0.0
        for other, weight in neighbours:
            strength += weight
            if (number := community.get(other)) is not None:
                links[number] = links[number] + weight if number in links else weight
        self._total += strength
        best, most, pull = self._unused, 0.0, strength / (self._total or 1)
        for number, weight in links.items():
            to_frontier[number] -= weight
            if (gain := weight - pull * volume[number]) > most:
                best, most = number, gain
        community[node] = best
        volume[best] += strength
        to_frontier[best] += strength - sum(links.values())
        if best == self._unused:
            self._unused += 1
            links[best] = 0.0
        return links

    def _judge(self, numbers: Iterable[int]) -> dict[int, bool]:
        """Return those of the communities that became complete, or ceased to be."""
        flags = {}
        for number in numbers:
            flag = self._to_frontier[number] <= _COMPLETE_BELOW * self._volume[number]
            if flag != self.complete.get(number, False):
                flags[number] = self.complete[number] = flag
        return flags

    def _improve(self, newest: int) -> Relabel:
        labels = self._improved(final=False)
        pairs = zip(self.community.items(), _shared(labels), strict=True)
        moves = {node: number for (node, before), number in pairs if number != before or node == newest}
        self.community.update(moves)
        volume, to_frontier = self._weights(labels)
        self._volume, self._to_frontier = defaultdict(float, volume), defaultdict(float, to_frontier)
        self._unused = max(self._unused, int(labels.max()) + 1)
        self._due = len(labels) * (1.5 if len(labels) < _SMALL else 2)
        flags = dict.fromkeys(self.complete, False)
        self.complete = _flags(volume, to_frontier)
        return Relabel(moves, flags | self.complete)

    def _improved(self, *, final: bool) -> Ints:
        """Return the labels of the visited nodes, in visit order."""
        current = np.fromiter(self.community.values(), dtype=np.int64, count=len(self.community))
        graph, given = self._visited_graph()
        if not graph.ecount():
            return current
        start = _shared(np.unique(current, return_inverse=True)[1])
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

    def _visited_graph(self) -> tuple[igraph.Graph, list[float] | None]:
        """Return the edges among the visited nodes, and their weights unless all are the same."""
        tails, heads, weights = self._edges_by_turn()
        inside = (tails >= 0) & (heads >= 0) & (weights > 0)
        # igraph would turn an array into a list of lists, at 150 bytes an edge.
        graph = igraph.Graph(n=len(self.community), edges=zip(tails[inside].data, heads[inside].data, strict=True))
        if not inside.any() or (weights == weights[0]).all():
            return graph, None
        # Leiden's randomness is on an absolute scale, so the weights' unit is taken out.
        return graph, (weights[inside] / weights[inside].mean()).tolist()

    def _weights(self, labels: Ints) -> tuple[dict[int, float], dict[int, float]]:
        """Return each community's edge weight: in all, and towards the frontier."""
        tails, heads, weights = self._edges_by_turn()
        numbers, dense = np.unique(labels, return_inverse=True)
        sums = np.zeros((2, len(numbers)))
        for near, far in ((tails, heads), (heads, tails)):
            for total, edges in zip(sums, (near >= 0, (near >= 0) & (far == -1)), strict=True):
                np.add.at(total, dense[near[edges]], weights[edges])
        volume, to_frontier = (dict(zip(numbers.tolist(), total.tolist(), strict=True)) for total in sums)
        return volume, to_frontier

    def _edges_by_turn(self) -> tuple[Ints, Ints, Floats]:
        """Return the edges seen, with each end as its visit order, -1 in the frontier or -2 if never to come."""
        states = self.seen.states()
        turn = np.where(states == FRONTIER, np.int32(-1), np.int32(-2))
        turn[list(self.seen.excluded)] = -2
        turn[self.seen.order] = np.arange(len(self.seen.order))
        tails, heads, weights = self.seen.edge_arrays(np.int32)
        return turn[tails], turn[heads], weights


def _shared(numbers: Ints) -> list[int]:
    """Return ``numbers`` as a list in which equal ones are one object, and so take no memory of their own."""
    shared: list[int] = np.arange(numbers.max() + 1).astype(object)[numbers].tolist()
    return shared


def _flags(volume: dict[int, float], to_frontier: dict[int, float]) -> dict[int, bool]:
    return {number: to_frontier[number] <= _COMPLETE_BELOW * weight for number, weight in volume.items()}
