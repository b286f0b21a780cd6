"""The names of a stored crawl's communities: where they show, and how a user's follow their communities."""

import networkx as nx
import pytest

from coterie.services.naming import names
from coterie.services.stored import StoredCrawl
from coterie.store import crawls

LANDS = ["Peru", "Chad", "Laos", "Fiji"]
CAVES = nx.ring_of_cliques(4, 10)
nx.set_node_attributes(CAVES, {node: LANDS[node // 10] for node in CAVES}, "land")
MINE = "<b>'Mine' $x</b>"


def in_cypher(db, name, node, partition="live"):
    return db.query("memberships", crawl=name, id=str(node)).set_index("partition")["name"].get(partition)


@pytest.fixture
def crawled(db, name):
    db.crawl(CAVES, name, seeds=[5])
    return name


@pytest.mark.slow
def test_names_show_wherever_a_community_does(db, cli, crawled):
    db.detect(crawled)
    assert in_cypher(db, crawled, 15) == in_cypher(db, crawled, 15, "leiden") == "Chad"
    rows = cli("describe", crawled, "--partition", "leiden", "--json").json
    columns = ["community", "size", "name", "evidence", "coverage", "fetched", "at_hand"]
    assert [list(row) for row in rows] == [columns] * 4
    assert "land = Chad (10 of 10, 0% elsewhere)" in cli("describe", crawled).out
    for words in (["communities", crawled], ["compare", crawled, "live", "leiden", "--matches"], ["watch", crawled]):
        assert "Fiji" in cli(*words).out
    for partition in (None, "live"):
        assert set(db.evolution(crawled, crawled, partition=partition).events.name_after) == set(LANDS)
    assert set(db.query("community-graph", crawl=crawled).source_name) <= set(LANDS)
    assert db.partition(crawled).names == {}
    assert not set(names.community_names(StoredCrawl(db, crawled), "live", attributes=False).values()) & set(LANDS)
    assert set(db.centrality(crawled, "in-degree", community="chad").id) == set(map(str, range(10, 20)))


@pytest.mark.slow
@pytest.mark.parametrize("quick", [5000, 0], ids=["small", "large"])
def test_a_given_name_follows_its_community(db, cli, name, new_name, monkeypatch, quick):
    monkeypatch.setattr(names, "_QUICK_NODES", quick)
    db.crawl(CAVES, name, seeds=[5], max_nodes=16)
    cli("rename", name, db.partition(name)["5"], MINE)
    db.resume(name, source=CAVES, max_nodes=99)
    assert in_cypher(db, name, 5) == MINE
    assert bool(quick) == (in_cypher(db, name, 25) == "Laos")
    assert MINE in cli("watch", name).out
    cli("db", "check", name, "--repair")
    assert in_cypher(db, name, 5) == MINE
    db.detect(name)
    db.rename(name, "Laos", "Theirs", "leiden")
    db.detect(name, "louvain", "leiden", random_seed=3)
    assert [in_cypher(db, name, node, "leiden") for node in (5, 25)] == [MINE, "Theirs"]
    assert "Theirs" not in set(db.describe(name)["name"])
    later = db.refresh(name, new_name(), source=CAVES)["name"]
    db.detect(later, start_from="leiden")
    assert db.partition(later, "leiden") == db.partition(name, "leiden")
    for partition in ("live", "leiden"):
        assert [in_cypher(db, later, node, partition) for node in (5, 25)] == [MINE, "Theirs"]


def test_a_name_waits_while_its_community_is_gone(db, cli, crawled):
    db.detect(crawled)
    db.rename(crawled, "Peru", "Mine", "leiden")
    assert "close enough to be called 'Mine'" in cli("detect", crawled, "-o", "resolution=0").err
    assert in_cypher(db, crawled, 5, "leiden") != "Mine"
    db.detect(crawled)
    assert in_cypher(db, crawled, 5, "leiden") == "Mine"


def test_an_export_takes_a_community_by_any_of_its_names(db, crawled):
    db.rename(crawled, "Peru", MINE)
    for title, first in ((MINE, 0), ("chad", 10)):
        assert set(db.annotated_graph(crawled, community=title).ids) == set(map(str, range(first, first + 10)))


def test_known_groups_keep_their_names_and_are_evidence(db, crawled):
    db.labels(crawled, {str(node): "ab"[node // 20] for node in CAVES}, "sides")
    assert sorted(db.describe(crawled, "sides")["name"]) == ["a", "b"]
    assert {row[0]["attribute"] for row in db.describe(crawled, attributes="sides").evidence} == {"sides"}
    db.rename(crawled, "a", "Mine", "sides")
    assert in_cypher(db, crawled, 5, "sides") == "Mine"
    assert sorted(db.partition(crawled, "sides").names.values()) == ["a", "b"]
    assert db.rename(crawled, "Mine", "", "sides")["name"] == in_cypher(db, crawled, 5, "sides") == "a"


def test_each_partition_keeps_its_own_name(db, crawled):
    def shown(partition):
        [name] = db.communities(crawled, partition).query(f"community == {db.partition(crawled, partition)['5']}").name
        assert name == in_cypher(db, crawled, 5, partition)
        return name

    db.rename(crawled, "Peru", "First")
    for partition in ("one", "two", "three"):
        db.detect(crawled, partition=partition)
    db.rename(crawled, "First", "", "one")
    assert [*map(shown, ("live", "one", "two"))] == ["First", "Peru", "First"]
    db.rename(crawled, "First", "Second")
    assert [*map(shown, ("live", "one", "two"))] == ["Second", "Peru", "First"]
    db.delete(crawled, partition="two")
    assert shown("three") == "First"


def test_a_name_outlives_storing_its_partition_again(db, crawled):
    for partition, store in {
        "truth": lambda: db.labels(crawled, attribute="land"),
        "mine": lambda: db.identify(crawled, [5], save_as="mine"),
    }.items():
        store()
        db.rename(crawled, db.partition(crawled, partition)["5"], partition.upper(), partition)
        store()
        assert in_cypher(db, crawled, 5, partition) == partition.upper()


def test_a_name_that_is_a_number_never_quietly_means_another_community(db, cli, crawled, tmp_path):
    assert "number of another" in cli("rename", crawled, "Peru", db.partition(crawled)["15"], code=2).err
    db.labels(crawled, {str(node): str(3 - node // 10) for node in CAVES})
    number = next(number for number, name in db.partition(crawled, "truth").names.items() if name == "0")
    said = cli("export", crawled, tmp_path / "x.gml", "--partition", "truth", "--community", 0).err
    assert number != 0 and f"called '0' is number {number}" in said


def test_a_query_takes_a_community_by_its_name(db, crawled):
    assert set(db.query("members", crawl=crawled, community="Chad").id) == set(map(str, range(10, 20)))


def test_an_export_of_an_export_has_the_new_names(db, crawled, new_name, tmp_path):
    db.rename(crawled, "Peru", "Old")
    db.export(crawled, tmp_path / "x.graphml", layout=False)
    db.detect(again := db.import_graph(tmp_path / "x.graphml", new_name())["name"])
    db.rename(again, db.partition(again)["5"], "New")
    told = db.annotated_graph(again).attributes
    assert (told["community_name"]["5"], told["attr_community_name"]["5"]) == ("New", "Old")


def test_nothing_is_written_while_a_crawl_runs(db, crawled, monkeypatch):
    db.write("names/clear", crawl=crawled, partition="live", named_by="describe")
    with crawls.claimed(db, crawled):
        assert db.show(crawled)["status"] == "running"
        assert set(names.community_names(StoredCrawl(db, crawled), "live").values()) == set(
            db.describe(crawled)["name"]
        )
        assert in_cypher(db, crawled, 5) is None


def test_wrong_calls_are_refused(db, cli, crawled):
    db.rename(crawled, "Peru", "Mine")
    assert "already called" in cli("rename", crawled, "Chad", "mine", code=2).err
    assert "control codes" in cli("rename", crawled, "Chad", "a\x1b", code=2).err
    assert "no name of yours" in cli("rename", crawled, "Chad", "", code=2).err
    assert "Did you mean 'Chad'" in cli("rename", crawled, "Chadd", "x", code=1).err
    assert "whole crawl" in cli("centrality", crawled, "--community", "Chad", "--store", code=2).err
    assert "--community" in cli("centrality", crawled, "--partition", "live", code=2).err


def test_directed_queries_go_by_links_received(db, name):
    db.import_graph(nx.DiGraph([("list", n) for n in "abcde"] + [("a", "e"), ("b", "e")]), name)
    db.detect(name, resolution=0)
    assert db.query("hubs", crawl=name).id[0] == db.centrality(name, "in_degree").id[0] == "e"
    assert db.query("central-members", crawl=name, partition="leiden", community=0).id[0] == "e"


def test_a_users_choices_hold_everywhere_until_they_are_reset(db, cli, name, tmp_path):
    caves = nx.caveman_graph(2, 12)
    told = {node: {"land": ["Peru", "Chad"][node // 12], "trade": ["bakers", "smiths"][node // 12]} for node in caves}
    nx.set_node_attributes(caves, told)
    nx.set_node_attributes(caves, 2000, "year")
    db.crawl(caves, name, all_components=True)
    (tmp_path / "same.csv").write_text("smiths,ironworkers\n")
    cli("describe", name, "--attribute", "trade", "--synonyms", tmp_path / "same.csv")
    assert sorted(db.communities(name)["name"]) == ["bakers", "ironworkers"]
    db.draw(name, tmp_path / "map.svg")
    assert "ironworkers" in (tmp_path / "map.svg").read_text("utf-8")
    db.import_graph(caves, whole := f"{name}-whole")
    db.describe(whole, attributes="trade")
    db.draw(whole, tmp_path / "some.svg", where="degree > 0")
    assert "bakers" in (tmp_path / "some.svg").read_text("utf-8")
    for found in (db.evolution(whole, whole), db.evolution(whole, by="year", window=1)):
        assert set(found.communities["name"]) == {"bakers", "smiths"}
    assert "bakers" not in db.describe(name, stop_words=["Bakers"])["name"].tolist()
    db.report(name, tmp_path / "r.md")
    assert "--attribute trade --stop-word Bakers" in (tmp_path / "r.md").read_text("utf-8")
    assert sorted(db.describe(name, reset=True)["name"]) == sorted(db.communities(name)["name"]) == ["Chad", "Peru"]


def test_a_users_choices_name_the_borders_of_identify(db, crawled):
    assert db.identify(crawled, [15]).alternatives[0].name == "Chad"
    db.describe(crawled, synonyms={"chad": "Tchad"})
    assert db.identify(crawled, [15]).alternatives[0].name == "Tchad"
