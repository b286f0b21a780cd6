"""Give each node a place in the plane."""

from __future__ import annotations

from dataclasses import replace
from importlib.util import find_spec
from itertools import pairwise
from typing import Any

import igraph
import numpy as np
from scipy.ndimage import gaussian_filter, map_coordinates
from scipy.sparse import csr_matrix
from scipy.spatial import KDTree

from coterie import progress
from coterie.analysis.common.seeding import seeded_igraph
from coterie.graph import Floats, Graph

FEW_NODES, MANY_NODES = 100, 50_000
_FEW_CLUSTERS, _SLACK = 5_000, 0.02
_CROWD = 300
_MANY_TWINS = 12
"""Fewer cannot look like several clusters."""
_WORTH_A_GRID = 4000
# Steps, how much stronger links pull in them, and how far a node may move in one. First the communities gather, then
# they open up. Hubs swing to and fro until the moves are short.
_PHASES = ((50, 12.0, 0.5), (90, 4.0, 0.5), (60, 2.5, 0.25), (30, 2.5, 0.05))
_CLOSEST = 0.62
_GRID = 128
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def layout(graph: Graph, random_seed: int = 0) -> Floats:
    """Return an x and a y for each of ``graph.ids``, so that the nodes of a community lie together.

    Links attract and all nodes repel, with the forces of t-SNE as openTSNE computes them (Poličar, Stražar and Zupan
    2024). Every node has the same pull to share among its links, so hubs do not crush their surroundings. A component
    of up to 100 nodes gets igraph's springs. The smaller components are set around the largest. Above 50,000 nodes,
    small clusters stand in for their members. Direction is ignored, and the unit is about the room that one node takes.

    >>> layout(Graph.from_edges(["ab", "bc", "de"])).shape
    (5, 2)
    """
    if not len(graph):
        return np.zeros((0, 2))
    plain = graph.undirected().unitless()
    weights = np.ones(len(plain.indices)) if plain.weights is None else np.log2(1 + np.maximum(plain.weights, 0.1))
    plain = replace(plain, weights=weights)
    if len(graph) <= MANY_NODES or not graph.edge_count:
        return _by_components(plain, random_seed)
    from coterie.analysis.detectors.propagation import fnca

    # Clusters have so many links that they would form one ball, so those between communities are made slack.
    communities = fnca(plain, random_seed, rounds=5, levels=6).labels
    slack = np.where(communities[plain.rows()] == communities[plain.indices], 1, _SLACK)
    return _by_clusters(replace(plain, weights=weights * slack), random_seed)


def extended(graph: Graph, points: Floats, wider: Graph) -> Floats:
    """Return places for the nodes of ``wider``: those of ``graph`` keep their ``points``, and the rest go near them."""
    row_of = {node: row for row, node in enumerate(graph.ids)}
    rows = np.array([row_of.get(node, -1) for node in wider.ids], dtype=np.int64)
    known, new = np.flatnonzero(rows >= 0), np.flatnonzero(rows < 0)
    result = np.empty((len(wider), 2))
    result[known] = points[rows[known]]
    links = wider.unweighted().undirected().to_scipy()[new][:, known]
    counts, reach = links.sum(axis=1), np.hypot(*points.T).max(initial=0) + 1
    turns = _GOLDEN_ANGLE * np.arange(len(new))
    away = np.where(counts, np.sqrt(np.random.default_rng(0).uniform(0.1, 1, len(new))) * max(1, reach / 12), reach)
    result[new] = links @ result[known] / np.maximum(counts, 1)[:, None]
    result[new] += away[:, None] * np.column_stack([np.cos(turns), np.sin(turns)])
    return result.round(3)


def _by_clusters(graph: Graph, random_seed: int) -> Floats:
    """Lay out small clusters in place of their members, and then let those spread towards their neighbours."""
    from coterie.analysis.detectors.propagation import fnca

    clusters = fnca(graph, random_seed, rounds=5, levels=1).labels if graph.edge_count else np.arange(len(graph))
    count = int(clusters.max()) + 1
    if count > 0.8 * len(graph):
        return _by_components(graph, random_seed)
    tails, heads, weights = graph.edge_arrays()
    coarse = Graph.from_arrays(
        [f"{n:012}" for n in range(count)], clusters[tails], clusters[heads], weights, in_order=True
    )
    centres = (_by_clusters if count > _FEW_CLUSTERS else _by_components)(coarse, random_seed)
    home = points = centres[clusters] * np.sqrt(len(graph) / count)
    sizes, links = np.bincount(clusters)[clusters], graph.to_scipy()
    # A node follows its neighbours, but stays within its cluster's reach: a far one must not drag it into a gap.
    reach = 0.6 * np.sqrt(sizes)[:, None]
    for _ in range(3):
        pull = links @ points - graph.strengths[:, None] * home
        pull /= np.maximum(graph.strengths, 1e-9)[:, None]
        points = home + pull * reach / (np.hypot(*pull.T)[:, None] + reach)
    random = np.random.default_rng(random_seed)
    return _widened(points + random.normal(0, 0.25, points.shape) * reach).round(3)


def _by_components(graph: Graph, random_seed: int) -> Floats:
    adjacency, components = csr_matrix(graph.to_scipy()), graph.components()
    order = np.argsort(components, kind="stable")
    adjacency, ends = adjacency[order][:, order], np.cumsum(np.bincount(components)).tolist()
    spans = [slice(start, end) for start, end in zip([0, *ends], ends, strict=False)]
    with seeded_igraph(random_seed):
        shapes = [_shape(adjacency, span, random_seed) for span in spans]
    points = np.empty((len(graph), 2))
    points[order] = np.concatenate([shape + at for shape, at in zip(shapes, _centres(shapes), strict=True)])
    return points.round(3)


def _shape(adjacency: Any, span: slice, random_seed: int) -> Floats:
    """Lay out one component around the origin, with its long side level."""
    size = span.stop - span.start
    if size <= 2:
        return np.array([[0.0, 0.0]] if size == 1 else [[-0.4, 0.0], [0.4, 0.0]])
    links = adjacency[span, span]
    once = links.tocoo()
    keep = once.row < once.col
    network = igraph.Graph(size, np.column_stack([once.row, once.col])[keep])
    weights = once.data[keep]
    if size <= FEW_NODES:
        points = _springs(network, weights, network.layout_kamada_kawai(maxiter=20 * size).coords)
    elif find_spec("openTSNE"):
        points = _forces(links, _start(network, weights, random_seed))
    else:
        points = _among_neighbours(links, _start(network, weights, random_seed))
    points -= points.mean(axis=0)
    (xx, xy), (_, yy) = points.T @ points
    angle = np.arctan2(2 * xy, xx - yy) / 2
    points = points @ np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    points *= np.sqrt(size / 5) / max(np.sqrt((points**2).sum(axis=1).mean()), 1e-9)
    points = _twins_together(links, points)
    return _parted(_widened(_drawn_in(points)) if size > _CROWD else points)


def _twins_together(links: Any, points: Floats) -> Floats:
    """Set nodes that have the very same neighbours in one even disc, where the forces would split them into clumps."""
    twins: dict[bytes, list[int]] = {}
    links.sort_indices()
    for node, (start, end) in enumerate(pairwise(links.indptr.tolist())):
        twins.setdefault(links.indices[start:end].tobytes(), []).append(node)
    for nodes in (nodes for nodes in twins.values() if len(nodes) >= _MANY_TWINS):
        others = links[nodes[0]].indices
        # Leaves surround their hub, if it has little else.
        surround = len(others) == 1 and 2 * len(nodes) > links[others[0]].nnz
        places = np.arange(len(nodes)) + (_MANY_TWINS if surround else 0.5)
        turns = _GOLDEN_ANGLE * places
        disc = 0.66 * _CLOSEST * np.sqrt(places)[:, None] * np.column_stack([np.cos(turns), np.sin(turns)])
        points[nodes] = disc + (points[others[0]] if surround else np.median(points[nodes], axis=0))
    return points


def _springs(network: igraph.Graph, weights: Floats, start: Any) -> Floats:
    """Links whose ends share no neighbour are slack, which lets the communities of a small graph part.

    As in a large graph, every node has the same pull to share among its links.
    """
    pull = weights * (0.1 + np.array(network.similarity_jaccard(pairs=network.get_edgelist(), loops=False)))
    ends = np.array(network.get_edgelist())
    pull *= (1 / np.array(network.strength(weights=pull)))[ends].sum(axis=1)
    steps = min(300, 20 * network.vcount())
    found = network.layout_fruchterman_reingold(weights=(pull / pull.mean()).tolist(), seed=start, niter=steps)
    return np.array(found.coords)


def _start(network: igraph.Graph, weights: Floats, random_seed: int) -> Floats:
    """Start each node where its cluster lies in a layout of the clusters, so that few are torn in two."""
    clusters = np.array(network.community_multilevel(weights=weights).membership)
    coarse = igraph.Graph(clusters.max() + 1, clusters[np.array(network.get_edgelist())], edge_attrs={"w": weights})
    coarse.simplify(combine_edges="sum")
    pull = np.array(coarse.es["w"] if coarse.ecount() else [])
    points = np.array(coarse.layout_fruchterman_reingold(weights=(pull / pull.max(initial=1)).tolist() or None).coords)
    points = (points - points.mean(axis=0)) / max(points.std(axis=0).max(), 1e-9)
    start: Floats = points[clusters] + np.random.default_rng(random_seed).normal(0, 0.05, (len(clusters), 2))
    return start


def _forces(links: Any, start: Floats) -> Floats:
    from openTSNE import TSNEEmbedding
    from openTSNE.affinity import PrecomputedAffinities

    shares = csr_matrix(links.multiply(1 / links.sum(axis=1)))
    embedding = TSNEEmbedding(
        start,
        PrecomputedAffinities(shares + shares.T),
        negative_gradient_method="fft" if len(start) >= _WORTH_A_GRID else "bh",
        theta=0.8,
        n_jobs=1,
    )
    with progress.task("Laying out the map", len(_PHASES)) as update:
        for done, (steps, pull, move) in enumerate(_PHASES, 1):
            embedding.optimize(steps, exaggeration=pull, momentum=0.8, max_step_norm=move, inplace=True)
            update(done)
    return np.array(embedding)


def _among_neighbours(links: Any, start: Floats) -> Floats:
    """Without openTSNE, each node moves from its cluster's place towards its neighbours, and they are spread evenly."""
    points, shares = start, csr_matrix(links.multiply(1 / links.sum(axis=1)))
    for _ in range(4):
        points = 0.7 * start + 0.3 * (shares @ points)
    points = points * np.sqrt(len(points) / 5) / max(np.sqrt(points.var(axis=0).sum()), 1e-9)
    return _widened(_widened(points))


def _drawn_in(points: Floats) -> Floats:
    """Bring stragglers closer, so that they do not shrink the rest of the picture."""
    far = np.hypot(*(points / np.maximum(points.std(axis=0), 1e-9)).T)
    rim = np.quantile(far, 0.95)
    closer: Floats = points * np.minimum(1, (rim / np.maximum(far, 1e-9)) ** 0.7)[:, None]
    return closer


def _widened(points: Floats) -> Floats:
    """Let crowded regions swell, as in a cartogram, until they have room for their nodes."""
    from scipy.signal import fftconvolve

    offsets = np.indices((2 * _GRID - 1,) * 2) - (_GRID - 1)
    outwards = offsets / (2 * np.pi * np.maximum((offsets**2).sum(axis=0), 1))
    for _ in range(12):
        cell = np.ptp(points, axis=0).max() / (_GRID - 1)
        at = ((points - points.min(axis=0)) / cell).T
        counts = np.histogram2d(at[0], at[1], bins=_GRID, range=[(-0.5, _GRID - 0.5)] * 2)[0]
        crowding = gaussian_filter(counts, max(1, 1 / cell)) * (1.15 * _CLOSEST / cell) ** 2
        excess = np.log(np.maximum(crowding, 1))
        flow = [map_coordinates(fftconvolve(excess, each, "same"), at, order=1, mode="nearest") for each in outwards]
        points = points + 0.5 * cell * np.column_stack(flow)
    return points


def _parted(points: Floats) -> Floats:
    """Move apart the nodes that would hide each other."""
    turns = _GOLDEN_ANGLE * np.arange(len(points))
    points = points + 0.01 * np.column_stack([np.cos(turns), np.sin(turns)])
    for _ in range(12):
        distances, nearest = (each[:, 1:] for each in KDTree(points).query(points, min(5, len(points))))
        push = np.maximum(_CLOSEST - distances, 0) / np.maximum(distances, 1e-9)
        points = points + 0.5 * ((points[:, None] - points[nearest]) * push[..., None]).sum(axis=1)
    return points


def _centres(shapes: list[Floats]) -> Floats:
    """Set the components, largest first, on the free cells of a grid that are nearest to the middle."""
    centres = np.zeros((len(shapes), 2))
    largest, *others = sorted(range(len(shapes)), key=lambda at: -len(shapes[at]))
    if not others:
        return centres
    radii = np.ceil([10 * np.hypot(*shape.T).max() + 5 for shape in shapes]) / 10
    core = shapes[largest]
    stretch = np.clip(core[:, 0].std() / max(core[:, 1].std(), 1e-9), 1, 1.5)
    half = int(np.sqrt((radii**2).sum()) * 2 + 2 * radii[others].max() + 4)
    cells = np.indices((2 * half + 1,) * 2).reshape(2, -1).T - half
    far = np.hypot(cells[:, 0] / stretch, cells[:, 1])
    # The gaps inside the largest stay empty: what stood there would seem to belong to its neighbours.
    outside = far >= np.quantile(np.hypot(core[:, 0] / stretch, core[:, 1]), 0.97)
    cells = cells[outside][np.argsort(far[outside], kind="stable")]
    room = KDTree(core).query(cells)[0] - 0.05 * radii[largest] - 0.5
    tree, start, last = KDTree(cells), 0, np.inf
    for at in sorted(others, key=lambda at: -radii[at]):
        # No cell gains room, so the search goes on from where the last one of this radius ended.
        start, last = start if radii[at] == last else 0, radii[at]
        start = _first_with(room, radii[at], start)
        centres[at] = cells[start]
        near = tree.query_ball_point(centres[at], 2 * radii[at])
        room[near] = np.minimum(room[near], np.hypot(*(cells[near] - centres[at]).T) - radii[at])
    return centres


def _first_with(room: Floats, wanted: float, start: int) -> int:
    for begin in range(start, len(room), 1024):
        if (fits := room[begin : begin + 1024] >= wanted).any():
            return begin + int(fits.argmax())
    return int(room.argmax())
