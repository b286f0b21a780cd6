"""Live sources are crawled by `focus` unless the user says otherwise, and that beats BFS."""

import logging

import networkx as nx
import pytest

import coterie
import labelled
from sources.imitations import REMOTE, crawl, known_graph
from sources.serving import recalls


@pytest.mark.parametrize("kind", REMOTE)
def test_a_live_source_gets_focus_unless_its_labels_need_mfc(service, kind):
    served = service(kind)
    chosen = [{}, {"labels": "drops"}, {"strategy": "mfc"}, {"anonymize": True}]
    plans = [crawl(served, max_nodes=2, **settings).plan for settings in chosen]
    assert [plan.strategy for plan in plans] == ["focus", "mfc", "mfc", "focus"]


def test_graphs_and_functions_keep_mfc_and_are_told_once_where_it_does_badly(caplog):
    graph = nx.karate_club_graph()
    for source, options, advised in [
        (graph, {}, 0),
        (graph, {"degrees": "unknown"}, 1),
        (graph, {"degrees": "batched", "budget": 30}, 1),
        (graph.neighbors, {}, 1),
        (graph.neighbors, {"strategy": "mfc"}, 0),
        (graph.neighbors, {"labels": "drops"}, 0),
    ]:
        caplog.clear()
        with caplog.at_level(logging.WARNING):
            assert coterie.crawl(source, [0], **options).plan.strategy == "mfc"
        assert caplog.text.count("--strategy focus") == advised, options


def test_mfc_on_a_live_source_says_what_its_degrees_cost(service, caplog):
    crawl(service("github-rest"), strategy="mfc", degrees=True, budget=30)
    assert "bought degrees" in caplog.text


def test_a_stored_crawl_resumes_with_the_strategy_that_it_has(db, new_name, service):
    served = service("bluesky")
    for chosen, expected in ((None, "focus"), ("mfc", "mfc")):
        db.crawl(served.source, name := new_name(), [served.seed], chosen, max_nodes=5, **served.options)
        assert db.resume(name, max_nodes=12)["strategy"] == expected
        visits = "MATCH (n:CrawlNode {crawl: $c, state: 'visited'}) RETURN n.id AS id ORDER BY n.visit_order"
        assert db.query(visits, c=name).id.tolist() == crawl(served, strategy=expected, max_nodes=12).order


@pytest.mark.parametrize("direction", ["out", "in"])
@pytest.mark.parametrize("kind", ["bluesky", "mastodon", "github-graphql", "openalex", "api"])
def test_a_service_tells_the_degree_that_matches_the_links_seen(service, kind, direction):
    served, graph = service(kind), known_graph()
    seen = crawl(served, strategy="mfc", direction=direction, max_nodes=6).crawler.seen
    own, reverse = (graph.out_degree, graph.in_degree) if direction == "out" else (graph.in_degree, graph.out_degree)
    numbers = {node: seen.index[served.id(node)] for node in graph if served.id(node) in seen.index}
    told = {node: (seen.degree[at], seen.matching_degree(at)) for node, at in numbers.items()}
    told = {node: degrees for node, degrees in told.items() if node and degrees != (None, None)}
    assert len(told) > 8 and told == {node: (own(node), reverse(node)) for node in told}


@pytest.mark.slow
@pytest.mark.parametrize("kind", REMOTE)
def test_the_default_beats_bfs_on_a_real_graph(shared, service, monkeypatch, kind):
    graph, groups = labelled.load_directed(shared / "data", "eurosis")
    default, bfs = recalls(kind, service, monkeypatch, graph, labelled.draw(graph, groups, count=6, links_out=True))
    assert default > bfs
