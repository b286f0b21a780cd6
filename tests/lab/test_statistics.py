"""``stats`` against networkx, on the edge cases, and on stored crawls."""

import networkx as nx
import numpy as np
import pytest

from coterie.analysis.statistics import statistics
from coterie.analysis.statistics.distances import distances
from coterie.formats import read_graph
from coterie.graph import Graph
from coterie.lab.generators import generate
from coterie.services.measuring.statistics import stats

GRAPHS = {
    "weighted": nx.les_miserables_graph(),
    "in pieces": nx.gnm_random_graph(260, 240, seed=1),
    "directed": nx.gnm_random_graph(90, 200, seed=2, directed=True),
    "bipartite": nx.complete_bipartite_graph(3, 210),
    "chain": nx.path_graph(230),
}


@pytest.mark.parametrize("kind", GRAPHS)
def test_figures_equal_those_of_networkx(kind):
    graph = GRAPHS[kind]
    plain, found = graph.to_undirected(), statistics(graph)
    lengths = [hops for _, row in nx.all_pairs_shortest_path_length(plain) for hops in row.values() if hops]
    expected = {
        "nodes": len(graph),
        "edges": graph.number_of_edges(),
        "density": nx.density(graph),
        "max_degree": max(degree for _, degree in graph.degree),
        "components": nx.number_connected_components(plain),
        "largest_component": max(map(len, nx.connected_components(plain))),
        "clustering": nx.average_clustering(plain),
        "transitivity": nx.transitivity(plain),
        "largest_eigenvalue": np.linalg.eigvalsh(nx.to_numpy_array(plain, weight=None))[-1],
        "diameter": max(lengths),
        "mean_distance": np.mean(lengths),
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-6)
    assert np.ceil(found["effective_diameter"]) == np.quantile(lengths, 0.9, method="inverted_cdf")
    assert found["sampled"] == []
    degrees = found["degree_distributions"]["degree"]
    assert np.repeat(degrees["degrees"], degrees["counts"]).tolist() == sorted(degree for _, degree in graph.degree)


def test_arcs_have_strong_components_and_two_more_distributions():
    found = statistics(Graph.from_edges(["ab", "ba", "bc"], directed=True))
    assert (found["components"], found["strong_components"], found["largest_strong_component"]) == (1, 2, 2)
    assert found["degree_distributions"]["out_degree"]["degrees"] == [0, 1, 2]
    assert found["degree_distributions"]["in_degree"]["counts"] == [3]


@pytest.mark.parametrize("nodes", ["", "a", "abc"])
def test_a_graph_without_edges_has_no_distances(nodes):
    found = statistics(Graph.from_edges([], nodes=nodes))
    assert (found["components"], found["diameter"], found["largest_eigenvalue"]) == (len(nodes), None, 0)


def test_sampled_distances_are_close_and_marked():
    graph, _ = generate("watts-strogatz", nodes=3000, degree=4)
    exact, sampled = distances(graph), distances(graph, samples=200)
    assert sampled["sampled"] == ["diameter", "effective_diameter", "mean_distance"]
    assert sampled["mean_distance"] == pytest.approx(exact["mean_distance"], rel=0.02)
    assert exact["diameter"] - 1 <= sampled["diameter"] <= exact["diameter"]


def test_preferential_attachment_has_an_exponent_near_three():
    found = statistics(generate("preferential", nodes=20_000)[0], samples=10)
    assert found["degree_distributions"]["degree"]["power_law"]["alpha"] == pytest.approx(2.9, abs=0.15)


def test_the_published_figures_of_facebook(shared):
    found = statistics(read_graph(shared / "data/facebook_combined.txt.gz"))
    assert (found["diameter"], round(found["clustering"], 4)) == (8, 0.6055)
    assert found["effective_diameter"] == pytest.approx(4.7, abs=0.1)


def test_a_whole_crawl_has_no_biases(db, name, cli):
    db.crawl("example:karate", name=name)
    found = cli("stats", name, "--json").json
    assert (found["edges"], found["diameter"], found["partial"], found["biases"]) == (78, 5, None, {})
    assert "(sampled from 5 nodes)" in cli("stats", name, "--samples", 5).out


def test_a_partial_crawl_says_what_it_biases(db, name, cli):
    db.crawl("example:karate", name=name, max_nodes=10)
    found = stats(db, name)
    assert found["nodes"] == 10 and "seen and not fetched" in found["partial"]
    assert {"density", "clustering", "diameter"} < found["biases"].keys() < found.keys()
    assert "- largest eigenvalue: a lower bound." in cli("stats", name).out


def test_a_crawl_of_one_component_is_partial_and_says_how_to_go_on(db, cli, name, tmp_path):
    (tmp_path / "two.txt").write_text("a b\nb c\nx y\n")
    said = cli("crawl", tmp_path / "two.txt", "--name", name).out
    assert f"The source has 2 more nodes. To go on: coterie resume {name} --all-components" in said
    assert db.stats(name)["partial"] == "its seeds do not lead to 2 nodes of the source"
    assert "To go on" not in cli("resume", name, "--all-components").out
    assert (db.stats(name)["partial"], db.stats(name)["components"]) == (None, 2)
