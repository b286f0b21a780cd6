"""Clustering target nodes within a budget."""

import networkx as nx
import numpy as np
import pytest

import coterie
from coterie.errors import InputError, NotFoundError, UsageError
from coterie.lab.generators import generate
from coterie.strategies.targets.netdiscover import Modularity, NormalisedCut

PLANTED = nx.planted_partition_graph(3, 40, 0.35, 0.01, seed=1)
TARGETS = [str(node) for node in range(0, 120, 3)]
TRUTH = {node: int(node) // 40 for node in TARGETS}


@pytest.mark.parametrize("strategy", ["greedy", "random", "ncut", "modularity", "entropy-degree"])
@pytest.mark.parametrize("clustering", ["em", "diffusion"])
def test_clear_groups_are_found(strategy, clustering):
    run = coterie.crawl(PLANTED, strategy=strategy, targets=TARGETS, clusters=3, budget=90, clustering=clustering)
    assert (run.order[:40], run.cost, run.stop_reason) == (TARGETS, 90, "budget")
    assert coterie.compare(run.target_clusters, TRUTH)["acp"] >= 0.95


@pytest.mark.parametrize("kind", [NormalisedCut, Modularity])
def test_a_score_is_the_measure_after_the_best_join(kind):
    graph = nx.gnp_random_graph(31, 0.3, seed=3)
    groups = [set(range(start, start + 10)) for start in (0, 10, 20)]
    known = graph.subgraph(range(30))

    def measure(parts):
        if kind is Modularity:
            return -nx.community.modularity(graph, parts)
        return sum(nx.cut_size(graph, part) / nx.volume(graph, part) for part in parts)

    expected = min(measure([group | {30} if group is joined else group for group in groups]) for joined in groups)
    links = np.array([[len(group & set(graph[30])) for group in groups]], dtype=float)
    inner = np.array([2.0 * known.subgraph(group).size() for group in groups])
    volume = np.array([float(nx.volume(known, group)) for group in groups])
    assert kind.scores(None, links, inner, volume) == pytest.approx([expected])


@pytest.mark.parametrize("strategy", ["greedy", "ncut", "random"])
def test_a_node_that_costs_more_than_is_left_is_skipped(strategy):
    costs = {str(node): 50 if node % 3 == 1 else 1 for node in PLANTED}
    run = coterie.crawl(PLANTED, strategy=strategy, targets=TARGETS, clusters=3, budget=70, costs=costs, mu=0)
    assert (run.cost, len(run.order)) == (70, 70)


@pytest.mark.parametrize("strategy", ["greedy", "ncut"])
def test_a_higher_mu_buys_more_and_cheaper_nodes(strategy):
    costs = {str(node): 1 + 4 * (node % 3 == 1) for node in PLANTED}
    common = {"strategy": strategy, "targets": TARGETS, "clusters": 3, "budget": 80, "costs": costs}
    assert len(coterie.crawl(PLANTED, mu=3, **common).order) > len(coterie.crawl(PLANTED, mu=0, **common).order)


def test_the_default_reaches_the_reference_purity_on_the_noisy_graph():
    purity = []
    for seed in range(3):
        graph, truth = generate("netdiscover", random_seed=seed)
        targets = [node for node, chosen in graph.attributes["target"].items() if chosen]
        run = coterie.crawl(graph, targets=targets, clusters=5, budget=1000)
        purity.append(coterie.compare(run.target_clusters, truth)["acp"])
    assert np.mean(purity) >= 0.82


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        ({"budget": 39}, UsageError, "40 targets alone costs 40"),
        ({"clusters": 41}, UsageError, "40 targets cannot form 41"),
        ({"clusters": None}, UsageError, "--clusters"),
        ({"targets": ["0", "3", "nobody"]}, NotFoundError, "nobody"),
        ({"strategy": "bfs"}, UsageError, "no option 'clusters'"),
        ({"costs": {"1": -2}}, InputError, "positive"),
    ],
)
def test_an_impossible_call_is_refused_and_stores_nothing(db, name, call, error, message):
    with pytest.raises(error, match=message):
        db.crawl(PLANTED, name, **{"targets": TARGETS, "clusters": 3, **call})
    assert name not in set(db.list().name)


def test_a_target_without_links_is_named(caplog):
    graph = PLANTED.copy()
    graph.add_node("hermit")
    assert "hermit" in coterie.crawl(graph, targets=[*TARGETS, "hermit"], clusters=3, budget=60).target_clusters
    assert "no links, so their cluster is a guess: hermit" in caplog.text


def test_targets_and_costs_come_from_files_and_the_clusters_are_the_live_labels(db, cli, name, tmp_path):
    (tmp_path / "targets.txt").write_text("\ufeff4\r\n16\r\n\r\n26\r\n29\r\n")
    (tmp_path / "costs.csv").write_text("node,cost\n4,2.5\n")
    nx.write_edgelist(nx.karate_club_graph(), tmp_path / "karate.txt", data=False)
    words = ["--target", tmp_path / "targets.txt", "--clusters", 2, "--costs", tmp_path / "costs.csv", "--budget", 12]
    assert cli("crawl", tmp_path / "karate.txt", "--name", name, *words, "--json").json["cost"] == 11.5
    assert sorted(db.partition(name).communities().values()) == [["16", "4"], ["26", "29"]]
