"""Faults of Windows, macOS, ARM and hosted Neo4j, each tested by imitating its cause."""

import importlib.util
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import networkx as nx
import psutil
import pytest
from neo4j import exceptions
from scipy.spatial import KDTree

from coterie._util.text import shell_line
from coterie.analysis.layout import places
from coterie.convert import as_graph
from coterie.errors import StoreError
from coterie.local_neo4j import server as local
from coterie.sources.meter import Meter
from coterie.store import batches, connection
from stored import own_server

ROOT = Path(__file__).parents[1]


@pytest.mark.slow
def test_a_server_stops_cleanly_and_is_dumped_where_terminate_kills(tmp_path, monkeypatch, cli):
    monkeypatch.setattr(psutil.Process, "terminate", psutil.Process.kill)
    written = []
    monkeypatch.setattr(
        local, "_write_private", lambda *given, write=local._write_private: written.append(given) or write(*given)
    )
    with own_server(tmp_path / "José") as own:
        cli("import", "example:karate", "--name", "club")
        cli("db", "dump", tmp_path / "José.dump")
        cli("db", "stop")
        assert "Stopped." in own.log_file.read_text("utf-8") and (tmp_path / "José.dump").stat().st_size > 1000
    # Java would read these in the system's code page.
    assert [text.isascii() for path, text in written if path.suffix == ".arguments"] == [True]


def test_the_shipped_launcher_is_that_of_its_source(tmp_path):
    if not shutil.which("javac"):
        pytest.skip("javac is not on PATH")
    subprocess.run(["javac", "--release", "17", "-d", tmp_path, local._LAUNCHER.with_suffix(".java")], check=True)
    made, shipped = (
        subprocess.check_output(["javap", "-c", "-p", path]) for path in (tmp_path / "Stoppable.class", local._LAUNCHER)
    )
    assert made == shipped


def test_a_process_that_cannot_be_read_is_not_ours(tmp_path, monkeypatch):
    def unreadable(process):
        raise SystemError

    monkeypatch.setattr(psutil.Process, "cmdline", unreadable)
    assert local.LocalServer(tmp_path).stop() is False


def test_a_pause_is_made_of_short_waits(monkeypatch):
    waits, wait = [], threading.Event.wait
    monkeypatch.setattr(threading.Event, "wait", lambda event, seconds: waits.append(seconds) or wait(event, seconds))
    Meter().sleep(0.5)
    assert len(waits) > 1 and max(waits) <= 0.2


def test_arguments_are_not_expanded_and_hints_are_quoted_for_windows(monkeypatch):
    from coterie_cli import main

    calls = []
    monkeypatch.setattr(main, "build_app", lambda: lambda **options: calls.append(options))
    main.main(["query", "RETURN $path"])
    assert calls[0]["windows_expand_args"] is False
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        line = shell_line("coterie", "import", r"C:\data\my posts.csv", "--split", "|")
    assert line == r'coterie import "C:\data\my posts.csv" --split "|"'


def test_without_opentsne_communities_still_lie_together(monkeypatch):
    monkeypatch.setattr(places, "find_spec", lambda name: None)
    graph = as_graph(nx.planted_partition_graph(8, 60, 0.2, 0.005, seed=0))
    points, groups = places.layout(graph), [int(node) // 60 for node in graph.ids]
    nearest = KDTree(points).query(points, 2)[1][:, 1]
    assert sum(groups[node] == groups[other] for node, other in enumerate(nearest)) > 0.9 * len(graph)


@pytest.fixture
def installer(tmp_path):
    (tmp_path / "tools").mkdir()
    spec = importlib.util.spec_from_file_location(
        "install", shutil.copy(ROOT / "tools" / "install.py", tmp_path / "tools")
    )
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


@pytest.mark.skipif(os.name == "nt", reason="it imitates an old Python by a shell script")
def test_an_environment_of_too_old_a_python_is_replaced(installer):
    installer.PYTHON.parent.mkdir(parents=True)
    installer.PYTHON.write_text("#!/bin/sh\nexit 1\n")
    installer.PYTHON.chmod(0o755)
    installer.make_environment()
    assert subprocess.check_output([installer.PYTHON, "-V"], text=True).split()[1] == sys.version.split()[0]


def test_pip_takes_over_where_uv_fails(installer, monkeypatch):
    commands = []
    monkeypatch.setattr(installer, "find_uv", lambda: "uv")
    monkeypatch.setattr(installer, "succeeds", lambda *words, **options: commands.append(words) or words[0] != "uv")
    installer.main(["dev"])
    assert commands[-1][1:] == ("-m", "pip", "install", "--quiet", "--editable", ".[dev]")


def test_a_hosted_database_at_its_cap_is_not_told_to_resume(db, name, monkeypatch):
    def refuse(writer, batch):
        with writer.store.session():
            said = "You have exceeded the logical size limit of 200000 nodes in your database."
            raise exceptions.Neo4jError._hydrate_neo4j(
                code="Neo.ClientError.Transaction.TransactionHookFailed", message=said
            )

    monkeypatch.setattr(batches.BatchWriter, "write", refuse)
    with pytest.raises(StoreError, match=r"is full.*larger plan") as refused:
        db.crawl("example:karate", name)
    assert "resume" not in str(refused.value)


def test_retries_pause_long_enough_for_an_election(db, monkeypatch):
    def leaderless(*arguments, **options):
        raise exceptions.SessionExpired("No leader")

    pauses = []
    with monkeypatch.context() as patch, pytest.raises(StoreError):
        patch.setattr(connection.time, "sleep", pauses.append)
        patch.setattr("neo4j.Session.run", leaderless)
        db.write_in_batches("crawls/list")
    assert sum(pauses) >= 15
