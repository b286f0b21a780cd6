"""A crawl that follows links one way divides by the degree of the other way."""

import pickle
import random

import networkx as nx
import pytest

import coterie
from coterie.answers import Neighbourhood
from coterie.crawling.compiled import mutual_friend_order
from coterie.reports import charts
from coterie.sources import Source
from coterie.sources.memory import GraphSource

# The seed follows a star, who follows one account, and a friend, who follows five and has no other follower.
FOLLOWS = nx.DiGraph([("seed", "star"), ("seed", "friend"), ("star", "seed")])
FOLLOWS.add_edges_from((f"fan {number}", "star") for number in range(9))
FOLLOWS.add_edges_from(("friend", f"fan {number}") for number in range(5))


def weighted_arcs():
    graph, rng = nx.gnm_random_graph(150, 700, seed=3, directed=True), random.Random(3)
    nx.set_edge_attributes(graph, {edge: rng.randint(1, 4) for edge in graph.edges}, "weight")
    return graph


@pytest.mark.parametrize("strategy", ["mfc", "focus"])
@pytest.mark.parametrize("direction", ["out", "in"])
def test_a_friend_comes_before_a_star(strategy, direction):
    graph = FOLLOWS if direction == "out" else FOLLOWS.reverse()
    assert coterie.crawl(graph, ["seed"], strategy, direction=direction, max_nodes=2).order == ["seed", "friend"]


@pytest.mark.parametrize("degrees", ["free", "batched"])
@pytest.mark.parametrize("weight", [None, "weight"])
def test_a_score_is_the_share_of_the_links_received_that_come_from_visited_nodes(degrees, weight):
    graph = weighted_arcs()
    run = coterie.crawl(graph, [0], "mfc", direction="out", degrees=degrees, weighted=bool(weight), max_nodes=60)
    order = list(map(int, run.order))
    for turn, node in enumerate(order[1:], 1):
        seen = graph.subgraph(order[: turn + 1]).in_degree(node, weight)
        assert run.scores[turn] == pytest.approx(seen / graph.in_degree(node, weight))


@pytest.mark.parametrize("direction", ["out", "in"])
def test_the_compiled_order_is_the_loops(direction):
    source = GraphSource(coterie.convert.as_graph(weighted_arcs()), direction=direction)
    run = coterie.crawl(source, ["0"], max_nodes=100)
    assert mutual_friend_order(source, ["0"], 100) == (run.order, run.scores)


def test_a_source_that_tells_only_its_own_degrees_is_crawled_by_those():
    class Earlier(Source):
        directed = True

        def fetch(self, node, limit=None):
            self.meter.charge()
            others = list(FOLLOWS[node])
            return Neighbourhood(node, others, degrees=[FOLLOWS.out_degree(other) for other in others])

    assert coterie.crawl(Earlier(), ["seed"], max_nodes=2).order == ["seed", "star"]


@pytest.mark.parametrize("anonymize", [False, True])
def test_the_frontier_in_cypher_names_the_next_node_and_degree_keeps_its_meaning(db, name, anonymize):
    graph, how = weighted_arcs(), {"direction": "out", "anonymize": anonymize}
    db.crawl(graph, name, [0], max_nodes=80, **how)
    db.resume(name, source=graph, max_nodes=90)
    frontier, run = db.frontier(name), coterie.crawl(graph, [0], max_nodes=91, **how)
    assert frontier.score[0] == pytest.approx(run.scores[-1]) and run.order[-1] in set(frontier.id)
    assert not db.check(name).faults.any()
    for row in () if anonymize else frontier.itertuples():
        assert (row.degree, row.reverse_degree) == (graph.out_degree(int(row.id)), graph.in_degree(int(row.id)))


def test_reports_draw_the_reference_scores_of_any_strategy(db, name, tmp_path, monkeypatch):
    drawn, draw = [], charts.scores
    monkeypatch.setattr(charts, "scores", lambda scores, *rest: drawn.append(scores[1:]) or draw(scores, *rest))
    settings = {"seeds": [0], "strategy": "bfs", "direction": "out", "weighted": False, "max_nodes": 40}
    run = coterie.crawl(weighted_arcs(), **settings)
    pickle.loads(pickle.dumps(run)).report(tmp_path / "run.html")
    db.crawl(weighted_arcs(), name, **settings)
    db.report(name, tmp_path / "stored.html")
    assert [scores.tolist() for scores in drawn] == [pytest.approx(run.scores[1:])] * 2
