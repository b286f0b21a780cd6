"""How the shortest paths of an undirected graph lengthen when one edge, or one node's edges, are taken away.

A source's distances change only behind a node's sole link towards that source. So one search from each source is
repaired there, in place of a search for every source and every edge.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from coterie.analysis.common.kernels import adjacency, frozen, kernel
from coterie.graph import Floats, Graph, Ints

CLOSENESS, LENGTH, RATIO, NODE_RATIO = range(4)
"""What is summed over the sources: ``(n - 1) / sum of d``; the sum of d; the sum of ``worth / d``, lost with an edge
or with a node. A pair without a path has the distance n, and adds 0 to a ratio."""

Rows = Callable[[int, int], Floats]
"""Gives the rows ``start:stop`` of an n by n matrix."""

SOURCES_AT_ONCE = 256


def losses(graph: Graph, summed: int, worth: Rows | None = None) -> tuple[float, Floats]:
    """Return the sum, and how far it falls without each edge (with ``NODE_RATIO``, each node). Worth defaults to 1."""
    count, total = len(graph), 0.0
    lost = np.zeros(count if summed == NODE_RATIO else len(graph.indices))
    for start in range(0, count, SOURCES_AT_ONCE):
        stop = min(count, start + SOURCES_AT_ONCE)
        rows = frozen(worth(start, stop) if worth else np.empty((0, 0)), np.float64)
        total += _accumulate(*adjacency(graph), start, stop, summed, rows, lost)
    if summed == NODE_RATIO:
        return total, lost
    # Sorted by column, the entries are the same edges seen from their other ends.
    both_ways: Floats = lost + lost[np.argsort(graph.indices, kind="stable")]
    return total, both_ways[graph.rows() < graph.indices]


@kernel
def _accumulate(indptr: Ints, indices: Ints, start: int, stop: int, summed: int, worth: Floats, lost: Floats) -> float:
    count, total = len(indptr) - 1, 0.0
    work = np.zeros((8, count), dtype=np.int64)
    distance, parents, way_in, order, cut_off, longer = work[0], work[1], work[2], work[3], work[4], work[5]
    for source in range(start, stop):
        reached = _search(indptr, indices, source, distance, parents, way_in, order)
        length, ratio = count * (count - reached), 0.0
        for place in range(1, reached):
            length += distance[order[place]]
            ratio += (worth[source - start, order[place]] if len(worth) else 1.0) / distance[order[place]]
        total += (count - 1) / length if summed == CLOSENESS else length if summed == LENGTH else ratio
        if summed == NODE_RATIO:
            lost[source] += ratio
        for place in range(1, reached):
            node = order[place]
            if parents[node] > 1 and summed != NODE_RATIO:
                continue
            size = _repair(indptr, indices, node, summed == NODE_RATIO, work)
            added, fall = 0, 0.0
            for at in range(size):
                other = cut_off[at]
                added += longer[other] - distance[other]
                change = 1 / distance[other] - (1 / longer[other] if longer[other] < count else 0.0)
                fall += change * (worth[source - start, other] if len(worth) else 1.0)
                longer[other] = 0
            if summed == CLOSENESS:
                fall = (count - 1) / length - (count - 1) / (length + added)
            elif summed == LENGTH:
                fall = -added
            lost[node if summed == NODE_RATIO else way_in[node]] += fall
    return total


@kernel
def _search(indptr: Ints, indices: Ints, source: int, distance: Ints, parents: Ints, way_in: Ints, order: Ints) -> int:
    """Search breadth first, counting each node's neighbours that are nearer the source. Return the nodes reached."""
    for node in range(len(distance)):
        distance[node] = -1
    distance[source], order[0], done, reached = 0, source, 0, 1
    while done < reached:
        node = order[done]
        done, further = done + 1, distance[node] + 1
        for entry in range(indptr[node], indptr[node + 1]):
            other = np.uint32(indices[entry])
            if distance[other] < 0:
                distance[other], parents[other], way_in[other], order[reached] = further, 0, entry, other
                reached += 1
            parents[other] += distance[other] == further
    return reached


@kernel
def _repair(indptr: Ints, indices: Ints, root: int, without_root: bool, work: Ints) -> int:
    """Cut ``root`` from its parent, or from everything, and return how many nodes are then further from the source.

    They are left in ``cut_off``, and their new distances in ``longer``, which is 0 for all other nodes.
    """
    distance, parents, cut_off, longer, orphaned, stale = work[0], work[1], work[4], work[5], work[6], work[7]
    count = len(distance)
    cut_off[0], longer[root], done, size = root, count, 0, 1
    while done < size:
        node = cut_off[done]
        done += 1
        for entry in range(indptr[node], indptr[node + 1]):
            other = indices[entry]
            if distance[other] > distance[node]:
                orphaned[other] += 1
                if orphaned[other] == parents[other]:
                    cut_off[size], longer[other] = other, count
                    size += 1
    for at in range(size):
        node = cut_off[at]
        for entry in range(indptr[node], indptr[node + 1]):
            other = indices[entry]
            orphaned[other] = 0
            barred = node == root and (without_root or distance[other] < distance[root])
            if longer[other] == 0 and not barred and distance[other] + 1 < longer[node]:
                longer[node], stale[node] = distance[other] + 1, 1
    changed, forward = size > 1, False
    stale[root] *= changed
    # The new distances spread among the nodes cut off, in sweeps that go back and forth.
    while changed:
        changed, forward = False, not forward
        for at in range(size):
            node = cut_off[at if forward else size - 1 - at]
            if stale[node]:
                stale[node] = 0
                for entry in range(indptr[node], indptr[node + 1]):
                    other = indices[entry]
                    if longer[other] > longer[node] + 1 and not (without_root and other == root):
                        longer[other], stale[other], changed = longer[node] + 1, 1, True
    return size
