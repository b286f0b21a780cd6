"""The commands of the tutorial and of the studies run, and print what their pages show."""

import re
import shlex
from pathlib import Path

import openpyxl
import pytest
import rispy

import bibliographies as made
from coterie.store.library import library

DOCS = Path(__file__).parents[1] / "docs"


@pytest.fixture
def follow(db, cli, tmp_path, monkeypatch):
    """Run a page's sessions in an empty folder. `renamed` maps a pattern to the name that this test may use."""
    monkeypatch.chdir(tmp_path)

    def run(page, renamed):
        sessions = "".join(re.findall(r"(?s)```console\n(.*?)```", (DOCS / page).read_text("utf-8")))
        for pattern, name in renamed.items():
            sessions = re.sub(pattern, name, sessions)
        for step in sessions.split("$ coterie ")[1:]:
            command, *shown = step.splitlines()
            printed = " ".join(re.sub(r"(?m)^[- ]+$", "", cli(*shlex.split(command)).out).split())
            assert " ".join(" ".join(shown).split()) in printed, command

    return run


def test_the_tutorial(follow, name):
    follow("tutorial.md", {r"(?<!attribute )(?<!n\.)\bclub\b(?! =)": name})
    assert Path(f"{name}.html").exists()


def test_the_literature_review(follow, name):
    export = made.wos(made.corpus(0, size=40)).replace("\nPY ", "\nAB A made-up abstract.\nPY ")
    Path("savedrecs.txt").write_text(export, "utf-8")
    follow("studies/literature-review.md", {r"\breview\b": name})
    assert Path("field.pdf").read_bytes().startswith(b"%PDF")
    assert {note for work in rispy.load(Path("reading.ris"), encoding="utf-8") for note in work["notes"]} == {
        "Community: My topic"
    }
    assert openpyxl.load_workbook("papers.xlsx").worksheets[0].max_row == 41
    assert "My topic" in Path(f"{name}.html").read_text("utf-8")


def test_the_study_of_ones_own_graph(db, follow, new_name):
    follow("studies/own-graph.md", {r"\bsample\b": new_name(), r"\bnovel\b": new_name(), "Character": "InTheStudy"})
    assert db.query("MATCH (n:InTheStudy) RETURN n").empty


def test_the_manual_lists_every_query():
    page = (DOCS / "cypher.md").read_text("utf-8")
    assert [query.name for query in library().values() if f"{query.name}.cypher) | {query.question}" not in page] == []
