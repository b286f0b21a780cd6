"""A plain function is a source like any other."""

import threading
import uuid

import networkx as nx
import numpy as np
import pytest

import coterie
from coterie.convert import as_graph
from coterie.errors import InputError, UsageError
from stored import snapshot

GRID = nx.grid_2d_graph(5, 5)


def test_it_is_crawled_as_a_graph_without_degrees_would_be():
    run = coterie.crawl(GRID.neighbors, seeds=[(0, 0)])
    assert run.order == coterie.crawl(GRID, seeds=[(0, 0)], degrees="unknown").order
    assert run.graph == as_graph(GRID)
    assert coterie.identify(nx.ring_of_cliques(9, 5).neighbors, seeds=[7]).to_set() == {5, 6, 7, 8, 9}


@pytest.mark.parametrize("workers", [1, 4])
def test_the_budget_bounds_the_calls(workers):
    calls = []
    run = coterie.crawl(lambda node: calls.append(node) or GRID[node], seeds=[(2, 2)], budget=7, workers=workers)
    assert (len(calls), run.requests, run.stop_reason) == (7, 7, "budget")


def test_workers_call_it_together():
    together = threading.Barrier(3, timeout=60)
    assert len(coterie.crawl(lambda node: [together.wait()], seeds=[0, 1, 2], workers=3).order) == 3


def test_it_gives_direction_weights_and_missing_nodes():
    friends = {"ann": {"bob": 2, "cy": 1}, "bob": {"ann": 5}}
    run = coterie.crawl(friends.get, seeds="ann", directed=True, weighted=True)
    assert run.graph == as_graph([("ann", "bob", 2), ("ann", "cy", 1), ("bob", "ann", 5)], directed=True)
    assert run.unavailable == {"cy": "the function returned None"}
    with pytest.raises(InputError, match="Say weighted=True"):
        coterie.crawl(friends.get, seeds="ann")
    with pytest.raises(KeyError, match="cy"):
        coterie.crawl(lambda node: friends[node], seeds="ann", weighted=False)


@pytest.mark.parametrize(("reply", "weighted"), [("bob", None), (5, None), (["bob"], True), ([[1]], None)])
def test_a_reply_of_another_shape_is_refused(reply, weighted):
    with pytest.raises(InputError, match=r"the function returned|hashable"):
        coterie.crawl(lambda node: reply, seeds="ann", weighted=weighted)


@pytest.mark.parametrize(("workers", "anonymize"), [(1, False), (3, False), (1, True)])
def test_an_exception_pauses_a_stored_crawl_which_resumes_with_the_same_nodes(db, new_name, workers, anonymize):
    def lazily_failing(node):
        if node == (3, 3):
            raise ConnectionError("the line is down")
        yield from ((np.int64(x), y) for x, y in GRID[node])

    def steady(node):
        return [(np.int64(x), y) for x, y in GRID[node]]

    broken, whole, how = new_name(), new_name(), {"seeds": [(0, 0)], "workers": workers, "anonymize": anonymize}
    record = db.crawl(lazily_failing, broken, **how)
    assert record["status"] == "paused" and 0 < record["visited"] < 25
    assert ("ConnectionError" in record["stop_message"]) != anonymize
    with pytest.raises(UsageError, match="Pass it again"):
        db.resume(broken)
    assert db.resume(broken, source=steady)["edges"] == 40
    db.crawl(steady, whole, **how)
    for part in ("edges", "members", "totals"):
        assert snapshot(db, broken)[part] == snapshot(db, whole)[part]


def test_a_node_that_could_not_be_restored_is_refused_before_it_is_stored(db, name):
    with pytest.raises(InputError, match="after a resume"):
        db.crawl(lambda node: [], name, seeds=[uuid.UUID(int=1)])
    assert name not in set(db.list().name)
