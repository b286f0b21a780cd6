"""``import`` and ``export``, and graphs of other libraries."""

import json

import igraph
import networkx as nx
import pandas as pd
import pytest

import coterie
from coterie.convert import as_graph
from coterie.errors import InputError
from coterie.formats import read_labels
from coterie.services.exchange.labelling import labels

OVERLAP = {"Valjean": ["saints", "convicts"], "Myriel": "saints", "Javert": "police"}


@pytest.fixture(scope="module")
def crawl(db, new_name):
    graph = coterie.crawl("example:lesmis").graph.to_networkx()
    graph.nodes["Valjean"].update(score="=high", label="Jean Valjean")
    name = new_name()
    db.crawl(graph, name, seeds=["Myriel"], max_nodes=70)
    labels(db, name, OVERLAP, "my roles")
    return name


@pytest.mark.parametrize("suffix", ["graphml", "gexf", "gml", "csv", "parquet", "json", "vosviewer.json"])
def test_an_export_reads_back_with_order_scores_and_partitions(db, cli, crawl, tmp_path, suffix):
    path = tmp_path / f"out.{suffix}"
    assert cli("export", crawl, path, "--json").json["nodes"] == 70
    back = coterie.read_graph(path)
    assert back == db.graph(crawl) and back.weighted
    stored = db.query("MATCH (n:CrawlNode {crawl: $c, state: 'visited'}) RETURN n", c=crawl)["n"]
    for key in ("visit_order", "score", "community"):
        assert back.attributes[key] == {node["id"]: node[key] for node in stored}
    assert (back.attributes["attr_score"], back.attributes["label"]) == (
        {"Valjean": "=high"},
        {"Valjean": "Jean Valjean"},
    )
    assert back.attributes["group_my roles"]["Myriel"] == "saints"
    groups = read_labels(
        path.with_suffix(f".nodes.{suffix}") if suffix in ("csv", "parquet") else path, attribute="communities_my roles"
    )
    assert groups.communities() == db.partition(crawl, "my roles").communities()


def test_drawing_programs_get_the_map(db, crawl, tmp_path):
    for suffix in ("gexf", "graphml", "vosviewer.json"):
        db.export(crawl, tmp_path / f"out.{suffix}", frontier=True)
    gexf, graphml = nx.read_gexf(tmp_path / "out.gexf"), nx.read_graphml(tmp_path / "out.graphml")
    vos = json.loads((tmp_path / "out.vosviewer.json").read_text())
    items = {item["id"]: item for item in vos["network"]["items"]}
    clusters = {row["cluster"]: row["label"] for row in vos["network"]["clusters"]}
    colours = {row["cluster"]: row["color"] for row in vos["config"]["color_schemes"]["cluster_colors"]}
    names = db.describe(crawl).set_index("community")["name"]
    for node in db.query("MATCH (n:CrawlNode {crawl: $c, state: 'visited'}) RETURN n", c=crawl)["n"]:
        viz, keys, item = gexf.nodes[node["id"]]["viz"], graphml.nodes[node["id"]], items[node["id"]]
        assert viz["position"]["x"] == keys["x"] == pytest.approx(25 * node["map_x"], abs=0.01)
        assert (item["x"], item["y"], viz["size"]) == (node["map_x"], node["map_y"], keys["size"])
        assert "#{r:02X}{g:02X}{b:02X}".format(**viz["color"]) == colours[item["cluster"]]
        assert keys["community_name"] == clusters[item["cluster"]] == names[node["community"]]
    assert max(graphml, key=lambda node: graphml.nodes[node]["size"]) == "Valjean"
    assert len({(item["x"], item["y"]) for item in items.values()}) == len(gexf) > 70
    assert "x" not in coterie.read_graph(tmp_path / "out.graphml").attributes
    db.export(crawl, tmp_path / "plain.gexf", layout=False)
    assert "viz" not in (tmp_path / "plain.gexf").read_text()


def test_an_attribute_keeps_its_name_beside_the_map(db, name, tmp_path):
    attributes = {"size": {"a": "XL"}, "community_name": {"a": "mine"}}
    db.crawl(coterie.Graph.from_edges(["ab"], attributes=attributes), name)
    db.export(name, tmp_path / "out.graphml")
    back = coterie.read_graph(tmp_path / "out.graphml").attributes
    assert (back["size"], back["attr_community_name"]) == (attributes["size"], attributes["community_name"])


def test_one_community_or_the_frontier_too(db, cli, crawl, tmp_path):
    path = tmp_path / "out.json"
    cli("export", crawl, path, "--community", 0)
    assert coterie.read_graph(path) == db.graph(crawl).subgraph(db.partition(crawl).communities()[0])
    cli("export", crawl, path, "--partition", "my roles", "--community", "saints")
    assert coterie.read_graph(path).ids == ("Myriel", "Valjean")
    cli("export", crawl, path, "--frontier")
    assert coterie.read_graph(path) == db.graph(crawl, frontier=True)
    assert "no community '999'" in cli("export", crawl, path, "--community", 999, code=1).err


def test_import_says_what_it_inferred_and_takes_overrides(db, cli, name, saved):
    file = saved("who;whom;calls\nb;a;2\nb;a;3\n", "calls.csv")
    done = cli("import", file, "--name", name, "--weight", "calls", "--directed", "-o", "merge=max")
    assert done.err.count("calls.csv: semicolon-separated") == 1 and "1 repeated edge merged" in done.err
    assert db.graph(name) == coterie.Graph.from_edges([("b", "a", 3)], directed=True)


def test_a_broken_file_leaves_nothing_stored(db, cli, name, saved):
    assert "line 3" in cli("import", saved("a,b\nb,c\nc,\n"), "--name", name, code=1).err
    assert name not in set(db.list().name)


def test_igraph_graphs_and_frames_are_sources():
    frame = pd.DataFrame({"weight": [2, 3], "who": [1.0, 2.0], "whom": [2, 3]})
    assert as_graph(frame) == coterie.Graph.from_edges([(1, 2, 2), (2, 3, 3)])
    assert coterie.crawl(frame, seeds=[2], directed=True, direction="out").order == ["2", "3"]
    assert len(coterie.crawl(igraph.Graph.Famous("Zachary")).order) == 34
    matrix = pd.DataFrame([[0, 2, 0], [2, 0, 0], [0, 0, 0]], index=[*"abc"], columns=[*"abc"])
    assert as_graph(matrix) == coterie.Graph.from_edges([("a", "b", 2)], nodes="c")
    with pytest.raises(InputError, match="Row '1' of the DataFrame has no id in 'target'"):
        as_graph(pd.DataFrame({"source": ["a", "b"], "target": ["b", None]}))


@pytest.mark.parametrize("suffix", ["graphml", "gexf", "gml", "json", "csv", "txt", "parquet"])
def test_a_padded_id_is_written_unless_it_would_become_another(tmp_path, caplog, suffix):
    coterie.write_graph([("a ", "b"), ("b", "c")], tmp_path / f"x.{suffix}")
    assert coterie.read_graph(tmp_path / f"x.{suffix}").ids == ("a", "b", "c") and "'a '" in caplog.text
    with pytest.raises(coterie.CoterieError, match="another's"):
        coterie.write_graph([("a ", "b"), ("b", "a")], tmp_path / f"y.{suffix}")
