"""Conversions between Graph and the graphs of other libraries."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from coterie._util.text import quoted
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

_log = logging.getLogger(__name__)

GraphLike: TypeAlias = Any
"""Whatever ``as_graph`` takes. The libraries that it comes from share no type."""


def as_graph(
    value: GraphLike, *, directed: bool | None = None, weighted: bool = True, weight: str | None = "weight"
) -> Graph:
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
    weight : str or None
        The edge attribute or column that holds the weights. With None every edge counts 1, as in networkx, so that
        the parallel edges of a multigraph still add up.

    Examples
    --------
    >>> as_graph([(1, 2, 0.5), (2, 3, 2)])
    <Graph: 3 nodes, 2 edges, undirected, weighted>
    """
    graph = _converted(value, directed, weight if weighted else None)
    if directed and not graph.directed:
        raise UsageError("The graph is undirected, so its edges cannot be read as arcs. Drop --directed.")
    graph = graph if weighted else graph.unweighted()
    return graph.undirected() if directed is False else graph


def _converted(value: Any, directed: bool | None, weight: str | None) -> Graph:
    if hasattr(value, "adj") and hasattr(value, "is_multigraph"):
        graph = from_networkx(value, weight)
    elif hasattr(value, "vcount") and hasattr(value, "get_edgelist"):
        graph = from_igraph(value, weight)
    elif weight is None:
        return _plain(value, directed, weighted=False)
    elif weight == "weight":
        return _plain(value, directed, weighted=True)
    elif is_frame(value):
        return from_pandas(value, directed=directed, weight=weight)
    else:
        raise UsageError(f"The edges of a {type(value).__name__} have no attribute {quoted(weight)}. Leave out weight.")
    for note in graph.notes:
        _log.info("The graph: %s.", note)
    return graph


def _plain(value: Any, directed: bool | None, weighted: bool) -> Graph:
    if isinstance(value, Graph):
        return value if weighted else value.unweighted()
    if is_frame(value):
        return from_pandas(value, directed=directed, weighted=weighted)
    if hasattr(value, "tocoo"):
        return from_matrix(value, directed, weighted)
    if isinstance(value, np.ndarray):
        return from_array(value, directed, weighted)
    # networkx's view of the edges is a Mapping, but no dict.
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | dict):
        return from_rows(value, directed, weighted)
    hint = "Wrap a dict in networkx.Graph." if isinstance(value, Mapping) else "Read a file with coterie.read_graph."
    raise UsageError(
        "Expected a Graph, a networkx or igraph graph, a DataFrame, a matrix or a list of edges, "
        f"not {type(value).__name__}. {hint}"
    )
