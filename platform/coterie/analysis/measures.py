"""How good a partition is, and how far two agree.

A partition is any mapping from node to group, or a list of sets of nodes. A graph may be a networkx graph.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from coterie._util.options import checked
from coterie.analysis.agreement import agreement, best_scores
from coterie.analysis.contingency import Contingency
from coterie.convert import as_graph
from coterie.graph import Graph, Ints
from coterie.partition import as_partition


def modularity(graph: Any, partition: Any) -> float:
    """Return the share of the weight inside communities, less what a random graph would have there.

    Q is the sum over the communities of ``inside / m - outgoing * incoming / m ** 2``; an undirected edge counts as
    two arcs. A node counts for its main community, and one that the partition lacks is alone. No edges give 0.

    >>> modularity(Graph.from_edges(["ab", "cd"]), {"a": 0, "b": 0, "c": 1, "d": 1})
    0.5
    """
    graph = as_graph(graph)
    total = graph.strengths.sum()
    if not total:
        return 0.0
    labels = _labels(graph, partition)
    heads = labels[graph.indices]
    inside = np.repeat(labels, graph.degrees) == heads
    outgoing = np.bincount(labels, graph.strengths)
    incoming = np.bincount(heads, graph.weights, len(outgoing)) if graph.directed else outgoing
    within = inside.sum() if graph.weights is None else graph.weights[inside].sum()
    return float(within / total - (outgoing / total) @ (incoming / total))


def p_in(graph: Any, partition: Any) -> float:
    """Return the share of the edges that lie inside communities, whatever their weights. No edges give 0."""
    graph = as_graph(graph)
    if not graph.edge_count:
        return 0.0
    labels = _labels(graph, partition)
    return float(np.mean(np.repeat(labels, graph.degrees) == labels[graph.indices]))


@checked
def compare(first: Any, second: Any) -> dict[str, float]:
    """Measure how far two partitions agree, on the nodes that they share.

    Parameters
    ----------
    first : mapping, Series or list of sets
        The group of each node, or the members of each group.
    second : mapping, Series or list of sets
        The same. It is taken as the truth where that matters.

    Returns
    -------
    dict of str to float
        The keys are ``nodes``, ``coverage``, ``nmi``, ``ami``, ``ari``, ``vi``, ``jaccard``, ``f_same``, ``acp``,
        ``ace``, ``accuracy``, ``f1``, ``onmi``, ``identical``, and the mean, median and std of the best matches'
        scores, such as ``best_jaccard_mean``. From ``f1`` on they see overlap, and the others see main communities.

    Examples
    --------
    >>> scores = compare({"a": 0, "b": 0, "c": 1, "d": 1}, {"a": "x", "b": "x", "c": "x", "d": "y"})
    >>> scores["jaccard"], scores["f_same"], scores["accuracy"]
    (0.25, 75.0, 0.75)
    """
    return agreement(Contingency.of(as_partition(first), as_partition(second)))


def best_matches(first: Any, second: Any) -> list[dict[str, Any]]:
    """Return for each community of ``first`` the most similar one of ``second``, on the nodes that they share.

    ``match`` has the highest Jaccard score and F1, and ``shared`` nodes in common; ``cosine`` is the highest of any.

    >>> best_matches([{1, 2, 3, 4}], [{1, 2, 3}, {4}])[0]["jaccard"]
    0.75
    """
    columns = best_scores(Contingency.of(as_partition(first), as_partition(second)).all)
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [dict(zip(columns, row, strict=True)) for row in rows]


def _labels(graph: Graph, partition: Any) -> Ints:
    labels = as_partition(partition).labels_for(graph)
    if labels.max() >= len(labels) or labels.min() < 0:
        labels = np.unique(np.where(labels < 0, -1 - np.arange(len(labels)), labels), return_inverse=True)[1]
    return labels
