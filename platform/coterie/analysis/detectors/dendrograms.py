"""Build and cut dendrograms, held as scipy linkage matrices: row i joins two clusters into cluster n + i."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from coterie.errors import UsageError
from coterie.graph import Floats, Graph, Ints
from coterie.partition import Partition


def from_merges(count: int, merges: Iterable[Sequence[int]]) -> Floats:
    """Return the linkage matrix of merges of ``count`` leaves. A merge's height is its step, counted from 1.

    What the merges leave apart is joined last, smallest first.

    >>> from_merges(3, [(0, 2)]).tolist()
    [[0.0, 2.0, 1.0, 2.0], [1.0, 3.0, 2.0, 3.0]]
    """
    sizes = dict.fromkeys(range(count), 1)
    rows: list[tuple[int, int, int, int]] = []

    def join(a: int, b: int) -> int:
        new = count + len(rows)
        sizes[new] = sizes.pop(a) + sizes.pop(b)
        rows.append((min(a, b), max(a, b), len(rows) + 1, sizes[new]))
        return new

    for a, b in merges:
        join(a, b)
    top, *rest = sorted(sizes, key=sizes.__getitem__)
    for other in rest:
        top = join(top, other)
    return np.array(rows, dtype=np.float64).reshape(-1, 4)


def from_links(count: int, links: Iterable[Sequence[int]]) -> Floats:
    """Return the linkage matrix that comes of adding ``links`` between leaves, one after another."""
    parent = list(range(2 * count))
    merges: list[tuple[int, int]] = []

    def root(node: int) -> int:
        while parent[node] != node:
            parent[node] = parent[parent[node]]
            node = parent[node]
        return node

    for tail, head in links:
        a, b = root(tail), root(head)
        if a != b:
            parent[a] = parent[b] = count + len(merges)
            merges.append((a, b))
    return from_merges(count, merges)


def labels_after(linkage: Floats, steps: int) -> Ints:
    """Return each leaf's cluster after the first ``steps`` merges."""
    count = len(linkage) + 1
    top = np.arange(count + steps)
    top[linkage[:steps, :2].astype(np.int64)] = np.arange(count, count + steps)[:, None]
    while not np.array_equal(above := top[top], top):
        top = above
    return top[:count]


def modularities(graph: Graph, linkage: Floats) -> Floats:
    """Return the modularity of the undirected ``graph`` after 0, 1, ... merges, in O(m log n) for all of them."""
    total = graph.strengths.sum()
    volumes = (graph.strengths / total).tolist()
    matrix = graph.to_scipy() / total
    starts, others, weights = matrix.indptr.tolist(), matrix.indices.tolist(), matrix.data.tolist()
    # A cluster goes by the name of one leaf, and the smaller of two takes the name of the larger.
    name_of, owner = list(range(len(graph))), list(range(len(graph)))
    members = {node: [node] for node in owner}
    gains = [-sum(volume * volume for volume in volumes)]
    for a, b in linkage[:, :2].astype(np.int64).tolist():
        small, large = sorted((name_of[a], name_of[b]), key=lambda name: len(members[name]))
        moved = members.pop(small)
        entries = (entry for node in moved for entry in range(starts[node], starts[node + 1]))
        between = sum(weights[entry] for entry in entries if owner[others[entry]] == large)
        gains.append(2 * (between - volumes[small] * volumes[large]))
        for node in moved:
            owner[node] = large
        members[large] += moved
        volumes[large] += volumes[small]
        name_of.append(large)
    return np.cumsum(gains)


def cut(graph: Graph, linkage: Floats, *, k: int | None = None, height: float | None = None) -> Partition:
    """Cut into ``k`` clusters, or above the merges that are at most ``height`` high, or else at the best modularity."""
    if k is not None and height is not None:
        raise UsageError("A dendrogram is cut by k or by height. Give only one of them.")
    if k is not None:
        steps = len(graph) - k
    elif height is not None:
        steps = int(np.searchsorted(linkage[:, 2], height + 1e-9, side="right"))
    else:
        steps = int(np.argmax(modularities(graph, linkage).round(12)))
    return Partition.from_labels(graph.ids, labels_after(linkage, steps), dendrogram=linkage.tolist())
