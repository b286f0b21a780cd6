"""The cluster generator beside networkx's LFR generator, and beside itself at ten times the size."""

import networkx as nx
import pytest

from coterie.lab.generators import generate

EDGES = 1_000_000


def cluster(links):
    return generate("cluster", nodes=links // 10, links=links, clusters=links // 1000, p_in=0.7)[0]


@pytest.fixture(scope="module", autouse=True)
def compiled():
    generate("cluster", nodes=1000, links=1200)


def test_a_million_edges_against_networkx(best_of, report):
    ours, graph = best_of(lambda: cluster(EDGES))
    # networkx makes more edges than its mean degree asks for: these settings give about a million.
    sizes = {"min_degree": 10, "max_degree": 27, "min_community": 50, "max_community": 200}
    theirs, peer = best_of(lambda: nx.LFR_benchmark_graph(EDGES // 10, 2.5, 1.5, 0.3, **sizes, seed=0), repeats=1)
    assert graph.edge_count == EDGES == pytest.approx(peer.number_of_edges(), rel=0.15)
    report("Generate 1 M edges", ours, "networkx LFR", theirs, at_most=1)


def test_ten_times_the_edges(best_of, report):
    small, _ = best_of(lambda: cluster(EDGES).edge_count)
    large, edges = best_of(lambda: cluster(10 * EDGES).edge_count, repeats=2)
    assert edges == 10 * EDGES
    report("Generate 10 M edges", large, "1 M edges", small, at_most=13)
