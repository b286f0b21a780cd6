"""The detectors reach their reference values."""

import networkx as nx
import numpy as np
import pytest

from coterie import read_graph
from coterie.analysis.detectors import detect
from coterie.analysis.detectors.dendrograms import labels_after, modularities
from coterie.analysis.measures import compare, modularity, p_in
from coterie.convert import from_networkx
from coterie.graph import Graph
from coterie.partition import Partition

KARATE = from_networkx(nx.karate_club_graph(), weight=None)


def planted(groups, size, inner, outer, seed, directed=False):
    count = groups * size
    graph = nx.planted_partition_graph(groups, size, inner / (size - 1), outer / (count - size), seed, directed)
    return Graph.from_edges(graph.edges, nodes=graph, directed=directed), {node: node // size for node in graph}


def accuracy(cases, method, **options):
    return np.mean([compare(detect(graph, method, **options), truth)["accuracy"] for graph, truth in cases])


@pytest.mark.parametrize(
    ("method", "options", "outer", "accepted"),
    [
        ("bibliometric", {}, 6, 0.90),
        ("bibliometric", {}, 8, 0.58),
        ("centrality-drop", {"centrality": "clustering"}, 4, 0.88),
        ("centrality-drop", {"centrality": "clustering", "attach": 3}, 5, 0.90),
        ("centrality-drop", {"centrality": "closeness"}, 4, 0.88),
        ("centrality-drop", {"centrality": "betweenness"}, 4, 0.85),
        ("centrality-drop", {"centrality": "straightness"}, 4, 0.88),
        ("centrality-drop", {"centrality": "information"}, 4, 0.88),
        ("divisive", {}, 3, 0.90),
        ("agglomerative", {"similarity": "pearson"}, 4, 0.90),
        ("spectral", {"k": 4}, 6, 0.95),
        ("hits", {"k": 4}, 5, 0.95),
        ("bkn", {"k": 4, "restarts": 2}, 6, 0.95),
        ("lpa", {}, 2, 0.90),
        ("fnca", {}, 4, 0.90),
    ],
    ids=str,
)
@pytest.mark.slow
def test_the_benchmark_of_girvan_and_newman(method, options, outer, accepted):
    score = accuracy([planted(4, 32, 16 - outer, outer, seed) for seed in range(10)], method, **options)
    assert score >= accepted


@pytest.mark.slow
def test_the_threshold_on_32_groups_of_512():
    def drawn(seed):
        random, count = np.random.default_rng(seed), 32 * 512
        pairs = np.column_stack(np.triu_indices(512, 1))
        inner = [pairs[random.random(len(pairs)) < 32 / 511] + 512 * group for group in range(32)]
        outer = random.integers(count, size=(count * 4 * 32 // 31, 2))
        edges = np.vstack([*inner, outer[outer[:, 0] // 512 != outer[:, 1] // 512]])
        graph = Graph.from_arrays([f"{node:05}" for node in range(count)], *edges.T, in_order=True)
        return graph, Partition.from_labels(graph.ids, np.arange(count) // 512)

    cases = [drawn(seed) for seed in range(10)]
    assert accuracy(cases, "bibliometric-threshold", tau=0.125) >= 0.86
    assert accuracy(cases[:1], "bibliometric-threshold") >= 0.98


def test_the_threshold_keeps_only_what_is_above_it():
    path = nx.path_graph(4)
    assert [detect(path, "bibliometric-threshold", tau=tau).count for tau in (0.6, 2 / 3, 1)] == [1, 2, 4]


def test_single_linkage_leaves_only_two_members_of_the_karate_club_alone():
    found = detect(KARATE, "bibliometric", linkage="single", height=0.25)
    _, _, *alone = found.communities().values()
    assert sorted(int(node) + 1 for (node,) in alone) == [10, 28]
    assert compare(found, KARATE.attributes["club"])["acp"] >= 33 / 34


def test_the_sides_of_a_bipartite_graph_separate_at_two_clusters():
    found = detect(nx.complete_bipartite_graph(4, 5), "bibliometric", k=2)
    assert found.communities() == {0: list("45678"), 1: list("0123")}


def test_football(shared):
    graph = read_graph(shared / "data" / "football.gml").unweighted()
    conferences = graph.attributes["value"]
    assert (round(p_in(graph, conferences), 3), round(modularity(graph, conferences), 3)) == (0.643, 0.554)
    assert compare(detect(graph, "bibliometric", k=12), conferences)["nmi"] >= 0.90
    assert modularity(graph, detect(graph)) >= 0.60


def test_a_dendrogram_is_scored_at_every_cut():
    graph = from_networkx(nx.karate_club_graph())
    linkage = np.array(detect(graph, "walktrap").details["dendrogram"])
    cuts = [Partition.from_labels(graph.ids, labels_after(linkage, steps)) for steps in range(34)]
    assert modularities(graph, linkage) == pytest.approx([modularity(graph, found) for found in cuts])


def test_dividing_by_edge_betweenness_is_girvan_newman():
    expected = next(nx.community.girvan_newman(KARATE.to_networkx()))
    for found in detect(KARATE, "divisive", similarity="edge-betweenness", k=2), detect(KARATE, "girvan-newman", k=2):
        assert compare(found, expected)["jaccard"] == 1


@pytest.mark.parametrize("method", ["lpa", "fnca"])
def test_propagation_gives_connected_communities_that_levels_improve(method):
    peer = nx.barabasi_albert_graph(5000, 2, seed=1)
    published, deeper, default = (detect(peer, method, levels=levels) for levels in (1, 3, None))
    for found in (published, default):
        assert all(nx.is_connected(peer.subgraph(map(int, members))) for members in found.communities().values())
    # The mean degree is just below 4, so the default merges too.
    assert min(modularity(peer, deeper), modularity(peer, default)) > modularity(peer, published)


def test_lpa_ends_with_labels_that_most_neighbours_have():
    graph, _ = planted(6, 30, 12, 3, seed=0)
    found = detect(graph, "lpa")
    for node in graph.ids:
        votes = np.bincount([found[other] for other in graph.neighbours(node)], minlength=found.count)
        assert votes[found[node]] == votes.max()


def test_fnca_stops_at_its_target():
    graph, _ = planted(20, 30, 8, 3, seed=0)
    assert 0.2 <= modularity(graph, detect(graph, "fnca", target=0.2)) < modularity(graph, detect(graph, "fnca"))


@pytest.mark.parametrize(("method", "directed"), [("spectral", False), ("hits", True)])
def test_eigenvectors_of_a_larger_graph_give_the_number_of_groups(method, directed):
    graph, truth = planted(5, 120, 14, 3, seed=0, directed=directed)
    found = detect(graph, method)
    assert (found.details["k"], compare(found, truth)["accuracy"]) == (5, pytest.approx(1, abs=0.01))


def test_bkn_shares_a_node_between_its_two_cliques():
    graph = nx.compose(nx.complete_graph(range(7)), nx.complete_graph(range(6, 11)))
    found = detect(graph, "bkn", k=2)
    assert found.shares["6"] == pytest.approx({0: 0.6, 1: 0.4}, abs=0.01)
    assert (found.sizes, found["6"], found.shares["0"]) == ({0: 7, 1: 5}, 0, {0: 1})
