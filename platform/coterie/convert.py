"""Conversions between Graph and the graphs of other libraries."""

from __future__ import annotations

from typing import Any

import numpy as np

from coterie.errors import InputError, UsageError
from coterie.graph import Graph


def as_graph(value: Any) -> Graph:
    """Return ``value`` as a Graph. A networkx graph is accepted wherever a Graph is."""
    if isinstance(value, Graph):
        return value
    if hasattr(value, "adj") and hasattr(value, "is_multigraph"):
        return from_networkx(value)
    raise UsageError(
        f"Expected a Graph or a networkx graph, not {type(value).__name__}. Read a file with coterie.read_graph."
    )


def from_networkx(graph: Any, weight: str | None = "weight") -> Graph:
    """Convert a networkx graph. Nodes are named by ``str(node)``; ``weight=None`` ignores the weights."""
    if len({str(node) for node in graph}) < len(graph):
        raise InputError("Two nodes of the networkx graph read the same as text, such as 1 and '1'. Relabel one.")
    attributes: dict[str, dict[str, Any]] = {}
    for node, data in graph.nodes(data=True):
        for name, value in data.items():
            attributes.setdefault(str(name), {})[str(node)] = value
    edges = graph.edges(data=weight) if weight else graph.edges()
    return Graph.from_edges(edges, nodes=graph, directed=graph.is_directed(), attributes=attributes)


def to_networkx(graph: Graph) -> Any:
    """Convert to a networkx Graph or DiGraph."""
    import networkx as nx

    result = nx.DiGraph() if graph.directed else nx.Graph()
    result.add_nodes_from(graph.ids)
    for name, values in graph.attributes.items():
        nx.set_node_attributes(result, dict(values), name)
    weights = graph.edge_arrays()[2]
    if weights is None:
        result.add_edges_from(graph.edges())
    else:
        result.add_weighted_edges_from((a, b, w) for (a, b), w in zip(graph.edges(), weights.tolist(), strict=True))
    return result


def to_igraph(graph: Graph) -> Any:
    """Convert to an igraph Graph with the vertex attribute ``name`` and, if weighted, the edge attribute ``weight``."""
    import igraph

    sources, targets, weights = graph.edge_arrays()
    result = igraph.Graph(n=len(graph), edges=np.column_stack([sources, targets]), directed=graph.directed)
    result.vs["name"] = list(graph.ids)
    if weights is not None:
        result.es["weight"] = weights.tolist()
    return result
