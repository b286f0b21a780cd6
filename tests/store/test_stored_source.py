"""A search in a stored crawl reads only the nodes around it, and gets what a read of the whole crawl would give."""

import networkx as nx
import pytest

import coterie
from coterie.answers import UNVISITED, Unavailable
from coterie.errors import UsageError
from coterie.services.identify.stored_source import StoredSource
from coterie.sources.memory import GraphSource


@pytest.mark.parametrize("directed", [False, True])
def test_it_answers_as_the_graph_in_memory_does(db, name, directed):
    graph = nx.planted_partition_graph(3, 9, 0.5, 0.1, seed=1, directed=directed)
    nx.set_edge_attributes(graph, {(a, b): 1.0 + (a + 2 * b) % 3 for a, b in graph.edges}, "weight")
    nx.set_node_attributes(graph, {node: {"label": f"No. {node}", "state": node % 2} for node in range(0, 27, 3)})
    db.import_graph(graph, name)
    stored, whole = StoredSource(db, name), GraphSource(db.graph(name))
    for source in (stored, whole):
        source.expect_attributes(["state"])
    for node in whole.graph.ids:
        expected = whole.fetch(node)
        expected.strengths = None
        assert stored.fetch(node) == expected
    assert stored.resolve("No. 3").node == "3"
    with pytest.raises(UsageError, match="Did you mean 'state'"):
        stored.expect_attributes(["stat"])


def test_a_node_that_was_not_visited_has_only_the_degree_that_its_source_told(db, name):
    db.crawl(nx.barbell_graph(5, 0), name, seeds=[4], max_nodes=1)
    source = StoredSource(db, name)
    assert source.fetch("5") == Unavailable("5", UNVISITED)
    assert source.fetch("4").degrees == [4, 4, 4, 4, 5]


def test_a_search_reads_no_more_of_a_larger_crawl(db, new_name, monkeypatch):
    read, counts = db.read, []

    def counted(statement, /, **parameters):
        if statement == "nodes/around":
            counts[-1] += len(parameters["ids"])
        return read(statement, **parameters)

    monkeypatch.setattr(db, "read", counted)
    for cliques in (20, 200):
        graph, name = nx.ring_of_cliques(cliques, 6), new_name()
        db.import_graph(graph, name)
        counts.append(0)
        assert db.identify(name, seeds=[62]) == coterie.identify(graph, seeds=[62]) == set(map(str, range(60, 66)))
    assert 6 < counts[0] == counts[1] < 60
