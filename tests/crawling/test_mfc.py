"""Mutual Friend Crawling and its labels, against the definition and the reference figures."""

import random
from statistics import mean, median

import networkx as nx
import pytest

import coterie
from coterie.analysis.measures import modularity, p_in
from coterie.convert import from_networkx


def by_the_book(graph, seeds):
    """The published algorithm, which scans the whole frontier at every step."""
    found, order, scores = dict.fromkeys(seeds, 0.0), [], []
    while found:
        score = {node: found[node] / graph.degree(node, "weight") for node in found}
        node = next((seed for seed in seeds if seed in found), None) or max(score, key=score.get)
        del found[node]
        order.append(node)
        scores.append(1.0 if node in seeds else score[node])
        for other in sorted(graph[node]):
            if other not in order:
                found[other] = found.get(other, 0) + graph[node][other].get("weight", 1)
    return order, scores


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("seeds", [["0"], ["7", "3", "40"]])
def test_the_heap_gives_the_published_order(weighted, seeds):
    graph, rng = nx.relabel_nodes(nx.powerlaw_cluster_graph(120, 3, 0.5, seed=1), str), random.Random(0)
    if weighted:
        nx.set_edge_attributes(graph, {edge: rng.randint(1, 9) for edge in graph.edges}, "weight")
    run = coterie.crawl(graph, seeds)
    assert (run.order, run.scores) == by_the_book(graph, seeds)


def test_three_linked_cliques_come_out_right_from_every_seed():
    graph = nx.disjoint_union_all([nx.complete_graph(10)] * 3)
    graph.add_edges_from([(9, 10), (10, 20), (20, 9)])
    cliques = {frozenset(str(node) for node in range(first, first + 10)) for first in (0, 10, 20)}
    for seed in graph:
        found = coterie.crawl(graph, [seed], labels="drops").communities
        assert set(map(frozenset, found.communities().values())) == cliques


def test_karate_labels():
    # Ties are frequent here, and their order moves the medians (3 or 4 communities), so the ids are shuffled.
    counts, inside, quality = [], [], []
    for shuffle in range(10):
        names = random.Random(shuffle).sample(range(34), 34)
        graph = from_networkx(nx.relabel_nodes(nx.karate_club_graph(), dict(enumerate(names))), weight=None)
        found = [coterie.crawl(graph, [seed], labels="drops").communities for seed in graph.ids]
        counts += [each.count for each in found]
        inside += [p_in(graph, each) for each in found]
        quality += [modularity(graph, each) for each in found]
    # All 340 runs count. The paper's one run has 2 communities, Pin 0.86 and modularity 0.36.
    assert median(counts) == 3 and counts.count(2) / 10 == pytest.approx(6, abs=1)
    assert median(inside) == pytest.approx(0.82, abs=0.02) and median(quality) == pytest.approx(0.37, abs=0.01)


@pytest.fixture(scope="module")
def football(shared):
    return coterie.read_graph(shared / "data" / "football.gml")


def test_football_labels(football):
    truth = football.attributes["value"]
    found = [coterie.crawl(football, [seed], labels="drops").communities for seed in football.ids]
    assert median(each.count for each in found) == 11
    assert median(p_in(football, each) for each in found) == pytest.approx(0.70, abs=0.01)
    assert median(modularity(football, each) for each in found) == pytest.approx(0.60, abs=0.01)
    assert median(coterie.compare(each, truth)["nmi"] for each in found) == pytest.approx(0.91, abs=0.01)
    assert (p_in(football, truth), modularity(football, truth)) == pytest.approx((0.643, 0.554), abs=0.001)


@pytest.mark.parametrize(("strategy", "f"), [("mfc", 1.4), ("bfs", 2.4), ("dfs", 9.5)])
@pytest.mark.slow
def test_football_fetches_until_a_conference_is_complete(football, strategy, f):
    groups = coterie.Partition.from_mapping(football.attributes["value"]).communities().values()
    ratios = []
    for seed in football.ids:
        turn = {node: at for at, node in enumerate(coterie.crawl(football, [seed], strategy).order, 1)}
        fetched, size = min((max(map(turn.get, group)), len(group)) for group in groups)
        ratios.append(fetched / size)
    assert mean(ratios) == pytest.approx(f, rel=0.15)


@pytest.mark.parametrize(
    "options", [{}, {"seeds": [9, 4, 5000], "max_nodes": 5500}, {"direction": "out"}, {"weighted": False}]
)
@pytest.mark.parametrize("directed", [False, True])
def test_the_compiled_order_is_the_loops(options, directed):
    rng = random.Random(0)
    edges = [(rng.randrange(6000), rng.randrange(6000), rng.choice([0, 0.1, 1, 7])) for _ in range(20_000)]
    graph = coterie.Graph.from_edges(edges, directed=directed)
    compiled, loop = (
        coterie.crawl(graph, labels="drops", **options),
        coterie.crawl(graph, labels="drops", workers=1, **options),
    )
    assert "crawler" not in vars(compiled) and compiled == loop
    assert (compiled.communities, compiled.frontier) == (loop.communities, loop.frontier)
