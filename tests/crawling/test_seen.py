import random
import tracemalloc
from itertools import islice

import networkx as nx
import pytest

import coterie
from coterie.answers import Moved, Neighbourhood, Unavailable
from coterie.crawling import journal
from coterie.crawling.loop import Crawler
from coterie.crawling.plan import Plan
from coterie.graph import Graph
from coterie.sources import Source
from coterie.sources.memory import GraphSource
from coterie.strategies import STRATEGIES
from coterie.strategies.ranked import Ranked

KINDS = pytest.mark.parametrize("directed, weighted", [(False, False), (False, True), (True, False), (True, True)])


class Untidy(Source):
    """Lists that disagree with each other, and tell degrees, weights and attributes only now and then."""

    def __init__(self, directed, weighted, moves=0.0):
        super().__init__()
        self.directed, self.weighted, self.moves, self.recalled = directed, weighted, moves, []

    def fetch(self, node, limit=None):
        self.meter.charge()
        rng, number = random.Random(node), int(node)
        if number and rng.random() < self.moves:
            return Moved(node, str((number + rng.randint(1, 9)) % 400))
        if number and rng.random() < 0.02:
            return Unavailable(node, "gone")
        others = [str((number + rng.randint(-12, 12)) % 400) for _ in range(rng.randint(0 if number else 6, 12))]
        return Neighbourhood(
            node,
            others,
            [rng.random() for _ in others] if self.weighted and number % 5 else None,
            [rng.random() < 0.4 for _ in others] if self.directed else None,
            [rng.choice([None, 5, 9]) for _ in others] if number % 3 else None,
            [rng.choice([None, 4.0]) for _ in others] if number % 2 else None,
            rng.choice([None, len(others)]),
            {str((number + 20) % 400): {"ahead": number}, node: {"own": 1}},
        )

    def recall(self, answer):
        self.recalled.append(answer)


def everything(crawler):
    seen, labels = crawler.seen, crawler.labels
    columns = seen.ids, seen.order, seen.state, seen.open, seen.links, seen.link_weight, seen.degree, seen.strength
    return (
        [list(column) for column in columns],
        (seen.index, seen.frontier, seen.edge_count, seen.budget_left, seen.attributes, seen.described),
        [list(seen.adjacent.items(node)) for node in range(len(seen.ids))],
        [column.tolist() for column in seen.edge_arrays()],
        (labels.community, {number for number, flag in labels.complete.items() if flag}, labels.settled()),
    )


@KINDS
@pytest.mark.parametrize("strategy, labels", [("mfc", "refined"), ("bfs", "none")])
def test_a_replay_leaves_the_crawl_as_it_was(directed, weighted, strategy, labels):
    plan = Plan(["0"], strategy, labels=labels, budget=1000)
    first, second = (Crawler(Untidy(directed, weighted), plan) for _ in range(2))
    steps = first.steps()
    records = [(step.answer, step.score, step.cost) for step in islice(steps, 250)]
    second.replay(journal.unpack(journal.pack(records)))
    assert everything(second) == everything(first)
    assert second.source.recalled == [answer for answer, _, _ in records]
    second.source.meter.charge(first.source.meter.cost, first.source.meter.requests)
    assert list(second.steps()) == list(steps)


@KINDS
def test_adjacent_follows_the_edges_through_merges_whenever_it_is_first_read(directed, weighted):
    crawler, expected, early = Crawler(Untidy(directed, weighted, moves=0.1), Plan(["0"])), {}, {}
    seen = crawler.seen
    for step in crawler.steps():
        if isinstance(step.answer, Moved):
            for other in expected.pop(step.node, ()):
                del expected[other][step.node]
        for tail, head, weight in step.edges:
            for near, far in ((tail, head), (head, tail)):
                row = expected.setdefault(near, {})
                row[far] = row.get(far, 0.0) + weight
        if step.known % 7 == 0 and seen.ids[-1] != getattr(step.answer, "node", None):
            early[step.known - 1] = seen.adjacent[-1]
    wanted = [list(expected.get(node, {}).items()) for node in range(len(seen.ids))]
    assert [list(row.items()) for row in seen.adjacent] == wanted
    assert early and all(list(row.items()) == wanted[node] for node, row in early.items() if node in expected)


class AsReleased(Ranked):
    """Reads ``seen`` in the ways that release 0.1.0 allowed."""

    def __init__(self, seen, rng):
        super().__init__(seen, rng)
        self.adjacent, self.weight = seen.adjacent, seen.link_weight

    def score(self, node):
        seen, around = self.seen, self.adjacent[node]
        assert type(around) is dict and len(self.adjacent) == len(seen.ids) and self.adjacent[:2][0] is self.adjacent[0]
        assert seen.degree[node] is None and seen.strength[node] is None
        assert sum(weight for _, weight in around.items()) == self.weight[node]
        last = seen.order[-1:]
        shared = sum(len(around.keys() & self.adjacent[other].keys()) for other in around)
        return seen.links[node] + shared / (1 + len(around)) + (around.get(0, 0) if last and 0 in around else 0)


def test_a_strategy_written_for_the_first_release_gives_the_order_that_it_gave_there(monkeypatch):
    monkeypatch.setattr(STRATEGIES, "get", lambda name: AsReleased)
    run = coterie.crawl(nx.karate_club_graph(), seeds=[16], strategy="mfc", degrees="unknown", max_nodes=14)
    assert run.order == ["16", "5", "6", "0", "10", "4", "1", "13", "2", "3", "7", "12", "17", "19"]


def test_an_edge_takes_little_memory():
    graph = Graph.from_edges(nx.gnm_random_graph(1000, 20_000, seed=1).edges)
    crawler = Crawler(GraphSource(graph), Plan(["0"], labels="none"))
    tracemalloc.start()
    try:
        assert sum(len(step.edges) for step in crawler.steps()) == 20_000
        held = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    assert held < 50 * 20_000


def test_a_source_is_told_once_of_each_attribute_that_is_wanted():
    source, asked = Untidy(False, False), []
    source.expect_attributes = asked.append
    crawler = Crawler(source, Plan(["0"], where="own == 1", max_nodes=3))
    list(crawler.steps())
    crawler.steer(where="own == 1 and ahead > 0")
    list(crawler.steps())
    assert asked == [{"own"}, {"ahead"}]


@pytest.mark.parametrize("directed", [False, True])
def test_roots_come_by_the_size_of_their_component(directed):
    made = nx.gnm_random_graph(600, 400, seed=2, directed=directed)
    graph = Graph.from_edges(made.edges, nodes=made, directed=directed)
    parts = sorted(sorted(map(str, part)) for part in nx.connected_components(made.to_undirected()))
    ranked = [sorted(part, key=lambda node: -made.degree[int(node)]) for part in sorted(parts, key=len, reverse=True)]
    assert list(GraphSource(graph).roots()) == [node for part in ranked for node in part]
