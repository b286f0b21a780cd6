"""The analysis commands on stored crawls. What Cypher computes must equal what memory does."""

import networkx as nx
import pytest

from coterie.analysis import bibliometric, measures
from coterie.analysis.centralities import CENTRALITIES
from coterie.analysis.detectors import DETECTORS, detect
from coterie.analysis.drops import centrality_drop
from coterie.graph import Graph
from coterie.partition import Partition
from coterie.services.measuring import ranking
from coterie.services.partitions import comparing, detecting
from coterie.store.partitions import save_partition


@pytest.fixture(scope="module")
def club(db, new_name):
    """The karate club, crawled in part, with its real split as a partition of all the nodes seen."""
    name = new_name()
    db.crawl("example:karate", name, seeds=["0"], max_nodes=24)
    sides = db.graph(name, frontier=True).ids
    truth = Partition.from_mapping({node: nx.karate_club_graph().nodes[int(node)]["club"] for node in sides})
    save_partition(db, name, "club", truth, "labels", {})
    return name


@pytest.fixture(scope="module")
def citations(db, new_name):
    name = new_name()
    db.crawl(nx.gnm_random_graph(30, 170, seed=1, directed=True), name, seeds=["0"], max_nodes=20)
    return name


def test_detect_stores_what_memory_finds_with_its_parameters(db, cli, club):
    record = cli(
        "detect", club, "-m", "walktrap", "-k", 3, "-o", "steps=3", "--random-seed", 5, "--as", "w", "--json"
    ).json
    graph, stored = db.graph(club), db.partition(club, "w")
    expected = detect(graph, "walktrap", k=3, steps=3)
    assert (stored, stored.details) == (expected, expected.details)
    assert (record["nodes"], record["communities"], record["modularity"]) == (24, 3, measures.modularity(graph, stored))
    listed = {row["name"]: row for row in db.show(club)["partitions"]}["w"]
    assert listed["parameters"] == {"k": 3, "steps": 3, "random_seed": 5, "frontier": False, "weighted": graph.weighted}
    assert f"coterie communities {club} w --frontier" in cli("detect", club, "--as", "w", "--frontier").out
    assert len(db.partition(club, "w")) == len(db.graph(club, frontier=True)) > 24


def test_overlap_can_be_queried(db, name):
    db.import_graph(nx.compose(nx.complete_graph(range(7)), nx.complete_graph(range(6, 11))), name)
    detecting.detect(db, name, "bkn", k=2)
    cypher = """MATCH (:CrawlNode {crawl: $c, id: '6'})-[m:MEMBER_OF]->(c {partition: 'bkn'})
        RETURN m.share AS share, m.main AS main ORDER BY c.number"""
    rows = db.query(cypher, c=name)
    assert (rows["share"].round(2).tolist(), rows["main"].tolist()) == ([0.6, 0.4], [True, False])


def test_detect_says_what_it_ignores_and_its_help_names_every_method(cli, citations):
    assert "ignores the edges' direction" in cli("detect", citations, "-m", "lpa").err
    text = cli("detect", "--help").out
    assert [method for method in DETECTORS.names() if method not in text] == []


@pytest.mark.parametrize("frontier", [False, True])
def test_compare_in_cypher_equals_compare_in_memory(db, club, frontier):
    detecting.detect(db, club, "bkn", k=3, frontier=True)
    nodes = db.graph(club, frontier=frontier)
    loaded = {name: db.partition(club, name).restricted(nodes) for name in ("live", "bkn", "club")}
    assert max(map(len, loaded["bkn"].shares.values())) > 1
    rows = comparing.compare(db, club, *loaded, baselines=False, frontier=frontier).to_dict("records")
    assert len(rows) == 3
    for row in rows:
        expected = measures.compare(loaded[row["first"]], loaded[row["second"]])
        assert {key: row[key] for key in expected} == pytest.approx(expected)
    assert rows[0]["coverage"] == 24 / len(nodes)
    matches = comparing.best_matches(db, club, "bkn", "club", frontier=frontier)
    assert matches["name"].all()
    assert matches.drop(columns="name").to_dict("records") == measures.best_matches(loaded["bkn"], loaded["club"])


def test_compare_prints_a_table_a_matrix_or_the_matches(db, cli, club):
    rows = cli("compare", club, "live", "club", "--json").json
    assert [row["baseline"] for row in rows] == [None, "shuffled", "one-cluster"]
    assert rows[0]["nmi"] > rows[1]["nmi"] >= rows[2]["nmi"] == 0
    assert "live against club, on 24 shared nodes (100.0%)" in cli("compare", club, "live", "club").out
    matrix = cli("compare", club, "live", "club", "--matrix", "acp", "--json").json
    assert list(matrix) == ["live", "club", "~shuffled", "~one-cluster"]
    assert matrix["live"] == {"live": 1, "club": rows[0]["acp"]}
    assert matrix["club"]["live"] == cli("compare", club, "club", "live", "--json").json[0]["acp"]
    assert "~one-cluster" in cli("compare", club, "live", "club", "--matrix", "nmi").out
    assert "jaccard" in cli("compare", club, "live", "club", "--matches").out


def test_communities_are_scored_on_the_visited_nodes(db, cli, club):
    found, graph = cli("communities", club, "club", "--json").json, db.graph(club)
    assert found["modularity"] == pytest.approx(measures.modularity(graph, db.partition(club, "club")))
    assert {row["name"] for row in found["rows"]} == {"Mr. Hi", "Officer"}
    assert sum(row["size"] for row in found["rows"]) == 24
    assert sum(row["inner_links"] for row in found["rows"]) == pytest.approx(found["p_in"] * graph.edge_count)
    assert "more (--limit)" in cli("communities", club, "--limit", 1).out
    assert db.partition_quality(club, frontier=True)["coverage"] < 1


@pytest.mark.parametrize("frontier", [False, True])
def test_similar_in_cypher_equals_similar_in_memory(db, club, citations, frontier):
    for name, kind in [(club, "bibliometric"), *((citations, kind) for kind in bibliometric.KINDS)]:
        graph = db.graph(name, frontier=frontier)
        for node in graph.ids[::6]:
            rows = ranking.similar(db, name, node, kind=kind, limit=15, frontier=frontier).drop(columns="label")
            assert rows.to_dict("records") == bibliometric.similar(graph, node, kind=kind, limit=15)


def test_edge_scores_are_stored_on_every_arc_and_leave_none_stale(db, cli, citations):
    assert cli("similar", citations, "--store", "--frontier", "--json").json["edges"] > 0
    assert len(cli("similar", citations, "0", "--store", "--limit", 3, "--json").json) == 3
    rows = cli("centrality", citations, "--edges", "-m", "information", "--store", "--json").json
    graph = db.graph(citations)
    scores = zip(bibliometric.edge_similarities(graph), centrality_drop(graph, "information"), strict=True)
    expected = dict(zip(graph.undirected().edges(), scores, strict=True))
    cypher = """MATCH (a:CrawlNode {crawl: $c})-[l:LINKS_TO]->(b) WHERE l.similarity IS NOT NULL
        RETURN a.id, b.id, l.similarity, l.drop_information"""
    stored = {(a, b): (s, drop) for a, b, s, drop in db.query(cypher, c=citations).itertuples(index=False)}
    assert stored == {edge: expected[tuple(sorted(edge))] for edge in graph.edges()}
    assert rows[0]["drop_information"] == max(drop for _, drop in expected.values())


def test_stored_centralities_and_a_sources_attributes_keep_apart(db, cli, name):
    attributes = {f"centrality_{measure}": {"b": "mine"} for measure in CENTRALITIES} | {"label": {"b": "Bee"}}
    db.import_graph(Graph.from_edges(["ab", "bc"], attributes=attributes), name)
    top = cli("centrality", name, "--store", "--limit", 1, "--json").json
    assert [(row["id"], row["label"], row["betweenness"]) for row in top] == [("b", "Bee", 1)]
    stored = db.query("MATCH (n:CrawlNode {crawl: $c}) RETURN n.centrality_degree AS d ORDER BY n.id", c=name)
    assert stored["d"].tolist() == [0.5, 1, 0.5]
    assert db.graph(name).attributes == attributes
    assert cli("similar", name, "Bee").out == cli("similar", name, "b").out


def test_a_crawl_without_edges_can_be_analysed(db, cli, name):
    db.crawl("example:karate", name, seeds=["0"], max_nodes=1)
    assert cli("detect", name, "--json").json["communities"] == 1
    assert cli("compare", name, "live", "leiden", "--json").json[0]["nmi"] == 1
    assert cli("communities", name, "--json").json["rows"][0]["conductance"] is None
    assert cli("similar", name, "0", "--json").json == cli("centrality", name, "--edges", "--json").json == []
    assert cli("centrality", name, "--json").json[0]["degree"] == 0
    assert "--frontier" in cli("similar", name, "1", code=1).err


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        (["detect", "-m", "best"], 2, "Choose from: leiden, consensus, louvain"),
        (["detect", "-o", "name=x"], 2, "Its options are: resolution"),
        (["detect", "--as", "live"], 2, "Choose another"),
        (["compare", "live", "clubs"], 1, "It has: "),
        (["compare", "live"], 2, "at least two"),
        (["compare", "live", "club", "--matrix", "best"], 2, "one of nmi, ami"),
        (["communities", "nothing"], 1, "club"),
        (["similar"], 2, "--store"),
        (["similar", "00"], 1, "has no node '00'"),
        (["similar", "0", "--kind", "coupling"], 2, "needs a directed graph"),
        (["centrality", "-m", "fame"], 2, "one of degree, closeness"),
        (["centrality", "--edges", "-m", "degree"], 2, "cannot tell edges apart"),
        (["centrality", "--coordinates", "x,y"], 1, "attribute 'x'"),
    ],
)
def test_mistakes_are_explained(cli, club, words, code, message):
    assert message in cli(words[0], club, *words[1:], code=code).err
