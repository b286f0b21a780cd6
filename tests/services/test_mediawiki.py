"""The source `wikipedia` against MediaWiki itself, from Debian's package."""

import os
from collections import Counter
from contextlib import contextmanager
from types import SimpleNamespace
from xml.sax.saxutils import escape

import networkx as nx
import pytest

import coterie
from coterie.errors import NotFoundError, SourceError
from services.expected import DIRECTIONS, crawlable, links, stored
from services.running import QUICK, debian, free_port, listens, run, serving

WIKI = "/usr/share/mediawiki"
ODD = ["Café & crème", "C++", "AC/DC", "What?", "東京", "O'Brien (1%)"]
TITLES = [*ODD, *(f"Article {number}" for number in range(14))]
LEAVES = [f"Leaf {number:03}" for number in range(622)]
BOXED = ["Article 1", "Article 2"]
SHORT_DESCRIPTIONS = """
$wgHooks['ParserFirstCallInit'][] = static function ( $parser ) {
    $parser->setHook( 'short', static function ( $text, $_, $parser ) {
        $parser->getOutput()->setPageProperty( 'wikibase-shortdesc', $text );
        return '';
    } );
};
"""
"""Sets the page property that Wikipedia's extension for short descriptions sets."""


def known_wiki():
    """Return the pages, the links in the articles' own text with their counts, and all their links."""
    random = nx.gnp_random_graph(len(TITLES), 0.2, seed=3, directed=True)
    random.add_edges_from(link for n in range(len(TITLES) - 1) for link in [(n, n + 1), (n + 1, n)])
    written = nx.relabel_nodes(random, dict(enumerate(TITLES)))
    pages = {"Template:Box": " ".join(f"[[{title}]]" for title in BOXED), "Category:Odd": "See [[Article 9]]."}
    for number, title in enumerate(TITLES):
        # A redirect's page can hold further links, which are no links to its target.
        pages[f"Alias of {title}"] = f"#REDIRECT [[{title}]]\n[[Article 7]]"
        pages[f"Old alias of {title}"] = f"#REDIRECT [[Alias of {title}]]"
        text = [f"<short>About {number}</short> [[Unwritten]] [[Talk:Article 1]] <!-- [[Article 5]] --> [[{title}]]"]
        for place, other in enumerate(written[title]):
            spelt = other[0].lower() + other[1:].replace(" ", "_")
            forms = [f"[[{other}]]", f"[[Alias of {other}|it]]", f"[[Old alias of {other}]]", f"[[{spelt}#Life|x]]"]
            chosen = [forms[(number + place + more) % 4] for more in range(1 + place % 2)]
            written[title][other]["weight"] = len(chosen)
            text += chosen
        text += ["{{Box}}"] * (number % 3 == 0) + ["[[Category:Odd]] [[Category:No page]]"] * (title in ODD)
        pages[title] = " ".join(text)
    every = nx.DiGraph(written.edges)
    every.add_edges_from((title, other) for title in TITLES[::3] for other in BOXED if other != title)
    pages["Hub"] = " ".join(f"[[{leaf}]]" for leaf in LEAVES)
    pages["Small hub"] = " ".join(f"[[{leaf}]]" for leaf in LEAVES[:300])
    pages |= dict.fromkeys(LEAVES, "[[Sink]] [[Category:Leaves]] [[Category:Green]]") | {"Sink": "The end."}
    return pages, written, every


PAGES, WRITTEN, EVERY = known_wiki()


@contextmanager
def mediawiki(folder, pages, language="en"):
    """Install a wiki with these pages in `folder`, and serve it."""
    debian("mediawiki", "php-sqlite3", "php-cli")
    port = free_port()
    url, settings = f"http://127.0.0.1:{port}", folder / "LocalSettings.php"
    environment = os.environ | {"MW_CONFIG_FILE": str(settings)}

    def maintain(script, *words, **options):
        return run("php", f"{WIKI}/maintenance/{script}.php", *words, env=environment, **options)

    def edit(title, text):
        maintain("edit", title, input=text)
        maintain("runJobs")

    where = ["--dbtype", "sqlite", "--dbpath", folder, "--confpath", folder, "--server", url, "--scriptpath", ""]
    maintain("install", *where, "--lang", language, "--pass", "only-for-these-tests", "Known", "Admin")
    quiet = "$wgPingback = $wgUseInstantCommons = false; $wgJobRunRate = 0;"
    settings.write_text(f"{settings.read_text()}\n{quiet}\n{SHORT_DESCRIPTIONS}")
    page = "<page><title>{}</title><revision><timestamp>2020-01-01T00:00:00Z</timestamp><contributor><ip>127.0.0.1</ip>"
    page += "</contributor><text>{}</text></revision></page>"
    dump = "".join(page.format(escape(title), escape(text)) for title, text in pages.items())
    maintain("importDump", input=f'<mediawiki version="0.10">{dump}</mediawiki>')
    maintain("runJobs")
    words = ["php", "-d", "opcache.enable_cli=1", "-S", f"127.0.0.1:{port}", "-t", WIKI]
    with serving(words, lambda: listens(port), folder / "log", env=environment):
        yield SimpleNamespace(url=url, options={**QUICK, "base_url": f"{url}/api.php"}, edit=edit, maintain=maintain)


@pytest.fixture(scope="module")
def wiki(tmp_path_factory):
    with mediawiki(tmp_path_factory.mktemp("mediawiki"), PAGES) as served:
        yield served


@pytest.mark.parametrize("direction", DIRECTIONS)
def test_each_direction_is_stored_edge_for_edge(db, name, wiki, direction):
    record = db.crawl("wikipedia", name, [TITLES[0]], direction=direction, **wiki.options)
    graph = stored(db, name)
    assert (record["stop_reason"], record["unavailable"]) == ("exhausted", {})
    assert links(graph, direction) == crawlable(EVERY, TITLES[0], direction)
    for number, title in enumerate(TITLES):
        assert graph.nodes[title]["description"] == f"About {number}"
        assert graph.nodes[title].get("categories") == (["No page", "Odd"] if title in ODD else None)
    if direction == "out":
        assert record["requests"] == 1 + len(TITLES)


def test_links_in_the_text_are_counted_without_the_boxes(db, name, wiki):
    db.crawl("wikipedia", name, [TITLES[0]], links="text", **wiki.options)
    assert EVERY.size() > WRITTEN.size()
    assert sorted(stored(db, name).edges(data="weight")) == sorted(WRITTEN.edges(data="weight"))


def test_links_in_a_long_text_are_counted_over_all_pages_of_its_list(wiki):
    run = coterie.crawl("wikipedia", ["Hub"], links="text", max_nodes=1, **wiki.options)
    assert (len(run.frontier), run.requests) == (len(LEAVES), 5)


@pytest.mark.parametrize(
    ("language", "seed", "start", "text", "redirects", "expected"),
    [
        (
            "tr",
            "istanbul",
            "İstanbul",
            "[[il]] [[il|iller]] [[ıl]] [[ilçe]] [[izmir]] [[ısı]] [[imparator]] [[ilk]] [[ılk]] [[Kategori:Yer]]",
            {"İmparator": "Kral"},
            {"İl": 2, "Il": 1, "İlçe": 1, "İzmir": 1, "Isı": 1, "Ilk": 1, "Kral": 1},
        ),
        (
            "zh",
            "亞洲",
            "亚洲",
            "[[中國]] [[中国]] [[韩国]] [[日本]] [[漢城]] [[無此頁]]",
            {"汉城": "首尔"},
            {"中国": 2, "韓國": 1, "日本": 1, "首尔": 1},
        ),
    ],
    ids=["Turkish", "Chinese"],
)
def test_titles_are_spelt_by_the_rules_of_the_wikis_language(
    db, new_name, tmp_path, language, seed, start, text, redirects, expected
):
    pages = dict.fromkeys(expected, "Text.") | {old: f"#REDIRECT [[{new}]]" for old, new in redirects.items()}
    with mediawiki(tmp_path, pages | {start: text}, language) as wiki:
        db.crawl("wikipedia", written := new_name(), [seed], links="text", max_nodes=1, **wiki.options)
        db.crawl("wikipedia", every := new_name(), [seed], max_nodes=1, **wiki.options)
    graph = stored(db, written)
    assert {title: link["weight"] for title, link in graph[start].items()} == expected
    assert not graph.nodes[start].get("truncated")
    assert set(stored(db, every)[start]) == set(expected)


@pytest.mark.parametrize(
    ("seed", "direction", "count", "requests"),
    [("Hub", "out", 622, 4), ("Small hub", "out", 300, 2), ("Sink", "in", 622, 3)],
)
def test_long_lists_are_whole(db, name, wiki, seed, direction, count, requests):
    record = db.crawl("wikipedia", name, [seed], direction=direction, max_nodes=1, **wiki.options)
    graph = stored(db, name)
    assert (sorted(set(graph) - {seed}), record["requests"]) == (LEAVES[:count], requests)
    told = {tuple(graph.nodes[leaf].get("categories", ())) for leaf in LEAVES[:count]}
    assert told == ({(), ("Green", "Leaves")} if direction == "out" else {()})


def test_categories_can_be_bought_for_every_visited_article(db, name, wiki):
    db.crawl("wikipedia", name, ["Hub"], "dfs", categories=True, max_nodes=8, **wiki.options)
    visited = [node for title, node in stored(db, name).nodes.items() if title in LEAVES and node["state"] == "visited"]
    assert {tuple(node["categories"]) for node in visited} == {("Green", "Leaves")}


def test_a_sample_draws_on_the_whole_list(wiki, tmp_path):
    options = {**wiki.options, "max_nodes": 1, "max_neighbours": 100, "cache": tmp_path}
    drawn = Counter(
        node for seed in range(80) for node in coterie.crawl("wikipedia", ["Hub"], random_seed=seed, **options).frontier
    )
    assert (len(drawn), drawn.total()) == (622, 8000)


@pytest.mark.parametrize("direction", DIRECTIONS)
@pytest.mark.parametrize("category", ["Category:Odd", "Category:No page"])
def test_a_category_leads_to_its_members_also_after_a_resume(db, name, wiki, category, direction):
    db.crawl("wikipedia", name, [category], direction=direction, budget=1, **wiki.options)
    db.resume(name, budget=100, max_nodes=1)
    assert set(stored(db, name)) == {category, *ODD}


def test_seeds_are_what_people_paste(wiki):
    def node(seed):
        return coterie.crawl("wikipedia", [seed], max_nodes=1, **wiki.options).order[0]

    forms = ["/index.php/AC/DC", "/wiki/AC/DC#x", "/index.php?title=AC%2FDC&oldid=1", f"/?curid={node('AC/DC')}"]
    assert {node(wiki.url + form) for form in forms} == {node("old alias_of AC/DC")} == {node("AC/DC")}
    for seed in ("Unwritten", "Category:Empty", "<>"):
        with pytest.raises(NotFoundError, match="not found"):
            node(seed)


def test_a_wrong_address_is_not_blamed_on_the_seed(wiki):
    with pytest.raises(SourceError, match="--base-url"):
        coterie.crawl("wikipedia", ["C++"], **QUICK, base_url=f"{wiki.url}/nowhere", retries=0)


@pytest.mark.parametrize("direction", ["out", "in"])
def test_articles_that_change_during_a_crawl(db, name, wiki, direction):
    start, merged, moved, deleted, target = (
        f"{word} {direction}" for word in ("Start", "Merged", "Moved", "Gone", "To")
    )
    wiki.edit(start, f"[[{merged}]] [[{moved}]] [[{deleted}]] [[{target}]]")
    for title in (merged, moved, deleted, target):
        wiki.edit(title, f"[[{start}]]")
    db.crawl("wikipedia", name, [start], direction=direction, max_nodes=1, **wiki.options)
    wiki.edit(merged, f"#REDIRECT [[{target}]]")
    wiki.maintain("moveBatch", input=f"{moved}|{moved} anew")
    wiki.maintain("deleteBatch", input=deleted)
    assert db.resume(name, max_nodes=99)["unavailable"] == {"not found": 1}
    graph = stored(db, name)
    assert set(graph) == {start, f"{moved} anew", deleted, target}
    assert len(graph.nodes[target]["aliases"]) == 1
