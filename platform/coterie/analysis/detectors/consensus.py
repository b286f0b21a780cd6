"""The communities on which many runs of Leiden agree."""

from __future__ import annotations

import numpy as np

from coterie._util.options import require_range
from coterie.analysis.detectors.base import Traits
from coterie.analysis.detectors.standard import leiden
from coterie.graph import Graph
from coterie.partition import Partition

_FLOOR = 0.05
"""The part of its weight that a link keeps even if every run cuts it, so that nothing falls apart."""


@Traits(weights=True)
def consensus(graph: Graph, random_seed: int, *, resolution: float = 1.0, runs: int = 20) -> Partition:
    """Weigh each link by the share of ``runs`` of Leiden that keep it inside a community, and run Leiden on that."""
    require_range("runs", runs, 1)
    *seeds, last = np.random.default_rng(random_seed).integers(2**31, size=runs + 1).tolist()
    tails, heads, weights = graph.edge_arrays()
    together = np.zeros(len(tails))
    for seed in seeds:
        labels = leiden(graph, seed, resolution=resolution).labels
        together += labels[tails] == labels[heads]
    agreed = (_FLOOR + together / runs) * (1 if weights is None else weights)
    return leiden(Graph.from_arrays(graph.ids, tails, heads, agreed, in_order=True), last, resolution=resolution)
