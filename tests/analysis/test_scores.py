"""Similarities, centralities and the quality of communities, against networkx and against their definitions."""

import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coterie.analysis.bibliometric import edge_similarities, similar
from coterie.analysis.centralities import centralities
from coterie.analysis.drops import centrality_drop
from coterie.analysis.quality import community_quality, partition_quality
from coterie.analysis.similarities import SIMILARITIES
from coterie.convert import from_networkx
from coterie.errors import InputError, UsageError
from coterie.graph import Graph

graphs = st.builds(
    lambda nodes, edges, seed: from_networkx(nx.gnm_random_graph(nodes, edges, seed)),
    st.integers(3, 14),
    st.integers(1, 24),
    st.integers(0, 1000),
)


def bibliometric(peer, a, b):
    return len({a, *peer[a]} & {b, *peer[b]}) / (min(len(peer[a]), len(peer[b])) + 1)


def structural(peer, a, b):
    return len((set(peer[a]) ^ set(peer[b])) - {a, b}) ** 0.5


def test_edge_similarities_hold_around_hubs():
    peer = nx.barabasi_albert_graph(300, 2, seed=0)
    peer.add_edges_from((150, node) for node in range(0, 300, 2) if node != 150)
    graph = from_networkx(peer)
    expected = [bibliometric(peer, int(a), int(b)) for a, b in graph.edges()]
    assert edge_similarities(graph).tolist() == expected


@given(graphs)
def test_named_similarities_equal_their_definitions(graph):
    peer, pairs = graph.to_networkx(), list(itertools.combinations(graph.ids, 2))
    rows = dict(zip(graph.ids, graph.to_scipy().toarray(), strict=True))
    definitions = {
        "bibliometric": lambda a, b: 1 - bibliometric(peer, a, b),
        "euclidean": lambda a, b: structural(peer, a, b),
        "pearson": lambda a, b: 1 - np.corrcoef(rows[a], rows[b])[0, 1] if peer[a] and peer[b] else 1,
        "edge-paths": lambda a, b: 1 / (1 + nx.edge_connectivity(peer, a, b)),
        "node-paths": lambda a, b: 1 / (1 + nx.node_connectivity(peer, a, b)),
    }
    for name, distance in definitions.items():
        assert SIMILARITIES[name].pairs(graph) == pytest.approx([distance(*pair) for pair in pairs]), name
    for name, similarity in SIMILARITIES.items():
        by_pair = dict(zip(pairs, similarity.pairs(graph), strict=True))
        assert similarity.edges(graph) == pytest.approx([by_pair[edge] for edge in graph.edges()]), name


def test_a_bridge_is_the_longest_edge():
    graph = from_networkx(nx.barbell_graph(4, 0))
    longest = {name: graph.edges()[similarity.edges(graph).argmax()] for name, similarity in SIMILARITIES.items()}
    assert longest == dict.fromkeys(SIMILARITIES, ("3", "4"))


def test_coupling_and_co_citation_look_opposite_ways():
    graph = Graph.from_edges(["ax", "ay", "bx", "bz"], directed=True)
    assert similar(graph, "a", kind="coupling") == [{"id": "b", "similarity": 0.5, "shared": 1}]
    assert [row["id"] for row in similar(graph, "x", kind="co-citation")] == ["y", "z"]
    with pytest.raises(UsageError, match="needs a directed graph"):
        similar(graph.undirected(), "a", kind="coupling")


@given(graphs)
def test_drops_equal_computing_everything_again_without_the_edge(graph):
    whole, n = graph.to_networkx(), len(graph)
    lines = np.array([[structural(whole, a, b) for b in graph.ids] for a in graph.ids])

    def means(peer):
        steps = nx.floyd_warshall_numpy(peer, graph.ids)
        capped = np.minimum(steps, n)
        return {
            "clustering": nx.average_clustering(peer),
            "closeness": np.mean((n - 1) / capped.sum(axis=1)),
            "betweenness": capped.sum() / (n * (n - 1) * (n - 2)),
            "straightness": (lines / np.maximum(steps, 1)).sum() / (n * (n - 1)),
            "information": nx.global_efficiency(peer) / nx.global_efficiency(whole),
        }

    without = [means(nx.restricted_view(whole, [], [edge])) for edge in graph.edges()]
    for name, mean in means(whole).items():
        assert centrality_drop(graph, name) == pytest.approx([mean - rest[name] for rest in without]), name


@given(graphs)
def test_centralities_equal_networkx(graph):
    peer, found = graph.to_networkx(), centralities(graph)
    steps, efficiency = dict(nx.all_pairs_shortest_path_length(peer)), nx.global_efficiency(peer)
    expected = {
        "degree": nx.degree_centrality(peer),
        "closeness": nx.closeness_centrality(peer),
        "betweenness": nx.betweenness_centrality(peer),
        "clustering": nx.clustering(peer),
        "straightness": {
            a: sum(structural(peer, a, b) / d for b, d in steps[a].items() if d) / (len(peer) - 1) for a in peer
        },
        "information": {
            a: 1 - nx.global_efficiency(nx.restricted_view(peer, [], list(peer.edges(a)))) / efficiency for a in peer
        },
    }
    for name, values in expected.items():
        assert found[name] == pytest.approx([values[node] for node in graph.ids]), name


def test_pagerank_and_hits_use_weights_and_direction():
    arcs = nx.gnm_random_graph(30, 120, seed=0, directed=True).edges
    graph = Graph.from_edges([(a, b, 1 + a * b % 3) for a, b in arcs], directed=True)
    found, peer = centralities(graph, ["pagerank", "hits"]), graph.to_networkx()
    for values, expected in zip(found.values(), (nx.pagerank(peer, tol=1e-12), *nx.hits(peer)), strict=True):
        assert values == pytest.approx([expected[node] for node in graph.ids], abs=1e-8)


@pytest.mark.parametrize("nodes", ["", "a", "ab"])
def test_centralities_of_a_graph_without_edges_are_numbers(nodes):
    found = centralities(Graph.from_edges([], nodes=nodes))
    assert [int(np.isfinite(values).sum()) for values in found.values()] == [len(nodes)] * 9


def test_straightness_takes_coordinates():
    graph = Graph.from_edges(["ab", "bc"], attributes={"at": {"a": (0, 0), "b": (1, 0), "c": (1, 1)}})
    assert centralities(graph, "straightness", coordinates="at")["straightness"][:2] == pytest.approx(
        [0.5 + 2**0.5 / 4, 1]
    )
    with pytest.raises(InputError, match=r"attribute 'x'.*are: at"):
        centralities(graph, "straightness", coordinates="x,y")


@pytest.mark.parametrize("directed", [False, True])
def test_community_quality_equals_networkx(directed):
    peer = nx.gnm_random_graph(30, 100, seed=2, directed=directed)
    nx.set_edge_attributes(peer, {(a, b): 1 + a * b % 3 for a, b in peer.edges}, "weight")
    groups = [set(range(20)), set(range(15, 28))]
    found, both_ways = community_quality(peer, [*groups, {29, "absent"}]), nx.MultiGraph(list(peer.edges(data=True)))
    assert found["size"].tolist() == [20, 13, 1]
    assert found["inner_links"].tolist() == [*(peer.subgraph(group).size() for group in groups), 0]
    assert found["outer_links"][:2].tolist() == [nx.cut_size(both_ways, group) for group in groups]
    assert found["density"] == pytest.approx([*(nx.density(peer.subgraph(g)) for g in groups), np.nan], nan_ok=True)
    assert found["conductance"][:2] == pytest.approx([nx.conductance(both_ways, g, weight="weight") for g in groups])


def test_a_giant_among_power_law_sizes_is_out_of_scale():
    sizes = np.random.default_rng(0).zipf(3, 2000)
    for extra, expected in (([], []), ([6000], [0])):
        labels = np.repeat(np.arange(len(sizes) + len(extra)), [*sizes, *extra])
        found = partition_quality(Graph.from_edges([], nodes=range(len(labels))), dict(enumerate(labels)))
        assert (found["out_of_scale"], found["larger_than"][5000]) == (expected, len(extra))
        assert found["power_law"]["alpha"] == pytest.approx(3, abs=0.15)
        assert sum(row["size"] * row["communities"] for row in found["size_distribution"]) == len(labels)
