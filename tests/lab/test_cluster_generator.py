"""The thesis's generator against its tables, its checks, and any parameters at all."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coterie.errors import UsageError
from coterie.lab.generators import generate
from coterie.lab.generators.feasibility import inside_bounds

THESIS = {"nodes": 10_000, "links": 100_000, "clusters": 100}


def local_p_in(graph, truth):
    inside = truth.labels[graph.rows()] == truth.labels[graph.indices]
    return inside.mean(), np.bincount(graph.rows(), inside) / graph.degrees


@pytest.mark.parametrize(
    ("p_in", "spread", "deviation"), [(0.1, 0.067, 1.344), (0.5, 0.111, 1.341), (0.9, 0.067, 1.335)]
)
@pytest.mark.slow
def test_table_b3(p_in, spread, deviation):
    graph, truth = generate("cluster", **THESIS, p_in=p_in)
    overall, local = local_p_in(graph, truth)
    assert (graph.edge_count, overall, graph.degrees.max(), graph.components().max()) == (100_000, p_in, 22, 0)
    assert set(truth.sizes.values()) == {100}
    assert (local.mean(), local.std()) == pytest.approx((p_in, spread), abs=0.004)
    graphs = [generate("cluster", **THESIS, p_in=p_in, random_seed=seed)[0] for seed in range(10)]
    assert np.mean([graph.degrees.std() for graph in graphs]) == pytest.approx(deviation, abs=0.025)


@pytest.mark.parametrize(
    ("p_in", "mean", "spread", "deviation"),
    [(0.5, 0.852, 0.196, 61.775), (0.7, 0.934, 0.124, 46.140), (0.9, 0.980, 0.066, 28.915)],
)
@pytest.mark.slow
def test_table_b4(p_in, mean, spread, deviation):
    graph, truth = generate("cluster", **THESIS, p_in=p_in, slots="power-law")
    overall, local = local_p_in(graph, truth)
    assert (graph.edge_count, overall, graph.components().max()) == (100_000, p_in, 0)
    assert (local.mean(), local.std()) == pytest.approx((mean, spread), abs=0.03)
    assert graph.degrees.std() == pytest.approx(deviation, rel=0.1)


def test_table_3_1():
    assert inside_bounds(np.array([0, 5]), np.array([4, 5, 2, 3, 2]))[0] == 5


def test_the_upper_bound_is_the_most_that_any_graph_has():
    pairs = list(itertools.combinations(range(5), 2))
    ends = np.array([[node in pair for node in range(5)] for pair in pairs], dtype=int)
    degrees = np.array(list(itertools.product((0, 1), repeat=len(pairs)))) @ ends
    for slots in map(np.array, itertools.combinations_with_replacement(range(6), 5)):
        safe, most = inside_bounds(np.array([0, 5]), slots)
        assert safe <= most == degrees[(degrees <= slots).all(axis=1)].sum(axis=1).max() // 2


def test_clusters_can_be_filled_to_the_last_pair(caplog):
    graph, truth = generate("cluster", nodes=100, clusters=20, links=1000, p_in=0.2)
    assert local_p_in(graph, truth)[0] == 0.2
    assert not caplog.records


def test_a_doubtful_p_in_gets_a_warning(caplog):
    generate("cluster", nodes=60, clusters=2, slots=22, links=640, p_in=0.9)
    assert "makes only 548 and none makes more than 660" in caplog.text


def test_given_slots_can_be_used_to_the_last_one():
    slots = [4, 6, 8, 10] * 50
    graph, truth = generate("cluster", slots=slots, links=sum(slots) // 2, sizes="100,60,40", p_in=0.6)
    assert [len(graph.neighbours(node)) for node in range(200)] == slots
    assert list(truth.sizes.values()) == [100, 60, 40]
    assert local_p_in(graph, truth)[0] == 0.6


def test_uniform_slots():
    graph, _ = generate("cluster", slots="uniform", min_slots=10, max_slots=34)
    assert 30 < graph.degrees.max() <= 34 and graph.degrees.std() > 5


def test_rewiring_connects_a_sparse_graph_and_keeps_p_in():
    options = {"nodes": 2000, "links": 2400, "clusters": 50, "p_in": 0.95, "slots": 8}
    loose, _ = generate("cluster", **options, connected=False)
    graph, truth = generate("cluster", **options)
    assert loose.components().max() > 100
    assert (graph.components().max(), graph.edge_count, local_p_in(graph, truth)[0]) == (0, 2400, 0.95)
    assert graph.degrees.max() <= 8


def test_overlap():
    graph, truth = generate("cluster", overlap=0.2)
    assert sum(len(shares) == 2 for shares in truth.shares.values()) == 200
    assert sum(bool(truth.shares[a].keys() & truth.shares[b].keys()) for a, b in graph.edges()) == 7000
    assert graph.edge_count == 10_000 and graph.degrees.max() <= 22


@given(
    nodes=st.integers(1, 120),
    density=st.floats(0.9, 4),
    clusters=st.integers(1, 6),
    p_in=st.floats(0.2, 0.9),
    slots=st.sampled_from(["equal", "uniform", "power-law", 12]),
    overlap=st.sampled_from([0, 0.3]),
)
def test_any_parameters_end_in_the_wanted_graph_or_a_refusal(nodes, density, clusters, p_in, slots, overlap):
    links = round(nodes * density)
    try:
        graph, truth = generate(
            "cluster", nodes=nodes, links=links, clusters=clusters, p_in=p_in, slots=slots, overlap=overlap
        )
    except UsageError:
        return
    groups = truth.shares or {node: {group: 1} for node, group in truth.items()}
    assert (len(graph), graph.edge_count, graph.components().max()) == (nodes, links, 0)
    assert sum(bool(groups[a].keys() & groups[b].keys()) for a, b in graph.edges()) == round(links * p_in)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"nodes": 100, "clusters": 20, "links": 1000, "p_in": 0.7}, "700 links inside .* at most 200, a p_in of 0.2"),
        ({"slots": 19}, "links must be at most 9,500, not 10,000: each takes two of the 19,000 slots"),
        ({"clusters": 1}, "p_in of at least 1"),
        ({"nodes": 10, "links": 50}, "at most 45"),
        ({"nodes": 10, "clusters": 11}, "clusters must be at most 10"),
        ({"links": 998}, "at least 999 links"),
        ({"p_in": 1}, "at least 9 links between clusters"),
        ({"p_in": 1.5}, "between 0 and 1"),
        ({"slots": "powerlaw"}, "Did you mean 'power-law'"),
        ({"slots": [3, 4], "nodes": 50}, "lists 2 numbers, but there are 50 nodes"),
        ({"slots": 10**30}, "slots must be at most 100,000,000"),
        ({"slots": "power-law", "max_slots": 2**62}, "max_slots must be at most 100,000,000"),
        ({"min_slots": 3}, "go with slots=uniform"),
        ({"sizes": "50,x"}, "list of whole numbers"),
        ({"sizes": [50, 50], "nodes": 99}, "100 nodes in 2 clusters"),
    ],
)
def test_impossible_parameters(options, message):
    with pytest.raises(UsageError, match=message):
        generate("cluster", **options)
