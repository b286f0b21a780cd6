"""How `focus` guesses degrees, and when it buys them."""

import random

import networkx as nx
import pytest

import coterie
from coterie.strategies.community.degrees import Guess
from planted import planted_graph


def groups_with_hubs():
    """Twenty groups of 30, and 25 hubs that each know two nodes in five, in all groups alike."""
    graph, rng = planted_graph(20, 30, 0.3, 0.002, seed=1), random.Random(1)
    graph.add_edges_from((600 + hub, node) for hub in range(25) for node in rng.sample(range(600), 240))
    return graph


HUBS, EVEN = groups_with_hubs(), nx.random_regular_graph(12, 625, seed=1)


def test_the_guess_learns_whether_many_links_seen_mean_a_hub():
    league, hubs = (coterie.crawl(graph, [1], "focus", degrees="unknown").crawler.seen for graph in (EVEN, HUBS))
    assert Guess.fitted(league).degree(6, None) == pytest.approx(12, rel=0.4)
    assert Guess.fitted(hubs).slope > 0.9


@pytest.mark.parametrize("degrees", ["free", "batched", "unknown"])
def test_hubs_do_not_lead_it_out_of_the_group(degrees):
    def recall(strategy, first):
        run = coterie.crawl(HUBS, [first], strategy, degrees=degrees, labels="none", budget=45)
        return len(set(map(int, run.order)).intersection(range(first, first + 30))) / 30

    assert sum(recall("focus", first) for first in range(0, 300, 30)) / 10 > 0.7
    assert sum(recall("bfs", first) for first in range(0, 300, 30)) / 10 < 0.7


def test_degrees_are_bought_where_they_change_the_picks():
    def bought(graph, degrees="batched"):
        run = coterie.crawl(graph, [1], "focus", degrees=degrees, labels="none", max_nodes=400)
        return run.requests - len(run.order)

    assert 1 <= bought(nx.ring_of_cliques(10, 60)) < bought(nx.barabasi_albert_graph(5000, 8, seed=1)) / 2
    assert bought(HUBS, "costly") == bought(nx.ring_of_cliques(20, 6)) == 0


def test_it_goes_on_community_by_community():
    graph = nx.planted_partition_graph(12, 25, 0.5, 0.01, seed=2)
    fetched = [int(node) // 25 for node in coterie.crawl(graph, [0], "focus", max_nodes=150).order]
    assert sum(fetched.count(group) >= 20 for group in range(12)) >= 5
