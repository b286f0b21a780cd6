"""Crawling into Neo4j and reading back, against bare driver scripts on the same server and schema."""

import time

import pytest

import coterie
from coterie.store.graphs import load_graph

FILES = {"email-Enron": "email-Enron.txt.gz", "com-dblp": "com-dblp.ungraph.txt.gz"}
NODES = "UNWIND $ids AS id CREATE (:CrawlNode {crawl: $c, id: id})"
EDGES = """UNWIND range(0, size($a) - 1) AS i
MATCH (a:CrawlNode {crawl: $c, id: $a[i]}) USING INDEX a:CrawlNode(crawl, id)
MATCH (b:CrawlNode {crawl: $c, id: $b[i]}) USING INDEX b:CrawlNode(crawl, id)
CREATE (a)-[:LINKS_TO {weight: 1.0}]->(b)"""
VISIT = """MERGE (a:CrawlNode {crawl: $c, id: $id}) SET a.state = 'visited', a.visit_order = $at
WITH a UNWIND $others AS other MERGE (b:CrawlNode {crawl: $c, id: other}) MERGE (a)-[:LINKS_TO {weight: 1.0}]-(b)"""


def bare_load(db, name, ids, edges, batch=20_000):
    with db.session(write=True) as session:
        for at in range(0, len(ids), batch):
            session.run(NODES, c=name, ids=ids[at : at + batch]).consume()
        for at in range(0, len(edges), batch):
            a, b = zip(*edges[at : at + batch], strict=True)
            session.run(EDGES, c=name, a=list(a), b=list(b)).consume()


@pytest.fixture(scope="module", autouse=True)
def warm_server(db, new_name, shared):
    """Let the JVM compile both sides' statements before either is timed."""
    graph = coterie.read_graph(shared / "data" / FILES["email-Enron"])
    db.crawl(graph, new_name())
    bare_load(db, new_name(), list(graph.ids), graph.edges())


@pytest.mark.parametrize("network", FILES)
def test_crawl_and_read(db, new_name, shared, best_of, report, network):
    graph, repeats = coterie.read_graph(shared / "data" / FILES[network]), 3 if network == "email-Enron" else 2
    ours, record = best_of(lambda: db.crawl(graph, new_name()), repeats)
    name = record["name"]
    read, stored = best_of(lambda: load_graph(db, name), 2)
    ids, edges = list(stored.ids), stored.edges()
    bare, _ = best_of(lambda: bare_load(db, new_name(), ids, edges), repeats)
    report(f"Crawl {network} into Neo4j", ours, "bare batch loader", bare, at_most=2)

    def stream():
        with db.session() as session:
            cypher = "MATCH (a:CrawlNode {crawl: $c})-[:LINKS_TO]->(b) RETURN a.id, b.id"
            return sum(1 for _ in session.run(cypher, c=name))

    streamed, count = best_of(stream, 1)
    report(f"Read {network} into a Graph", read, "bare streaming query", streamed, at_most=1.3)
    assert count == record["edges"] == len(edges)

    # A transaction a visit takes many minutes on com-dblp, so there its first visits are timed and scaled.
    order, slow = coterie.crawl(graph, max_nodes=40_000).order, new_name()
    began = time.perf_counter()
    with db.session(write=True) as session:
        for at, node in enumerate(order):
            session.run(VISIT, c=slow, id=node, at=at, others=graph.neighbours(node)).consume()
    scaled = (time.perf_counter() - began) * len(ids) / len(order)
    how = "whole" if len(order) == len(ids) else "scaled"
    report(f"One MERGE transaction a visit, {network} ({how})", scaled, "Coterie", ours, at_least=20)
    report(f"One MERGE transaction a visit, {network} ({how})", scaled, "bare batch loader", bare)
