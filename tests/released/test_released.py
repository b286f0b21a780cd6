"""What each release stored opens, whole, and goes on."""

import base64
import re
from pathlib import Path

import pytest

import coterie
from coterie.sources.examples import example_graph
from coterie.store.migrations import shipped

RELEASED_MIGRATIONS = {1: "d759d9b93981de710f9282d2270a713e8cd4c9a9b1cab9994baad72c31d8cd9d"}


def test_no_released_migration_was_edited():
    assert RELEASED_MIGRATIONS.items() <= {each.version: each.checksum for each in shipped()}.items()


@pytest.mark.parametrize("file", sorted(Path(__file__).parent.glob("*.cypher")), ids=lambda file: file.stem)
def test_a_released_database_opens_and_resumes(db, name, file):
    cypher = file.read_text()
    packed = {text: base64.b64decode(text) for text in re.findall(r'\$bytes\["(.+?)"\]', cypher)}
    db.query(cypher, write=True, prefix=name, bytes=packed)
    for crawl, visited in {"paused": 20, "focus": 14, "sampled": 7, "imported": 15}.items():
        assert db.show(name + crawl)["visited"] == visited
        assert not db.check(name + crawl).faults.any()
    assert db.graph(name + "imported") == example_graph("florentine")
    assert db.partition(name + "imported", "bkn").shares
    assert len(db.partition(name + "imported", "bibliometric").details["dendrogram"]) == 14
    assert set(db.partition(name + "paused", "truth").names.values()) == {"Mr. Hi", "Officer"}

    assert db.resume(name + "paused", max_nodes=99)["requests"] == 34
    order = db.query("MATCH (n:CrawlNode {crawl: $c}) RETURN n.id AS id ORDER BY n.visit_order", c=name + "paused").id
    assert order.tolist() == coterie.crawl("example:karate", ["0"]).order
    db.resume(name + "focus", max_nodes=99)
    assert db.graph(name + "focus") == example_graph("lesmis")
    assert db.resume(name + "sampled", budget=99)["sampling"]["population"] == 34
    again = db.resume(name + "sampled", budget=99, retry_unavailable=True)
    assert (again["requests"], again["unavailable"]) == (50 + 16, {"not found": 16})
    db.query("MATCH (n:CrawlNode {crawl: $c, visit_order: 3}) DETACH DELETE n", write=True, c=name + "focus")
    assert not db.check(name + "focus", repair=True).faults.any()
    assert db.graph(name + "focus") == example_graph("lesmis")
