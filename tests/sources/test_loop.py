"""The crawl loop with sources that move, vanish, cost much and answer in any order."""

import random
import time

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import coterie
from coterie.answers import Moved, Neighbourhood, Profile, Unavailable
from coterie.sources import Source
from stored import snapshot


class Scripted(Source):
    """`script` holds for each node its neighbours, or the name that it moved to. Others are gone."""

    directed = True

    def __init__(self, script, degree_batch=0):
        super().__init__()
        self.script, self.degree_batch, self.fetched = script, degree_batch, []

    def fetch(self, node, limit=None):
        self.meter.charge()
        self.fetched.append(node)
        found = self.script.get(node)
        if found is None:
            return Unavailable(node, "gone")
        return Moved(node, found) if isinstance(found, str) else Neighbourhood(node, found, degree=len(found))

    def profiles(self, nodes):
        self.meter.charge()
        return [Profile(node, 3) for node in nodes]


class Jittery(Source):
    """A node costs a request for every two links, and each takes a random time."""

    graph = nx.relabel_nodes(nx.barabasi_albert_graph(80, 2, seed=1), str)
    degree_batch = 3

    def fetch(self, node, limit=None):
        for _ in range(len(self.graph[node]) // 2):
            self._request()
        return Neighbourhood(node, list(self.graph[node]))

    def profiles(self, nodes):
        self._request()
        return [Profile(node, len(self.graph[node])) for node in nodes]

    def _request(self):
        self.meter.charge()
        time.sleep(random.random() / 2000)


@pytest.mark.parametrize("budget", [7, 30, 61, 120, None])
def test_workers_give_one_result_whatever_their_timing(budget):
    runs = [coterie.crawl(Jittery(), ["79"], workers=8, budget=budget) for _ in range(4)]
    assert all(run == runs[0] for run in runs)
    assert budget is None or runs[0].requests == budget
    assert runs[0].order == coterie.crawl(Jittery(), ["79"], workers=8).order[: len(runs[0].order)]


def test_fetches_that_outgrow_their_shares_take_turns():
    hubs = ["0", "1", "3", "4"]
    runs = [coterie.crawl(Jittery(), hubs, "bfs", workers=4, budget=24) for _ in range(6)]
    assert all(run == runs[0] for run in runs)
    assert (runs[0].order[0], runs[0].requests) == ("0", 24)


def test_workers_respect_the_node_limit():
    assert len(coterie.crawl(Jittery(), ["0"], workers=16, max_nodes=20).order) == 20


NAMES = st.sampled_from("abcdefgh")


@given(st.dictionaries(NAMES, st.lists(NAMES, max_size=6) | NAMES, min_size=4), st.sampled_from([1, 3]), st.booleans())
def test_moves_give_the_graph_of_the_final_names(script, workers, degrees):
    def final(node):
        for _ in range(9):
            node = script[node] if isinstance(script.get(node), str) else node
        return None if isinstance(script.get(node), str) else node

    source = Scripted(script, degree_batch=2 * degrees)
    run = coterie.crawl(source, [min(script)], workers=workers)
    assert len(source.fetched) == len(set(source.fetched))
    assert (run.stop_reason, run.frontier, run.crawler.seen.edge_count) == ("exhausted", [], len(run.graph.edges()))
    expected = {
        (node, final(other)) for node in run.order for other in script[node] if final(other) not in (None, node)
    }
    assert {(a, b) for a, b in run.graph.edges() if final(b)} == expected


def test_a_moved_seed_does_not_hold_up_the_buying_of_degrees():
    assert coterie.crawl(Scripted({"a": "b", "b": ["c"], "c": []}, 5), ["a"], budget=20).order == ["b", "c"]


def test_a_node_listed_under_two_names_is_linked_once():
    run = coterie.crawl(Scripted({"a": "b", "b": ["c"], "c": ["a", "b"]}), ["a"])
    seen = run.crawler.seen
    assert (seen.links[seen.index["b"]], seen.degree[seen.index["c"]]) == (1, 1)


def test_endless_moves_end():
    run = coterie.crawl(Scripted({str(step): str(step + 1) for step in range(100)}), ["0"])
    assert run.unavailable == {"10": "too many redirects"}


@pytest.mark.parametrize("workers", [1, 3])
def test_moves_and_gaps_are_stored_and_resumed(db, new_name, workers):
    script = {"s": "a", "a": ["b", "c", "old", "x"], "b": ["older", "gone"], "old": "d", "older": "old"}
    script |= {"c": ["s", "d"], "d": ["a", "old"], "x": "y", "y": "x"}
    whole, pieces = new_name(), new_name()
    db.crawl(Scripted(script), whole, ["s"], workers=workers)
    stored = snapshot(db, whole)
    assert ["".join(edge[:2]) for edge in stored["edges"]] == ["ab", "ac", "ad", "ay", "bd", "bgone", "ca", "cd", "da"]
    assert sorted(stored["nodes"]["d"]["aliases"]) == ["old", "older"]
    assert (stored["totals"]["edges"], db.show(whole)["unavailable"]) == (9, {"gone": 1, "redirect loop": 1})
    db.crawl(Scripted(script), pieces, ["s"], workers=workers, budget=1)
    for budget in (3, 5, 8, 99):
        db.resume(pieces, source=Scripted(script), budget=budget)
    assert snapshot(db, pieces) == stored
