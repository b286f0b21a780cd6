"""Where the nodes of a map go, and which colours they get."""

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import KDTree

from coterie import Graph
from coterie.analysis.layout import places as layouts
from coterie.analysis.layout import styling
from coterie.analysis.layout.places import extended, layout


def graph_of(network):
    return Graph.from_edges(network.edges(data="weight"), nodes=network, directed=network.is_directed())


@pytest.fixture(scope="module")
def planted():
    graph = graph_of(nx.planted_partition_graph(16, 25, 0.4, 0.004, seed=0))
    return graph, layout(graph), np.array([int(node) // 25 for node in graph.ids])


def test_communities_lie_together_and_no_node_hides_another(planted):
    _, points, labels = planted
    distances, nearest = KDTree(points).query(points, 6)
    assert (labels[nearest] == labels[:, None]).mean() > 0.95
    assert distances[:, 1].min() > 0.3


def test_the_random_seed_decides_the_layout(planted):
    graph, points, _ = planted
    assert np.array_equal(layout(graph), points) and not np.array_equal(layout(graph, 1), points)


@pytest.mark.parametrize(
    "network",
    [
        nx.empty_graph(1),
        nx.empty_graph(500),
        nx.path_graph(3),
        nx.star_graph(320),
        nx.caveman_graph(40, 6),
        nx.disjoint_union_all([nx.path_graph(100), nx.path_graph(100), nx.empty_graph(30)]),
        nx.DiGraph([(0, 1, {"weight": 0}), (1, 2, {"weight": 1e300}), (2, 0, {"weight": 1e-300})]),
    ],
    ids=str,
)
def test_every_node_of_an_odd_graph_gets_a_place_of_its_own(network):
    points = layout(graph_of(network))
    assert np.isfinite(points).all() and len(np.unique(points, axis=0)) == len(network)


def test_a_large_graph_is_laid_out_by_its_clusters(planted, monkeypatch):
    graph, whole, labels = planted
    monkeypatch.setattr(layouts, "MANY_NODES", 20)
    monkeypatch.setattr(layouts, "_FEW_CLUSTERS", 20)
    points = layout(graph)
    assert (labels[KDTree(points).query(points, 6)[1]] == labels[:, None]).mean() > 0.9
    assert np.array_equal(points, layout(graph)) and not np.array_equal(points, whole)
    lone = nx.disjoint_union_all([nx.path_graph(3), nx.empty_graph(40)])
    for network in (nx.star_graph(50), nx.caveman_graph(9, 6), lone):
        points = layout(graph_of(network))
        assert np.isfinite(points).all() and len(np.unique(points, axis=0)) == len(network)


def test_communities_side_by_side_differ_in_colour(planted):
    _, points, labels = planted
    coloured = styling.patches(points, labels)
    middles = np.array([(patch.x, patch.y) for patch in coloured])
    assert len(coloured) == 16 > len(styling.PALETTE)
    for patch, nearest in zip(coloured, KDTree(middles).query(middles, 3)[1], strict=True):
        assert patch.colour not in [coloured[other].colour for other in nearest[1:]]


def test_a_community_keeps_the_colour_of_its_number(planted):
    _, points, labels = planted
    coloured = styling.patches(points, np.where(np.isin(labels, (2, 5)), labels, -1))
    assert {patch.number: patch.colour for patch in coloured} == {2: styling.PALETTE[2], 5: styling.PALETTE[5]}


def test_size_goes_by_the_links_received():
    graph = Graph.from_edges(["ab", "ac", "ad", "cb"], directed=True)
    assert [graph.ids[row] for row in np.argsort(styling.radii(graph), kind="stable")] == list("acdb")


def test_the_frontier_goes_beside_its_neighbours_and_moves_nobody():
    points = np.array([[0.0, 0.0], [9.0, 0.0]])
    found = extended(Graph.from_edges(["ac"]), points, Graph.from_edges(["ac", "cb"]))
    assert np.array_equal(found[[0, 2]], points) and 0 < np.hypot(*(found[1] - points[1])) <= 1
