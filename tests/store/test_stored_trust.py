"""Are they real, do I have all of it, what is inside, and how did it change: on stored crawls."""

import networkx as nx
import pytest

import coterie
from analysis.test_trust import nested
from coterie.services.trust import testing
from stored import snapshot

TOWNS = nested()
STORED = """MATCH (c:CrawlCommunity {crawl: $c, partition: $p})
RETURN c.number AS community, c.stability AS stability, c.verdict AS verdict ORDER BY c.size DESC, community"""
INSIDE = """MATCH (part {crawl: $c})-[:INSIDE]->(whole)
RETURN part.partition AS part, whole.partition AS whole, sum(part.size) AS nodes ORDER BY part"""


@pytest.fixture
def towns(db, name):
    db.import_graph(TOWNS, name)
    db.detect(name)
    return name


def test_the_verdicts_are_those_in_memory_and_are_stored(db, cli, towns):
    said = cli("robustness", towns, "--json").json
    expected = coterie.robustness(TOWNS, db.partition(towns))
    assert [{key: row[key] for key in expected} for row in said["rows"]] == expected.to_dict("records")
    assert said["modularity"] > 0.7 and said["modularity_by_chance"] == expected.attrs["modularity_by_chance"] < 0.25
    assert db.query(STORED, c=towns, p="leiden").equals(expected.drop(columns="size"))
    shares = db.query("MATCH ({crawl: $c})-[m:MEMBER_OF]->() RETURN m.stability AS share", c=towns).share
    assert sorted(shares) == db.robustness(towns, members=True)["stability"].tolist()


def test_a_large_crawl_claims_nothing_until_it_is_tested_and_after_it_changed(db, cli, towns, monkeypatch, tmp_path):
    def claims():
        findings = " ".join(db.report(towns, tmp_path / "r.md")["findings"])
        tested = "robust communities" in findings
        assert tested != (f"coterie robustness {towns} --partition leiden" in findings)
        assert tested == ("10 shuffles" in (tmp_path / "r.md").read_text("utf-8"))
        assert tested != ("coterie robustness" in cli("communities", towns).out)
        return tested

    monkeypatch.setattr(testing, "MOST_UNASKED", 10)
    assert not claims()
    db.robustness(towns)
    assert claims()
    db.query("MATCH (:CrawlNode {crawl: $c})-[l:LINKS_TO]->() WITH l LIMIT 1 DELETE l", c=towns, write=True)
    assert not claims()


def test_a_random_graph_is_called_chance_everywhere(db, name, tmp_path):
    db.import_graph(nx.gnm_random_graph(300, 900, seed=1), name)
    assert set(db.communities(name)["verdict"]) == {"chance"}
    assert "No community stands out" in db.report(name, tmp_path / "r.html")["findings"][1]
    db.draw(name, tmp_path / "map.svg")
    assert "stroke-dasharray" in (tmp_path / "map.svg").read_text("utf-8")


def test_a_resumed_crawl_drops_its_old_verdicts(db, name):
    db.crawl(TOWNS, name, [0], max_nodes=60)
    db.robustness(name)
    db.resume(name, source=TOWNS, max_nodes=100)
    assert db.query(STORED, c=name, p="live").verdict.isna().all()
    assert db.communities(name)["verdict"].notna().all()


@pytest.mark.parametrize("direction", ["both", "out"])
def test_fetched_is_the_share_of_links_to_visited_nodes(db, name, tmp_path, direction):
    db.crawl(nx.DiGraph(TOWNS), name, [0], "bfs", max_nodes=60, direction=direction)
    seen, visited = db.graph(name, frontier=True).to_networkx(), set(db.graph(name).ids)
    expected = {}
    for number, members in db.partition(name).communities().items():
        ends = [other for node in members for other in nx.all_neighbors(seen, node)]
        expected[number] = sum(other in visited for other in ends) / len(ends)
    for rows in (db.communities(name), db.describe(name), db.robustness(name), db.query("sizes", crawl=name)):
        assert rows.set_index("community")["fetched"].to_dict() == pytest.approx(expected)
    db.report(name, tmp_path / "r.md")
    assert "| most lacks |" in (tmp_path / "r.md").read_text("utf-8")


@pytest.mark.parametrize(("degrees", "reading"), [("free", "a fragment"), ("unknown", "an unknown part")])
def test_running_out_of_references_is_not_having_it_all(db, name, degrees, reading):
    citations = nx.DiGraph((later, earlier) for later in range(30) for earlier in range(later))
    db.crawl(citations, name, [7], "bfs", direction="out", degrees=degrees)
    rows = db.communities(name)
    assert set(rows["fetched"]) == {1} and set(rows["at_hand"]) == {reading}


@pytest.mark.parametrize("strategy", ["bfs", "mfc"])
def test_a_budget_goes_to_one_community_and_the_crawl_replays(db, cli, new_name, tmp_path, strategy):
    coterie.write_graph(TOWNS, file := tmp_path / "towns.graphml")
    plain, steered, paused = (db.crawl(file, new_name(), [0, 1, 2, 99], strategy, max_nodes=12)["name"] for _ in "123")
    number = db.partition(steered)["99"]
    assert "how much to spend" in cli("resume", steered, "--community", number, code=2).err
    db.resume(plain, max_nodes=40)
    cli("resume", steered, "--community", number, "--max-nodes", 40)

    def in_town(name):
        return sum(int(node) // 36 == 2 for node in db.graph(name).ids)

    assert in_town(steered) >= 28 > in_town(plain)
    db.resume(paused, community=number, max_nodes=25)
    db.query("MATCH (c:Crawl {name: $c}) SET c.status = 'paused', c.stop_reason = 'quota'", c=paused, write=True)
    db.resume(paused, max_nodes=40)
    assert snapshot(db, paused)["nodes"] == snapshot(db, steered)["nodes"]
    assert db.resume(steered, max_nodes=999)["visited"] == 144
    assert [turn.get("finishing") for turn in db.show(steered)["steering"]] == [
        {"community": number, "partition": "live"},
        None,
    ]
    assert not db.check(steered, repair=True).faults.any()


def test_parts_are_linked_to_their_parents_while_they_lie_in_them(db, cli, towns):
    cli("detect", towns, "--inside", "leiden")
    cli("detect", towns, "--inside", "leiden-parts", "--community", 0, "--as", "deep")
    links = [["deep", "leiden-parts", 12], ["leiden-parts", "leiden", 144]]
    assert db.query(INSIDE, c=towns).values.tolist() == links
    assert db.communities(towns).attrs["quality"]["partition"] == "leiden"
    parts = db.query("parts", crawl=towns, community="Oslo").query("level == 1")
    assert sorted(name.partition(":")[0] for name in parts["name"]) == ["chess", "choir", "rowing"]
    assert set(db.robustness(towns, "leiden-parts")["verdict"]) == {"robust"}
    db.detect(towns, random_seed=5)
    assert db.query(INSIDE, c=towns).values.tolist() == links
    db.detect(towns, resolution=99)
    assert db.query(INSIDE, c=towns).values.tolist() == links[:1]
    assert "--inside" in cli("detect", towns, "--community", 0, code=2).err
    assert "another name" in cli("detect", towns, "--inside", "leiden", "--as", "leiden", code=2).err


@pytest.mark.parametrize(
    ("flags", "nodes"),
    [
        (["--community", "Oslo"], 36),
        (["--where", "club == 'chess'"], 48),
        (["--community", "Oslo", "--where", "club != 'chess' AND degree > 0"], 24),
    ],
)
def test_one_mechanism_narrows_five_commands(db, cli, towns, tmp_path, flags, nodes):
    layout = db.draw(towns, tmp_path / "whole.svg") and (tmp_path / "whole.svg").read_bytes()
    assert cli("stats", towns, *flags, "--json").json["nodes"] == nodes
    assert len(cli("centrality", towns, *flags, "--json").json) == nodes
    assert cli("export", towns, tmp_path / "x.gexf", *flags, "--json").json["nodes"] == nodes
    drawn = cli("draw", towns, "--output", tmp_path / "x.svg", *flags, "--json").json
    assert drawn["nodes"] == nodes and drawn["communities"] == nodes // 12
    findings = cli("report", towns, "--output", tmp_path / "x.html", *flags, "--json").json["findings"]
    assert f"puts {nodes} nodes" in findings[0] and any("shows only" in finding for finding in findings)
    db.draw(towns, tmp_path / "whole.svg")
    assert (tmp_path / "whole.svg").read_bytes() == layout


def test_a_community_is_drawn_by_its_stored_parts(db, cli, towns, tmp_path):
    db.detect(towns, inside="leiden")
    assert db.draw(towns, tmp_path / "x.svg", community="Oslo")["partition"] == "leiden-parts"
    assert "Did you mean 'club'" in cli("stats", towns, "--where", "clubb == 1", code=2).err
    assert "has none of" in cli("stats", towns, "--where", "club == 'darts'", code=1).err


def generations():
    """Three fields over two periods, of which the last splits. Papers also link back within their field."""
    groups = [(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (2, 1), (2, 1)]
    chances = [[0.1 if x[0] == y[0] and x != y else 0.004 for x in groups] for y in groups]
    for at in range(len(groups)):
        chances[at][at] = 0.4
    graph = nx.Graph(nx.stochastic_block_model([30] * len(groups), chances, seed=1).edges)
    for node in graph:
        topic = ["maps", "graphs", "volumes", "maps", "graphs", "surfaces", "flows"][node // 30]
        graph.nodes[node].update(year=2000 + 5 * groups[node // 30][1] + node % 5, topic=topic)
    return graph


def test_slices_of_one_crawl_flow_into_each_other(db, cli, name, tmp_path):
    db.import_graph(generations(), name)
    said = cli("evolution", name, "--by", "year", "--window", 5, "--report", tmp_path / "r.html", "--json").json
    assert [(row["start"], row["end"], row["nodes"]) for row in said["snapshots"]] == [
        (2000, 2005, 90),
        (2005, 2010, 120),
    ]
    assert sorted((row["event"], row["name_before"], row["name_after"], row["real"]) for row in said["events"]) == [
        ("continued", "graphs", "graphs", True),
        ("continued", "maps", "maps", True),
        ("split", "volumes", "flows", True),
        ("split", "volumes", "surfaces", True),
    ]
    page = (tmp_path / "r.html").read_text("utf-8")
    assert "“volumes” split into" in page and ">surfaces<" in page
    assert db.evolution(name, by="year", window="5y", cumulative=True).snapshots["nodes"].tolist() == [90, 210]
    assert "Did you mean 'year'" in cli("evolution", name, "--by", "yeer", "--window", 5, code=2).err
    assert "must hold numbers" in cli("evolution", name, "--by", "topic", "--window", 5, code=1).err
    assert "not dates" in cli("evolution", name, "--by", "year", "--window", "30d", code=2).err


def test_no_split_or_merger_of_a_random_graph_is_real(db, name):
    graph = nx.gnm_random_graph(400, 1600, seed=1)
    nx.set_node_attributes(graph, {node: f"20{10 + node % 4}-06-01" for node in graph}, "day")
    db.import_graph(graph, name)
    found = db.evolution(name, by="day", window="1y", cumulative=True, threshold=0.2)
    assert found.events["event"].isin(["split", "merged"]).any() and not found.events["real"].any()
