"""Diameter, effective diameter and mean distance, by breadth-first searches that run 64 at a time."""

from __future__ import annotations

from typing import Any

import numpy as np

from coterie import progress
from coterie._util.options import require_range
from coterie.analysis.common.kernels import adjacency, kernel
from coterie.graph import Graph, Ints

DISTANCES = ("diameter", "effective_diameter", "mean_distance")
_EXACT_WORK = 1e10
_SAMPLE = 1024
_WIDTH = 64


def distances(graph: Graph, *, samples: int | None = None, random_seed: int = 0) -> dict[str, Any]:
    """Return the ``DISTANCES`` in hops, over the pairs that a path joins, ignoring direction.

    The effective diameter is the interpolated distance within which 90% of those pairs lie. Searches start from every
    node that has a link while nodes x edges is at most 1e10, and otherwise from 1,024 random ones; ``samples`` sets
    the number. ``sampled`` names the figures that are then estimates; the diameter is a lower bound.

    >>> found = distances(Graph.from_edges(["ab", "bc", "cd"]))
    >>> found["diameter"], round(found["mean_distance"], 2), found["sampled"]
    (3, 1.67, [])
    """
    require_range("samples", samples, 1)
    require_range("random_seed", random_seed, 0)
    graph = graph.undirected()
    sources = np.flatnonzero(graph.degrees)
    if not len(sources):
        return {**dict.fromkeys(DISTANCES), "distance_sources": 0, "sampled": []}
    samples = samples or (len(sources) if len(sources) * graph.edge_count <= _EXACT_WORK else _SAMPLE)
    if sampled := samples < len(sources):
        sources = np.random.default_rng(random_seed).choice(sources, samples, replace=False)
    pairs, farthest = np.zeros(len(graph), dtype=np.int64), []
    with progress.task("Measuring distances", len(sources)) as update:
        for start in range(0, len(sources), _WIDTH):
            farthest.append(_search(*adjacency(graph), sources[start : start + _WIDTH], pairs))
            update(min(start + _WIDTH, len(sources)))
    pairs = np.trim_zeros(pairs, "b")
    hops, longest = np.arange(len(pairs)), pairs
    if sampled:
        # The longest paths begin at the rim, so search once more from the farthest nodes that were met.
        longest = np.zeros(len(graph), dtype=np.int64)
        _search(*adjacency(graph), np.unique(farthest)[:_WIDTH], longest)
    return {
        "diameter": int(max(hops[-1], np.flatnonzero(longest)[-1])),
        "effective_diameter": float(np.interp(0.9, np.cumsum(pairs) / pairs.sum(), hops)),
        "mean_distance": float(np.average(hops, weights=pairs)),
        "distance_sources": len(sources),
        "sampled": list(DISTANCES) if sampled else [],
    }


@kernel
def _search(indptr: Ints, indices: Ints, sources: Ints, pairs: Ints) -> int:
    """Add the number of nodes at each distance from each source to ``pairs``, and return a farthest node.

    A node's word has one bit for each source that has reached it.
    """
    count = len(indptr) - 1
    reached, fresh, arriving = np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count, np.int64)
    rim, following = np.empty(count, np.int64), np.empty(count, np.int64)
    size, hops, last = len(sources), 0, sources[0]
    for bit in range(size):
        rim[bit] = sources[bit]
        reached[sources[bit]] = fresh[sources[bit]] = 1 << bit
    while size:
        found, hops = 0, hops + 1
        for node in rim[:size]:
            for other in indices[indptr[node] : indptr[node + 1]]:
                new = fresh[node] & ~reached[other]
                if new:
                    if not arriving[other]:
                        following[found] = last = other
                        found += 1
                    arriving[other] |= new
                    reached[other] |= new
        for node in following[:found]:
            bits = fresh[node] = arriving[node]
            arriving[node] = 0
            while bits:
                bits &= bits - 1
                pairs[hops] += 1
        rim, following, size = following, rim, found
    return int(last)
