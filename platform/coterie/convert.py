"""Conversions between Graph and the graphs of other libraries."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from coterie.errors import InputError, UsageError, listed, quoted
from coterie.graph import Graph


def as_graph(value: Any) -> Graph:
    """Return ``value`` as a Graph. A networkx or igraph graph, or a DataFrame of edges, will do for one."""
    if isinstance(value, Graph):
        return value
    if hasattr(value, "adj") and hasattr(value, "is_multigraph"):
        return from_networkx(value)
    if hasattr(value, "vcount") and hasattr(value, "get_edgelist"):
        return from_igraph(value)
    if is_frame(value):
        return from_pandas(value)
    raise UsageError(
        f"Expected a Graph, a networkx or igraph graph, or a DataFrame of edges, not {type(value).__name__}. "
        "Read a file with coterie.read_graph."
    )


def is_frame(value: Any) -> bool:
    """Say whether ``value`` is a pandas DataFrame, without importing pandas."""
    return hasattr(value, "columns") and hasattr(value, "iloc")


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


def from_igraph(graph: Any, weight: str | None = "weight") -> Graph:
    """Convert an igraph graph. Nodes go by the attribute ``name`` if there is one, and else by index.

    >>> import igraph
    >>> from_igraph(igraph.Graph.Famous("Zachary"))
    <Graph: 34 nodes, 78 edges, undirected>
    """
    columns = {name: graph.vs[name] for name in graph.vs.attributes()}
    names = columns.pop("name", range(graph.vcount()))
    ids = [str(name) for name in names]
    if len(set(ids)) < len(ids) or None in names:
        raise InputError("The igraph graph has missing or repeated vertex names. Rename them, or delete the attribute.")
    if "attr_name" in columns:
        columns["name"] = columns.pop("attr_name")
    pairs = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2)
    weights = (
        [1.0 if value is None else value for value in graph.es[weight]] if weight in graph.es.attributes() else None
    )
    attributes = {name: _present(ids, values) for name, values in columns.items()}
    return Graph.from_arrays(
        ids, pairs[:, 0], pairs[:, 1], weights, directed=graph.is_directed(), attributes=attributes
    )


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
    return result


def from_pandas(
    edges: Any,
    nodes: Any = None,
    *,
    directed: bool | None = None,
    weighted: bool = True,
    source_column: str | None = None,
    target_column: str | None = None,
    weight: str | None = None,
) -> Graph:
    """Convert a DataFrame of edges, and perhaps one of nodes whose ids are its column ``id`` or its index.

    The ends are the columns called source and target, or else the first two, and the weights the column called weight.
    A frame whose index equals its columns is an adjacency matrix.

    >>> import pandas as pd
    >>> from_pandas(pd.DataFrame({"source": [1, 2], "target": [2, 3]})).edges()
    [('1', '2'), ('2', '3')]
    """
    directed = bool(edges.attrs.get("directed")) if directed is None else directed
    attributes: dict[str, dict[str, Any]] = {}
    ids: list[str] = []
    if nodes is not None:
        key = _column(nodes, None, "id")
        ids = _ids(nodes.index.to_series() if key is None else nodes[key])
        if len(set(ids)) < len(ids):
            raise InputError("The DataFrame of nodes repeats an id. Keep one row for each node.")
        for name in nodes.columns.drop([] if key is None else [key]):
            values = nodes[name].astype(object).where(nodes[name].notna(), None)
            attributes["id" if name == "attr_id" else str(name)] = _present(ids, values)
    if len(edges) > 2 and edges.index.equals(edges.columns) and source_column is None:
        names, matrix = _ids(edges.index.to_series()), edges.fillna(0).to_numpy()
        rows, columns = np.nonzero(matrix)
        weights = matrix[rows, columns] if weighted and (matrix[rows, columns] != 1).any() else None
        ids = list(dict.fromkeys([*names, *ids]))
        return Graph.from_arrays(ids, rows, columns, weights, directed=directed, attributes=attributes, merge="max")
    ends = [_column(edges, source_column, "source"), _column(edges, target_column, "target")]
    strength = _column(edges, weight, "weight")
    free = [name for name in edges.columns if name not in (*ends, strength)]
    if len(free) < ends.count(None):
        raise InputError(f"A DataFrame of edges needs a source and a target column, not: {listed(edges.columns)}.")
    series = [_ids(edges[free.pop(0) if end is None else end]) for end in ends]
    if weighted and strength is not None:
        series.append(edges[strength].fillna(1).tolist())
    return Graph.from_edges(zip(*series, strict=True), nodes=ids, directed=directed, attributes=attributes)


def to_pandas(graph: Graph) -> tuple[Any, Any]:
    """Return DataFrames of the edges (source, target, perhaps weight) and of the nodes (id and the attributes)."""
    import pandas as pd

    sources, targets, weights = graph.edge_arrays()
    ids = np.array(graph.ids, dtype=object)
    edges = pd.DataFrame({"source": ids[sources], "target": ids[targets]})
    if weights is not None:
        edges["weight"] = weights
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


def _present(ids: list[str], values: Iterable[Any]) -> dict[str, Any]:
    return {node: value for node, value in zip(ids, values, strict=True) if value is not None}


def _column(frame: Any, given: str | None, usual: str) -> Any:
    if given is not None and given not in frame.columns:
        raise UsageError(f"The DataFrame has no column {quoted(given)}. Its columns are: {listed(frame.columns)}.")
    return given if given is not None else next((name for name in frame.columns if str(name).lower() == usual), None)


def _ids(series: Any) -> list[str]:
    if series.isna().any():
        raise InputError(
            f"Row {quoted(series.index[series.isna().argmax()])} of the DataFrame has no id in {quoted(series.name)}. "
            "Drop the row; if the id is NA or the like, read the file with coterie.read_graph."
        )
    # pandas turns a column of whole numbers into floats as soon as one is missing, and leaves them so.
    if series.dtype.kind == "f" and (series % 1 == 0).all():
        series = series.astype("int64")
    return [str(value) for value in series.tolist()]
