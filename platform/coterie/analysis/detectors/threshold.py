"""Communities as the pieces that are left when the edges between unlike nodes are removed."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from coterie._util.options import require_range
from coterie.analysis.bibliometric import edge_similarities
from coterie.analysis.detectors.base import Traits
from coterie.analysis.measures import modularity
from coterie.graph import Floats, Graph, Ints
from coterie.partition import Partition

_THRESHOLDS = 40
_SMALL = 10


@Traits()
def bibliometric_threshold(
    graph: Graph, random_seed: int, *, tau: float | None = None, attach: int | None = None
) -> Partition:
    """Keep the edges whose bibliometric similarity is above ``tau``, and take the components. Memory is O(m).

    Components of up to ``attach`` nodes then join the larger one to which their edges' similarities sum highest.
    Without ``tau``, 40 quantiles of the similarities are tried, attaching up to 10 nodes or none, and the best
    modularity wins. ``details`` holds the ``tau`` and ``attach`` that were used.
    """
    require_range("tau", tau, 0, 1)
    require_range("attach", attach, 0)
    tails, heads, _ = graph.edge_arrays()
    scores = edge_similarities(graph)
    taus, sizes = [tau or 0.0], [attach or 0]
    if tau is None:
        quantiles = np.quantile(scores, np.arange(_THRESHOLDS) / _THRESHOLDS, method="lower")
        taus, sizes = np.unique([0, *quantiles]).tolist(), [0, _SMALL] if attach is None else sizes
    top, best = -np.inf, Partition(graph.ids, np.arange(len(graph)))
    for threshold in taus:
        keep = scores > threshold
        kept = csr_array((scores[keep], (tails[keep], heads[keep])), shape=(len(graph), len(graph)))
        components = connected_components(kept, directed=False)[1]
        for size in sizes:
            labels = attached(components, tails, heads, scores, size)
            if (quality := modularity(graph, Partition(graph.ids, labels))) > top:
                top, best = quality, Partition.from_labels(graph.ids, labels, tau=threshold, attach=size)
    return best


def attached(labels: Ints, tails: Ints, heads: Ints, scores: Floats, size: int) -> Ints:
    """Let each group of up to ``size`` nodes join the larger group to which its edges' ``scores`` sum highest.

    One that touches only small groups waits until one of them has joined. Labels are whole numbers from 0.
    """
    large = np.bincount(labels) > size
    while size:
        a, b = labels[tails], labels[heads]
        reaching = large[a] != large[b]
        if not reaching.any():
            break
        still_open = ~(large[a] | large[b])
        a, b = a[reaching], b[reaching]
        pairs = np.where(large[a], b, a), np.where(large[a], a, b)
        sums = csr_array((scores[reaching], pairs), shape=(len(large), len(large))).tocoo()
        order = np.lexsort((-sums.data, sums.row))
        joining, first = np.unique(sums.row[order], return_index=True)
        target = np.arange(len(large))
        target[joining] = sums.col[order[first]]
        labels, tails, heads, scores = target[labels], tails[still_open], heads[still_open], scores[still_open]
    return labels
