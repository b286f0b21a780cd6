"""The manual matches the product."""

import re
import shlex
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import coterie
from coterie.analysis.detectors import DETECTORS
from coterie.sources import SOURCES
from coterie.strategies import STRATEGIES
from coterie_cli.reference import commands, reference

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
COMMANDS = dict(commands())


def test_the_command_reference_is_current():
    assert (ROOT / "docs" / "commands.md").read_text() == reference(), "run `make docs`"


@pytest.mark.parametrize("path", COMMANDS)
def test_a_command_has_json_help_for_every_argument_and_an_example_that_parses(path, cli):
    command, shown = COMMANDS[path], cli(*path.split()[1:], "--help").out
    assert shown.startswith(f"Usage: {path} ") and re.search(r"--json +Print", shown)
    assert all(flag in shown for parameter in command.params for flag in parameter.opts if flag.startswith("-"))
    assert any("--json" in parameter.opts for parameter in command.params)
    assert all(parameter.help for parameter in command.params)
    example = command.help.partition("Example: ")[2]
    assert example.startswith(path) and example.strip() in shown
    command.make_context(path, shlex.split(example.removeprefix(path)))


def test_the_examples_on_the_demo_run(db, cli, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("demo", "--name", name)
    examples = [command.help.partition("Example: coterie ")[2] for command in COMMANDS.values()]
    examples = [text for text in examples if re.search(r"[ =]demo( |$)", text)]
    assert len(examples) > 15
    for text in sorted(examples, key=lambda text: text.startswith("delete")):
        assert cli(*shlex.split(re.sub(r"\bdemo\b", name, text))).out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_a_page_is_linked_and_its_links_and_flags_exist(page):
    def links(of):
        return {(of.parent / link).resolve() for link in re.findall(r"\]\((?!http)([^)#]+)", of.read_text())}

    assert [link for link in links(page) if not link.exists()] == []
    assert page == PAGES[0] or any(page.resolve() in links(other) for other in PAGES)
    for line in re.findall(r"(?m)^coterie [a-z].*", page.read_text()):
        path = max((path for path in COMMANDS if f"{line} ".startswith(f"{path} ")), key=len)
        known = {word for parameter in COMMANDS[path].params for word in (*parameter.opts, *parameter.secondary_opts)}
        assert set(re.findall(r" (--[a-z-]+)", line.partition(" # ")[0])) <= known, line


def test_a_link_to_a_section_finds_its_heading():
    def anchors(page):
        headings = re.findall(r"(?m)^#+ (.+)", page.read_text())
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    for page in [*PAGES, ROOT / "CHANGELOG.md"]:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#([^)]+)\)", page.read_text()):
            assert anchor in anchors(page.parent / path if path else page), f"{page.name} links to {path}#{anchor}"


def test_the_findings_count_what_their_table_holds():
    rows = pd.read_csv(ROOT / "docs" / "benchmarks" / "papers.csv").dropna(subset="agrees").query("not fact")
    page = (ROOT / "docs" / "benchmarks" / "papers.md").read_text()
    for paper, agrees in rows.groupby("paper")["agrees"]:
        assert re.search(rf"\| `{paper}` \|.*\| {int(agrees.sum())} of {len(agrees)} \|", page)


def test_the_readmes_python_runs(db, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    (code,) = re.findall(r"(?s)```python\n(.*?)```", PAGES[0].read_text())
    exec(code.replace('"karate"', repr(name)), {})
    assert db.show(name)["visited"] == 34


def test_the_extensions_in_the_manual_work(monkeypatch):
    for registry in (SOURCES, STRATEGIES, DETECTORS):
        monkeypatch.setattr(registry, "_entries", dict(registry._entries))
    exec("".join(re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs" / "extending.md").read_text())), {})
    assert coterie.crawl("ring:12", ["0"], "quiet-first").graph.edge_count == 12
    assert coterie.detect(nx.Graph(["ab", "cd"]), "components").count == 2
