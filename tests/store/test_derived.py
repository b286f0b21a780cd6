"""What is derived from a crawl follows every change of it, whoever made that."""

import networkx as nx
import pandas as pd
import pytest

import coterie
from coterie.analysis.naming import describing
from coterie.analysis.quality import community_quality, partition_quality
from coterie.errors import NotFoundError

EDITS = {
    "link": "MATCH (n)-[link:LINKS_TO]-() WITH link LIMIT 1 DELETE link",
    "weight": "MATCH (n)-[link:LINKS_TO]-() SET link.weight = link.weight * 20",
    "node": "DETACH DELETE n",
    "moved link": """MATCH (n)-[link:LINKS_TO]->({id: '1'}), (m:CrawlNode {crawl: $c, id: '33'})
        CREATE (n)-[:LINKS_TO {weight: link.weight}]->(m) DELETE link""",
    "membership": """MATCH (n)-[old:MEMBER_OF]->(c {partition: 'leiden'})-[:PART_OF]->()<-[:PART_OF]-(other)
        WITH n, old, other LIMIT 1 DELETE old CREATE (n)-[:MEMBER_OF]->(other)""",
    "label": "SET n.label = 'The teacher'",
}


def network():
    graph = nx.Graph(nx.karate_club_graph().edges(data=True))
    graph.add_edge(5, 34, weight=0.25)
    return graph


def edit(db, name, cypher):
    db.query(f"MATCH (n:CrawlNode {{crawl: $c, id: '0'}}) {cypher}", c=name, write=True)


def assert_true(db, name, partition, **options):
    rows, found = db.communities(name, partition, **options), db.partition(name, partition)
    graph = db.graph(name, frontier=options.get("frontier", False))
    graph = graph if options.get("weighted", True) else graph.unweighted()
    expected = pd.DataFrame(community_quality(graph, found)).sort_values("size", ascending=False, kind="stable")
    pd.testing.assert_frame_equal(rows[list(expected)], expected.reset_index(drop=True))
    head = {"crawl": name, "partition": partition, "stale": False}
    assert rows.attrs["quality"] == head | partition_quality(graph, found)
    assert rows["name"].tolist() == coterie.describe(db.graph(name), found)["name"].tolist()
    assert set(db.query("sizes", crawl=name, partition=partition)["name"]) == set(rows["name"])
    return rows


@pytest.mark.parametrize("options", [{}, {"weighted": False}, {"frontier": True}])
def test_a_partition_is_measured_as_asked_and_named_only_once(db, name, monkeypatch, options):
    db.crawl(network(), name, max_nodes=30)
    db.detect(name)
    monkeypatch.setattr(describing, "community_names", lambda *_, **__: pytest.fail("the names were made again"))
    for partition in ("live", "leiden"):
        assert_true(db, name, partition, **options)


@pytest.mark.parametrize("change", EDITS)
def test_a_change_by_hand_is_noticed(db, name, change):
    db.import_graph(network(), name)
    db.detect(name)
    before = db.communities(name, "leiden")
    edit(db, name, EDITS[change])
    assert not assert_true(db, name, "leiden").equals(before)


def test_a_resume_does_not_hide_a_change_by_hand(db, name):
    db.crawl(network(), name, max_nodes=25)
    edit(db, name, EDITS["weight"])
    db.resume(name, source=network(), max_nodes=30)
    assert assert_true(db, name, "live")["size"].sum() == 30


def test_the_main_memberships_count(db, name):
    db.import_graph(network(), name)
    db.detect(name, "bkn", k=2)
    before = db.communities(name).attrs["quality"]["modularity"]
    turn = "MATCH (n:CrawlNode {crawl: $c})-[m:MEMBER_OF]->() WHERE m.share < 1 SET m.main = NOT m.main"
    db.query(turn, c=name, write=True)
    assert assert_true(db, name, "bkn").attrs["quality"]["modularity"] < before


def test_a_deleted_node_leaves_no_partition_stale_and_no_report_broken(db, cli, name, tmp_path):
    db.crawl(network(), name, [0])
    db.report(name, tmp_path / "r.md")
    edit(db, name, EDITS["node"])
    db.detect(name)
    assert cli("communities", name, "leiden").err == ""
    assert [(row["members"], row["stale"]) for row in db.show(name)["partitions"]] == [(34, False)] * 2
    assert "puts 34 nodes" in db.report(name, tmp_path / "r.html")["findings"][0]


def test_every_use_of_a_partition_says_what_it_lacks(db, cli, name):
    db.crawl("example:lesmis", name, max_nodes=20)
    db.detect(name)
    db.resume(name, max_nodes=99)
    for words in (["diff", name, name], ["centrality", name, "--community", 0]):
        assert "20 of 77" in cli(*words, "--partition", "leiden").err


def test_one_rule_picks_the_default_partition(db, cli, name, tmp_path):
    def chosen():
        first = db.communities(name)
        members = db.annotated_graph(name, community=first["name"][0]).ids
        assert len(members) == first["size"][0] == len(db.centrality(name, "degree", community=first["name"][0]))
        assert cli("export", name, tmp_path / "x.gml", "--community", 0, "--json").json["nodes"] == len(members)
        assert db.describe(name)["name"].tolist() == first["name"].tolist()
        partition = db.draw(name, tmp_path / "map.svg")["partition"]
        assert partition == first.attrs["quality"]["partition"]
        assert f"“{partition}”" in db.report(name, tmp_path / "r.md")["findings"][0]
        return partition

    db.import_graph("example:karate", name)
    assert chosen() == "leiden (not stored)"
    with pytest.raises(NotFoundError, match="coterie detect"):
        db.rename(name, 0, "Mine")
    db.labels(name, attribute="club")
    assert chosen() == "truth"
    db.detect(name, "walktrap")
    assert chosen() == db.rename(name, 0, "Mine")["partition"] == "walktrap"
    db.query(f"CREATE (:`{name}` {{id: '0'}})", write=True)
    try:
        assert cli("write-back", name, "--to", f"neo4j:{name}", "--dry-run", "--json").json["partition"] == "walktrap"
    finally:
        db.query(f"MATCH (n:`{name}`) DELETE n", write=True)


def test_a_partition_can_be_deleted(db, cli, name):
    db.crawl("example:karate", name)
    db.detect(name)
    db.rename(name, 0, "Mine", "leiden")
    assert "go only with it" in cli("delete", name, "--partition", "live", "--yes", code=2).err
    assert "Did you mean 'leiden'" in cli("delete", name, "--partition", "leidn", "--yes", code=1).err
    cli("delete", name, "--partition", "leiden", "--yes")
    left = "MATCH (n:CrawlCommunity|CrawlDraft|CrawlPartition {crawl: $c}) RETURN coalesce(n.partition, n.name) AS p"
    assert set(db.query(left, c=name).p) == {"live"} and not db.check(name).faults.any()
    db.detect(name)
    assert "Mine" not in set(db.communities(name, "leiden")["name"])


@pytest.mark.parametrize("limit", [34, 99])
def test_a_crawl_that_has_every_node_is_not_partial(db, name, new_name, limit):
    db.crawl("example:karate", name, max_nodes=limit)
    for crawl in (name, db.refresh(name, new_name())["name"]):
        assert db.stats(crawl)["partial"] is None
