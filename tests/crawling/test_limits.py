"""Where a crawl starts, which links it follows, and why it stops."""

import networkx as nx
import pytest

import coterie
from coterie.answers import Neighbourhood
from coterie.errors import NotFoundError, UsageError
from coterie.sources import Source

KARATE = nx.karate_club_graph()


@pytest.mark.parametrize(
    ("limit", "visited", "reason"),
    [
        ({}, 34, "exhausted"),
        ({"max_nodes": 7}, 7, "max_nodes"),
        ({"budget": 9.5}, 9, "budget"),
        ({"max_time": 0}, 0, "max_time"),
    ],
)
def test_every_stop_states_its_reason(limit, visited, reason):
    run = coterie.crawl(KARATE, [0], **limit)
    assert (len(run.order), run.requests, run.stop_reason) == (visited, visited, reason)


@pytest.mark.parametrize("strategy", ["mfc", "bfs", "dfs"])
@pytest.mark.parametrize("depth", [0, 1, 2, 3])
def test_depth_is_the_true_distance_whatever_the_order(strategy, depth):
    graph = nx.connected_watts_strogatz_graph(100, 4, 0.2, seed=2)
    run = coterie.crawl(graph, [0], strategy, max_depth=depth)
    assert set(run.order) == set(map(str, nx.ego_graph(graph, 0, depth)))
    assert run.stop_reason == "max_depth"


def test_a_hub_is_capped_by_a_seeded_sample():
    def leaves(random_seed):
        return set(coterie.crawl(nx.star_graph(200), [0], max_neighbours=5, random_seed=random_seed).order)

    assert len(leaves(0)) == 6
    assert leaves(0) == leaves(0) != leaves(1)


def test_without_a_seed_the_largest_component_comes_first():
    graph = nx.Graph(["ab", "xy", "yz"])
    graph.add_node("lone")
    assert coterie.crawl(graph).order == ["y", "x", "z"]
    run = coterie.crawl(graph, all_components=True)
    assert (run.order, run.communities.count) == (["y", "x", "z", "a", "b", "lone"], 3)


@pytest.mark.parametrize(("direction", "reached"), [("out", "smo"), ("in", "smi"), ("both", "smoi"), ("mutual", "sm")])
def test_directions(direction, reached):
    graph = nx.DiGraph(["sm", "ms", "so", "is"])
    run = coterie.crawl(graph, ["s"], direction=direction)
    assert set(run.order) == set(reached)
    expected = graph.subgraph(reached)
    assert nx.utils.edges_equal(
        run.graph.to_networkx().edges, (expected.to_undirected() if direction == "mutual" else expected).edges
    )


@pytest.mark.parametrize(("degrees", "extra"), [("free", 0), ("unknown", 0), ("costly", 34)])
def test_degree_look_ups_count_as_requests(degrees, extra):
    assert coterie.crawl(KARATE, [0], degrees=degrees).requests == 34 + extra - (degrees == "costly")


@pytest.mark.parametrize("claimed", [None, 0, 1])
def test_a_score_never_exceeds_one_whatever_degree_is_claimed(claimed):
    class Boastful(Source):
        def fetch(self, node, limit=None):
            neighbours = [str(other) for other in KARATE[int(node)]]
            return Neighbourhood(node, [*neighbours, node, *neighbours], degrees=[claimed] * (2 * len(neighbours) + 1))

    run = coterie.crawl(Boastful(), ["0"])
    assert run.graph.edge_count == 78
    assert all(0 < score <= 1 for score in run.scores)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        ({"seeds": ["333"]}, NotFoundError, "Did you mean '33'"),
        ({"strategy": "mcf"}, UsageError, "Choose from: mfc"),
        ({"labels": "drop"}, UsageError, "Did you mean 'drops'"),
        ({"max_nodes": 0}, UsageError, "at least 1"),
        ({"direction": "up"}, UsageError, "out, in, both, mutual"),
        ({"max_node": 3}, UsageError, "no option 'max_node'"),
    ],
)
def test_a_wrong_call_names_the_fix(call, error, message):
    with pytest.raises(error, match=message):
        coterie.crawl(KARATE, **call)
