"""The named similarities of hierarchical clustering, each turned into a distance. Graphs are plain and undirected."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from coterie._util.options import require_choice
from coterie.analysis.bibliometric import common_neighbours, similarity
from coterie.analysis.common.limits import Limit
from coterie.analysis.detectors.dendrograms import from_links
from coterie.graph import Floats, Graph, Ints

Distances = Callable[[Graph], Floats]
_Formula = Callable[[Any, Any, Any, Any, int], Any]
"""A distance from two degrees, the common neighbours, whether the two are linked, and the number of nodes."""

_ALL_PAIRS = Limit(2, 0, 2e8)


@dataclass(frozen=True)
class Similarity:
    """Distances across the ``edges``, in the order of ``edge_arrays``, and of all ``pairs``, in scipy's order.

    The limits hold for scoring all pairs once, the edges anew after each removal, and the edges once.
    """

    edges: Distances
    pairs: Distances
    once: Limit
    repeatedly: Limit
    once_on_edges: Limit | None = None


def similarity_named(name: str) -> Similarity:
    """Return an entry of ``SIMILARITIES``, or raise an error that lists them."""
    require_choice("similarity", name, SIMILARITIES)
    return SIMILARITIES[name]


def structural_distances(graph: Graph, start: int, stop: int) -> Floats:
    """Return the Euclidean distances between the adjacency rows ``start:stop`` and all, apart from the pair itself."""
    matrix = graph.to_scipy()
    rows = matrix[start:stop]
    squares = graph.degrees[start:stop, None] + graph.degrees - 2 * (rows @ matrix + rows).toarray()
    result: Floats = np.sqrt(squares)
    return result


def _bibliometric(a: Any, b: Any, common: Any, linked: Any, nodes: int) -> Any:
    return 1 - similarity(a, b, common, linked)


def _euclidean(a: Any, b: Any, common: Any, linked: Any, nodes: int) -> Any:
    return np.sqrt(a + b - 2 * common - 2 * linked)


def _pearson(a: Any, b: Any, common: Any, linked: Any, nodes: int) -> Any:
    spread = np.sqrt(1.0 * a * (nodes - a) * b * (nodes - b))
    return np.maximum(0, 1 - (nodes * common - a * b) / np.maximum(spread, 1))


def _edge_clustering(a: Any, b: Any, common: Any, linked: Any, nodes: int) -> Any:
    # This is 1 / (1 + c) for c = (triangles + 1) / possible triangles, and 0 where no triangle is possible.
    possible = np.maximum(np.minimum(a, b) - 1, 0)
    return np.where(linked, possible / (possible + common + 1), 1.0)


def _on_edges(formula: _Formula, graph: Graph) -> Floats:
    tails, heads, _ = graph.edge_arrays()
    common = common_neighbours(graph.indptr, graph.indices, tails, heads)
    result: Floats = formula(graph.degrees[tails], graph.degrees[heads], common, 1, len(graph))
    return result


def _on_pairs(formula: _Formula, graph: Graph) -> Floats:
    count, matrix, done = len(graph), graph.to_scipy(), 0
    result = np.empty(count * (count - 1) // 2)
    for start in range(0, count, 256):
        rows = matrix[start : start + 256]
        degrees = graph.degrees[start : start + 256, None], graph.degrees
        distances = formula(*degrees, (rows @ matrix).toarray(), rows.toarray(), count)
        later = distances[np.triu(np.ones(distances.shape, dtype=bool), start + 1)]
        result[done : done + len(later)] = later
        done += len(later)
    return result


def _places(graph: Graph) -> Ints:
    """Return where the edges stand among all pairs."""
    tails, heads = (ends.astype(np.int64) for ends in graph.edge_arrays()[:2])
    return tails * (2 * len(graph) - tails - 1) // 2 + heads - tails - 1


def _spread(edges: Distances, graph: Graph) -> Floats:
    """Put nodes that are not linked twice as far apart as the ends of the longest edge."""
    distances = edges(graph)
    result = np.full(len(graph) * (len(graph) - 1) // 2, 2 * distances.max())
    result[_places(graph)] = distances
    return result


def _edge_betweenness(graph: Graph) -> Floats:
    return np.array(graph.to_igraph().edge_betweenness(directed=False))


def _current_flow(graph: Graph) -> Floats:
    import networkx as nx

    edges = list(zip(*(ends.tolist() for ends in graph.edge_arrays()[:2]), strict=True))
    peer, flows = nx.Graph(edges), dict[tuple[int, int], float]()
    for members in nx.connected_components(peer):
        found = nx.edge_current_flow_betweenness_centrality(peer.subgraph(members).copy(), normalized=False)
        flows |= {(min(edge), max(edge)): flow for edge, flow in found.items()}
    return np.array([flows[edge] for edge in edges])


def _edge_paths(graph: Graph) -> Floats:
    # The paths between two nodes number as many as the weakest link between them in the Gomory-Hu tree carries.
    from scipy.cluster.hierarchy import cophenet

    links = sorted((1 / (1 + link["flow"]), link.tuple) for link in graph.to_igraph().gomory_hu_tree().es)
    linkage = from_links(len(graph), [ends for _, ends in links])
    linkage[:, 2] = [distance for distance, _ in links]
    result: Floats = cophenet(linkage)
    return result


def _node_paths(graph: Graph, *, edges_only: bool) -> Floats:
    peer = graph.to_igraph()
    pairs = peer.get_edgelist() if edges_only else combinations(range(len(graph)), 2)
    paths = [peer.vertex_connectivity(a, b, neighbors="ignore") + peer.are_adjacent(a, b) for a, b in pairs]
    return 1 / (1 + np.array(paths, dtype=np.float64))


def _local(formula: _Formula) -> Similarity:
    return Similarity(partial(_on_edges, formula), partial(_on_pairs, formula), _ALL_PAIRS, Limit(0, 2, 1e9))


SIMILARITIES = {
    "bibliometric": _local(_bibliometric),
    "edge-clustering": _local(_edge_clustering),
    "euclidean": _local(_euclidean),
    "pearson": _local(_pearson),
    "edge-betweenness": Similarity(
        _edge_betweenness, partial(_spread, _edge_betweenness), _ALL_PAIRS, Limit(1, 2, 2e10), Limit(1, 1, 5e9)
    ),
    "current-flow": Similarity(
        _current_flow, partial(_spread, _current_flow), Limit(2, 0, 2.5e7), Limit(1, 2, 1e9), Limit(2, 0, 2.5e7)
    ),
    "edge-paths": Similarity(
        lambda graph: _edge_paths(graph)[_places(graph)],
        _edge_paths,
        Limit(2, 1, 1e12),
        Limit(1, 2, 2e9),
        Limit(2, 1, 1e12),
    ),
    "node-paths": Similarity(
        partial(_node_paths, edges_only=True),
        partial(_node_paths, edges_only=False),
        Limit(2, 1, 5e8),
        Limit(0, 3, 5e8),
        Limit(0, 2, 2e8),
    ),
}
