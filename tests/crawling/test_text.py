"""`focus` with `text` and `about`."""

import random

import networkx as nx
import pytest

import coterie
from coterie.errors import UsageError


def towns(first_letter="a", space=" ", shuffled=False):
    """Four groups of 60 whose links are weak evidence, and whose words are strong evidence."""
    graph, rng = nx.Graph(nx.planted_partition_graph(4, 60, 0.08, 0.015, seed=1).edges), random.Random(1)
    vocabulary = ["".join(chr(ord(first_letter) + rng.randrange(24)) for _ in range(4)) for _ in range(80)]
    texts = [space.join(rng.sample(vocabulary[node // 60 * 20 :][:20], 6)) for node in range(240)]
    if shuffled:
        rng.shuffle(texts)
    nx.set_node_attributes(graph, dict(enumerate(texts)), "bio")
    return graph


def found(graph, group=0, **options):
    runs = (coterie.crawl(graph, [seed], "focus", labels="none", max_nodes=60, **options) for seed in range(4))
    return sum(int(node) // 60 == group for run in runs for node in run.order) / 240


@pytest.mark.parametrize(("first_letter", "space"), [("a", " "), ("\u0430", " "), ("\u4e00", "")])
def test_text_in_any_script_keeps_the_crawl_in_its_group(first_letter, space):
    graph = towns(first_letter, space)
    assert found(graph, text="bio") > found(graph) + 0.15


def test_text_that_says_nothing_about_links_does_no_harm():
    graph = towns(shuffled=True)
    assert found(graph, text=["bio"]) > found(graph) - 0.03


def test_about_draws_the_crawl_to_a_topic():
    graph = towns()
    about = " ".join(graph.nodes[node]["bio"] for node in range(60, 66))
    assert found(graph, 1, text="bio", about=about) > found(graph, 1, text="bio") + 0.1


def test_identify_weighs_text():
    graph, group = towns(), set(map(str, range(60)))
    assert len(coterie.identify(graph, [0], size=60, text="bio") ^ group) < len(
        coterie.identify(graph, [0], size=60) ^ group
    )


def test_a_stored_crawl_with_text_and_prices_resumes_to_the_same_order(db, name, tmp_path):
    path = coterie.write_graph(towns(), tmp_path / "towns.graphml")[0]
    options = {"text": ["bio"], "about": towns().nodes[1]["bio"], "costs": {str(n): 1 + n % 3 for n in range(240)}}
    db.crawl(path, name, ["0"], "focus", max_nodes=23, **options)
    db.resume(name, max_nodes=60)
    stored = db.query(
        "MATCH (n:CrawlNode {crawl: $c, state: 'visited'}) RETURN n.id AS id ORDER BY n.visit_order", c=name
    )
    assert list(stored.id) == coterie.crawl(path, ["0"], "focus", max_nodes=60, **options).order


def test_an_attribute_without_words_is_reported(caplog):
    graph = towns()
    nx.set_node_attributes(graph, 2020, "year")
    assert found(graph, text="year") == found(graph)
    assert "no words in year" in caplog.text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"about": "birds"}, "about needs text"),
        ({"text": "bio", "about": "?"}, "no word"),
        ({"text": 5}, "text must be"),
        ({"text": "boi"}, "no node attribute 'boi'"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(UsageError, match=message):
        coterie.crawl(towns(), [0], "focus", **options)
