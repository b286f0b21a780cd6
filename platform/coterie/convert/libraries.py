"""A Graph from the graph of networkx or igraph."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from coterie.errors import InputError
from coterie.graph import Graph
from coterie.nodes import OwnNodes


def from_networkx(graph: Any, weight: str | None = "weight") -> Graph:
    """Convert a networkx graph. Nodes are named by ``str(node)``; ``weight=None`` ignores the weights."""
    attributes: dict[str, dict[str, Any]] = {}
    for node, data in graph.nodes(data=True):
        for name, value in data.items():
            attributes.setdefault(str(name), {})[str(node)] = value
    edges = graph.edges(data=weight) if weight else graph.edges()
    return Graph.from_edges(edges, nodes=graph, directed=graph.is_directed(), attributes=attributes)


def from_igraph(graph: Any, weight: str | None = "weight") -> Graph:
    """Convert an igraph graph. Nodes go by the attribute ``name`` if there is one, and else by index.

    >>> import igraph
    >>> from_igraph(igraph.Graph.Famous("Zachary"))
    <Graph: 34 nodes, 78 edges, undirected>
    """
    columns = {name: graph.vs[name] for name in graph.vs.attributes()}
    names = columns.pop("name", range(graph.vcount()))
    if len(set(names)) < len(names) or None in names:
        raise InputError("The igraph graph has missing or repeated vertex names. Rename them, or delete the attribute.")
    ids, own_nodes = OwnNodes.of(names)
    if "attr_name" in columns:
        columns["name"] = columns.pop("attr_name")
    pairs = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2)
    weights = (
        [1.0 if value is None else value for value in graph.es[weight]] if weight in graph.es.attributes() else None
    )
    attributes = {
        name: {node: value for node, value in zip(ids, values, strict=True) if value is not None}
        for name, values in columns.items()
    }
    result = Graph.from_arrays(
        ids, pairs[:, 0], pairs[:, 1], weights, directed=graph.is_directed(), attributes=attributes
    )
    return replace(result, own_nodes=own_nodes)
