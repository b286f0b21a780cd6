"""How good a partition is, and how far two agree.

A partition is whatever ``as_partition`` takes, and a graph whatever ``as_graph`` takes.
"""

from __future__ import annotations

import logging
from collections.abc import Mapping
from itertools import compress
from typing import Any

import numpy as np

from coterie._util.options import checked
from coterie._util.text import quoted
from coterie.analysis.measures.agreement import agreement, best_scores
from coterie.analysis.measures.contingency import Contingency
from coterie.convert import as_graph
from coterie.errors import InputError
from coterie.graph import Graph, Ints
from coterie.partition import Partition, as_partition, as_partitions

_log = logging.getLogger(__name__)


def modularity(graph: Any, partition: Any) -> float:
    """Return the share of the weight inside communities, less what a random graph would have there.

    Q is the sum over the communities of ``inside / m - outgoing * incoming / m ** 2``; an undirected edge counts as
    two arcs. A node counts for its main community. One that the partition lacks is alone, with a warning:
    ``partition_quality`` measures on the covered nodes. No edges give 0.

    >>> modularity(Graph.from_edges(["ab", "cd"]), {"a": 0, "b": 0, "c": 1, "d": 1})
    0.5
    """
    graph, labels = _labelled(graph, partition)
    total = graph.strengths.sum()
    if not total:
        return 0.0
    heads = labels[graph.indices]
    inside = np.repeat(labels, graph.degrees) == heads
    outgoing = np.bincount(labels, graph.strengths)
    incoming = np.bincount(heads, graph.weights, len(outgoing)) if graph.directed else outgoing
    within = inside.sum() if graph.weights is None else graph.weights[inside].sum()
    return float(within / total - (outgoing / total) @ (incoming / total))


def p_in(graph: Any, partition: Any) -> float:
    """Return the share of the edges that lie inside communities, whatever their weights. No edges give 0."""
    graph, labels = _labelled(graph, partition)
    if not graph.edge_count:
        return 0.0
    return float(np.mean(np.repeat(labels, graph.degrees) == labels[graph.indices]))


@checked
def compare(first: Any, second: Any) -> dict[str, float]:
    """Measure how far two partitions agree, on the nodes that they share.

    Parameters
    ----------
    first : mapping, Series or list of sets
        The group or list of groups of each node, or the members of each group. A node whose group is missing
        (None, NaN or NA) has none.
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
    return agreement(Contingency.of(*as_partitions(first, second)))


def best_matches(first: Any, second: Any) -> list[dict[str, Any]]:
    """Return for each community of ``first`` the most similar one of ``second``, on the nodes that they share.

    ``match`` has the highest Jaccard score and F1, and ``shared`` nodes in common; ``cosine`` is the highest of any.
    Groups that came with names have them in ``name`` and ``match_name``.

    >>> best_matches([{1, 2, 3, 4}], [{1, 2, 3}, {4}])[0]["jaccard"]
    0.75
    """
    a, b = as_partitions(first, second)
    columns = named_matches(Contingency.of(a, b), a.names, b.names)
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def named_matches(tables: Contingency, first: Mapping[int, str], second: Mapping[int, str]) -> dict[str, list[Any]]:
    """Return the columns of ``best_matches``, given the names of the communities on each side."""
    columns: dict[str, list[Any]] = {}
    named = {"community": ("name", first), "match": ("match_name", second)}
    for key, values in best_scores(tables.all).items():
        columns[key] = values.tolist()
        if key in named and named[key][1]:
            columns[named[key][0]] = [named[key][1].get(number) for number in columns[key]]
    return columns


def covered(graph: Graph, partition: Partition) -> Graph:
    """Return the part of ``graph`` whose nodes have a community."""
    inside = partition.labels_for(graph) >= 0
    return graph if inside.all() else graph.subgraph(compress(graph.ids, inside))


def _labelled(given: Any, partition: Any) -> tuple[Graph, Ints]:
    graph = as_graph(given)
    found = as_partition(partition, graph)
    labels = found.labels_for(graph)
    lacking = int((labels < 0).sum())
    if len(found) and 0 < lacking == len(graph):
        looks = f"{quoted(found.ids[0])}, and the graph's like {quoted(graph.ids[0])}"
        raise InputError(f"The partition has no node of the graph. Its ids look like {looks}.")
    if lacking:
        advice = "They count as alone. To leave them out, pass the subgraph of the others."
        _log.warning("The partition lacks %s of the graph's %s nodes. %s", lacking, len(graph), advice)
    if lacking or labels.max(initial=0) >= len(labels):
        labels = np.unique(np.where(labels < 0, -1 - np.arange(len(labels)), labels), return_inverse=True)[1]
    return graph, labels
