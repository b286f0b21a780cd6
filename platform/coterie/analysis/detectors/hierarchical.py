"""One routine that merges and one that divides, over any named similarity, and the two methods built on them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from coterie import progress
from coterie._util.options import require_choice, require_range
from coterie.analysis.common.limits import Limit
from coterie.analysis.detectors.base import Traits
from coterie.analysis.detectors.dendrograms import cut, from_links, labels_after
from coterie.analysis.detectors.threshold import attached
from coterie.analysis.drops import DROPS, check_coordinates, check_drop, drop_function
from coterie.analysis.measures import modularity
from coterie.analysis.similarities import Distances, similarity_named
from coterie.graph import Floats, Graph
from coterie.partition import Partition

_LINKAGES = ("average", "single", "complete")
_CUTS_TRIED = 200


def _merging_limit(options: Mapping[str, Any]) -> Limit:
    return similarity_named(options.get("similarity", "bibliometric")).once


def _dividing_limit(options: Mapping[str, Any]) -> Limit | None:
    similarity = similarity_named(options["similarity"])
    return similarity.repeatedly if options["recompute"] else similarity.once_on_edges


def _drop_limit(options: Mapping[str, Any]) -> Limit | None:
    check_drop(options["centrality"])
    return None if options["centrality"] == "clustering" else Limit(1, 2, 1e10)


@Traits(limit=_merging_limit, instead="leiden")
def agglomerative(
    graph: Graph,
    random_seed: int,
    *,
    similarity: str = "bibliometric",
    linkage: str = "average",
    k: int | None = None,
    height: float | None = None,
) -> Partition:
    """Merge the two nearest clusters again and again, over all pairs of nodes.

    The dendrogram is cut into ``k`` clusters, or at the distance ``height``, or else at the best modularity.
    """
    from scipy.cluster import hierarchy

    require_choice("linkage", linkage, _LINKAGES)
    require_range("height", height, 0)
    return cut(graph, hierarchy.linkage(similarity_named(similarity).pairs(graph), linkage), k=k, height=height)


@Traits(limit=_merging_limit, instead="leiden or bibliometric-threshold")
def bibliometric(
    graph: Graph, random_seed: int, *, linkage: str = "average", k: int | None = None, height: float | None = None
) -> Partition:
    """Merge the nodes whose neighbourhoods overlap most. A merge's height is 1 less the similarity."""
    return agglomerative(graph, random_seed, similarity="bibliometric", linkage=linkage, k=k, height=height)


@Traits(limit=_dividing_limit)
def divisive(
    graph: Graph, random_seed: int, *, similarity: str = "edge-clustering", recompute: bool = True, k: int | None = None
) -> Partition:
    """Remove the edge whose ends are least alike, again and again, and cut at ``k`` or at the best modularity."""
    return cut(graph, divide(graph, similarity_named(similarity).edges, recompute=recompute), k=k)


@Traits(limit=_drop_limit, instead="the centrality 'clustering', or leiden")
def centrality_drop(
    graph: Graph,
    random_seed: int,
    *,
    centrality: str = "clustering",
    k: int | None = None,
    attach: int = 0,
    coordinates: str | None = None,
) -> Partition:
    """Remove edges by how far the nodes' mean centrality falls without them, and cut at ``k`` or the best modularity.

    For clustering and betweenness the lowest drop goes first, otherwise the highest. All but clustering are computed
    anew after each removal. With ``attach``, components of up to so many nodes join, at each cut, the larger one to
    which they have most links.
    """
    require_range("attach", attach, 0)
    check_coordinates(coordinates, [centrality])
    drops = drop_function(graph, centrality, coordinates)
    linkage = divide(graph, lambda rest: DROPS[centrality] * drops(rest), recompute=centrality != "clustering")
    if not attach:
        return cut(graph, linkage, k=k)
    tails, heads, _ = graph.edge_arrays()
    steps = np.unique(np.linspace(0, len(linkage), _CUTS_TRIED).round().astype(int)).tolist()
    cuts = (attached(labels_after(linkage, step), tails, heads, np.ones(len(tails)), attach) for step in steps)
    best = max(
        (Partition.from_labels(graph.ids, labels) for labels in cuts),
        key=lambda found: (-abs(found.count - k) if k else 0, modularity(graph, found)),
    )
    return Partition(best.ids, best.labels, details={"dendrogram": linkage.tolist()})


def divide(graph: Graph, distances: Distances, *, recompute: bool) -> Floats:
    """Remove all edges, always the one with the highest distance, and return the linkage matrix of the splits."""
    edges = np.column_stack(graph.edge_arrays()[:2])

    def scores(rest: Graph) -> Floats:
        # Rounding lets the order of the ids settle a tie, and not the error in the last digits.
        values = distances(rest)
        rounded: Floats = (values / float(np.abs(values).max() or 1)).round(11)
        return rounded

    if not recompute:
        return from_links(len(graph), edges[np.argsort(-scores(graph), kind="stable")[::-1]].tolist())
    removed: list[list[int]] = []
    with progress.task("Removing edges", len(edges)) as update:
        while len(edges):
            worst = np.argmax(scores(Graph.from_arrays(graph.ids, edges[:, 0], edges[:, 1], in_order=True)))
            removed.append(edges[worst].tolist())
            edges = np.delete(edges, worst, axis=0)
            update(len(removed))
    return from_links(len(graph), reversed(removed))
