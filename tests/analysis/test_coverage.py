"""Every figure says what it was measured on."""

import csv
import io
import os

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from coterie.errors import UsageError
from stored import start

NOVEL = nx.les_miserables_graph()


@pytest.fixture(scope="module", params=["today", "0.1.0"])
def grown(request, db, new_name):
    """A crawl that went on after its partition was made. Release 0.1.0 did not record the crawl's size then."""
    name = new_name()
    db.crawl("example:lesmis", name, seeds=["Valjean"], max_nodes=25)
    made, rows = db.detect(name), db.communities(name, "leiden")
    if request.param == "0.1.0":
        db.query("MATCH (p:CrawlPartition {crawl: $c}) REMOVE p.visited", c=name, write=True)
    assert not any(row["stale"] for row in db.show(name)["partitions"])
    db.resume(name, max_nodes=99)
    return name, made, rows


def test_a_stale_partition_keeps_its_figures_and_says_so(db, cli, grown):
    name, made, rows = grown
    assert [(p["name"], p["visited"], p["stale"]) for p in db.show(name)["partitions"]] == [
        ("leiden", 25, True),
        ("live", 77, False),
    ]
    asked = {
        query: cli("query", query, "--param", f"crawl={name}", "--param", "partition=leiden", "--json")
        for query in ("modularity", "p-in", "conductance")
    }
    scored, followed = (
        cli("communities", name, "leiden", "--json"),
        cli("evolution", name, name, "--partition", "leiden", "--json"),
    )
    for found in (scored.json, asked["modularity"].json[0], followed.json["snapshots"][0]):
        assert (found["modularity"], found["coverage"]) == approx((made["modularity"], 25 / 77))
    assert scored.json["stale"] and scored.json["p_in"] == asked["p-in"].json[0]["p_in"] == approx(made["p_in"])
    for found in (scored.json["rows"], asked["conductance"].json):
        assert sorted(row["conductance"] for row in found) == approx(sorted(rows["conductance"]))
    for outcome in (scored, followed, *asked.values(), cli("compare", name, "live", "leiden")):
        assert "is stale" in outcome.err and "25 of 77" in outcome.err
    assert cli("communities", name).err == ""


def test_a_report_measures_a_stale_partition_on_its_own_nodes(db, grown, tmp_path):
    name, made, _ = grown
    said = " ".join(db.report(name, tmp_path / "r.md", partitions=["leiden", "live"])["findings"])
    assert f"Of the links among them, {made['p_in']:.0%} stay inside" in said
    assert "“leiden” is stale" in said and "25 of the 77" in said and "on the 25 nodes that both cover" in said


def test_an_import_from_first_steps_to_a_report(db, cli, name, tmp_path):
    db.import_graph("example:karate", name)
    assert "coterie detect" in cli("communities", name).err
    db.labels(name, attribute="club")
    assert "only partition" in cli("communities", name).err
    assert "It has: truth" in cli("communities", name, "live", code=1).err
    assert db.query("sizes", crawl=name)["size"].tolist() == [17, 17]
    db.identify(name, ["16"], save_as="mine")
    first, *rest = db.report(name, tmp_path / "r.md")["findings"]
    assert "The known groups “truth”" in first and "with “leiden (not stored)”" in " ".join(rest)
    assert "too few nodes or communities with “mine”" in " ".join(rest) and "closely" not in " ".join(rest)
    assert "scores say nothing" in cli("compare", name, "mine", "truth").err
    assert db.communities(name, "mine")["outer_links"][0] > 0
    count = db.detect(name)["communities"]
    assert db.list().set_index("name").loc[name, ["communities", "partition"]].tolist() == [count, "leiden"]
    matches = csv.DictReader(io.StringIO(cli("compare", name, "leiden", "truth", "--matches", "--csv").out))
    assert {row["match_name"] for row in matches} == {"Mr. Hi", "Officer"}
    assert len(pd.read_csv(io.StringIO(cli("communities", name, "leiden", "--csv").out))) == count
    assert cli("centrality", name, "-m", "degree").err == ""


def test_a_ranking_of_a_partial_crawl_names_what_it_lacks(db, cli, name, tmp_path):
    db.crawl(NOVEL, name, seeds=["Myriel"], strategy="bfs", max_nodes=14)
    graph = db.graph(name)
    waiting = sorted(set(db.graph(name, frontier=True).ids) - set(graph.ids), key=NOVEL.degree)
    best = f"'{waiting[-1]}' ({NOVEL.degree(waiting[-1])})"
    for words in (["centrality", name, "-m", "degree"], ["query", "hubs", "--param", f"crawl={name}"]):
        assert best in cli(*words).err
    assert db.centrality(name, "pagerank").attrs["unfetched"][0]["id"] == waiting[-1]
    assert "is partial" in cli("similar", name, "Myriel").err
    assert waiting[-1] in db.report(name, tmp_path / "r.md")["findings"][-1]
    row = db.evolution(name, name).snapshots.iloc[0]
    assert (row["edges"], row["edges"] + row["frontier_edges"]) == (graph.edge_count, db.show(name)["edges"])
    assert "among visited nodes" in cli("evolution", name, name).out


def test_steering_shows_in_the_report_the_frontier_and_the_export(db, name, tmp_path):
    db.crawl("example:lesmis", name, seeds=["Myriel"], max_nodes=3)
    db.resume(name, max_nodes=5, exclude=["Valjean"])
    assert "Valjean" not in list(db.frontier(name)["id"])
    assert list(db.annotated_graph(name, frontier=True).attributes["excluded"]) == ["Valjean"]
    assert "1 node was excluded" in db.report(name, tmp_path / "r.md")["findings"][-1]
    assert "after 3 visits; excluded: Valjean" in (tmp_path / "r.md").read_text("utf-8")


def test_an_export_has_the_stored_scores_and_the_chosen_partition(db, cli, grown, tmp_path):
    name = grown[0]
    ranks = db.centrality(name, "pagerank", save=True).set_index("id")["pagerank"]
    db.store_similarities(name)
    graph = db.annotated_graph(name, partition="leiden")
    assert graph.attributes["centrality_pagerank"] == ranks.to_dict()
    assert graph.attributes["community"] == db.partition(name, "leiden")
    assert graph.attributes["community_live"] == db.partition(name)
    stored = db.query("MATCH (a:CrawlNode {crawl: $c})-[l:LINKS_TO]-(b) RETURN a.id, b.id, l.similarity", c=name)
    assert set(zip(graph.edges(), graph.edge_scores["similarity"], strict=True)) == {
        ((a, b), score) for a, b, score in stored.itertuples(index=False) if a < b
    }
    assert "no partition 'nope'" in cli("export", name, tmp_path / "x.gml", "--partition", "nope", code=1).err


def test_a_query_takes_any_collection(db):
    for ids in ({2, 1}, range(1, 3), np.array([1, 2]), pd.Series([1, 2]), {1: 0, 2: 0}.keys(), iter((1, 2))):
        assert db.query("RETURN $rows[0].ids AS ids", rows=({"ids": ids},))["ids"][0] == [1, 2]
    for wrong in (2**64, object()):
        with pytest.raises(UsageError, match="The parameter 'x' holds"):
            db.query("RETURN $x", x=[wrong])


def test_a_query_comes_from_a_file_or_stdin_and_counts_its_changes(db, cli, name, tmp_path, monkeypatch):
    (tmp_path / "add.cypher").write_text(f"// Mine\nCREATE (:`{name}` {{key: 'Inês'}});\n", "utf-8-sig")
    assert (
        cli("query", tmp_path / "add.cypher", "--write").out
        == "Nodes created: 1, properties set: 1, labels added: 1.\n"
    )
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(f"MATCH (n:`{name}`) DELETE n".encode())))
    outcome = cli("query", "-", "--write", "--json")
    assert (outcome.json, outcome.err) == ([], "Nodes deleted: 1.\n")
    assert "no file" in cli("query", tmp_path / "absent.cypher", code=1).err


def test_own_nodes_are_joined_by_the_key_that_the_crawl_used(db, name):
    label = name.replace("-", "_")
    db.query(f"CREATE (:{label} {{mail: 'a', id: 'b'}})-[:KNOWS]->(:{label} {{mail: 'b', id: 'a'}})", write=True)
    try:
        db.crawl(f"neo4j:{label}", name, seeds=["a"], id_property="mail")
        rows = db.query("join-own-nodes", crawl=name)
    finally:
        db.query(f"MATCH (n:{label}) DETACH DELETE n", write=True)
    assert [own["mail"] for own in rows["own"]] == list(rows["id"]) == ["a", "b"]


@pytest.mark.slow
def test_an_ascii_terminal_gets_escapes_and_a_file_gets_utf_8(db):
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    for flags, expected in (([], "In\\xeas"), (["--csv"], "Inês")):
        out, err = start("query", "RETURN 'Inês' AS name", *flags, env=environment, encoding="utf-8").communicate()
        assert out.split()[-1] == expected and all(line.startswith("Using Neo4j at") for line in err.splitlines())
