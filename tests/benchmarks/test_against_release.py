"""Whole commands on com-dblp, against release 0.2.0. That is installed from its commit, and has a server of its own."""

import json
import os
import subprocess
import sys
import time

from benchmarks.releases import installed_release
from processes import command, measured

SEED, ALL_BUT_A_FEW = "11323", 317_000
FIRST_FETCH = """
import pathlib, sys, time
from coterie.sources.memory import GraphSource
from coterie_cli.main import main

def fetch(*arguments, fetch=GraphSource.fetch):
    GraphSource.fetch = fetch
    pathlib.Path(sys.argv[1]).write_text(str(time.time()))
    return fetch(*arguments)

GraphSource.fetch = fetch
main(sys.argv[2:])
"""


def figures(data, folder, **variables):
    """Run the commands on a new server, which a crawl of email-Enron warms, and return the seconds that each took."""
    env, found = os.environ | {"COTERIE_HOME": str(folder / "home")} | variables, {}
    dblp, page, mark = data / "com-dblp.ungraph.txt.gz", folder / "report.html", folder / "first-fetch"

    def run(*words):
        return command(*words, env=env)

    def least(*words):
        return min(run(*words)[0] for _ in range(2))

    try:
        run("crawl", data / "email-Enron.txt.gz", "--name", "warm")
        run("detect", "warm", "--method", "fnca")
        run("report", "warm", "--output", page)
        found["crawl"], found["memory"] = run("crawl", dblp, "--name", "dblp", "--max-nodes", ALL_BUT_A_FEW)
        began = time.time()
        measured("-c", FIRST_FETCH, mark, "resume", "dblp", "--max-nodes", 2 * ALL_BUT_A_FEW, env=env)
        found["resume, up to its first fetch"] = float(mark.read_text()) - began
        found["communities of live"] = run("communities", "dblp")[0]
        found["identify"] = least("identify", "dblp", "--seed", SEED)
        found["detect --method fnca"] = run("detect", "dblp", "--method", "fnca")[0]
        found["communities of fnca"] = run("communities", "dblp", "fnca")[0]
        found["first report"] = run("report", "dblp", "--output", page)[0]
        found["second report"] = run("report", "dblp", "--output", page)[0]
        run("crawl", dblp, "--name", "part", "--seed", SEED, "--strategy", "focus", "--max-nodes", 3170)
        found["identify in a hundredth"] = least("identify", "part", "--seed", SEED)
        shown = subprocess.check_output([sys.executable, "-m", "coterie_cli", "show", "dblp", "--json"], env=env)
        return found, json.loads(shown)
    finally:
        run("db", "stop")


def test_commands_on_com_dblp(shared, tmp_path_factory, report):
    old, new = tmp_path_factory.mktemp("old"), tmp_path_factory.mktemp("new")
    theirs, their_crawl = figures(shared / "data", old, PYTHONPATH=str(installed_release("0.2.0", old)))
    ours, our_crawl = figures(shared / "data", new)
    for work, figure in ours.items():
        report(work, figure, "0.2.0", theirs[work], at_most=1.2, unit="MB" if work == "memory" else "s")
    assert their_crawl["version"] == "0.2.0" != our_crawl["version"]
    assert their_crawl["edges"] == our_crawl["edges"] == 1_049_866
