"""An edge's centrality drop: the nodes' mean centrality, less that mean without the edge."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import lru_cache, partial
from typing import Any

import numpy as np

from coterie._util.options import require_choice
from coterie._util.text import listed, quoted
from coterie.analysis.bibliometric import common_neighbours
from coterie.analysis.common.limits import Limit, simplified
from coterie.analysis.drops import detours
from coterie.analysis.similarities import structural_distances
from coterie.convert import as_graph
from coterie.errors import InputError, UsageError
from coterie.graph import Floats, Graph

DROPS = {"clustering": -1, "closeness": 1, "betweenness": -1, "straightness": 1, "information": 1}
"""The centralities that have a drop: 1 where a high drop marks an edge between communities, -1 where a low one does."""

ALL_PATHS = Limit(1, 1, 5e9)


def centrality_drop(
    graph: Any, centrality: str = "clustering", *, coordinates: str | None = None, force: bool = False
) -> Floats:
    """Return each edge's drop, in the order of ``graph.undirected().edges()``. Weights and direction are ignored.

    For ``closeness`` and ``betweenness``, two nodes without a path are n steps apart. For ``information`` the drop is
    the share of the graph's efficiency that is lost. ``coordinates`` is as in ``straight_lines``.

    >>> centrality_drop(Graph.from_edges(["ab", "bc", "ca", "cd"])).round(2).tolist()
    [0.58, 0.58, 0.58, -0.17]
    """
    check_drop(centrality)
    graph = as_graph(graph)
    if centrality != "clustering" and not force:
        ALL_PATHS.check(graph, f"the drop in {centrality}", "clustering")
    graph = simplified(graph, f"The drop in {centrality}")
    return drop_function(graph, centrality, coordinates)(graph) if graph.edge_count else np.empty(0)


def check_coordinates(coordinates: str | None, measures: Collection[str]) -> None:
    """Refuse coordinates that none of ``measures`` would use."""
    if coordinates and "straightness" not in measures:
        raise UsageError("Only straightness uses coordinates. Ask for it, or leave them out.")


def check_drop(centrality: str) -> None:
    """Refuse a centrality that has no useful drop."""
    if centrality == "degree":
        raise UsageError(
            "Every edge lowers the mean degree by the same 2 / n, so the drop in degree cannot tell edges apart. "
            f"Choose from: {listed(DROPS)}."
        )
    require_choice("centrality", centrality, DROPS)


def drop_function(graph: Graph, centrality: str, coordinates: str | None) -> Callable[[Graph], Floats]:
    """Return a function that gives the drops of what is left of ``graph``. Straight lines stay those of ``graph``."""
    if centrality == "clustering":
        return _clustering_drop
    count = len(graph)
    lines = lru_cache(8)(straight_lines(graph, coordinates)) if centrality == "straightness" else None
    summed, terms = {
        "closeness": (detours.CLOSENESS, count),
        # A pair at distance d has d - 1 nodes between it, so mean betweenness follows the sum of the distances.
        "betweenness": (detours.LENGTH, count * (count - 1) * max(count - 2, 1)),
        "straightness": (detours.RATIO, count * (count - 1)),
        "information": (detours.RATIO, 0),
    }[centrality]

    def drops(rest: Graph) -> Floats:
        total, lost = detours.losses(rest, summed, lines)
        return lost / (terms or total)

    return drops


def straight_lines(graph: Graph, coordinates: str | None) -> detours.Rows:
    """Return the distances as the crow flies, between the points in the attributes that ``coordinates`` names.

    That is ``"x,y"``, or one attribute that holds a point. Without it, they are the distances of the adjacency rows.
    """
    from scipy.spatial.distance import cdist

    if coordinates is None:
        return partial(structural_distances, graph)
    columns = []
    for name in map(str.strip, coordinates.split(",")):
        try:
            column = np.array([graph.attributes[name][node] for node in graph.ids], dtype=np.float64)
        except (KeyError, TypeError, ValueError):
            column = np.array(np.nan)
        if not np.isfinite(column).all():
            raise InputError(
                f"Coordinates need a number in the attribute {quoted(name)} of every node. "
                f"The graph's attributes are: {listed(graph.attributes) or 'none'}."
            )
        columns.append(column)
    points = np.column_stack(columns)
    return lambda start, stop: cdist(points[start:stop], points)


def _clustering_drop(graph: Graph) -> Floats:
    tails, heads, _ = graph.edge_arrays()
    count, degrees = len(graph), graph.degrees.astype(np.float64)
    per_triangle, per_triangle_after = (
        np.where(d > 1, 2 / np.maximum(d * (d - 1), 1), 0) for d in (degrees, degrees - 1)
    )
    closed = common_neighbours(graph.indptr, graph.indices, tails, heads)
    triangles = (np.bincount(tails, closed, count) + np.bincount(heads, closed, count)) / 2
    # Each common neighbour loses one triangle; each end loses a neighbour, and all triangles on the edge.
    lost = common_neighbours(graph.indptr, graph.indices, tails, heads, per_triangle)
    for end in (tails, heads):
        lost += triangles[end] * per_triangle[end] - (triangles[end] - closed) * per_triangle_after[end]
    return lost / count
