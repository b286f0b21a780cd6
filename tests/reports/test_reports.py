"""Reports, as their readers meet them."""

import json
import re
from xml.etree import ElementTree

import networkx as nx
import pytest
from playwright.sync_api import expect

from coterie.partition import Partition
from coterie.services.naming.names import community_names
from coterie.services.reporting import report
from coterie.services.stored import StoredCrawl
from coterie.store.partitions import save_partition

ODD = ['</script><img src="x">', "<b>bold</b> &amp; $x^$ %{y}", "<!-- a|b *c*"]


def data_of(path):
    return json.loads(re.search(r'type="application/json">(.*?)</script>', path.read_text("utf-8"))[1])


@pytest.fixture(scope="module")
def novel(db, new_name, tmp_path_factory):
    name, path = new_name(), tmp_path_factory.mktemp("report") / "novel.html"
    db.crawl("example:lesmis", name, seeds=["Valjean"])
    db.detect(name, "walktrap")
    report(db, name, path)
    return name, path


def test_a_reader_clicks_searches_switches_and_saves(db, novel, opened):
    name, path = novel
    page, second = opened(path), db.communities(name).to_dict("records")[1]
    expect(page.locator("#findings")).to_contain_text(f"77 nodes into {db.partition(name).count} communities")
    expect(page.locator("#making")).to_contain_text("Valjean")
    titles = community_names(StoredCrawl(db, name), "live")
    assert sorted(page.evaluate("state.named")) == sorted(titles.values())
    page.locator("#legend button").nth(1).click()
    expect(page.locator("#opened")).to_have_text(titles[second["community"]])
    expect(page.locator("#measures")).to_contain_text(f"{second['inner_links']} links inside")
    assert page.evaluate("lit.size") == second["size"]
    page.fill("#search", "myri")
    page.press("#search", "Enter")
    expect(page.locator("#opened")).to_have_text("Myriel")
    expect(page.locator("#neighbours li")).to_have_count(10)
    page.select_option("#colour", "walktrap")
    page.click("#whole")
    expect(page.locator("#legend li")).to_have_count(db.partition(name, "walktrap").count)
    page.click("#closer")
    x, y = page.evaluate("[screenX(xOf(net.visited - 1)), screenY(yOf(net.visited - 1))]")
    page.click("#map", position={"x": x, "y": y})
    expect(page.locator("#opened")).to_have_text("Valjean")
    with page.expect_download() as saved:
        page.click("#save-map")
    assert saved.value.path().read_bytes().startswith(b"\x89PNG")
    page.get_by_text("How the crawl went").click()
    for button, start in (("SVG", b"<svg"), ("PNG", b"\x89PNG")):
        with page.expect_download() as saved:
            page.locator("figure:has(#score)").get_by_text(button).click()
        assert saved.value.path().read_bytes().startswith(start)


def test_charts_come_folded_where_they_have_data_and_the_page_fits_every_screen(novel, opened):
    for width in (375, 1366):
        page = opened(novel[1], width=width)
        shown = page.evaluate("[...document.querySelectorAll('details:not([open]) .plot')].map(({ id }) => id)")
        assert sorted(shown) == ["cost", "degrees", "dendrogram-2", "growth", "score"]
        page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
        expect(page.locator("#score svg")).to_contain_text("visit order")
        assert page.evaluate("document.documentElement.scrollWidth") == width
    assert page.evaluate("[...document.querySelectorAll('main .scroll')].every((e) => e.scrollWidth <= e.clientWidth)")
    assert {"live", "modularity", "NMI"} <= set(page.locator("#terms dt").all_inner_texts())
    assert novel[1].stat().st_size < 300_000


@pytest.mark.slow
def test_names_stay_text_everywhere(db, name, tmp_path, opened):
    name += ODD[0]
    network = nx.complete_graph(ODD)
    nx.set_node_attributes(network, ODD[0], ODD[1])
    db.crawl(network, name, seeds=ODD)
    db.detect(name, "walktrap", ODD[1])
    report(db, name, tmp_path / "odd.html")
    page = opened(tmp_path / "odd.html")
    assert page.inner_text("h1") == name and page.locator("img").count() == 0
    page.locator("#legend button").first.click()
    assert sorted(page.locator("#central button").all_inner_texts()) == sorted(ODD)
    page.locator("#central button").first.click()
    assert page.locator("#panel dd").last.inner_text() == ODD[0] and page.locator("img, #panel b").count() == 0
    assert any(ODD[1] in text for text in page.locator(".plot text").all_text_contents())
    report(db, name, tmp_path / "odd.md", figures=tmp_path)
    assert r"\<!-- a\|b \*c\*" in (tmp_path / "odd.md").read_text("utf-8")
    assert ODD[1] in ElementTree.parse(tmp_path / "sizes.svg").getroot().itertext()


@pytest.mark.parametrize("strategy", ["mfc", "bfs"])
def test_the_curves_are_those_of_the_crawl(db, name, tmp_path, strategy, monkeypatch):
    documents = []
    monkeypatch.setattr("coterie.reports.pages.html", lambda document: documents.append(document) or "")
    whole = nx.florentine_families_graph()
    db.crawl(whole, name, strategy=strategy, max_nodes=10)
    order = list(db.query("visit-order", crawl=name)["id"])
    assert "partial" in report(db, name, tmp_path / "r.html")["findings"][-1]
    curves = {figure.name: figure.series for figure in documents[0].figures}
    scores = [len(set(whole[node]) & set(order[:at])) / whole.degree(node) for at, node in enumerate(order)]
    assert curves["score"][0].y[1:] == pytest.approx(scores[1:])
    assert curves["growth"][1].y == [len(nx.node_boundary(whole, order[: at + 1])) for at in range(10)]


def test_an_import_without_partitions_is_summarised_and_gains_none(db, name, tmp_path):
    db.import_graph(nx.caveman_graph(70, 3), name)
    written = report(db, name, tmp_path / "r.html")
    assert "the 60 largest of 70 communities" in written["left_out"][0]
    assert len(data_of(tmp_path / "r.html")["explorer"]["ids"]) == 210
    assert db.show(name)["partitions"] == []


def test_overlapping_groups_that_leave_nodes_out(db, name, tmp_path, opened):
    db.crawl(nx.path_graph("abcdef"), name)
    save_partition(db, name, "groups", Partition.from_groups([set("abc"), set("cd"), set("c")]), "labels", {})
    report(db, name, tmp_path / "r.html", partitions=["groups", "live"])
    page = opened(tmp_path / "r.html")
    expect(page.locator("#legend li")).to_have_text([re.compile(f"{size}$") for size in (3, 2, 1)])
    page.fill("#search", "f")
    page.press("#search", "Enter")
    expect(page.locator("#panel")).to_contain_text("in no community")


def test_one_node_makes_a_report(db, name, tmp_path, opened):
    db.crawl("example:karate", name, max_nodes=1)
    report(db, name, tmp_path / "r.html", figures=tmp_path)
    expect(opened(tmp_path / "r.html").locator("#findings")).to_contain_text("1 node into 1 community.")


def test_markdown_has_tables_and_links_its_pictures(novel, cli, tmp_path):
    cli("report", novel[0], "--output", tmp_path / "r.md", "--figures", tmp_path / "a b", "--figure-format", "png")
    text = (tmp_path / "r.md").read_text("utf-8")
    assert "| partition | communities |" in text and "(a%20b/score.png)" in text and "(a%20b/map.png)" in text
    assert (tmp_path / "a b" / "score.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("file", "words", "code", "message"),
    [("r.pdf", [], 2, ".html or .md"), ("no/r.html", [], 1, "folder"), ("r.html", ["--partition", "x"], 1, "walktrap")],
)
def test_a_mistake_writes_nothing(novel, cli, tmp_path, file, words, code, message):
    assert message in cli("report", novel[0], "--output", tmp_path / file, *words, code=code).err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_enron_stays_small_and_says_what_it_left_out(db, name, shared, tmp_path, opened):
    db.import_graph(shared / "data" / "email-Enron.txt.gz", name)
    assert report(db, name, tmp_path / "r.html")["bytes"] < 10_000_000
    page = opened(tmp_path / "r.html")
    expect(page.locator("#left-out")).to_contain_text("30,000 of 36,692 nodes")
    page.fill("#search", "5038")
    page.press("#search", "Enter")
    expect(page.locator("#panel dd").first).to_have_text("1,383")
