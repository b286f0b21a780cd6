"""Personalised PageRank over the edges seen, with triangles counting for more."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numba import njit

from coterie.graph import Floats, Ints
from coterie.strategies.seen import VISITED, Seen

RESTART = 0.1
_ROUNDS = 30


@dataclass(frozen=True)
class Affinities:
    """The edges seen, each weighing 1 + its triangles, as rows; ``unseen`` counts each node's other edges."""

    indptr: Ints
    indices: Ints
    weights: Floats
    unseen: Floats

    @classmethod
    def of(cls, seen: Seen, assumed_unseen: float) -> Affinities:
        """Weigh the edges seen. A frontier node of unknown degree is given ``assumed_unseen`` further edges."""
        from scipy.sparse import csr_array

        tails, heads, weights = seen.edge_arrays()
        count = len(seen.ids)
        ends = np.concatenate([tails, heads]), np.concatenate([heads, tails])
        # A source's weights count relative to their mean, so that an unseen edge can weigh 1.
        scaled = np.tile(weights / (weights.mean() if weights.any() else 1), 2)
        matrix = csr_array((scaled, ends), shape=(count, count))
        indptr, indices = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64)
        missing = np.array(seen.degree, dtype=np.float64) - np.array(seen.links)
        unseen = np.where(missing >= 0, missing, assumed_unseen) * (seen.states() != VISITED)
        return cls(indptr, indices, matrix.data * (1 + _triangles(indptr, indices)), unseen)

    def spread(self, seeds: list[int]) -> Floats:
        """Return each node's mass. What leaves by an unseen edge is lost."""
        start = np.zeros(len(self.unseen))
        start[seeds] = 1 / max(len(seeds), 1)
        mass: Floats = _spread(self.indptr, self.indices, self.weights, self.unseen, start, RESTART, _ROUNDS)
        return mass


@njit(cache=True, nogil=True)  # type: ignore[untyped-decorator]
def _triangles(indptr: Ints, indices: Ints) -> Floats:
    found = np.zeros(len(indices))
    mark = np.full(len(indptr) - 1, -1)
    for node in range(len(indptr) - 1):
        degree = indptr[node + 1] - indptr[node]
        for entry in range(indptr[node], indptr[node + 1]):
            mark[indices[entry]] = node
        for entry in range(indptr[node], indptr[node + 1]):
            other = indices[entry]
            # Each edge is counted once, by scanning its end with fewer neighbours.
            if (indptr[other + 1] - indptr[other], other) < (degree, node):
                back = 0
                for far in range(indptr[other], indptr[other + 1]):
                    found[entry] += mark[indices[far]] == node
                    if indices[far] == node:
                        back = far
                found[back] = found[entry]
    return found


@njit(cache=True, nogil=True)  # type: ignore[untyped-decorator]
def _spread(
    indptr: Ints, indices: Ints, weights: Floats, unseen: Floats, start: Floats, restart: float, rounds: int
) -> Floats:
    # Gauss-Seidel in order of discovery, which carries mass outwards along a long path within one round.
    count = len(start)
    total, mass, outflow = unseen.copy(), np.zeros(count), np.zeros(count)
    for node in range(count):
        for entry in range(indptr[node], indptr[node + 1]):
            total[node] += weights[entry]
    for _ in range(rounds):
        for node in range(count):
            inflow = 0.0
            for entry in range(indptr[node], indptr[node + 1]):
                inflow += weights[entry] * outflow[indices[entry]]
            mass[node] = restart * start[node] + (1 - restart) * inflow
            outflow[node] = mass[node] / total[node] if total[node] else 0.0
    return mass
