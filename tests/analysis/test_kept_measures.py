"""`communities` answers from what was kept with the partition, but never once that has ceased to be true."""

import networkx as nx
import pandas as pd
import pytest

import coterie
from coterie.analysis.quality import community_quality, partition_quality
from coterie.services import summaries, titles
from coterie.store.graphs import load_graph


@pytest.fixture
def reads(monkeypatch):
    """The graphs that were read to measure or name a partition. Every crawl counts as large."""
    found = []
    for module in (summaries, titles):
        monkeypatch.setattr(module, "load_graph", lambda *a, **k: found.append(a[1]) or load_graph(*a, **k))
    monkeypatch.setattr(titles, "_QUICK_NODES", 0)
    return found


def network():
    graph = nx.Graph(nx.karate_club_graph().edges(data=True))
    graph.add_edge(5, 34, weight=0.25)
    return graph


def assert_true(db, name, partition, **options):
    rows, found = db.communities(name, partition, **options), db.partition(name, partition)
    graph = db.graph(name, frontier=options.get("frontier", False))
    graph = graph if options.get("weighted", True) else graph.unweighted()
    expected = pd.DataFrame(community_quality(graph, found)).sort_values("size", ascending=False, kind="stable")
    pd.testing.assert_frame_equal(rows.drop(columns="name"), expected.reset_index(drop=True))
    head = {"crawl": name, "partition": partition, "stale": False}
    assert rows.attrs["quality"] == head | partition_quality(graph, found)
    return rows


@pytest.mark.parametrize("partition", ["live", "leiden"])
def test_a_stored_partition_is_listed_without_reading_the_graph(db, name, reads, partition):
    db.crawl(network(), name, max_nodes=30)
    db.detect(name)
    rows = assert_true(db, name, partition)
    assert reads == []
    assert rows["name"].tolist() == coterie.describe(db.graph(name), db.partition(name, partition))["name"].tolist()


def test_other_options_and_older_partitions_are_measured_once(db, name, reads):
    db.crawl(network(), name, max_nodes=30)
    db.query("MATCH (p:CrawlPartition {crawl: $c}) REMOVE p.measures", c=name, write=True)
    for count, options in enumerate([{}, {"weighted": False}, {"frontier": True}], 1):
        for _ in range(2):
            assert_true(db, name, "live", **options)
        assert len(reads) == count


@pytest.mark.parametrize(
    "edit",
    [
        "MATCH (n)-[link:LINKS_TO]-() WITH link LIMIT 1 DELETE link",
        "MATCH (n)-[link:LINKS_TO]-() SET link.weight = link.weight * 2",
        "DETACH DELETE n",
        """MATCH (n)-[link:LINKS_TO]->({id: '1'}), (m:CrawlNode {crawl: $c, id: '33'})
        CREATE (n)-[:LINKS_TO {weight: link.weight}]->(m) DELETE link""",
        """MATCH (n)-[old:MEMBER_OF]->(c {partition: 'leiden'})-[:PART_OF]->()<-[:PART_OF]-(other)
        WITH n, old, other LIMIT 1 DELETE old CREATE (n)-[:MEMBER_OF]->(other)""",
    ],
    ids=["link", "weight", "node", "moved link", "membership"],
)
def test_a_change_by_hand_is_noticed(db, name, edit):
    db.import_graph(network(), name)
    db.detect(name)
    before = db.communities(name, "leiden")
    db.query(f"MATCH (n:CrawlNode {{crawl: $c, id: '0'}}) {edit}", c=name, write=True)
    assert not assert_true(db, name, "leiden").equals(before)


def test_a_crawl_that_has_grown_is_measured_again(db, name):
    db.crawl(network(), name, max_nodes=20)
    db.detect(name)
    db.resume(name, source=network(), max_nodes=30)
    assert assert_true(db, name, "live")["size"].sum() == 30
    for _ in range(2):
        quality = db.communities(name, "leiden").attrs["quality"]
        assert (quality["stale"], quality["coverage"]) == (True, 20 / 30)
