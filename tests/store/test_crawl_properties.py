"""What must hold for crawls of random directed, weighted and disconnected graphs."""

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

import coterie
from coterie.convert import as_graph
from stored import snapshot

ORDERS = st.sampled_from(["mfc", "focus", "bfs", "dfs", "best-first", "forest-fire", "greedy"])
DIRECTIONS = st.sampled_from(["out", "in", "both", "mutual"])
CONDITIONS = [None, None, "", "rank > 1", "degree < 6 or rank is null"]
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


@pytest.mark.slow
def test_any_sequence_of_commands_leaves_the_checks_content(db, new_name, tmp_path):
    stored = precondition(lambda self: self.name)

    class Commands(RuleBasedStateMachine):
        name = None

        @initialize(graph=graphs())
        def choose(self, graph):
            self.graph = as_graph(graph)

        @precondition(lambda self: not self.name)
        @rule(seed=NODES, strategy=ORDERS, direction=DIRECTIONS, limit=st.integers(1, 9), workers=st.integers(1, 3))
        def crawl(self, seed, strategy, direction, limit, workers):
            self.name = new_name()
            db.crawl(self.graph, self.name, seed, strategy, direction=direction, max_nodes=limit, workers=workers)

        @stored
        @rule(more=st.integers(0, 5), nodes=st.lists(NODES, unique=True, max_size=3), where=st.sampled_from(CONDITIONS))
        def resume(self, more, nodes, where):
            limit = db.show(self.name)["visited"] + more
            db.resume(self.name, source=self.graph, max_nodes=limit, exclude=nodes[:2], seeds=nodes[2:], where=where)

        @stored
        @rule(method=st.sampled_from(["leiden", "lpa"]), frontier=st.booleans())
        def detect(self, method, frontier):
            assert db.detect(self.name, method, "found", frontier=frontier)["communities"]

        @stored
        @rule()
        def labels(self):
            assert db.labels(self.name, {node: node % 3 for node in range(SIZE)})["unlabelled"] == 0

        @stored
        @rule()
        def export(self):
            assert db.export(self.name, tmp_path / "crawl.json")["nodes"] == db.show(self.name)["visited"]

        @stored
        @rule()
        def repair_changes_nothing(self):
            before = snapshot(db, self.name)
            db.check(self.name, repair=True)
            assert snapshot(db, self.name) == before

        @stored
        @rule()
        def delete(self):
            db.delete(self.name)
            assert db.query("MATCH (n:CrawlNode|CrawlBatch|CrawlCommunity {crawl: $c}) RETURN n", c=self.name).empty
            self.name = None

        @invariant()
        def content(self):
            assert not (self.name and db.check(self.name).faults.any())

    run_state_machine_as_test(Commands, settings=settings(max_examples=12, stateful_step_count=12))
