"""What must hold on any graph: directed or not, weighted, in several pieces, with lone nodes."""

import random

import networkx as nx
import numpy as np
import pytest
from pytest import approx
from sklearn import metrics

import coterie
from coterie.analysis.centralities import centralities
from coterie.analysis.detectors import DETECTORS, traits_of
from coterie.analysis.measures import modularity, p_in
from coterie.analysis.quality import community_quality, partition_quality
from coterie.analysis.statistics import statistics
from coterie.convert import as_graph

SEEDS = range(12)
WEIGHED = [method for method in DETECTORS.names() if traits_of(DETECTORS.get(method)).weights]
SPELLINGS = ("{}", "0{}", "n {}", "é{}", "{}.0", "'{}\"", "-{}", "日本{}")


def any_graph(seed):
    rng = random.Random(seed)
    pieces = [
        nx.planted_partition_graph(rng.randint(1, 3), rng.randint(3, 6), 0.8, 0.15, seed=rng, directed=seed % 2 == 1)
        for _ in range(rng.randint(2, 3))
    ]
    graph = nx.disjoint_union_all(pieces)
    graph.add_node(len(graph))
    draw = (lambda: 1, lambda: rng.randint(1, 4), lambda: rng.lognormvariate(0, 1.5))[seed % 3]
    nx.set_edge_attributes(graph, {edge: draw() for edge in graph.edges}, "weight")
    return graph


def scaled(graph, unit):
    graph = graph.copy()
    nx.set_edge_attributes(graph, {(a, b): weight * unit for a, b, weight in graph.edges(data="weight")}, "weight")
    return graph


def some_groups(graph, seed, share=1.0):
    rng = random.Random(seed)
    return {node: node // 5 if rng.random() < 0.8 else 0 for node in graph if rng.random() < share}


def by_node(graph):
    graph = as_graph(graph)
    nodes = [graph.own_nodes.node(name) for name in graph.ids]
    return {measure: dict(zip(nodes, values, strict=True)) for measure, values in centralities(graph).items()}


@pytest.mark.parametrize("method", WEIGHED)
def test_no_detector_depends_on_the_unit_of_weight(method):
    options = {"spinglass": {"trials": 1, "spins": 4}, "bkn": {"restarts": 1}, "spectral": {"k": 4}, "hits": {"k": 4}}
    for seed in SEEDS[: 3 if method in options else None]:
        graph = any_graph(seed)
        found = [coterie.detect(scaled(graph, unit), method, **options.get(method, {})) for unit in (1, 1e-9, 37e5)]
        assert found[0] == found[1] == found[2], seed


def test_spinglass_finds_cliques_whose_weights_are_small():
    ring = nx.ring_of_cliques(4, 5)
    nx.set_edge_attributes(ring, 0.01, "weight")
    found = coterie.detect(ring, "spinglass")
    assert (found.count, modularity(ring, found)) == (4, approx(0.659, abs=0.001))


@pytest.mark.parametrize("seed", SEEDS)
def test_no_measure_depends_on_the_unit_of_weight_or_the_spelling_of_ids(seed):
    graph, rng = any_graph(seed), random.Random(seed)
    names = {node: rng.choice(SPELLINGS).format(at) for at, node in enumerate(rng.sample(list(graph), len(graph)))}
    other = nx.relabel_nodes(scaled(graph, rng.choice([1e-9, 0.01, 1e12])), names)
    for ours, theirs in zip(by_node(graph).values(), by_node(other).values(), strict=True):
        assert {names[node]: value for node, value in ours.items()} == approx(theirs, abs=1e-7)
    groups, truth = some_groups(graph, seed, 0.8), some_groups(graph, seed + 1, 0.9)
    renamed, renamed_truth = ({names[node]: group for node, group in of.items()} for of in (groups, truth))
    assert coterie.compare(groups, truth) == approx(coterie.compare(renamed, renamed_truth))
    for measure in (modularity, p_in):
        assert measure(graph, groups) == approx(measure(other, renamed))
    for key, column in community_quality(graph, groups).items():
        assert np.sort(column) == approx(np.sort(community_quality(other, renamed)[key]), nan_ok=True)
    ours, theirs = ({k: v for k, v in statistics(g).items() if isinstance(v, int | float)} for g in (graph, other))
    assert ours == approx(theirs, nan_ok=True)


@pytest.mark.parametrize("seed", SEEDS)
def test_measures_agree_with_networkx_and_scikit_learn(seed):
    graph = any_graph(seed)
    plain, ours = nx.Graph(graph), by_node(graph)
    theirs = {
        "degree": nx.degree_centrality(plain),
        "closeness": nx.closeness_centrality(plain),
        "betweenness": nx.betweenness_centrality(plain),
        "clustering": nx.clustering(plain),
        "pagerank": nx.pagerank(graph, tol=1e-12, max_iter=1000),
    }
    for measure, values in theirs.items():
        assert ours[measure] == approx(values, abs=1e-8), measure
    groups, truth = some_groups(graph, seed, 0.8), some_groups(graph, seed + 1)
    found, quality = coterie.Partition.from_mapping(groups), partition_quality(graph, groups)
    assert quality["modularity"] == approx(nx.community.modularity(graph.subgraph(groups), found.to_sets()))
    assert quality["p_in"] == approx(nx.community.partition_quality(graph.subgraph(groups), found.to_sets())[0])
    assert quality["coverage"] == len(groups) / len(graph)
    arcs = nx.MultiGraph(list(graph.edges(data=True)))
    for members, value in zip(found.to_sets(), community_quality(graph, found)["conductance"], strict=True):
        if members := members & set(arcs):
            assert value == approx(nx.conductance(arcs, members, weight="weight"), abs=1e-9)
    labels, scores = (list(groups.values()), [truth[node] for node in groups]), coterie.compare(groups, truth)
    assert scores["ami"] == approx(metrics.adjusted_mutual_info_score(*labels))
    assert scores["ari"] == approx(metrics.adjusted_rand_score(*labels))


@pytest.mark.parametrize("method", [method for method in DETECTORS.names() if method != "spinglass"])
def test_a_detector_depends_on_the_order_of_the_ids_at_most(method):
    graph = nx.relabel_nodes(any_graph(1), "{:02}".format)
    found, other = (coterie.detect(g, method) for g in (graph, nx.relabel_nodes(graph, "é {}".format)))
    assert found.labels.tolist() == other.labels.tolist()
