"""What must hold for crawls of random directed, weighted and disconnected graphs."""

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import coterie

ORDERS = st.sampled_from(["mfc", "focus", "bfs", "dfs", "best-first", "forest-fire", "greedy"])
DIRECTIONS = st.sampled_from(["out", "in", "both", "mutual"])
SIZE = 24
NODES = st.integers(0, SIZE - 1)


@st.composite
def graphs(draw):
    random = draw(st.randoms(use_true_random=True))
    graph = nx.gnm_random_graph(SIZE, draw(st.integers(15, 90)), random.getrandbits(30), directed=draw(st.booleans()))
    if draw(st.booleans()):
        nx.set_edge_attributes(graph, {edge: random.choice([0.1, 0.25, 1, 3]) for edge in graph.edges}, "weight")
    nx.set_node_attributes(graph, {node: random.choice([None, 1, 2, 3, 4]) for node in graph}, "rank")
    return graph


def followed(graph, direction):
    if not graph.is_directed() or direction == "out":
        return graph
    return graph.reverse() if direction == "in" else graph.to_undirected(reciprocal=direction == "mutual")


@settings(max_examples=150)
@given(graphs(), ORDERS, DIRECTIONS, st.sets(NODES, min_size=1, max_size=2), st.sets(NODES), st.integers(0, 4))
def test_depth_and_exclusions_agree_with_networkx(graph, strategy, direction, seeds, exclude, depth):
    exclude = sorted(exclude - seeds)[:3]
    run = coterie.crawl(graph, sorted(seeds), strategy, direction=direction, max_depth=depth, exclude=exclude)
    allowed = followed(graph, direction).subgraph(set(graph) - set(exclude))
    within = nx.multi_source_dijkstra_path_length(allowed, seeds, depth, lambda *_: 1)
    assert set(run.to_dict()) == set(within)


@given(graphs(), ORDERS, st.sampled_from([2.0**-30, 2.0**-7, 2.0**20]))
def test_a_crawl_depends_on_neither_the_unit_of_weight_nor_the_spelling_of_ids(graph, strategy, unit):
    def result(spell, unit):
        edges = [(spell(a), spell(b), weight * unit) for a, b, weight in graph.edges(data="weight", default=1)]
        run = coterie.crawl(edges, strategy=strategy, directed=graph.is_directed(), all_components=True)
        return [(int(node[-2:]), run.communities[node]) for node in run.order]

    # Ties go by the order of the ids, which both spellings share.
    assert result("{:02}".format, 1) == result("Ü '`\\{:02}".format, unit)


@pytest.mark.slow
@settings(max_examples=12)
@given(graph=graphs(), strategy=ORDERS, direction=DIRECTIONS, stop=st.integers(1, 12), workers=st.integers(1, 3))
def test_memory_stored_resumed_and_exported_crawls_agree(
    db, new_name, tmp_path_factory, graph, strategy, direction, stop, workers
):
    how = {"strategy": strategy, "direction": direction, "all_components": True, "workers": workers}
    run, name = coterie.crawl(graph, **how, max_nodes=20), new_name()
    db.crawl(graph, name, **how, max_nodes=stop)
    db.resume(name, source=graph, max_nodes=20)
    file = tmp_path_factory.mktemp("export") / "crawl.graphml"
    db.export(name, file, frontier=True)
    exported = coterie.read_graph(file)
    assert exported == db.graph(name, frontier=True) == run.graph
    assert exported.attributes["visit_order"] == {node: run[node] for node in run}
    assert exported.attributes["community"] == dict(run.communities)
