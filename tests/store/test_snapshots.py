"""Refresh and diff."""

from dataclasses import replace

import networkx as nx
import pytest

from coterie.convert import as_graph
from coterie.errors import UsageError
from coterie.sources.memory import GraphSource
from stored import snapshot, write_edges


def club_now():
    graph = nx.Graph(nx.karate_club_graph().edges)
    graph.remove_node(11)
    graph.remove_edge(0, 1)
    graph.add_edges_from([(0, 99), (4, 5)])
    return graph


def test_a_refresh_visits_the_same_nodes_and_diff_says_what_changed(db, cli, new_name, tmp_path):
    old, new, file = new_name(), new_name(), write_edges(tmp_path / "club.txt", nx.karate_club_graph())
    db.crawl(file, old, ["0"], exclude=["33"])
    write_edges(file, club_now())
    record = cli("refresh", old, "--name", new, "--json").json
    assert (record["stop_reason"], record["visited"], record["excluded"]) == ("refreshed", 32, 1)
    found = cli("diff", old, new, "--json").json
    assert (found["nodes_added"], found["nodes_removed"]) == (["99"], ["11"])
    assert (found["links_added"], found["links_removed"]) == ([["0", "99"], ["4", "5"]], [["0", "1"], ["0", "11"]])
    assert "Links that went: 2\n  0 - 1" in cli("diff", old, new).out
    # A kill after the last visit leaves this, and resuming must not take it for a wish to go on.
    db.query("MATCH (c:Crawl {name: $c}) REMOVE c.stop_reason, c.stop_message", c=new, write=True)
    assert [db.resume(new)[key] for key in ("stop_reason", "visited")] == ["refreshed", 32]
    assert db.resume(new, max_nodes=99)["visited"] == 33 and not db.check(new).faults.any()


@pytest.mark.parametrize("how", [{}, {"direction": "out"}, {"direction": "in"}, {"max_neighbours": 2}])
def test_what_was_not_fetched_is_never_reported_as_gone(db, new_name, how):
    graph, names = nx.gnm_random_graph(40, 160, seed=2, directed=True), [new_name() for _ in range(3)]
    db.crawl(graph, names[0], [0], max_nodes=20, **how)
    db.crawl(graph, names[1], [1], "bfs", max_nodes=8, random_seed=1, **how)
    db.import_graph(graph, names[2])
    for before, after in [names[:2], names[1::-1], names[1:], names[:0:-1]]:
        found = db.diff(before, after)
        assert not any(found[f"{what}_{change}"] for what in ("nodes", "links") for change in ("added", "removed"))
        assert found["links_not_compared"] and (found["nodes_not_fetched"] or found["nodes_newly_fetched"])


def test_members_who_moved_are_listed(db, new_name):
    old, new, graph = new_name(), new_name(), nx.ring_of_cliques(4, 6)
    db.crawl(graph, old, [0])
    graph.remove_edges_from(list(graph.edges(3)))
    graph.add_edges_from((3, other) for other in range(12, 18))
    db.refresh(old, new, source=graph)
    assert [row["id"] for row in db.diff(old, new)["moved"]] == ["3"]


@pytest.mark.parametrize("workers", [1, 4])
@pytest.mark.slow
def test_unchanged_nodes_are_carried_over_for_a_fraction_of_the_requests(db, new_name, workers):
    graph, (old, new, cut) = nx.powerlaw_cluster_graph(400, 3, 0.5, seed=1), (new_name() for _ in range(3))
    first = db.crawl(graph, old, [0], "focus", degrees="batched", workers=workers)
    graph.add_edges_from((node, node + 100) for node in range(200, 210))
    record = db.refresh(old, new, source=graph, skip_unchanged=True)
    assert record["requests"] == 400 / 25 + 20 < first["requests"] / 4
    found = db.diff(old, new)
    assert (found["carried_over"], len(found["links_added"])) == (380, 10)
    dates = "MATCH (n:CrawlNode {crawl: $c, carried_over: true}) RETURN max(n.fetched_at) < min(n.visited_at) AS older"
    assert db.query(dates, c=new).older[0]
    assert db.refresh(old, cut, source=graph, skip_unchanged=True, budget=25)["visited"] < 400
    db.resume(cut, source=graph, budget=999)
    assert snapshot(db, cut) == snapshot(db, new)


@pytest.mark.parametrize("anonymize", [False, True])
def test_a_function_gets_its_own_nodes_back_even_those_that_nothing_links_to_now(db, new_name, anonymize):
    old, new, graph = new_name(), new_name(), nx.path_graph(6)
    db.crawl(graph.neighbors, old, [0], anonymize=anonymize)
    graph.remove_edge(2, 3)
    with pytest.raises(UsageError, match="cannot be asked for counts"):
        db.refresh(old, new, source=graph.neighbors, skip_unchanged=True)
    db.refresh(old, new, source=graph.neighbors, budget=2)
    assert db.resume(new, source=graph.neighbors, budget=99)["visited"] == 6
    assert len(db.diff(old, new)["links_removed"]) == 1


def test_an_exclusion_after_a_visit_moves_no_member(db, name, new_name):
    db.crawl("example:lesmis", name)
    db.resume(name, exclude=["Valjean"])
    found = db.diff(name, db.refresh(name, new_name())["name"])
    assert (found["moved"], found["links_removed"], found["nodes_not_fetched"]) == ([], [], ["Valjean"])


def test_crawls_that_follow_other_links_invent_no_change(db, name, new_name, monkeypatch):
    arcs = nx.gnm_random_graph(30, 200, seed=1, directed=True)
    db.crawl(arcs, name, direction="mutual")
    with pytest.raises(UsageError, match="mutual links"):
        db.diff(name, db.import_graph(arcs, new_name(), directed=False)["name"])
    monkeypatch.setenv("COTERIE_KEY", "ab" * 32)
    pair = [
        db.crawl(arcs, new_name(), [0], direction=way, max_nodes=9, anonymize=True)["name"] for way in ("in", "out")
    ]
    for _ in ("as they are", "as release 0.2.0 stored them"):
        found = db.diff(*pair)
        assert found["links_added"] == found["links_removed"] == [] and found["links_not_compared"]
        db.query("MATCH (c:Crawl) WHERE c.name IN $names REMOVE c.direction", names=pair, write=True)


def test_a_condition_judges_no_attribute_that_was_carried_over(db, name, new_name):
    class Profiled(GraphSource):
        def _profile(self, row):
            return replace(super()._profile(row), attributes={})

    def source(years):
        graph = nx.path_graph(4)
        nx.set_node_attributes(graph, dict(enumerate(years)), "year")
        return Profiled(as_graph(graph), degrees="batched")

    db.crawl(source([2020] * 4), name, [0], "bfs", where="year > 2000")
    later = db.refresh(name, new_name(), source=source([2020, 2020, 1990, 2020]), skip_unchanged=True)
    assert "2" not in db.graph(later["name"]) and later["excluded"] == 1
