"""A Graph as the graph of another library. ``convert`` goes the other way."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from coterie.errors import UsageError

if TYPE_CHECKING:
    from coterie.graph import Graph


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
    for name, scores in graph.edge_scores.items():
        known = {edge: score for edge, score in zip(graph.edges(), scores.tolist(), strict=True) if score == score}
        nx.set_edge_attributes(result, known, name)
    return result


def to_igraph(graph: Graph) -> Any:
    """Convert to an igraph Graph whose vertex ``name`` is the id. An attribute called name becomes ``attr_name``."""
    import igraph

    sources, targets, weights = graph.edge_arrays()
    result = igraph.Graph(n=len(graph), edges=np.column_stack([sources, targets]), directed=graph.directed)
    result.vs["name"] = list(graph.ids)
    for name, values in graph.attributes.items():
        result.vs["attr_name" if name == "name" else name] = [values.get(node) for node in graph.ids]
    if weights is not None:
        result.es["weight"] = weights.tolist()
    for name, scores in graph.edge_scores.items():
        result.es[name] = scores.tolist()
    return result


def to_pandas(graph: Graph) -> tuple[Any, Any]:
    """Return DataFrames of the edges (source, target, perhaps weight) and of the nodes (id and the attributes)."""
    import pandas as pd

    sources, targets, weights = graph.edge_arrays()
    ids = np.array(graph.ids, dtype=object)
    edges = pd.DataFrame({"source": ids[sources], "target": ids[targets]})
    if weights is not None:
        edges["weight"] = weights
    edges = edges.assign(**graph.edge_scores)
    edges.attrs["directed"] = graph.directed
    nodes = {"id": pd.Series(graph.ids, dtype=str)}
    for name, values in graph.attributes.items():
        whole = all(type(value) is int and abs(value) < 2**63 for value in values.values())
        column = [values.get(node) for node in graph.ids]
        nodes["attr_id" if name == "id" else name] = pd.Series(column, dtype="Int64" if whole else None)
    return edges, pd.DataFrame(nodes)


def to_py2neo(graph: Graph, label: str = "Node", relationship: str = "LINKS_TO") -> Any:
    """Convert to a py2neo Subgraph that is bound to no server. Each node has the property ``id`` and its attributes."""
    try:
        from py2neo import Node, Relationship, Subgraph
    except ImportError:
        raise UsageError("py2neo is not installed. Install it with: pip install 'coterie[py2neo]'") from None

    nodes = []
    for node in graph.ids:
        nodes.append(Node(label))
        own = {"attr_id" if name == "id" else name: of[node] for name, of in graph.attributes.items() if node in of}
        nodes[-1].update(own, id=node)
    sources, targets, weights = graph.edge_arrays()
    values = [None] * len(sources) if weights is None else weights.tolist()
    rows = zip(sources.tolist(), targets.tolist(), values, strict=True)
    return Subgraph(nodes, [Relationship(nodes[a], relationship, nodes[b], weight=weight) for a, b, weight in rows])
