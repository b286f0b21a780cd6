"""The interactive map and the methods, on crawls in memory and on stored ones."""

import json
import pickle
import re
import shlex

import networkx as nx
import pytest
from playwright.sync_api import expect

import coterie
from coterie.reports import explorer

SHOWN = "everyNode.filter(shown).map((node) => net.ids[node])"


def map_of(path):
    return json.loads(re.search(r'type="application/json">(.*?)</script>', path.read_text("utf-8"))[1])["explorer"]


@pytest.fixture(scope="module")
def run():
    club = nx.karate_club_graph()
    nx.set_node_attributes(club, {node: 20 + node for node in club}, "age")
    return coterie.crawl(club, seeds=[0], max_nodes=25, exclude=[11])


def test_a_reader_replays_the_crawl_sees_the_frontier_and_colours_by_attribute(run, tmp_path, opened):
    run.report(tmp_path / "r.html")
    page = opened(tmp_path / "r.html")
    page.check("#frontier")
    assert set(page.evaluate(SHOWN)) == {*run.order, *run.frontier} - {"11"}
    page.uncheck("#frontier")
    page.fill("#replay", "7")
    assert set(page.evaluate(SHOWN)) == set(run.order[:7])
    page.fill("#replay", "23")
    page.click("#play")
    expect(page.locator("#visits")).to_have_text("25 of 25 visits")
    page.select_option("#colour", "club")
    assert sorted(page.locator("#legend button").all_inner_texts()) == ["Mr. Hi", "Officer"]
    page.select_option("#colour", "age")
    expect(page.locator("#legend button").first).to_have_text("20 to 22")


def test_one_option_leaves_every_attribute_out(run, db, cli, name, tmp_path):
    db.crawl("example:karate", name)
    run.report(tmp_path / "run.html", attributes=False)
    cli("report", name, "--output", tmp_path / "stored.html", "--no-attributes", "--figures", tmp_path)
    run.report(tmp_path / "all.html")
    assert [path.name for path in tmp_path.iterdir() if re.search("Mr. Hi|Officer", path.read_text("utf-8"))] == [
        "all.html"
    ]


def test_an_anonymised_run_reports_no_real_id(tmp_path, monkeypatch):
    monkeypatch.setenv("COTERIE_HOME", str(tmp_path / "home"))
    coterie.crawl("example:lesmis", seeds=["Myriel"], exclude=["Javert"], anonymize=True).report(tmp_path / "r.html")
    assert not re.search("Myriel|Javert|Valjean", (tmp_path / "r.html").read_text("utf-8"))


def test_a_large_map_is_thinned_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(explorer, "NODES", 50)
    monkeypatch.setattr(explorer, "_ATTRIBUTE_BYTES", 3000)
    caves = nx.connected_caveman_graph(4, 25)
    nx.set_node_attributes(caves, {node: {"essay": f"{node} " * 99, "cave": node // 25} for node in caves})
    notes = " ".join(coterie.crawl(caves).report(tmp_path / "r.html")["left_out"])
    shown = map_of(tmp_path / "r.html")
    assert (
        "50 of 100 nodes" in notes
        and "50 of 100 nodes" in shown["caption"]
        and "too large for the page: essay" in notes
    )
    assert [column["name"] for column in shown["attributes"]] == ["cave"] and max(shown["links"]) == 49
    assert len(set(shown["partitions"][0]["of"])) == 4


def test_the_leaders_of_a_directed_crawl_are_those_that_are_linked_to(tmp_path):
    arcs = nx.DiGraph([*(("list", node) for node in "abcd"), *((node, "d") for node in "abc")])
    findings = coterie.crawl(arcs, seeds=["list"], labels="none").report(tmp_path / "r.md")["findings"]
    assert "most central is “list”" not in " ".join(findings) and "most central is “d”" in " ".join(findings)


def test_a_run_and_a_graph_plot_themselves(run, tmp_path):
    figure = pickle.loads(pickle.dumps(run)).plot(output=tmp_path / "run.svg")
    assert len(figure.named) == run.communities.count and "25 nodes" in (tmp_path / "run.svg").read_text("utf-8")
    figure = run.graph.plot(run.graph.attributes["club"], node_labels=0)
    assert sorted(text.get_text() for text in figure.axes[0].texts) == ["Mr. Hi", "Officer"]
    with pytest.raises(coterie.errors.CoterieError):
        run.graph.plot({"nobody": 1})


def test_the_python_in_the_report_repeats_the_run(run, tmp_path):
    run.report(tmp_path / "r.md")
    names = {"coterie": coterie, "source": nx.karate_club_graph()}
    exec(re.search(r"^run = .*", (tmp_path / "r.md").read_text("utf-8"), re.M)[0], names)
    assert names["run"].order == run.order


@pytest.mark.slow
def test_the_commands_in_the_report_repeat_the_crawl(db, cli, new_name, tmp_path, monkeypatch):
    name, again = new_name(), new_name()
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(nx.les_miserables_graph(), "a novel.txt", data=["weight"])
    db.crawl(
        "a novel.txt",
        name,
        seeds=["Myriel"],
        strategy="forest-fire",
        max_nodes=9,
        random_seed=3,
        weighted=False,
        exclude=["Napoleon"],
    )
    db.resume(name, seeds=["Cosette"], exclude=["Javert"], max_nodes=30)
    db.detect(name, "louvain", "mine", resolution=1.5, random_seed=2)
    db.report(name, "r.md", partitions=["mine", "live"])
    methods = (tmp_path / "r.md").read_text("utf-8").partition("## Methods")[2]
    for said in ("from 1 seed (Myriel)", "After 9 visits we added 1 seed and excluded 1 node", "30 requests"):
        assert said in methods
    assert methods.count("excluded 1 node") == 2 and "From the start we excluded 1 node." in methods
    assert methods.count("coterie resume") == 1
    assert "(Blondel et al. 2008)" in methods and "@article{louvain," in methods and str(tmp_path) not in methods
    for line in re.findall(r"^coterie (.*)", methods, re.M):
        cli(*(again if word == name else word for word in shlex.split(line)))
    first, second = map_of(tmp_path / "report.html"), db.report(name, "r.html", partitions=["mine", "live"])
    assert first == map_of(tmp_path / second["file"])
