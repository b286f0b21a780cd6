"""Verdicts, parts, completeness and slices in memory."""

import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import coterie
from coterie.analysis.snapshots.windows import Windows, as_scale
from coterie.analysis.trust.shuffling import shuffled
from coterie.convert import as_graph
from coterie.errors import InputError, UsageError

PLANTED = nx.planted_partition_graph(5, 30, 0.4, 0.02, seed=1)


def nested():
    """Four towns, each of three clubs. Every town has the same three kinds of club."""
    chances = [[0.9 if a == b else 0.25 if a // 3 == b // 3 else 0.004 for a in range(12)] for b in range(12)]
    made = nx.stochastic_block_model([12] * 12, chances, seed=1)
    graph = nx.Graph(made.edges)
    nx.set_node_attributes(graph, {node: ["Lima", "Oslo", "Kyiv", "Pune"][node // 36] for node in graph}, "town")
    nx.set_node_attributes(graph, {node: ["chess", "choir", "rowing"][node // 12 % 3] for node in graph}, "club")
    return graph


def robust_share(graph, found, **options):
    rows = coterie.robustness(graph, found, **options)
    return rows["size"][rows["verdict"] == "robust"].sum() / rows["size"].sum()


@pytest.mark.parametrize("method", ["leiden", "consensus", "walktrap", "infomap", "lpa", "spectral"])
def test_no_method_finds_robust_communities_in_a_random_graph(method):
    graph, options = nx.gnm_random_graph(500, 1500, seed=3), {"k": 2} if method == "spectral" else {}
    assert robust_share(graph, coterie.detect(graph, method, **options)) <= 0.05


@pytest.mark.parametrize("strategy", ["bfs", "mfc", "focus"])
def test_a_crawl_of_a_random_graph_is_chance_and_says_that_it_is_thin(strategy):
    run = coterie.crawl(nx.gnm_random_graph(4000, 10_000, seed=1), [0], strategy, max_nodes=300)
    rows = coterie.robustness(run.graph, run.communities)
    assert set(rows["verdict"]) == {"chance"} and "too thin" in rows.attrs["note"]
    assert rows.attrs["modularity_by_chance"] > 0.6


def test_mutual_arcs_and_uneven_weights_are_no_communities():
    graph = nx.gnm_random_graph(400, 1200, seed=2)
    arcs = graph.to_directed()
    weights = np.random.default_rng(0).pareto(1.5, graph.number_of_edges()) + 1
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    for each in (arcs, graph):
        assert robust_share(each, coterie.detect(each)) <= 0.05


def test_communities_that_only_the_weights_show_are_robust():
    graph = nx.gnm_random_graph(120, 2000, seed=1)
    nx.set_edge_attributes(graph, {(a, b): 20 if a % 4 == b % 4 else 1 for a, b in graph.edges}, "weight")
    groups = {node: node % 4 for node in graph}
    assert (robust_share(graph, groups), robust_share(graph, groups, weighted=False)) == (1, 0)


@pytest.mark.parametrize("size", [12, 36])
def test_known_groups_are_judged_at_their_own_scale(size):
    assert robust_share(nested(), {node: node // size for node in range(144)}) == 1


def test_a_community_that_the_runs_do_not_find_again_is_fragile():
    graph = nx.ring_of_cliques(30, 8)
    groups = [set(range(start, start + 8)) for start in range(32, 240, 8)] + [{*range(8), *range(16, 32)}]
    rows = coterie.robustness(graph, [*groups, set(range(8, 16))])
    assert rows["verdict"].tolist() == ["fragile"] + ["robust"] * 27


def test_a_borderline_member_shows():
    graph = nx.Graph(PLANTED.edges)
    graph.add_edges_from(("between", node) for node in (0, 1, 2, 30, 31, 32))
    rows = coterie.robustness(graph, coterie.detect(graph), members=True)
    assert rows["node"][0] == "between" and rows["stability"][0] < 1 and rows["stability"].median() == 1
    assert 0 in set(rows["node"])


def test_the_result_does_not_depend_on_the_processes():
    found = coterie.detect(PLANTED, resolution=4)
    one, two = (coterie.robustness(PLANTED, found, workers=workers) for workers in (1, 2))
    assert one.equals(two) and one.attrs == two.attrs
    assert not one.equals(coterie.robustness(PLANTED, found, random_seed=1))


@pytest.mark.parametrize(
    ("graph", "groups", "words"),
    [
        (nx.empty_graph(5), [{0, 1}, {2, 3, 4}], "no links"),
        (PLANTED, [set(PLANTED)], "One community"),
        (nx.path_graph(4), [{0, 1}, {2, 3}], "too small"),
    ],
)
def test_what_cannot_be_tested_gets_a_plain_answer(graph, groups, words):
    rows = coterie.robustness(graph, groups)
    assert set(rows["verdict"]) == {"chance"} and words in rows.attrs["note"]


def test_one_community_and_overlapping_ones_are_judged_in_the_graph():
    assert robust_share(PLANTED, [set(range(30))]) == 1
    rows = coterie.robustness(PLANTED, [set(range(start, min(150, start + 32))) for start in range(0, 150, 30)])
    assert rows["size"].tolist() == [32] * 4 + [30] and set(rows["verdict"]) == {"robust"}
    with pytest.raises(InputError, match="no node"):
        coterie.robustness(PLANTED, {"stranger": 1})


@given(st.integers(0, 99), st.booleans(), st.integers(0, 120))
def test_a_shuffle_keeps_the_degrees_and_the_weights(seed, directed, links):
    made = nx.gnm_random_graph(20, links, seed, directed)
    nx.set_edge_attributes(made, {edge: 1 + at for at, edge in enumerate(made.edges)}, "weight")
    graph = as_graph(made)
    other = shuffled(graph, np.random.default_rng(seed))
    for view in (lambda g: g, lambda g: g.reversed(), lambda g: g.mutual()):
        assert view(other).degrees.tolist() == view(graph).degrees.tolist()
    assert not links or sorted(other.weights) == sorted(graph.weights)


def test_parts_lie_inside_and_are_named_and_tested_against_their_siblings():
    graph = nested()
    towns = coterie.detect(graph)
    clubs = pickle.loads(pickle.dumps(coterie.detect(graph, inside=towns)))
    assert sorted(map(sorted, clubs.to_sets())) == [list(range(start, start + 12)) for start in range(0, 144, 12)]
    assert all(towns[members[0]] == dict(clubs.details["parents"])[n] for n, members in clubs.communities().items())
    assert {row[0]["attribute"] for row in coterie.describe(graph, clubs)["evidence"]} == {"club"}
    assert robust_share(graph, clubs) == 1
    assert robust_share(PLANTED, coterie.detect(PLANTED, inside=coterie.detect(PLANTED))) == 0


def test_parts_leave_out_the_other_nodes_and_take_the_methods_options():
    found = coterie.detect(PLANTED, "walktrap", k=3, inside=[set(range(30)), {40, 41}])
    assert len(found) == 32 and found.count == 5
    with pytest.raises(UsageError, match="start_from"):
        coterie.detect(PLANTED, inside=found, start_from=found)


def test_consensus_agrees_with_itself_more_than_leiden_does():
    graph, _ = coterie.generate("lfr", nodes=600, mu=0.6, random_seed=1)

    def agreement(method):
        found = [coterie.detect(graph, method, random_seed=seed) for seed in range(3)]
        return sum(coterie.compare(found[at - 1], found[at])["ari"] for at in range(3))

    assert agreement("consensus") > agreement("leiden")


@pytest.mark.parametrize(
    ("length", "starts"),
    [
        ("1y", ["2019-01-01", "2020-01-01", "2021-01-01"]),
        ("6mo", ["2019-11-01", "2020-05-01", "2020-11-01"]),
        ("40w", ["2019-11-30", "2020-09-05"]),
    ],
)
def test_windows_of_months_and_years_follow_the_calendar(length, starts):
    scale, dates = as_scale("day", {"a": "2019-11-30", "b": "2021-01-01T00:00:00Z"})
    values = np.array(list(scale.values()))
    cuts = Windows.over(values, length, None, dates=dates)
    assert [f"{cuts.bound(number):%Y-%m-%d}" for number in range(len(cuts))] == starts
    assert cuts.numbers(values).tolist() == [0, len(starts) - 1]


def test_a_few_heavy_links_neither_mask_real_communities_nor_make_any():
    def robust_share(graph):
        weights = np.random.default_rng(0).pareto(0.9, graph.number_of_edges()) + 1
        nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
        found = {node: node // 40 for node in graph} if graph.name else coterie.detect(graph)
        rows = coterie.robustness(graph, found)
        return rows["size"][rows["verdict"] != "chance"].sum() / len(graph)

    assert robust_share(nx.planted_partition_graph(6, 40, 0.3, 0.01, seed=1)) == 1
    assert robust_share(nx.gnm_random_graph(240, 1600, seed=1)) <= 0.05
