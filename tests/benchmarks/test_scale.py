"""Growth with the size of the graph, and the start of the command line. Each command is a process of its own."""

import os

import pytest

import coterie
from coterie.formats import write_graph
from processes import command, measured

ONE_QUERY = """import sys, neo4j
with neo4j.GraphDatabase.driver(sys.argv[1], auth=tuple(sys.argv[2:])) as driver:
    driver.execute_query("RETURN 1")
"""


def test_start(db, name, tmp_path, report):
    def least(*words):
        return min(measured(*words)[0] for _ in range(7))

    report(
        "coterie --help",
        least("-m", "coterie_cli", "--help"),
        "import typer, rich.console",
        least("-c", "import typer, rich.console"),
        at_most=2,
    )
    assert db.crawl("example:karate", name)["visited"] == 34
    address = db.address
    calls = [["list"], ["communities", name], ["describe", name], ["draw", name, "--output", tmp_path / "a.svg"]]

    def one_of_each():
        """They take turns, so that a slow spell of the machine meets all alike."""
        peer = measured("-c", ONE_QUERY, address.uri, address.username, address.password)
        return [peer[0], *(command(*words)[0] for words in calls)]

    peer, *ours = map(min, zip(*(one_of_each() for _ in range(9)), strict=True))
    for (verb, *_), seconds in zip(calls, ours, strict=True):
        report(verb, seconds, "the driver and one query", peer, at_most=3 if verb == "draw" else 1.5)


def test_ten_times_the_graph(db, new_name, tmp_path, report):
    figures = {}
    for nodes in (2000, 20_000, 200_000):  # the first only warms the server and the kernels
        graph, _ = coterie.generate("cluster", nodes=nodes, links=3 * nodes, clusters=nodes // 100, p_in=0.8)
        write_graph(graph, file := tmp_path / f"{nodes}.txt")
        crawled, imported = new_name(), new_name()
        figures[nodes] = {
            "crawl": command("crawl", file, "--name", crawled),
            "import": command("import", file, "--name", imported),
            "detect": command("detect", crawled, "--method", "leiden", "--as", "p"),
            "compare": command("compare", crawled, "live", "p"),
            "export": command("export", crawled, tmp_path / f"{nodes}.graphml"),
            "delete": command("delete", crawled, "--yes"),
        }
        assert db.show(imported)["edges"] == graph.edge_count
    for verb, (seconds, peak) in figures[200_000].items():
        report(f"{verb}, 200,000 nodes", seconds, "20,000", figures[20_000][verb][0], at_most=13)
        report(f"{verb}, 200,000 nodes", peak, "20,000", figures[20_000][verb][1], at_most=10, unit="MB")


@pytest.mark.skipif(not os.environ.get("COTERIE_BENCH_LARGE"), reason="takes many minutes: set COTERIE_BENCH_LARGE=1")
def test_the_facebook_studys_size_through_neo4j(db, name, home, best_of, report):
    def stored_bytes():
        db.query("CALL db.awaitIndexes()")
        return sum(file.stat().st_size for file in (home / "neo4j" / "data" / "databases" / "neo4j").rglob("*"))

    graph, _ = coterie.generate("cluster", nodes=8_210_000, links=12_580_000, clusters=82_100, p_in=0.8)
    before = stored_bytes()
    importing, record = best_of(lambda graph=graph: db.import_graph(graph, name), 1)
    print(f"\nStored in {stored_bytes() - before:,} bytes")
    del graph
    detecting, peak = command("detect", name, "--method", "fnca")
    report(f"Read, fnca and store for 8.21 M nodes ({peak:,.0f} MB)", detecting, "their import", importing)
    assert (record["visited"], record["edges"]) == (8_210_000, 12_580_000)
    assert db.show(name)["partitions"][0]["members"] == 8_210_000


@pytest.mark.skipif(not os.environ.get("COTERIE_BENCH_LARGE"), reason="takes many minutes: set COTERIE_BENCH_LARGE=1")
def test_a_crawl_of_ten_million_edges(db, name, tmp_path, report):
    graph, _ = coterie.generate("cluster", nodes=1_000_000, links=10_000_000, clusters=10_000, p_in=0.8)
    write_graph(graph, file := tmp_path / "edges.txt")
    del graph
    seconds, peak = command("crawl", file, "--name", name, "--all-components")
    report(f"Crawl 10 M edges into Neo4j, in {seconds:,.0f} s", peak, "4 GB", 4000, at_most=1, unit="MB")
    assert db.show(name)["edges"] == 10_000_000
