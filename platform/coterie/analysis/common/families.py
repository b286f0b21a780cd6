"""Communities as a matrix, and the parts that lie inside one community together."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from coterie.graph import Graph, Ints
from coterie.partition import Partition


def member_matrix(graph: Graph, partition: Partition) -> tuple[Ints, Any]:
    """Return the communities' numbers in order, and the sparse matrix of the nodes of ``graph`` by those."""
    partition = partition.among(graph.ids)
    places, groups = partition.memberships()
    nodes = np.flatnonzero(partition.labels_for(graph) >= 0)[places]
    numbers, columns = np.unique(groups, return_inverse=True)
    return numbers, csr_array((np.ones(len(nodes)), (nodes, columns)), shape=(len(graph), len(numbers)))


def families(graph: Graph, partition: Partition) -> list[tuple[Graph, Partition]]:
    """Group the communities by what they are to be compared with, and return each group with its graph.

    The parts of one community, as ``detect(inside=...)`` found them, come with that community's graph. All others come
    first, with the whole graph.
    """
    parents = {part: parent for part, parent in partition.details.get("parents", ()) if part in partition.sizes}
    counts = Counter(parents.values())
    parents = {part: parent for part, parent in parents.items() if counts[parent] > 1}
    if not parents:
        return [(graph, partition)]
    numbers: dict[int | None, dict[str, int]] = {None: {}}
    for node, number in zip(partition.ids, partition.labels.tolist(), strict=True):
        if node in graph:
            numbers.setdefault(parents.get(number), {})[node] = number
    others = Partition.from_numbers(numbers.pop(None))
    graphs = subgraphs(graph, {node: parent for parent, members in numbers.items() for node in members})
    return [(graph, others), *((graphs[parent], Partition.from_numbers(of)) for parent, of in numbers.items())]


def subgraphs(graph: Graph, groups: Any) -> dict[Any, Graph]:
    """Return the graph among the nodes of each group in the mapping ``groups``, all in one pass over the links.

    >>> list(subgraphs(Graph.from_edges(["ab", "bc"]), {"a": 7, "b": 7, "c": 2})[7].edges())
    [('a', 'b')]
    """
    labels = np.array([groups.get(node, -1) for node in graph.ids], dtype=np.int64)
    tails, heads, weights = graph.edge_arrays()
    inner = np.flatnonzero(labels[tails] == labels[heads])
    links = _grouped(inner, labels[tails[inner]])
    found = {}
    for group, rows in _grouped(np.arange(len(graph)), labels).items():
        if group >= 0:
            ids, own = [graph.ids[row] for row in rows.tolist()], links.get(group, inner[:0])
            ends = np.searchsorted(rows, tails[own]), np.searchsorted(rows, heads[own])
            told = {name: {node: of[node] for node in ids if node in of} for name, of in graph.attributes.items()}
            values = None if weights is None else weights[own]
            found[group] = Graph.from_arrays(
                ids, *ends, values, directed=graph.directed, attributes=told, in_order=True
            )
    return found


def _grouped(items: Ints, keys: Ints) -> dict[int, Ints]:
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    return dict(zip(distinct.tolist(), np.split(items[order], starts[1:]), strict=False))
