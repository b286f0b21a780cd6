"""A crawl in Neo4j is the crawl in memory, written as it runs."""

import threading
from unittest.mock import Mock

import networkx as nx
import pytest

import coterie
from coterie.convert import as_graph
from coterie.errors import ConflictError, InputError, NotFoundError
from coterie.sources.memory import GraphSource
from coterie.store.batches import BatchWriter
from stored import snapshot, wait_for, write_edges

CAVES = nx.relaxed_caveman_graph(12, 8, 0.15, seed=3)
CAVES.remove_edges_from(nx.selfloop_edges(CAVES))
GRAPHS = {
    "plain": CAVES,
    "weighted": nx.les_miserables_graph(),
    "directed": nx.gnp_random_graph(60, 0.06, seed=1, directed=True),
}


@pytest.mark.parametrize("graph", GRAPHS.values(), ids=GRAPHS)
def test_the_store_holds_what_memory_holds(db, name, graph):
    run = coterie.crawl(graph, max_nodes=40)
    record = db.crawl(graph, name, max_nodes=40)
    nodes = snapshot(db, name)["nodes"]
    assert [(nodes[node]["visit_order"], nodes[node]["score"]) for node in run.order] == list(enumerate(run.scores))
    assert {node for node in nodes if nodes[node]["state"] == "frontier"} == set(run.frontier)
    assert {node: nodes[node]["community"] for node in run.order} == dict(run.communities) == dict(db.partition(name))
    assert {node: nodes[node]["degree"] for node in nodes} == {str(n): d for n, d in graph.degree if str(n) in nodes}
    assert db.graph(name, frontier=True) == run.graph
    assert db.graph(name) == run.graph.subgraph(run.order)
    assert (record["edges"], record["requests"], record["stop_reason"]) == (run.graph.edge_count, 40, "max_nodes")


@pytest.mark.parametrize("degrees", ["free", "unknown"])
@pytest.mark.parametrize("graph", GRAPHS.values(), ids=GRAPHS)
def test_cypher_gives_the_frontier_the_strategys_scores(db, name, graph, degrees):
    db.crawl(graph, name, max_nodes=15, degrees=degrees)
    longer = coterie.crawl(graph, max_nodes=16, degrees=degrees)
    frontier = db.frontier(name, 1000).set_index("id").score
    assert frontier[longer.order[-1]] == pytest.approx(longer.scores[-1]) == frontier.max()


@pytest.mark.parametrize("settings", [{}, {"workers": 4}, {"degrees": "batched"}, {"all_components": True}], ids=str)
def test_an_extended_crawl_equals_one_that_never_stopped(db, new_name, tmp_path, settings):
    file = write_edges(tmp_path / "caves.txt", nx.disjoint_union(CAVES, nx.path_graph(4)))
    whole, pieces = new_name(), new_name()
    db.crawl(file, whole, **settings)
    db.crawl(file, pieces, max_nodes=1, **settings)
    db.resume(pieces, max_nodes=1000, budget=30)
    assert db.resume(pieces, budget=1000)["requests"] == db.show(whole)["requests"]
    assert snapshot(db, pieces) == snapshot(db, whole)


def test_resume_notices_a_changed_file_and_follows_a_moved_one(db, name, tmp_path):
    file = write_edges(tmp_path / "caves.txt", CAVES)
    db.crawl(file, name, max_nodes=5)
    write_edges(file, nx.path_graph(9))
    with pytest.raises(InputError, match="has changed"):
        db.resume(name, max_nodes=9)
    assert db.resume(name, max_nodes=9, source=write_edges(tmp_path / "moved.txt", CAVES))["visited"] == 9


def test_visits_show_while_the_source_is_still_busy_and_there_is_one_writer(db, name):
    release = threading.Event()

    class Stalling(GraphSource):
        def fetch(self, node, limit=None):
            if self.meter.requests == 10:
                release.wait()
            return super().fetch(node, limit)

    crawling = threading.Thread(target=db.crawl, args=(Stalling(as_graph(CAVES)), name))
    crawling.start()
    try:
        wait_for(lambda: db.show(name)["visited"] == 10)
        assert db.show(name)["status"] == "running"
        assert db.graph(name, frontier=True) == coterie.crawl(CAVES, max_nodes=10).graph
        assert len(db.partition(name)) == 10
        for rival in (lambda: db.resume(name, source=CAVES), lambda: db.delete(name)):
            with pytest.raises(ConflictError, match="Another process"):
                rival()
    finally:
        release.set()
        crawling.join()
    assert db.show(name)["status"] == "finished"


def test_a_failed_crawl_keeps_its_visits_and_resumes(db, new_name):
    class Breaking(GraphSource):
        def fetch(self, node, limit=None):
            if self.meter.requests == 20:
                raise InputError("the source broke")
            return super().fetch(node, limit)

    name, whole = new_name(), new_name()
    with pytest.raises(InputError):
        db.crawl(Breaking(as_graph(CAVES)), name)
    assert (db.show(name)["status"], db.show(name)["visited"]) == ("failed", 20)
    db.resume(name, source=CAVES)
    db.crawl(CAVES, whole)
    assert snapshot(db, name) == snapshot(db, whole)


def test_ids_and_attributes_stay_text_and_overwrite_nothing(db, name):
    ids = ["it's", 'a "b"', "`) DETACH DELETE n //", "{x: $y}", "青葉", "\\u0060", "שלום", "007"]
    graph = nx.path_graph(ids)
    hostile = {"state": "Ohio", "attr_state": 1, "crawl": "other", "`odd` key": [1, "a"], "big": 2**70}
    graph.nodes["007"].update(hostile)
    name += " '`{é}"
    db.crawl(graph, name)
    assert snapshot(db, name)["nodes"]["007"]["state"] == "visited"
    stored = db.graph(name)
    assert stored == as_graph(graph)
    kept = {key: values["007"] for key, values in stored.attributes.items()}
    assert kept == hostile | {"`odd` key": '[1, "a"]', "big": str(2**70)}


@pytest.mark.parametrize("verb", ["crawl", "import_graph"])
@pytest.mark.parametrize(("edge", "message"), [(("a", "x" * 9000), "9,000 bytes"), (("a", "\ud800"), "Unicode")])
def test_an_id_that_cannot_be_stored_leaves_nothing(db, name, verb, edge, message):
    with pytest.raises(InputError, match=message):
        getattr(db, verb)(nx.Graph([edge]), name)
    assert name not in set(db.list().name)


def test_a_stored_crawl_is_a_source_and_shares_no_node(db, new_name):
    first, second = new_name(), new_name()
    db.import_graph(GRAPHS["weighted"], first)
    db.crawl(f"crawl:{first}", second, seeds=["Valjean"])
    db.delete(first)
    assert db.graph(second) == as_graph(GRAPHS["weighted"])
    with pytest.raises(NotFoundError):
        db.show(first)


def test_delete_leaves_nothing_of_the_crawl(db, name):
    db.crawl(CAVES, name)
    db.delete(name)
    assert db.query("MATCH (n) WHERE n.crawl = $c OR n.name = $c RETURN n", c=name).empty


@pytest.mark.parametrize(
    "cypher", ["CREATE (:Stray)", "CREATE INDEX FOR (n:Stray) ON (n.x)", "CALL () { CREATE (:Stray) } IN TRANSACTIONS"]
)
def test_a_query_only_reads_unless_asked(db, cypher):
    with pytest.raises(InputError, match="--write"):
        db.query(cypher)
    assert db.query("MATCH (n:Stray) RETURN n").empty


def test_a_generated_network_whose_storing_was_cut_resumes(db, new_name, monkeypatch):
    whole, cut = new_name(), new_name()
    db.generate("girvan-newman", whole, random_seed=3)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(BatchWriter, "write", Mock(side_effect=KeyboardInterrupt))
        db.generate("girvan-newman", cut, random_seed=3)
    assert db.show(cut)["status"] == "interrupted"
    db.resume(cut)
    assert snapshot(db, cut) == snapshot(db, whole)
