"""Personalised PageRank over the edges seen, in which those between similar nodes count for more."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from coterie.analysis.common.pagerank import spread
from coterie.analysis.common.triangles import triangles
from coterie.graph import Floats
from coterie.seen import VISITED, Seen
from coterie.strategies.community.degrees import Guess

RESTART = 0.05
_ROUNDS = 30
_OVERLAP_WEIGHT = 5
"""What shared neighbours count for. On the graphs that chose it, anything from 4 to 6 does as well."""


def closeness(shared: Any, first: Any, second: Any, guess: Guess) -> Any:
    """Return the factor of an edge whose ends have ``first`` and ``second`` neighbours, and ``shared`` in common.

    Hubs share many neighbours with anyone. So the count is divided by the two sizes, as far as those point to a hub.
    """
    return 1 + _OVERLAP_WEIGHT * shared / (first * second) ** guess.slope


def spread_from(nodes: Sequence[int], seen: Seen, guess: Guess) -> Floats:
    """Return each node's mass. An edge seen weighs its ``closeness``; an unseen one weighs 1, and loses its mass."""
    matrix = seen.matrix()
    indptr, indices = matrix.indptr.astype(np.int64), matrix.indices.astype(np.uint32)
    counts = np.diff(indptr)
    # A source's weights count relative to their mean, so that an unseen edge can weigh 1.
    weights = matrix.data / (matrix.data.mean() if matrix.data.any() else 1)
    weights *= closeness(triangles(indptr, indices), np.repeat(counts, counts), counts[indices], guess)
    links = np.array(seen.links, dtype=np.float64)
    unseen = (guess.degrees(links, seen.matching_degrees()) - links) * (seen.states() != VISITED)
    start = np.zeros(len(unseen))
    start[list(nodes)] = 1 / max(len(nodes), 1)
    matrix.data = weights
    return spread(matrix, matrix.sum(axis=1) + unseen, RESTART * start, 1 - RESTART, _ROUNDS, in_place=True)
