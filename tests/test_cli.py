"""The command line as a user meets it."""

import io
import shlex
import socket
import subprocess
import sys

import pytest

from coterie_cli.reference import commands


def test_the_demo_finds_the_split_and_its_suggestions_run(db, cli, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    out = cli("demo", "--name", name).out
    assert "32 of 34 members" in out
    assert "puts 34 nodes into" in (tmp_path / "coterie-demo.html").read_text("utf-8")
    suggested = [shlex.split(line)[1:] for line in out.splitlines() if line.startswith("  coterie ")]
    for words in suggested[:2]:
        assert cli(*words).out
    assert cli("demo", "--name", name, "--json").json["agreement"]["nmi"] > 0.7


def test_the_demo_never_replaces_a_users_crawl(db, cli, name):
    db.crawl("example:florentine", name)
    assert "--name" in cli("demo", "--name", name, code=1).err
    assert db.show(name)["visited"] == 15


def test_crawl_list_show_frontier_resume_and_query(db, cli, name):
    assert f"coterie resume {name} --max-nodes" in cli("crawl", "example:karate", "--name", name, "--max-nodes", 9).out
    assert {row["name"]: row["visited"] for row in cli("list", "--json").json}[name] == 9
    assert "the limit of 9 nodes was reached" in cli("show", name).out
    assert len(cli("frontier", name, "--limit", 3, "--json").json) == 3
    assert cli("resume", name, "--max-nodes", 50, "--json").json["stop_reason"] == "exhausted"
    cypher = "MATCH (n:CrawlNode {crawl: $c}) WITH n.visit_order AS at WHERE at < $k RETURN at, null AS no ORDER BY at"
    rows = cli("query", cypher, "--param", f"c={name}", "--param", "k=2", "--json").json
    assert rows == [{"at": 0, "no": None}, {"at": 1, "no": None}]


@pytest.mark.parametrize(("answer", "code", "left"), [("y\n", 0, False), ("n\n", 1, True), ("", 2, True)])
def test_delete_asks_first(db, cli, name, monkeypatch, answer, code, left):
    db.crawl("example:karate", name, max_nodes=2)
    monkeypatch.setattr("sys.stdin", io.StringIO(answer))
    cli("delete", name, code=code)
    assert (name in set(db.list().name)) == left


@pytest.mark.parametrize(
    ("text", "words", "code", "message"),
    [
        ("Navy Army\n", ["--seed", "navi"], 1, "Did you mean 'Navy'?"),
        (None, [], 1, "net.txt"),
        ("a b\nlonely\nc d\n", [], 1, "line 2"),
        ("a b 1\nb c -2\n", [], 1, "negative"),
        (f"a {'x' * 9000}\n", [], 1, "Shorten it"),
        ("a b\n", ["--strategy", "best"], 2, "Choose from: mfc"),
        ("a b\n", ["--max-time", "soon"], 2, "90s"),
        ("a b\n", ["-o", "max_nodes=3"], 2, "cannot be set with -o"),
    ],
    ids=["seed", "missing", "broken", "negative", "long", "strategy", "time", "flag"],
)
def test_bad_input_gets_a_short_message_and_stores_nothing(db, cli, name, tmp_path, text, words, code, message):
    if text is not None:
        (tmp_path / "net.txt").write_text(text)
    failed = cli("crawl", tmp_path / "net.txt", "--name", name, *words, code=code)
    assert message in failed.err and len(failed.err) < 700 and not failed.out
    assert name not in set(db.list().name)


def test_a_name_in_use_is_refused(db, cli, name):
    db.crawl("example:karate", name, max_nodes=2)
    assert "exists already" in cli("crawl", "example:karate", "--name", name, code=1).err


def test_a_wrong_password_is_named_and_not_shown(db, cli, monkeypatch):
    monkeypatch.setenv("NEO4J_URI", db.address.uri)
    monkeypatch.setenv("NEO4J_PASSWORD", "not-the-password")
    err = cli("list", code=1).err
    assert "NEO4J_PASSWORD" in err and "not-the-password" not in err


def test_an_unreachable_server_is_named(cli, monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("NEO4J_URI", f"bolt://127.0.0.1:{closed.getsockname()[1]}")
        assert "Cannot reach Neo4j at bolt://127.0.0.1" in cli("list", code=1).err


def test_control_codes_in_data_never_reach_the_terminal(db, cli):
    assert "\\x1b[2J[red]" in cli("query", "RETURN $text", "--param", "text=\x1b[2J[red]").out


def test_help_loads_no_heavy_library():
    probe = "import sys, coterie_cli.main as m; m.build_app(); print({'numpy', 'pandas', 'neo4j'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", probe], text=True).strip() == "set()"


def test_help_lists_every_command_under_a_heading(cli):
    out = cli("--help").out
    assert all(f"\n  {path.split()[1]} " in out for path, _ in commands())
    assert out.index("Crawl:") < out.index("\n  resume ") < out.index("Analyse:")


@pytest.mark.parametrize(("words", "listed"), [((), "crawl"), (("db",), "stop"), (("experiment",), "papers")])
def test_a_group_alone_lists_its_commands(cli, words, listed):
    assert f"\n  {listed} " in cli(*words, code=2).err
