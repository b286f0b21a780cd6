"""Personalised PageRank over the edges seen, in which those between similar nodes count for more."""

from __future__ import annotations

from typing import Any

import numpy as np

from coterie.analysis.kernels import kernel
from coterie.analysis.triangles import triangles
from coterie.graph import Floats, Ints
from coterie.strategies.community.degrees import Guess
from coterie.strategies.seen import VISITED, Seen

RESTART = 0.05
_ROUNDS = 30
_OVERLAP_WEIGHT = 5
"""What shared neighbours count for. On the graphs that chose it, anything from 4 to 6 does as well."""


def closeness(shared: Any, first: Any, second: Any, guess: Guess) -> Any:
    """Return the factor of an edge whose ends have ``first`` and ``second`` neighbours, and ``shared`` in common.

    Hubs share many neighbours with anyone. So the count is divided by the two sizes, as far as those point to a hub.
    """
    return 1 + _OVERLAP_WEIGHT * shared / (first * second) ** guess.slope


def spread_from_seeds(seen: Seen, guess: Guess) -> Floats:
    """Return each node's mass. An edge seen weighs its ``closeness``; an unseen one weighs 1, and loses its mass."""
    matrix = seen.matrix()
    # Unsigned positions spare the kernels a check for negative ones at every step.
    indptr, indices = matrix.indptr.astype(np.int64), matrix.indices.astype(np.uint32)
    counts = np.diff(indptr)
    # A source's weights count relative to their mean, so that an unseen edge can weigh 1.
    weights = matrix.data / (matrix.data.mean() if matrix.data.any() else 1)
    weights *= closeness(triangles(indptr, indices), np.repeat(counts, counts), counts[indices], guess)
    links = np.array(seen.links, dtype=np.float64)
    unseen = (guess.degrees(links, seen.matching_degrees()) - links) * (seen.states() != VISITED)
    start = np.zeros(len(unseen))
    start[seen.seeds] = 1 / max(len(seen.seeds), 1)
    return _spread(indptr, indices, weights, unseen, start, RESTART, _ROUNDS)


@kernel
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
