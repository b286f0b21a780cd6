import random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coterie import Graph
from coterie.convert import as_graph
from coterie.errors import InputError, NotFoundError

EDGES = st.lists(st.tuples(st.text(max_size=2), st.text(max_size=2), st.floats(0, 9)), max_size=30)


@given(EDGES, st.booleans())
def test_row_order_changes_nothing(edges, directed):
    shuffled = random.Random(0).sample(edges, len(edges))
    assert Graph.from_edges(edges, directed=directed) == Graph.from_edges(shuffled, directed=directed)


@given(EDGES, st.booleans())
def test_networkx_round_trip(edges, directed):
    graph = Graph.from_edges([(a, b) for a, b, _ in edges], directed=directed)
    assert as_graph(graph.to_networkx()) == graph


def test_repeats_merge_and_self_loops_leave_their_node():
    graph = Graph.from_edges([("a", "b", 1), ("b", "a", 2), ("c", "c", 5)])
    assert (graph.ids, graph.edges(), graph.strengths.tolist()) == (("a", "b", "c"), [("a", "b")], [3, 3, 0])


def test_views_of_a_directed_graph():
    graph = Graph.from_edges(["ab", "ba", "bc"], directed=True)
    assert graph.mutual().edges() == [("a", "b")]
    assert graph.reversed().neighbours("c") == ["b"]
    assert graph.undirected().edge_count == 2
    assert graph.subgraph("bc").edges() == [("b", "c")]


@pytest.mark.parametrize("weight", [-1, float("nan"), float("inf"), "heavy"])
def test_a_bad_weight_is_refused(weight):
    with pytest.raises(InputError, match="weights"):
        Graph.from_edges([("a", "b", weight)])


def test_an_unknown_node_gets_near_matches():
    with pytest.raises(NotFoundError, match="Did you mean 'Navy'"):
        Graph.from_edges([("Navy", "Army")]).position("navi")


def test_nodes_that_read_the_same_are_refused():
    with pytest.raises(InputError, match="Relabel"):
        as_graph(nx.Graph([(1, "1")]))
