"""The contract that every registered strategy passes, and what is special to the samplers."""

import os
import subprocess
import sys
from collections import Counter

import networkx as nx
import pytest

import coterie
from coterie.crawling import journal
from coterie.crawling.loop import Crawler
from coterie.errors import UsageError
from coterie.services.crawl.settings import split_settings
from coterie.services.opening.sources import open_source
from coterie.strategies import STRATEGIES
from stored import snapshot

TARGETS = {"targets": [str(node) for node in range(0, 60, 5)], "clusters": 3}
NEEDS = {"uniform": {"id_range": "0:99"}, "ncut": TARGETS, "modularity": TARGETS, "entropy-degree": TARGETS}
PLANTED = nx.planted_partition_graph(3, 20, 0.4, 0.03, seed=1)
WEIGHTED = PLANTED.copy()
nx.set_edge_attributes(WEIGHTED, {edge: sum(edge) % 4 for edge in WEIGHTED.edges}, "weight")
GRAPHS = {
    "planted": PLANTED,
    "weighted": WEIGHTED,
    "directed": nx.gnp_random_graph(60, 0.04, seed=2, directed=True),
    "no edges": nx.empty_graph(60),
    "star": nx.star_graph(59),
}
every_strategy = pytest.mark.parametrize("strategy", STRATEGIES.names())


def settings(strategy, **more):
    return {"strategy": strategy, **NEEDS.get(strategy, {"seeds": ["0"]}), **more}


@every_strategy
@pytest.mark.parametrize("graph", GRAPHS)
def test_it_ends_with_a_reason_fetches_no_node_twice_and_keeps_the_budget(strategy, graph):
    run = coterie.crawl(GRAPHS[graph], **settings(strategy, direction="out"))
    assert run.stop_reason in ("exhausted", "complete", "stuck") and len(set(run.order)) == len(run.order) > 0
    assert not run.frontier or run.stop_reason != "exhausted"
    assert set(run.communities) <= set(run.order)
    assert coterie.crawl(GRAPHS[graph], **settings(strategy, budget=25, degrees="batched")).cost <= 25


@every_strategy
@pytest.mark.parametrize("more", [{}, {"workers": 3, "degrees": "batched"}], ids=["plain", "workers and degrees"])
def test_a_replayed_crawl_goes_on_as_if_it_had_never_stopped(strategy, more):
    def crawler():
        plan, options = split_settings(settings(strategy, **more))
        return Crawler(open_source(PLANTED, options), plan)

    whole = crawler()
    records = [(step.answer, step.score, step.cost) for step in whole.steps()]
    for cut in (1, 14, len(records) // 2):
        resumed = crawler()
        resumed.replay(journal.unpack(journal.pack(records[:cut])))
        assert [(step.answer, step.score) for step in resumed.steps()] == [record[:2] for record in records[cut:]]
        assert resumed.labels.settled() == whole.labels.settled()


@pytest.mark.parametrize("strategy", ["focus", "random-walk", "uniform", "ncut"])
def test_a_stored_crawl_resumes_to_the_same_result(db, new_name, strategy):
    whole, pieces = new_name(), new_name()
    db.crawl(PLANTED, whole, **settings(strategy, max_nodes=45))
    db.crawl(PLANTED, pieces, **settings(strategy, max_nodes=23))
    db.resume(pieces, max_nodes=45, source=PLANTED)
    assert snapshot(db, pieces) == snapshot(db, whole)


@pytest.mark.slow
def test_no_result_depends_on_the_hash_seed():
    script = f"""
import coterie, networkx as nx
for settings in {[settings(strategy, max_nodes=40) for strategy in STRATEGIES.names()]}:
    run = coterie.crawl(nx.planted_partition_graph(3, 20, 0.4, 0.03, seed=1), **settings)
    print(run.order, dict(run.communities))"""
    first, second = (
        subprocess.check_output([sys.executable, "-c", script], env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert first == second and first.count(b"\n") == len(STRATEGIES.names())


@pytest.mark.parametrize("strategy", ["random-walk", "metropolis", "forest-fire", "random"])
def test_the_random_seed_decides_a_random_strategy(strategy):
    first, again, other = (coterie.crawl(PLANTED, [0], strategy, random_seed=seed).order for seed in (1, 1, 2))
    assert first == again != other


def test_metropolis_is_drawn_to_hubs_less_than_a_plain_walk():
    graph, degrees = nx.barabasi_albert_graph(3000, 2, seed=0), Counter()
    for strategy in ("random-walk", "metropolis"):
        degrees[strategy] = sum(
            graph.degree[int(n)] for n in coterie.crawl(graph, [2999], strategy, max_nodes=200).order
        )
    assert degrees["metropolis"] < 0.7 * degrees["random-walk"]


def test_a_trapped_walk_stops_and_says_why():
    trap = nx.DiGraph(["sa", "sb", "aA", "Aa", "bB", "Bb"])
    run = coterie.crawl(trap, ["s"], "random-walk", direction="out", patience=50)
    assert (run.stop_reason, len(run.order), "50 steps" in run.stop_message) == ("stuck", 3, True)


def test_best_first_follows_pagerank():
    graph = nx.DiGraph(["sa", "sb", "sc", "az", "ay", "bz"])
    assert coterie.crawl(graph, ["s", "a", "b"], "best-first", direction="out").order[3:] == ["z", "y", "c"]


def test_uniform_sampling_estimates_the_population(db, cli, name):
    graph = nx.path_graph(range(0, 8000, 4))
    estimate = coterie.crawl(graph, strategy="uniform", id_range="0:7999", budget=1500).sampling
    assert estimate["tried"] == 1500 and abs(estimate["population"] - 2000) < 3 * estimate["standard_error"] < 300
    out = cli("crawl", "example:karate", "--name", name, "--strategy", "uniform", "-o", "id_range=0:67").out
    assert "50.0% of 68 ids" in out and db.show(name)["sampling"]["population"] == 34


def test_uniform_sampling_of_a_wrong_range_stops():
    assert coterie.crawl(PLANTED, strategy="uniform", id_range=f"100:{10**18}", patience=20).stop_reason == "stuck"
    with pytest.raises(UsageError, match="LOW:HIGH"):
        coterie.crawl(PLANTED, strategy="uniform", id_range="9:1")
