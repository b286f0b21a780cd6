"""Crawling, importing and reading back, against the cheapest driver scripts on the same server and schema."""

import numpy as np
import pytest

import coterie
from coterie.store.graphs import load_graph

FILES = {"email-Enron": "email-Enron.txt.gz", "com-dblp": "com-dblp.ungraph.txt.gz"}
NODES = "UNWIND $ids AS id CREATE (:CrawlNode {crawl: $c, id: id})"
EDGES = """UNWIND $ids AS id MATCH (n:CrawlNode {crawl: $c, id: id}) USING INDEX n:CrawlNode(crawl, id)
WITH collect(n) AS ns
UNWIND range(0, size($a) - 1) AS i
WITH ns[$a[i]] AS a, ns[$b[i]] AS b
CREATE (a)-[:LINKS_TO {weight: 1.0}]->(b)"""

PACKED = [
    "MATCH (a:CrawlNode {crawl: $c}) RETURN collect(id(a)), collect(a.id)",
    "MATCH (a:CrawlNode {crawl: $c})-[:LINKS_TO]->(b) RETURN collect(id(a) * 4294967296 + id(b))",
]


def packed_read(db, name):
    """The cheapest read that we know: one row of nodes and one of edges, as plain lists. Return the number of edges."""
    with db.session() as session:
        return len([session.run(cypher, c=name).single() for cypher in PACKED][1][0])


def lean_load(db, name, graph, batch=20_000):
    """The cheapest load over Bolt that we know: bare nodes, and then edges, seeking each node once a batch."""
    ids, ends, created = np.array(graph.ids, dtype=object), np.stack(graph.edge_arrays()[:2]), 0
    with db.session(write=True) as session:
        for at in range(0, len(ids), batch):
            session.run(NODES, c=name, ids=ids[at : at + batch].tolist()).consume()
        for at in range(0, graph.edge_count, batch):
            nodes, places = np.unique(ends[:, at : at + batch], return_inverse=True)
            a, b = places.reshape(2, -1).tolist()
            summary = session.run(EDGES, c=name, ids=ids[nodes].tolist(), a=a, b=b).consume()
            created += summary.counters.relationships_created
    return created


@pytest.fixture(scope="module", autouse=True)
def warm_server(db, new_name, shared):
    """Let the JVM compile both sides' statements before either is timed."""
    graph = coterie.read_graph(shared / "data" / FILES["email-Enron"])
    for _ in range(2):
        name = db.crawl(graph, new_name())["name"]
        lean_load(db, new_name(), graph)
    for _ in range(5):
        load_graph(db, db.show(name))
        packed_read(db, name)


@pytest.mark.parametrize("network", FILES)
def test_crawl_import_and_read(db, new_name, shared, best_of, report, network):
    graph, repeats = coterie.read_graph(shared / "data" / FILES[network]), 3 if network == "email-Enron" else 2
    crawling, record = best_of(lambda: db.crawl(graph, new_name()), repeats)
    reading, stored = best_of(lambda: load_graph(db, record), 5)
    packed, count = best_of(lambda: packed_read(db, record["name"]), 5)
    lean, created = best_of(lambda: lean_load(db, new_name(), stored), repeats)
    importing, imported = best_of(lambda: db.import_graph(stored, new_name()), repeats)
    report(f"Crawl {network} into Neo4j", crawling, "lean loader", lean, at_most=1.8)
    report(f"Import {network}", importing, "lean loader", lean, at_most=1.2)
    report(f"Read {network} into a Graph", reading, "packed read", packed, at_most=3)
    assert count == created == record["edges"] == imported["edges"] == stored.edge_count
