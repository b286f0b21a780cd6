"""The ``crawlers`` and ``detectors`` experiments."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pandas as pd
import pytest

from coterie.errors import CoterieError
from coterie.graph import Graph
from coterie.lab.crawlers import race
from coterie.lab.detectors import sweep
from coterie.lab.generators import generate
from coterie.services.lab import experiments

CHAIN = Graph.from_edges(["ab", "bc", "cd", "de", "ef", "xy", "yz"])
GROUPS = dict(zip("abfcdexyz", "111222133", strict=True))


def test_the_measures_of_a_crawl_worked_out_by_hand():
    """From a, the order is a to f. Group 2 is complete after 5 nodes and a's own after 6; x cannot be reached."""
    found = race(CHAIN, GROUPS, "bfs", seeds=["a"], workers=1)
    row = found.runs.iloc[0]
    assert row[["size", "recall", "f_first", "f_own", "completed"]].tolist() == [3, 2 / 3, 5 / 3, 2, 2]
    assert found.completion[["share_crawled_mean", "f_mean"]].to_numpy().tolist() == [[5 / 6, 5 / 3], [1, 1]]
    assert (found.recall_by_nodes["recall_mean"] * 3).tolist() == [1, 2, 2, 2, 2, 3]


def test_a_crawl_that_stops_early_has_no_f():
    row = race(CHAIN, GROUPS, "bfs", seeds=["a"], budget=4, workers=1).runs.iloc[0]
    assert row[["f_first", "f_own"]].isna().all()
    assert row[["own_complete", "requests", "stop_reason"]].tolist() == [False, 4, "budget"]


def test_bought_degrees_cost_requests_and_not_nodes():
    graph, truth = generate("cluster", nodes=400, clusters=8, p_in=0.9)
    found = race(graph, truth, "mfc", degrees="free,batched,costly,unknown", runs=3, workers=1)
    summary = found.summary.set_index("degrees")
    assert summary["recall_mean"]["free"] == summary["recall_mean"]["costly"]
    free, batched, costly, unknown = summary["requests_mean"]
    assert free == unknown == 400 < batched < costly
    at_100 = found.recall_by_requests.query("requests == 100").set_index("degrees")["recall_mean"]
    assert at_100["free"] >= at_100["batched"] > at_100["costly"]


def test_an_executor_changes_nothing():
    graph, truth = generate("girvan-newman")
    alone = race(graph, truth, "mfc,dfs", runs=7, workers=1)
    with ThreadPoolExecutor(3) as pool:
        shared = race(graph, truth, "mfc,dfs", runs=7, workers=3, executor=pool)
        swept = sweep(methods="leiden,lpa", values=[7, 8], runs=4, executor=pool)
    assert all(table.equals(shared.tables[name]) for name, table in alone.tables.items())
    assert swept.runs.equals(sweep(methods="leiden,lpa", values=[7, 8], runs=4, workers=1).runs)


def test_processes_run_a_scripts_own_strategy_without_a_main_guard(tmp_path):
    (tmp_path / "script.py").write_text(
        "import networkx as nx\n"
        "from coterie.lab.crawlers import race\n"
        "from coterie.strategies import STRATEGIES\n"
        "class Mine(STRATEGIES.get('dfs')): ...\n"
        "STRATEGIES.register('mine', Mine)\n"
        "graph = nx.karate_club_graph()\n"
        "one, two = (race(graph, dict(graph.nodes('club')), 'mine', workers=n).runs for n in (1, 2))\n"
        "print(one.equals(two), len(two))\n"
    )
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True, timeout=200)
    assert (done.stdout, done.stderr) == ("True 24\n", "")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"strategies": "mcf"}, "Unknown strategy"),
        ({"strategies": "mfc depth=2"}, "no option 'depth'"),
        ({"strategies": "mfc bfs"}, "KEY=VALUE"),
        ({"degrees": "cheap"}, "must be one of free"),
        ({"runs": 0}, "at least 1"),
        ({"min_size": 4}, "no community with 4 to 9 members"),
        ({"seeds": ["y"]}, "'y' reaches no community"),
        ({"truth": {"q": 1}}, "name no node"),
    ],
)
def test_races_that_cannot_be_run(options, message):
    with pytest.raises(CoterieError, match=message):
        race(**{"graph": CHAIN, "truth": GROUPS, "strategies": "bfs", "workers": 1, **options})


def test_groups_come_from_an_attribute_a_file_or_a_detector(tmp_path):
    def sizes(source, *truth, **options):
        return set(experiments.crawlers(None, source, *truth, strategies="bfs", workers=1, **options).runs["size"])

    (tmp_path / "groups.txt").write_text("0 a\n1 a\n2 a\n")
    assert sizes("example:karate") == sizes("example:karate", "club") == {17}
    assert sizes("example:karate", tmp_path / "groups.txt") == {3}
    assert sizes(nx.barbell_graph(5, 0), method="leiden") == {5}
    assert sizes("model:girvan-newman", z_out="2") == {32}
    with pytest.raises(CoterieError, match=r"no groups called 'clubs'.*attribute \(club\).*--method leiden"):
        sizes("example:karate", "clubs")


def test_the_crawlers_command_finds_generated_groups_and_writes_csv(cli, tmp_path):
    cli("generate", "girvan-newman", "--output", tmp_path / "net.csv")
    words = "--strategy", "mfc,bfs", "--runs", 3, "--workers", 1, "--max-nodes", 20, "--output", tmp_path / "race.csv"
    assert "6 of 6 crawls stopped before" in cli("experiment", "crawlers", tmp_path / "net.csv", *words).out
    assert pd.read_csv(tmp_path / "race.csv")["strategy"].tolist() == ["mfc", "bfs"]
    assert pd.read_csv(tmp_path / "race.recall_by_nodes.csv")["nodes"].max() == 20


def test_an_id_is_never_written_as_a_formula(cli, tmp_path):
    (tmp_path / "net.txt").write_text("=1+1 b\nb c\nc =1+1\n")
    words = "--method", "lpa", "--strategy", "bfs", "--seed", "=1+1", "--workers", 1, "--output", tmp_path / "r.csv"
    cli("experiment", "crawlers", tmp_path / "net.txt", *words)
    assert pd.read_csv(tmp_path / "r.runs.csv")["seed"].tolist() == ["'=1+1"]


def test_accuracy_falls_as_communities_fade(cli):
    words = "--method", "leiden", "--method", "walktrap k=4", "--values", "2,11", "--runs", 3, "--workers", 1
    rows = cli("experiment", "detectors", *words, "--json").json["summary"]
    assert [(row["method"], row["z_out"], row["runs"]) for row in rows[2:]] == [("walktrap k=4", z, 3) for z in (2, 11)]
    assert rows[0]["accuracy_mean"] == 1 and rows[1]["accuracy_mean"] < 0.5 and rows[1]["accuracy_std"] > 0
    assert rows[3]["communities_mean"] == 4
    words = "cluster", "--method", "fnca", "--values", 0.9, "-o", "nodes=300", "--runs", 1, "--workers", 1
    assert "p_in" in cli("experiment", "detectors", *words).out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--values", "4,17"], "between 0 and 16"),
        (["--values", "x"], "must be a number"),
        (["cluster", "-o", "p_in=0.3"], "give it as values"),
        (["copy"], "--vary"),
        (["copy", "--vary", "alpha", "--values", "0.1"], "no groups"),
        (["--method", "lpa k=3"], "no option 'k'"),
    ],
)
def test_sweeps_that_cannot_be_run(cli, words, message):
    assert message in cli("experiment", "detectors", *words, code=2).err
