"""Count the triangles on each link."""

from __future__ import annotations

import numpy as np

from coterie.analysis.common.kernels import kernel
from coterie.graph import Floats, Ints


@kernel
def triangles(indptr: Ints, indices: Ints) -> Floats:
    """Return the count for each entry of a symmetric matrix in compressed rows."""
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
