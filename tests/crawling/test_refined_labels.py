"""The default live labels."""

import networkx as nx
import pytest

import coterie
from coterie.analysis.detectors import detect
from coterie.analysis.measures import modularity
from coterie.convert import as_graph
from coterie.crawling.loop import Crawler
from coterie.crawling.plan import Plan
from coterie.sources.memory import GraphSource

GRAPHS = {
    "karate": nx.karate_club_graph(),
    "weighted": nx.les_miserables_graph(),
    "hubs": nx.powerlaw_cluster_graph(3000, 3, 0.5, seed=1),
    "planted": nx.planted_partition_graph(20, 50, 0.15, 0.006, seed=1),
}


def share_of_leiden(graph, **options):
    run = coterie.crawl(graph, **options)
    visited = run.graph.subgraph(run.order)
    return modularity(visited, run.communities) / modularity(visited, detect(visited, "leiden"))


@pytest.mark.parametrize("graph", GRAPHS)
@pytest.mark.parametrize("strategy", ["mfc", "bfs"])
@pytest.mark.parametrize("max_nodes", [25, 400, None])
def test_wherever_a_crawl_stops_the_labels_are_near_leidens(graph, strategy, max_nodes):
    assert share_of_leiden(GRAPHS[graph], strategy=strategy, max_nodes=max_nodes) >= 0.95


@pytest.mark.parametrize("max_nodes", [6000, None])
@pytest.mark.slow
def test_on_enron(shared, max_nodes):
    assert share_of_leiden(coterie.read_graph(shared / "data" / "email-Enron.txt.gz"), max_nodes=max_nodes) >= 0.95


def test_few_labels_are_rewritten():
    crawler = Crawler(GraphSource(as_graph(GRAPHS["planted"])), Plan())
    written = sum(len(step.relabel.moves) for step in crawler.steps() if step.relabel)
    assert 1000 <= written < 2000


def test_a_community_is_marked_complete_once_the_frontier_has_left_it(db, name):
    db.crawl(nx.ring_of_cliques(12, 8), name, ["3"], max_nodes=44)
    cypher = "MATCH (c:CrawlCommunity {crawl: $c}) RETURN c.size AS size, c.complete AS complete ORDER BY size"
    assert db.query(cypher, c=name).to_dict("split")["data"] == [[4, False]] + [[8, True]] * 5


def test_the_marks_are_kept_up_between_passes():
    crawler = Crawler(GraphSource(as_graph(nx.ring_of_cliques(40, 8))), Plan(seeds=("3",), max_nodes=260))
    marks = {}
    for step in crawler.steps():
        marks |= step.relabel.complete if step.relabel else {}
    newest = crawler.labels.community[crawler.seen.order[-1]]
    assert not marks.get(newest) and marks[crawler.labels.community[crawler.seen.order[-12]]]
