"""The tutorial's commands run, and print what the page shows."""

import re
import shlex
from pathlib import Path

from coterie.store.library import library

DOCS = Path(__file__).parents[1] / "docs"


def test_the_tutorial(db, cli, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sessions = "".join(re.findall(r"(?s)```console\n(.*?)```", (DOCS / "tutorial.md").read_text("utf-8")))
    steps = re.sub(r"(?<!attribute )(?<!n\.)\bclub\b(?! =)", name, sessions).split("$ coterie ")[1:]
    for step in steps:
        command, *shown = step.splitlines()
        printed = " ".join(re.sub(r"(?m)^[- ]+$", "", cli(*shlex.split(command)).out).split())
        assert " ".join(" ".join(shown).split()) in printed, command
    assert (tmp_path / f"{name}.html").exists()


def test_the_manual_lists_every_query():
    page = (DOCS / "cypher.md").read_text("utf-8")
    assert [query.name for query in library().values() if f"{query.name}.cypher) | {query.question}" not in page] == []
