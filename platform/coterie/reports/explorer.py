"""The data behind the map of communities: what is drawn, and where."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

import igraph
import numpy as np
from scipy.sparse import coo_array, csr_array, triu

from coterie.analysis.quality import community_quality
from coterie.analysis.seeding import seeded_igraph
from coterie.graph import Floats, Graph, Ints
from coterie.partition import Partition
from coterie.reports.document import shortened

MAPPED, MAP_LINKS, MEMBERS, MEMBER_LINKS = 60, 150, 120, 600
_RANKED = 5
_NAME_LENGTH = 200
_SEARCH_BYTES = 1_500_000


def explorer(
    graph: Graph, labels: Mapping[str, str], partitions: Mapping[str, Partition], earlier: Mapping[str, Graph]
) -> dict[str, Any]:
    """Return the nodes that can be searched, and each partition's map. Nodes are named by their place in the list.

    The communities of a partition that has an ``earlier`` graph are measured on that.
    """
    plain = graph.unweighted().undirected()
    with seeded_igraph(0):
        views = [
            {"name": name, **_view(graph, plain, found, earlier.get(name, graph))} for name, found in partitions.items()
        ]
    communities = [community for view in views for community in view["communities"]]
    # The nodes that a community's panel names come first, then the best-connected for as long as there is room.
    rows = dict.fromkeys(row for c in communities for key in ("central", "bridges") for row, _ in c[key])
    wanted = [row for c in communities for row in c["members"]] + np.argsort(-plain.degrees, kind="stable").tolist()
    room = _SEARCH_BYTES
    for row in dict.fromkeys(wanted):
        node = graph.ids[row]
        room -= len(json.dumps([node[:_NAME_LENGTH], labels.get(node, "")[:_NAME_LENGTH]])) + 4 * len(views)
        if room < 0:
            break
        rows[row] = None
    kept, place = list(rows), {row: at for at, row in enumerate(rows)}
    for community in communities:
        community["members"] = [place.get(row, -1) for row in community["members"]]
        for key in ("central", "bridges"):
            community[key] = [[place[row], count] for row, count in community[key]]
    for view, found in zip(views, partitions.values(), strict=True):
        view["of"] = found.labels_for(graph)[kept].tolist()
    return {
        "ids": [shortened(graph.ids[row], _NAME_LENGTH) for row in kept],
        "labels": [shortened(labels.get(graph.ids[row], ""), _NAME_LENGTH) for row in kept],
        "degrees": plain.degrees[kept].tolist(),
        "partitions": views,
    }


def _view(graph: Graph, plain: Graph, partition: Partition, measured: Graph) -> dict[str, Any]:
    measures, groups, adjacency = community_quality(measured, partition), partition.communities(), plain.to_scipy()
    if measured is not graph:
        known = np.array([node in measured for node in graph.ids])
        adjacency = csr_array(adjacency.multiply(known))
        adjacency.eliminate_zeros()
    largest = np.argsort(-measures["size"], kind="stable")[:MAPPED]
    labels, communities = partition.labels_for(graph), []
    row_of = {node: row for row, node in enumerate(graph.ids)}
    rank = np.full(len(graph), -1)
    for at, index in enumerate(largest.tolist()):
        community = {key: column[index].item() for key, column in measures.items()}
        number = community["community"]
        rank[labels == number] = at
        rows = np.array([row_of[node] for node in groups[number]])
        name = shortened(partition.names.get(number, ""), _NAME_LENGTH)
        communities.append(community | {"name": name} | _members(adjacency, rows))
    tails, heads, _ = graph.edge_arrays()
    ends = np.sort([rank[tails], rank[heads]], axis=0)
    ends = ends[:, (ends[0] >= 0) & (ends[0] != ends[1])]
    between = coo_array((np.ones(ends.shape[1]), tuple(ends)), shape=(len(largest),) * 2).tocsr().tocoo()
    strongest = np.argsort(-between.data, kind="stable")[:MAP_LINKS]
    links = np.column_stack([between.row, between.col, between.data])[strongest].astype(np.int64)
    for community, disc in zip(communities, _discs(measures["size"][largest], links).round(3).tolist(), strict=True):
        community["disc"] = disc
    return {"count": partition.count, "communities": communities, "links": links.tolist(), "pairs": between.nnz}


def _members(adjacency: Any, rows: Ints) -> dict[str, Any]:
    inner = adjacency[rows][:, rows]
    inside = np.diff(inner.indptr)
    outside = np.diff(adjacency.indptr)[rows] - inside
    drawn = np.argsort(-inside, kind="stable")[:MEMBERS]
    if len(rows) > MEMBERS and (linked := np.diff(inner[drawn][:, drawn].indptr) > 0).any():
        drawn = drawn[linked]
    pairs = np.column_stack(triu(inner[drawn][:, drawn]).nonzero())
    points = np.array(igraph.Graph(len(drawn), pairs.tolist()).layout_kamada_kawai(maxiter=20 * len(drawn)).coords)
    points = np.nan_to_num(points - points.min(axis=0))
    sample = np.random.default_rng(0).permutation(len(pairs))[:MEMBER_LINKS]

    def ranked(counts: Ints) -> list[list[int]]:
        top = np.argsort(-counts, kind="stable")[:_RANKED]
        return [[int(rows[at]), int(counts[at])] for at in top if counts[at]]

    return {
        "members": rows[drawn].tolist(),
        "points": (999 * points / np.maximum(points.max(axis=0), 1e-9)).astype(int).ravel().tolist(),
        "inside": inside[drawn].tolist(),
        "outside": outside[drawn].tolist(),
        "links": pairs[sample].ravel().tolist(),
        "central": ranked(inside),
        "bridges": ranked(outside),
    }


def _discs(sizes: Ints, links: Ints) -> Floats:
    """Return x, y and radius in the square from -1 to 1: igraph's layout, with discs that overlap moved apart."""
    network = igraph.Graph(len(sizes), links[:, :2].tolist())
    weights = np.sqrt(links[:, 2] / links[:, 2].max(initial=1)).tolist()
    points = np.array(network.layout_fruchterman_reingold(weights=weights or None).coords)
    points -= np.median(points, axis=0)
    # Stragglers are drawn in, so that they do not squeeze the rest.
    far = np.hypot(*points.T) + 1e-9
    points *= (np.sqrt((np.argsort(np.argsort(far)) + 0.5) / len(far)) / far)[:, None]
    radii = np.maximum(0.58 * np.sqrt(sizes / sizes.sum()), 0.03)
    for _ in range(200):
        apart = points[:, None] - points
        distances = np.hypot(apart[..., 0], apart[..., 1]) + 1e-9
        overlap = np.maximum(radii[:, None] + radii + 0.09 - distances, 0)
        points += 0.4 * (apart * (overlap / distances)[..., None]).sum(axis=1)
    low, high = (points - radii[:, None]).min(axis=0), (points + radii[:, None]).max(axis=0)
    discs: Floats = np.column_stack([points - (low + high) / 2, radii]) * 1.9 / (high - low).max()
    return discs
