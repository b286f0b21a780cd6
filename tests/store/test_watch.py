"""Following a crawl while it runs."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import networkx as nx

from coterie.convert import as_graph
from coterie.services.crawl.watching import watch
from coterie.sources.memory import GraphSource
from coterie.store.crawls import get_crawl


def test_a_crawl_that_ends_while_it_is_read_is_not_called_interrupted(db, name, monkeypatch):
    db.crawl("example:karate", name, max_nodes=5)
    read, stale = db.read, db.read("crawls/list", name=name)
    stale[0]["crawl"]["status"] = "running"
    readings = [stale]
    monkeypatch.setattr(db, "read", lambda query, **given: readings.pop() if readings else read(query, **given))
    assert get_crawl(db, name)["status"] == "finished"


def test_what_is_deleted_while_it_is_listed_is_left_out(db, name, monkeypatch):
    db.import_graph("example:karate", name)
    db.detect(name)
    read = db.read

    def with_a_deleted_one(query, **given):
        rows = read(query, **given)
        if query == "crawls/list":
            rows.append({"crawl": {}, "silent_seconds": None})
        elif query == "partitions/list":
            rows += [row | dict.fromkeys(["name", "method", "parameters"]) for row in rows]
        return rows

    monkeypatch.setattr(db, "read", with_a_deleted_one)
    assert db.list().set_index("name").partition[name] == "leiden"
    assert [row["name"] for row in db.show(name)["partitions"]] == ["leiden"]


def test_a_running_crawl_is_followed_to_its_end(db, cli, name):
    begun, seen = threading.Event(), threading.Event()

    class Slow(GraphSource):
        def fetch(self, node, limit=None):
            begun.set()
            seen.wait(0.3)
            return super().fetch(node, limit)

    states = []
    with ThreadPoolExecutor(1) as other:
        crawling = other.submit(db.crawl, Slow(as_graph(nx.ring_of_cliques(20, 6))), name, budget=100)
        assert begun.wait(30)
        while name not in set(db.list().name) and not crawling.done():
            time.sleep(0.05)
        for state in watch(db, name, interval=0.05):
            states.append(state)
            if state["rate"]:
                seen.set()
    running, last = next(state for state in states if state["rate"]), states[-1]
    assert running["status"] == "running" and 0 < running["budget_left"] == 100 - running["cost"]
    assert (last["stop_reason"], last["budget_left"], last["rate"]) == ("budget", 0, None)
    (final,) = db.query("visit-order", crawl=name, start=last["visited"] - 1).to_dict("records")
    assert (last["latest"][0]["node"], last["latest"][0]["community"]) == (final["label"], final["community"])
    assert (
        last["complete"] >= 10
        and last["completed"][0]["size"] == db.partition(name).sizes[last["completed"][0]["community"]]
    )
    listed = db.communities(name).set_index("community")
    for row in [*last["latest"], *last["completed"]]:
        assert [row["fetched"], row["at_hand"]] == listed.loc[row["community"], ["fetched", "at_hand"]].tolist()
    assert cli("watch", name, "--json").json == last
    assert "budget left 0" in cli("watch", name).out
