"""The seeds' community as a minimum cut."""

from __future__ import annotations

import random
from collections import deque
from collections.abc import Iterable

import numpy as np

from coterie._util.options import require_range
from coterie.community import Community
from coterie.seen import VISITED, Seen
from coterie.strategies.base import Pick
from coterie.strategies.community.identifying import COMPLETE, Identifying


class MaximumFlow(Identifying):
    """The method of Flake, Lawrence and Giles, as the UCF dissertation's Algorithm 11 describes it.

    Fetch the seeds and their neighbours. Give every edge the capacity ``k`` (by default the number of seeds), feed the
    seeds from a source, and drain each node two links away into a sink with capacity 1. The source's side of a minimum
    cut is the community. Its best-linked members join the seeds, for ``rounds`` rounds in all. Weights and direction
    are ignored. A member's confidence is the share of its links seen that stay inside.
    """

    def __init__(self, seen: Seen, rng: random.Random, *, k: int | None = None, rounds: int = 4) -> None:
        super().__init__(seen, rng)
        require_range("k", k, 1)
        require_range("rounds", rounds, 1)
        self._k, self._rounds, self._all_rounds = k, rounds, rounds
        self._added: list[int] = []
        self._queue: deque[int] = deque()

    def consider(self, nodes: Iterable[int]) -> None:
        """What to fetch follows from the seeds alone."""

    def steered(self) -> None:
        self.stop, self._rounds, self._added = None, self._all_rounds, []
        self._queue.clear()

    def pick(self) -> Pick | None:
        seen = self.seen
        while self.stop is None:
            while self._queue:
                if seen.open[node := self._queue.popleft()]:
                    return node, seen.reference_score(node)
            self._queue.extend(node for node in self._near() if seen.open[node])
            if not self._queue:
                self._next_round()
        return None

    def community(self) -> Community:
        members, adjacent = self._source_side(), self.seen.adjacent
        shares = {
            node: len(members.intersection(adjacent[node])) / len(adjacent[node]) if adjacent[node] else 1.0
            for node in sorted(members)
        }
        return Community.of({self.seen.ids[node]: shares[node] for node in sorted(shares, key=lambda n: -shares[n])})

    def _seeds(self) -> list[int]:
        return [node for node in dict.fromkeys([*self.seen.seeds, *self._added]) if node not in self.seen.excluded]

    def _near(self) -> list[int]:
        seeds = self._seeds()
        return list(dict.fromkeys([*seeds, *(other for seed in seeds for other in self.seen.adjacent[seed])]))

    def _next_round(self) -> None:
        self._rounds -= 1
        members, adjacent = self._source_side(), self.seen.adjacent
        # With few seeds the cut often holds nothing else, and then their best-linked neighbours are taken.
        seeds, near = self._seeds(), dict.fromkeys(self._near())
        others = sorted(members.difference(seeds)) or list(near)[len(seeds) :]
        links = {node: sum(other in near for other in adjacent[node]) for node in others}
        if not self._rounds or not links:
            self.stop = COMPLETE
            return
        most = max(links.values())
        self._added += [node for node in others if links[node] == most]

    def _source_side(self) -> set[int]:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import breadth_first_order, maximum_flow

        seen, seeds = self.seen, self._seeds()
        if not seeds:
            return set()
        source, sink, k = len(seen.ids), len(seen.ids) + 1, self._k or len(seeds)
        near = {node for node in self._near() if seen.state[node] == VISITED}
        arcs = [(node, other, k) for node in near for other in seen.adjacent[node]]
        arcs += [(far, sink, 1) for far in {other for _, other, _ in arcs} - near]
        arcs += [(source, seed, len(seen.ids)) for seed in seeds]
        tails, heads, capacities = np.array(arcs, dtype=np.int32).T
        network = csr_array((capacities, (tails, heads)), shape=(sink + 1, sink + 1))
        residual = (network - maximum_flow(network, source, sink).flow) > 0
        reached = breadth_first_order(residual, source, return_predecessors=False)
        return near.intersection(reached.tolist())
