"""What every detector must do."""

import json
import logging
import os
import random
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from scipy.cluster.hierarchy import is_valid_linkage

from coterie.analysis.detectors import DETECTORS, detect, settings
from coterie.analysis.detectors.base import traits_of
from coterie.analysis.drops import DROPS
from coterie.analysis.measures import compare
from coterie.analysis.similarities import SIMILARITIES
from coterie.errors import InputError, UsageError
from coterie.graph import Graph
from coterie.partition import Partition

METHODS = DETECTORS.names()
VARIANTS = [
    *((method, {}) for method in METHODS),
    *((method, {"similarity": name}) for method in ("agglomerative", "divisive") for name in SIMILARITIES),
    *(("centrality-drop", {"centrality": name, "attach": 1}) for name in DROPS),
    *((method, {"levels": 3}) for method in ("lpa", "fnca")),
]
every_variant = pytest.mark.parametrize(("method", "options"), VARIANTS, ids=str)
BARBELL = list(nx.barbell_graph(5, 0).edges)
HALVES = [list("01234"), list("56789")]
GRAPHS = {
    "empty": Graph.from_edges([]),
    "one node": Graph.from_edges([], nodes="a"),
    "no edges": Graph.from_edges([], nodes="abc"),
    "one edge": Graph.from_edges(["ab"]),
    "star": Graph.from_edges(nx.star_graph(4).edges),
    "complete": Graph.from_edges(nx.complete_graph(4).edges),
    "disconnected": Graph.from_edges([*BARBELL, "ab", "cd", "de"], nodes="z"),
    "bipartite": Graph.from_edges(nx.complete_bipartite_graph(3, 4).edges),
    "directed": Graph.from_edges([*BARBELL, (1, 0)], directed=True),
    "weighted": Graph.from_edges([(a, b, (a + b) % 4 / 2) for a, b in BARBELL]),
    "weightless": Graph.from_edges([("a", "b", 0)]),
}


@every_variant
def test_every_node_of_any_graph_gets_a_community(method, options):
    for kind, graph in GRAPHS.items():
        found = detect(graph, method, **options)
        assert found.ids == graph.ids, kind
        assert list(found.sizes) == list(range(found.count)), kind
        assert list(found.sizes.values()) == sorted(found.sizes.values(), reverse=True), kind
        json.dumps(found.details, allow_nan=False)
        if "dendrogram" in found.details:
            assert is_valid_linkage(np.array(found.details["dendrogram"])), kind
            assert found.details["dendrogram"][-1][3] == len(graph), kind


@pytest.mark.parametrize("method", METHODS)
def test_two_cliques_are_found(method):
    assert compare(detect(Graph.from_edges(BARBELL), method), HALVES)["accuracy"] == 1


@pytest.mark.parametrize("method", [method for method in METHODS if "k" in settings(method, {})])
def test_k_is_the_number_of_communities(method):
    graph = nx.ring_of_cliques(4, 5)
    assert [detect(graph, method, k=k).count for k in (1, 2, "4")] == [1, 2, 4]
    for k in (0, 21, 2.5):
        with pytest.raises(UsageError, match=r"between 1 and 20|whole number"):
            detect(graph, method, k=k)


@pytest.mark.parametrize("method", METHODS)
def test_weights_count_or_the_method_says_that_they_do_not(method, caplog):
    caplog.set_level(logging.INFO, "coterie")
    edges = [(a, b, 100 if a % 2 == b % 2 else 1) for a, b in nx.complete_graph(8).edges]
    found = detect(Graph.from_edges(edges), method)
    assert ("ignores the edges' weights" in caplog.text) != (found.communities()[0] == list("0246"))
    detect(GRAPHS["directed"], method)
    assert ("ignores the edges' direction" in caplog.text) != traits_of(DETECTORS.get(method)).direction


@pytest.mark.slow
def test_the_result_depends_on_the_seed_and_not_on_row_order_or_hash_seed():
    edges = [(f"n{a}", f"n{b}") for a, b in nx.gnm_random_graph(16, 30, seed=3).edges]
    here = [dict(detect(Graph.from_edges(edges), method, random_seed=7, **options)) for method, options in VARIANTS]
    random.Random(0).shuffle(edges)
    script = (
        "import json, sys; from coterie import Graph; from coterie.analysis.detectors import detect\n"
        "edges, variants = json.load(sys.stdin)\n"
        "print(json.dumps([dict(detect(Graph.from_edges(edges), m, random_seed=7, **o)) for m, o in variants]))"
    )
    given = json.dumps([[edge[::-1] for edge in edges], VARIANTS])
    environment = {**os.environ, "PYTHONHASHSEED": "123"}
    assert (
        json.loads(subprocess.check_output([sys.executable, "-c", script], input=given, text=True, env=environment))
        == here
    )
    assert len({tuple(detect(Graph.from_edges(edges), "lpa", random_seed=seed).labels) for seed in range(5)}) > 1


@pytest.mark.parametrize(
    ("method", "options"),
    [
        *((method, {}) for method in ("girvan-newman", "spinglass", "walktrap", "fast-greedy", "bibliometric", "hits")),
        *((method, {}) for method in ("agglomerative", "divisive", "spectral")),
        ("bkn", {"k": 100}),
        ("centrality-drop", {"centrality": "closeness"}),
        ("divisive", {"similarity": "edge-betweenness", "recompute": False}),
    ],
)
def test_an_oversized_graph_is_refused(method, options, long_path):
    with pytest.raises(InputError, match=r"too large .* Use .*(leiden|threshold).*--force"):
        detect(long_path, method, **options)


@pytest.fixture(scope="module")
def long_path():
    return Graph.from_arrays([f"{node:06}" for node in range(400_000)], np.arange(399_999), np.arange(1, 400_000))


def test_a_refusal_can_be_overruled():
    graph = Graph.from_edges(nx.path_graph(6).edges, nodes=range(260_000))
    with pytest.raises(InputError, match="too large"):
        detect(graph, "hits")
    assert detect(graph, "hits", force=True, k=1)["0"] == 0


def test_mistakes_list_what_is_valid():
    graph = GRAPHS["star"]
    for method, options, message in [
        ("lieden", {}, "Did you mean 'leiden'.*louvain.*bkn"),
        ("leiden", {"k": 2}, "Its options are: resolution, rounds"),
        ("divisive", {"similarity": "cosine"}, "one of bibliometric.*node-paths"),
        ("centrality-drop", {"centrality": "degree"}, "same 2 / n.*clustering"),
        ("bibliometric", {"k": 2, "height": 0.5}, "only one"),
        ("lpa", {"random_seed": -1}, "at least 0"),
    ]:
        with pytest.raises(UsageError, match=message):
            detect(graph, method, **options)


def test_a_plain_function_can_be_a_detector(monkeypatch):
    def by_degree(graph, random_seed, *, above: int = 1):
        return Partition.from_labels(graph.ids, graph.degrees > above)

    monkeypatch.setitem(DETECTORS._entries, "by-degree", by_degree)
    assert detect(GRAPHS["star"], "by-degree", above="2").sizes == {0: 4, 1: 1}
