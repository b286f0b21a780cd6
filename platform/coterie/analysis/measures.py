"""How good a partition is, and how far two agree."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from coterie.convert import as_graph
from coterie.partition import Partition


def modularity(graph: Any, partition: Mapping[Any, Hashable]) -> float:
    """Return the share of the weight inside communities, less what a random graph would have there."""
    graph = as_graph(graph).undirected()
    labels = Partition.from_mapping(partition).labels_for(graph)
    volumes = np.bincount(labels, graph.strengths) / graph.strengths.sum()
    return float(np.average(labels[graph.rows()] == labels[graph.indices], weights=graph.weights) - volumes @ volumes)


def p_in(graph: Any, partition: Mapping[Any, Hashable]) -> float:
    """Return the share of the edges that lie inside communities."""
    graph = as_graph(graph)
    labels = Partition.from_mapping(partition).labels_for(graph)
    return float(np.mean(labels[graph.rows()] == labels[graph.indices]))


def compare(first: Mapping[Any, Hashable], second: Mapping[Any, Hashable]) -> dict[str, float]:
    """Return the agreement of two partitions on the nodes that they share."""
    from sklearn.metrics import adjusted_rand_score, normalized_mutual_info_score

    a, b = Partition.from_mapping(first), Partition.from_mapping(second)
    shared = [node for node in a if node in b]
    x, y = [a[node] for node in shared], [b[node] for node in shared]
    return {"nmi": float(normalized_mutual_info_score(x, y)), "ari": float(adjusted_rand_score(x, y))}
