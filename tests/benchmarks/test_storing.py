"""Crawling into Neo4j and reading back, against bare driver scripts on the same server and schema."""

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
    db.crawl(graph, new_name())
    lean_load(db, new_name(), graph)


@pytest.mark.parametrize("network", FILES)
def test_crawl_and_read(db, new_name, shared, best_of, report, network):
    graph, repeats = coterie.read_graph(shared / "data" / FILES[network]), 3 if network == "email-Enron" else 2
    ours, record = best_of(lambda: db.crawl(graph, new_name()), repeats)
    name = record["name"]
    read, stored = best_of(lambda: load_graph(db, name), 2)
    lean, created = best_of(lambda: lean_load(db, new_name(), stored), repeats)
    report(f"Crawl {network} into Neo4j", ours, "lean batch loader", lean, at_most=2)

    def stream():
        with db.session() as session:
            cypher = "MATCH (a:CrawlNode {crawl: $c})-[:LINKS_TO]->(b) RETURN a.id, b.id"
            return sum(1 for _ in session.run(cypher, c=name))

    streamed, count = best_of(stream, 1)
    report(f"Read {network} into a Graph", read, "bare streaming query", streamed, at_most=1.3)
    assert count == created == record["edges"] == stored.edge_count
