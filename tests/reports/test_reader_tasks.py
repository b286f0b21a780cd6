"""What a reader who does not program does with a report, in a real browser."""

import csv
import io

import networkx as nx
import pytest
from playwright.sync_api import expect

import coterie

LIT = "[...lit].map((node) => net.ids[node])"


@pytest.fixture(scope="module")
def papers(tmp_path_factory):
    """Six fields of two cliques each, in which later papers cite earlier ones."""
    network = nx.DiGraph()
    for node in range(144):
        field, clique = node // 24, node // 12
        network.add_node(
            f"w{node}",
            label=f"=Paper {node}",
            field=f"Field {'ABCDEF'[field]}",
            year=2000 + node % 12,
            authors=[f"Ørsted{node}, Al", "Bo Müller" if node in (3, 40) else "Cy Gum"],
            url="javascript:alert(1)" if node % 2 else f"https://example.org/{node}",
        )
        network.add_edges_from((f"w{node}", f"w{other}") for other in range(12 * clique, node))
        network.add_edges_from((f"w{node}", f"w{24 * field + (node + step) % 12}") for step in range(3 * (clique % 2)))
    network.add_edges_from((f"w{24 * field}", f"w{24 * field - 1}") for field in range(1, 6))
    path = tmp_path_factory.mktemp("papers") / "r.html"
    coterie.crawl(network, ["w0"]).report(path)
    return path


def test_a_community_opens_with_its_evidence_trust_parts_and_members(papers, opened):
    page = opened(papers)
    page.locator("#legend button", has_text="Field A").click()
    expect(page.locator("#evidence")).to_contain_text("field = Field A (24 of 24, 0% elsewhere)")
    expect(page.locator("#trust")).to_contain_text("Robust")
    page.locator("#members th button", has_text="year").click()
    expect(page.locator("#members tr").nth(1)).to_contain_text("2011")
    with page.expect_download() as saved:
        page.click("#save-members")
    rows = list(csv.DictReader(io.StringIO(saved.value.path().read_text("utf-8-sig"))))
    assert {row["id"] for row in rows} == {f"w{node}" for node in range(24)} and rows[0]["name"].startswith("'=Paper")
    assert [int(row["year"]) for row in rows] == sorted((int(row["year"]) for row in rows), reverse=True)
    page.locator("#parts button").first.click()
    expect(page.locator("#members-title")).to_contain_text("(12)")


def test_search_reaches_attributes_and_a_filter_dims_the_rest(papers, opened):
    page = opened(papers)
    page.fill("#search", "muller bo")
    page.click("text=Show all 2")
    assert sorted(page.evaluate(LIT)) == ["w3", "w40"]
    page.select_option("#filter", label="year")
    page.fill("#filter-from", "2010")
    assert set(page.evaluate(LIT)) == {f"w{node}" for node in range(144) if node % 12 >= 10}
    page.select_option("#filter", label="authors")
    page.select_option("#filter-value", "Bo Müller")
    assert sorted(page.evaluate(LIT)) == ["w3", "w40"]
    assert "authors" not in page.locator("#colour option").all_inner_texts()


def test_a_node_links_only_to_the_web_and_lists_its_arcs_apart(papers, opened):
    page = opened(papers)
    page.fill("#search", "w2")
    page.press("#search", "Enter")
    expect(page.get_by_text("Open its page")).to_have_attribute("href", "https://example.org/2")
    assert sorted(page.locator("#outgoing button").all_inner_texts()) == ["=Paper 0", "=Paper 1"]
    assert "=Paper 3" in page.locator("#incoming button").all_inner_texts()
    page.locator("#outgoing button", has_text="Paper 1").click()
    expect(page.locator("#panel")).to_contain_text("javascript:alert(1)")
    assert page.locator("a[href]:not([href^='https://'])").count() == page.locator("#panel a").count() == 0


def test_the_keyboard_is_enough(papers, opened):
    page = opened(papers)
    page.focus("#map")
    for key in ("+", "ArrowRight"):
        page.keyboard.press(key)
    assert page.evaluate("camera.scale > whole.scale && camera.x > whole.x")
    for _ in ("Replay", "its slider", "the first community"):
        page.keyboard.press("Tab")
    expect(page.locator("#legend button").first).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator("#opened")).to_be_focused()
    page.keyboard.press("Escape")
    expect(page.locator("#legend button").first).to_be_focused()
    page.focus("#search")
    page.keyboard.type("w40\n")
    expect(page.locator("#opened")).to_contain_text("Paper 40")


def test_two_fingers_zoom_and_one_picks(papers, opened):
    page = opened(papers, width=390)
    page.locator("#map").scroll_into_view_if_needed()
    x, y = page.evaluate("[screenX(xOf(net.visited - 1)), screenY(yOf(net.visited - 1))]")
    page.tap("#map", position={"x": x, "y": y})
    expect(page.locator("#opened")).to_contain_text("Paper")
    box, screen = page.locator("#map").bounding_box(), page.context.new_cdp_session(page)
    for kind, apart in (("touchStart", 20), ("touchMove", 40), ("touchMove", 60), ("touchEnd", 0)):
        fingers = [{"x": box["x"] + 170 + side * apart, "y": box["y"] + 190, "id": side + 1} for side in (-1, 1)]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers if apart else []})
    page.wait_for_function("() => camera.scale > 2 * whole.scale")
