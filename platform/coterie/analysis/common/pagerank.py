"""Personalised PageRank, for the strategies and for ``identify``."""

from __future__ import annotations

from typing import Any

import numpy as np

from coterie.analysis.common.kernels import kernel
from coterie.graph import Floats, Ints


def spread(links: Any, totals: Floats, start: Floats, damping: float, rounds: int, *, in_place: bool = False) -> Floats:
    """Return the mass that solves ``mass = start + damping * links @ (mass / totals)``, as far as ``rounds`` get.

    A row of the CSR matrix ``links`` has the weights on which a node receives. ``totals`` has the weights on which each
    sends, of which some may lead out of the graph. ``in_place`` lets a node send within the round in which it received.
    That carries mass along a whole path at once, but gives equal nodes slightly different masses.

    >>> from scipy.sparse import csr_array
    >>> spread(csr_array([[0.0, 0.0], [1.0, 0.0]]), np.array([2.0, 0.0]), np.array([1.0, 0.0]), 0.5, 2).tolist()
    [1.0, 0.25]
    """
    # Unsigned positions spare the kernel a check for negative ones at every step.
    indptr, indices = links.indptr.astype(np.int64), links.indices.astype(np.uint32)
    weights, totals, start = (np.array(values, dtype=np.float64) for values in (links.data, totals, start))
    return _spread(indptr, indices, weights, totals, start, damping, rounds, in_place)


@kernel
def _spread(
    indptr: Ints,
    indices: Ints,
    weights: Floats,
    totals: Floats,
    start: Floats,
    damping: float,
    rounds: int,
    in_place: bool,
) -> Floats:
    mass, outflow = np.zeros(len(start)), np.zeros(len(start))
    for _ in range(rounds):
        sent = outflow if in_place else outflow.copy()
        for node in range(len(start)):
            inflow = 0.0
            for entry in range(indptr[node], indptr[node + 1]):
                inflow += weights[entry] * sent[indices[entry]]
            mass[node] = start[node] + damping * inflow
            outflow[node] = mass[node] / totals[node] if totals[node] else 0.0
    return mass
