"""Bibliometric similarity: two nodes are alike when their neighbourhoods overlap. Weights play no part.

s(u, v) = shared members of the closed neighbourhoods / (smaller degree + 1)
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coterie._util.options import require_choice, require_range
from coterie.analysis.common.kernels import frozen, kernel
from coterie.convert import as_graph
from coterie.errors import UsageError
from coterie.graph import Floats, Ints

KINDS = ("bibliometric", "coupling", "co-citation")
_SEARCH_COST = 16


def edge_similarities(graph: Any) -> Floats:
    """Return every edge's similarity, in the order of ``graph.undirected().edges()``, in O(m) memory.

    >>> from coterie import Graph
    >>> edge_similarities(Graph.from_edges(["ab", "bc", "cd"])).round(2).tolist()
    [1.0, 0.67, 1.0]
    """
    graph = as_graph(graph).unweighted().undirected()
    return block_similarities(graph.indptr, graph.indices, *graph.edge_arrays()[:2])


def block_similarities(indptr: Ints, indices: Ints, sources: Ints, targets: Ints) -> Floats:
    """Return the similarities of some edges, given no more of the graph than the neighbourhoods of their ends.

    Row ``r`` holds a node's neighbours, ``indices[indptr[r]:indptr[r + 1]]``: ascending numbers of any one numbering.
    Edge ``i`` joins the rows ``sources[i]`` and ``targets[i]``. It is fastest with equal sources side by side.
    """
    degrees = np.diff(indptr)
    common = common_neighbours(indptr, indices, sources, targets)
    return similarity(degrees[sources], degrees[targets], common, True)


def similarity(first: Any, second: Any, common: Any, linked: Any) -> Floats:
    """Return the similarity of pairs of nodes from their degrees, their common neighbours and whether they link."""
    return _overlap(common + 2 * linked, first + 1, second + 1)


def _overlap(shared: Any, first: Any, second: Any) -> Floats:
    return np.asarray(shared / np.minimum(first, second))


def common_neighbours(indptr: Ints, indices: Ints, sources: Ints, targets: Ints, worth: ArrayLike = ()) -> Floats:
    """Return for each pair of rows the number of their common neighbours, or the sum of these nodes' ``worth``."""
    rows, ends = (
        (frozen(indptr, np.int64), frozen(indices, np.int32)),
        [frozen(e, np.int32) for e in (sources, targets)],
    )
    return _common(*rows, ends[0], ends[1], frozen(worth, np.float64), int(indices.max(initial=-1)) + 1)


def similar(graph: Any, node: object, *, kind: str = "bibliometric", limit: int = 10) -> list[dict[str, Any]]:
    """Return the ``id``, ``similarity`` and number of ``shared`` nodes of the best matches of ``node``.

    On a directed graph, ``coupling`` is the share of the shorter list of references that both nodes cite, and
    ``co-citation`` the same for the nodes that cite them. Of equal matches, the one that shares more comes first.

    >>> from coterie import Graph
    >>> similar(Graph.from_edges(["ax", "ay", "bx", "by"], directed=True), "a", kind="coupling")
    [{'id': 'b', 'similarity': 1.0, 'shared': 2}]
    """
    from scipy.sparse import eye_array

    graph = as_graph(graph).unweighted()
    check_request(kind, limit, graph.directed)
    row = graph.position(node)
    if kind == "bibliometric":
        sets = graph.undirected().to_scipy() + eye_array(len(graph))
    else:
        sets = (graph if kind == "coupling" else graph.reversed()).to_scipy()
    shared, sizes = sets @ sets[[row]].toarray()[0], sets.sum(axis=1)
    shared[row] = 0
    others = np.flatnonzero(shared)
    scores = _overlap(shared[others], sizes[others], sizes[row])
    best = np.lexsort((-shared[others], -scores))[:limit]
    return [
        {"id": graph.ids[others[i]], "similarity": float(scores[i]), "shared": int(shared[others[i]])} for i in best
    ]


def check_request(kind: str, limit: int, directed: bool) -> None:
    """Refuse a kind of similarity that is unknown, or that the graph cannot give."""
    require_choice("kind", kind, KINDS)
    require_range("limit", limit, 1)
    if kind != "bibliometric" and not directed:
        raise UsageError(f"The kind {kind!r} needs a directed graph, and this one is not. Use 'bibliometric'.")


@kernel
def _common(indptr: Ints, indices: Ints, sources: Ints, targets: Ints, worth: Floats, count: int) -> Floats:
    sums, marked = np.empty(len(sources)), np.zeros(count, dtype=np.uint8)
    first = last = 0
    for pair in range(len(sources)):
        if pair == 0 or sources[pair] != sources[pair - 1]:
            for entry in range(first, last):
                marked[indices[entry]] = 0
            first, last = indptr[sources[pair]], indptr[sources[pair] + 1]
            for entry in range(first, last):
                marked[indices[entry]] = 1
        low, end, total = indptr[targets[pair]], indptr[targets[pair] + 1], 0.0
        if end - low <= _SEARCH_COST * (last - first):
            # Counting without a branch, and with unsigned places, is the fast way through.
            found = 0
            for entry in range(np.uint64(low), np.uint64(end)):
                found += marked[np.uint32(indices[entry])]
            total = found
            if found and len(worth):
                total = 0.0
                for entry in range(low, end):
                    total += marked[indices[entry]] * worth[indices[entry]]
        else:
            # A hub's list is searched, not read.
            for entry in range(first, last):
                high = end
                while low < high:
                    middle = (low + high) // 2
                    if indices[middle] < indices[entry]:
                        low = middle + 1
                    else:
                        high = middle
                if low < end and indices[low] == indices[entry]:
                    total += worth[indices[entry]] if len(worth) else 1.0
        sums[pair] = total
    return sums
