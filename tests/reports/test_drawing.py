"""The map on paper, and the layout that is stored for it."""

from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from matplotlib import font_manager
from scipy.spatial import KDTree

from coterie import Graph, Partition
from coterie.analysis.layout.places import layout
from coterie.convert import as_graph
from coterie.reports.drawing import draw_map
from coterie.reports.fonts import typeset
from coterie.store import crawls

ODD = ["<b>bold</b> &amp; $x^$", "中文 \x01 name"]


def places(db, name):
    rows = db.query("MATCH (n:CrawlNode {crawl: $c, state: 'visited'}) RETURN n.id, n.map_x, n.map_y", c=name)
    return {node: (x, y) for node, x, y in rows.dropna().itertuples(index=False)}


@pytest.fixture(scope="module")
def club(db, new_name):
    name = new_name()
    db.crawl("example:karate", name, seeds=["0"])
    return name


@pytest.mark.parametrize(("width", "room"), [(60, 4), (180, 15)])
def test_no_name_is_clipped_or_covers_another(width, room):
    graph = Graph.from_edges(nx.connected_caveman_graph(30, 5).edges)
    found = Partition.from_mapping({node: int(node) // 5 for node in graph.ids})
    titles = {number: f"a rather long name for the community {number}" for number in range(30)}
    figure = draw_map(graph, layout(graph), found.labels, titles, most_named=30, width=width)
    figure.canvas.draw()
    boxes = [text.get_bbox_patch().get_window_extent() for text in figure.axes[0].texts]
    assert len(figure.named) == 30 and len(figure.labelled) >= room
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    for box in [*boxes, figure.texts[0].get_window_extent()]:
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max)


def test_leading_nodes_are_labelled_as_far_as_asked_and_names_hide_no_node(tmp_path):
    novel = as_graph(nx.les_miserables_graph())
    assert len(novel.plot().labelled) > 60 and novel.plot(node_labels=0).labelled == ()
    figure = novel.plot(node_labels=3)
    assert set(figure.labelled) == {"Valjean", "Gavroche", "Marius"}
    axes = figure.axes[0]
    sizes = {text.get_text(): text.get_size() for text in axes.texts}
    assert sizes["Valjean"] > sizes["Marius"]
    figure.canvas.draw()
    nodes = axes.transData.transform(axes.collections[2].get_offsets())
    names = [text.get_bbox_patch().get_window_extent() for text in axes.texts if text.get_text().startswith("around")]
    assert len(names) > 3 and not any(box.count_contains(nodes) for box in names)


def test_seeds_doubts_and_gaps_are_marked(db, name, tmp_path):
    db.crawl("example:lesmis", name, seeds=["Valjean"], strategy="bfs", max_nodes=25)
    db.draw(name, tmp_path / "map.svg")
    said = " ".join(ElementTree.parse(tmp_path / "map.svg").getroot().itertext())
    assert "marks a seed" in " ".join(said.split()) and "% fetched)" in said
    assert len(db.plot(name).axes[0].collections[3].get_offsets()) == 1


def test_interchangeable_nodes_form_one_even_disc():
    points = layout(as_graph(nx.star_graph(600)))
    gaps = KDTree(points).query(points, 5)[0][1:, -1]  # Even a leaf on the rim has four others close by.
    assert np.quantile(gaps, 0.9) < 1.3 * np.quantile(gaps, 0.1) and np.hypot(*(points[0] - points.mean(axis=0))) < 1


def test_a_font_that_matplotlib_has_not_listed_is_found(monkeypatch):
    listed = font_manager.fontManager.ttflist
    special = next(
        font.fname for font in listed if font.name == "STIXGeneral" and font.style == "normal" and font.weight == 400
    )
    monkeypatch.setattr(font_manager.fontManager, "ttflist", [font for font in listed if font.name == "DejaVu Sans"])
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [special])
    assert typeset(["\U0001d49c"], any_letter=False) == (["DejaVu Sans", "STIXGeneral", "sans-serif"], ["\U0001d49c"])


@pytest.mark.parametrize(("suffix", "mark"), [("svg", b"</text>"), ("png", b"\x89PNG"), ("PDF", b"/FontFile2")])
def test_each_format_is_the_same_every_time(club, cli, db, tmp_path, suffix, mark):
    cli("draw", club, "--output", tmp_path / f"a.{suffix}")
    drawn = db.draw(club, tmp_path / f"b.{suffix}")
    assert drawn["named"] == drawn["communities"] == db.partition(club).count
    assert mark in (tmp_path / f"a.{suffix}").read_bytes() == (tmp_path / f"b.{suffix}").read_bytes()


def test_names_stay_text(db, name, tmp_path, caplog):
    db.import_graph(nx.barbell_graph(4, 0), name)
    db.labels(name, {node: ODD[node // 4] for node in range(8)}, "sides")
    db.draw(name, tmp_path / "map.svg")
    assert {ODD[0], "中文 name"} <= set(ElementTree.parse(tmp_path / "map.svg").getroot().itertext())
    assert "WARNING" not in caplog.text and db.plot(name)._repr_png_().startswith(b"\x89PNG")


def test_the_layout_is_stored_and_reused_until_the_crawl_grows(db, name, monkeypatch):
    made = []
    monkeypatch.setattr("coterie.analysis.layout.places.layout", lambda *given: made.append(given[1]) or layout(*given))
    db.crawl("example:karate", name, seeds=["0"], max_nodes=10)
    db.plot(name, random_seed=7)
    db.plot(name)
    assert made == [7] and len(places(db, name)) == 10
    db.resume(name, max_nodes=20)
    db.plot(name)
    assert made == [7, 7] and len(places(db, name)) == 20
    assert "map_x" not in db.graph(name).attributes and db.check(name)["faults"].sum() == 0


def test_a_running_crawl_is_drawn_and_not_written_to(db, name, tmp_path):
    db.crawl("example:karate", name, max_nodes=10)
    with crawls.claimed(db, name):
        assert db.draw(name, tmp_path / "map.svg")["nodes"] == 10
        assert "was running at the time" in Path(db.report(name, tmp_path / "r.md")["file"]).read_text("utf-8")
    assert not places(db, name)


def test_a_source_keeps_its_own_map_x(db, name):
    db.import_graph(Graph.from_edges(["ab", "bc"], attributes={"map_x": {"a": 99}}), name)
    db.plot(name)
    assert db.graph(name).attributes["map_x"] == {"a": 99}


@pytest.mark.parametrize(
    ("file", "words", "code", "message"),
    [
        ("m.gif", [], 2, "SVG, PNG or PDF"),
        ("m.svg", ["--partition", "x"], 1, "live"),
        ("m.svg", ["--width", "1"], 2, "50"),
    ],
)
def test_a_mistake_writes_nothing(club, cli, tmp_path, file, words, code, message):
    assert message in cli("draw", club, "--output", tmp_path / file, *words, code=code).err
    assert list(tmp_path.iterdir()) == []
