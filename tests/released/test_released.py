"""What each release stored opens, whole, and goes on."""

import base64
import re
from pathlib import Path

import pytest

import coterie
from coterie.sources.examples import example_graph
from coterie.store.migrations import migrate, shipped
from released import snapshot
from stored import snapshot as read_back

RELEASED_MIGRATIONS = {
    1: "d759d9b93981de710f9282d2270a713e8cd4c9a9b1cab9994baad72c31d8cd9d",
    2: "529836374a08bd16f2992c37d2236029ee0c076f912e9267b0b5aae1f2282f28",
}
SCHEMAS = {"0.1.0": 1, "0.2.0": 2}


def load(db, release, prefix):
    """Write a release's database under new names, and run the migrations that it has not had."""
    cypher = Path(__file__).with_name(f"{release}.cypher").read_text()
    packed = {text: base64.b64decode(text) for text in re.findall(r'\$bytes\["(.+?)"\]', cypher)}
    db.query(cypher, write=True, prefix=prefix, bytes=packed)
    migrate_again(db, release)


def migrate_again(db, release):
    db.query("MATCH (m:CrawlMigration) WHERE m.version > $schema DELETE m", write=True, schema=SCHEMAS[release])
    migrate(db)


def visit_order(db, name):
    visited = "MATCH (n:CrawlNode {crawl: $c, state: 'visited'}) RETURN n.id AS id ORDER BY n.visit_order"
    return db.query(visited, c=name).id.tolist()


def test_no_released_migration_was_edited():
    assert RELEASED_MIGRATIONS.items() <= {each.version: each.checksum for each in shipped()}.items()


@pytest.mark.parametrize("release", SCHEMAS)
def test_a_released_database_opens_and_resumes(db, name, release):
    load(db, release, name)
    for crawl, visited in {"paused": 20, "focus": 14, "sampled": 7, "imported": 15}.items():
        assert db.show(name + crawl)["visited"] == visited
        assert not db.check(name + crawl).faults.any()
    assert db.graph(name + "imported") == example_graph("florentine")
    assert db.partition(name + "imported", "bkn").shares
    assert len(db.partition(name + "imported", "bibliometric").details["dendrogram"]) == 14
    assert set(db.partition(name + "paused", "truth").names.values()) == {"Mr. Hi", "Officer"}

    assert db.resume(name + "paused", max_nodes=99)["requests"] == 34
    assert visit_order(db, name + "paused") == coterie.crawl("example:karate", ["0"]).order
    db.resume(name + "focus", max_nodes=99)
    assert db.graph(name + "focus") == example_graph("lesmis")
    assert db.resume(name + "sampled", budget=99)["sampling"]["population"] == 34
    again = db.resume(name + "sampled", budget=99, retry_unavailable=True)
    assert (again["requests"], again["unavailable"]) == (50 + 16, {"not found": 16})
    db.query("MATCH (n:CrawlNode {crawl: $c, visit_order: 3}) DETACH DELETE n", write=True, c=name + "focus")
    assert not db.check(name + "focus", repair=True).faults.any()
    assert db.graph(name + "focus") == example_graph("lesmis")


def test_what_users_added_in_0_2_0_is_whole(db, name, monkeypatch):
    load(db, "0.2.0", name)
    monkeypatch.setenv("COTERIE_KEY", snapshot.KEY)
    for crawl, visited in {"steered": 12, "refreshed": 11, "reviewed": 24, "anonymised": 6, "follows": 7}.items():
        assert db.show(name + crawl)["visited"] == visited
        assert not db.check(name + crawl).faults.any()

    for crawl in ("steered", "refreshed"):
        assert "The first circle" in set(db.communities(name + crawl).name)
    assert "The bankers" in set(db.communities(name + "imported", "bkn").name)
    assert db.identify(name + "reviewed", ["16"]).answers == {"13": True, "19": True, "30": False, "8": True}
    assert len(db.identify(name + "imported", ["Medici"]).answers) == 3
    assert "16" in db.partition(name + "reviewed", "mine") and "Medici" in db.partition(name + "imported", "review")
    reviewed = db.show(name + "reviewed")
    assert reviewed["excluded"] == 0 and not any(turn["exclude"] for turn in reviewed["steering"])
    stored = read_back(db, name + "reviewed")["nodes"]
    db.check(name + "reviewed", repair=True)
    assert {
        node: of.get("excluded") for node, of in read_back(db, name + "reviewed")["nodes"].items()
    } == dict.fromkeys(stored)
    assert not any("excluded" in properties for properties in stored.values())
    assert db.refresh(name + "reviewed", name + "again")["visited"] == 24
    assert db.resume(name + "reviewed", max_nodes=99)["visited"] == 34
    migrate_again(db, "0.2.0")
    assert len(db.review(name + "reviewed", bool, questions=1).answers) == 5
    assert db.query("MATCH (p:CrawlPartition) WHERE p.measures IS NOT NULL RETURN p").empty
    assert db.diff(name + "steered", name + "refreshed")["before"] == name + "steered"

    db.resume(name + "steered", max_nodes=99)
    assert set(example_graph("karate").ids) - set(visit_order(db, name + "steered")) == {"4", "11"}
    assert db.resume(name + "anonymised", max_nodes=99)["edges"] == 20
    follows = snapshot.follows()
    assert db.resume(name + "follows", source=follows, max_nodes=99)["edges"] == follows.number_of_edges()
    assert db.graph(name + "follows").attributes["reverse_degree"] == {str(n): "the source's own" for n in follows}
