"""Conversions between Graph and the graphs of other libraries."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from coterie.adapters import to_igraph, to_networkx, to_pandas, to_py2neo
from coterie.convert.arrays import from_array, from_matrix, from_rows
from coterie.convert.frames import from_pandas, is_frame
from coterie.convert.libraries import from_igraph, from_networkx
from coterie.errors import UsageError
from coterie.graph import Graph

__all__ = [
    "GraphLike",
    "as_graph",
    "from_igraph",
    "from_networkx",
    "from_pandas",
    "is_frame",
    "to_igraph",
    "to_networkx",
    "to_pandas",
    "to_py2neo",
]

GraphLike: TypeAlias = Any
"""Whatever ``as_graph`` takes. The libraries that it comes from share no type."""


def as_graph(value: GraphLike, *, directed: bool | None = None, weighted: bool = True) -> Graph:
    """Return ``value`` as a Graph, which remembers the caller's own nodes.

    Parameters
    ----------
    value : graph-like
        A Graph, a networkx or igraph graph, a DataFrame of edges, a square scipy or numpy matrix, or a list of pairs
        or of triples that end with a weight.
    directed : bool, optional
        Whether the edges are arcs. By default a graph says so itself, a matrix is directed unless it is symmetric,
        and a list is undirected.
    weighted : bool
        False ignores the weights.

    Examples
    --------
    >>> as_graph([(1, 2, 0.5), (2, 3, 2)])
    <Graph: 3 nodes, 2 edges, undirected, weighted>
    """
    graph = _converted(value, directed)
    if directed and not graph.directed:
        raise UsageError("The graph is undirected, so its edges cannot be read as arcs. Drop --directed.")
    graph = graph if weighted else graph.unweighted()
    return graph.undirected() if directed is False else graph


def _converted(value: Any, directed: bool | None) -> Graph:
    if isinstance(value, Graph):
        return value
    if hasattr(value, "adj") and hasattr(value, "is_multigraph"):
        return from_networkx(value)
    if hasattr(value, "vcount") and hasattr(value, "get_edgelist"):
        return from_igraph(value)
    if is_frame(value):
        return from_pandas(value, directed=directed)
    if hasattr(value, "tocoo"):
        return from_matrix(value, directed)
    if isinstance(value, np.ndarray):
        return from_array(value, directed)
    # networkx's view of the edges is a Mapping, but no dict.
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | dict):
        return from_rows(value, directed)
    hint = "Wrap a dict in networkx.Graph." if isinstance(value, Mapping) else "Read a file with coterie.read_graph."
    raise UsageError(
        "Expected a Graph, a networkx or igraph graph, a DataFrame, a matrix or a list of edges, "
        f"not {type(value).__name__}. {hint}"
    )
