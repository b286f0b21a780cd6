"""`help()` is a manual, and mistakes are caught by a type checker or named when run."""

import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import networkx as nx
import pytest
from nbclient import NotebookClient

import coterie
from coterie.errors import UsageError
from coterie_cli.python_reference import public_functions, reference

ROOT = Path(__file__).parents[2]
FUNCTIONS = dict(public_functions())
GRAPH = nx.karate_club_graph()


@pytest.mark.parametrize("path", FUNCTIONS)
def test_a_function_types_and_explains_each_argument(path):
    text, signature = inspect.getdoc(FUNCTIONS[path]), inspect.signature(FUNCTIONS[path])
    arguments = [each for each in signature.parameters.values() if each.name != "self"]
    section = text.partition("Parameters\n----------\n")[2].partition("\n\n")[0]
    assert text and re.findall(r"(?m)^\**(\w+).*\n    \S", section) == [each.name for each in arguments]
    assert signature.empty not in (signature.return_annotation, *(each.annotation for each in arguments))


def test_the_python_reference_is_current():
    assert (ROOT / "docs" / "python.md").read_text() == reference(), "run `make docs`"


def test_every_export_is_there():
    assert sorted(coterie.__all__) == sorted(coterie._HOMES)
    assert all(getattr(coterie, name).__name__ == name for name in coterie.__all__)


@pytest.mark.parametrize(
    ("call", "meant"),
    [
        (lambda: coterie.crawl(GRAPH, max_node=5), "max_nodes"),
        (lambda: coterie.crawl(GRAPH, degree="free"), "degrees"),
        (lambda: coterie.crawl(GRAPH, strategy="focus", until_compete=True), "until_complete"),
        (lambda: coterie.crawl(GRAPH.neighbors, seed=0), "seeds"),
        (lambda: coterie.identify(GRAPH, [0], budgt=5), "budget"),
        (lambda: coterie.detect(GRAPH, seed=1), "random_seed"),
        (lambda: coterie.detect(GRAPH, resolutoin=1), "resolution"),
        (lambda: coterie.read_graph("club.csv", delimeter=";"), "delimiter"),
        (lambda: coterie.generate("lfr", randomseed=1), "random_seed"),
    ],
)
def test_a_misspelt_option_gets_the_right_suggestion(call, meant):
    with pytest.raises(UsageError, match=f"Did you mean '{meant}'"):
        call()


def test_plain_arguments_are_converted_or_refused():
    assert [len(coterie.crawl(GRAPH, max_nodes=limit).order) for limit in (5e3, "5", float("inf"))] == [34, 5, 34]
    for wrong in (2.5, "many", [5], float("nan")):
        with pytest.raises(UsageError, match="'max_nodes' must be a whole number"):
            coterie.crawl(GRAPH, max_nodes=wrong)


@pytest.mark.slow
def test_mypy_finds_the_mistakes_in_a_users_script_and_no_others(tmp_path):
    lines = [
        "import coterie",
        "run = coterie.crawl([(1, 2)], seeds=[1], max_nodes=5)",
        "size: int = coterie.detect(run.graph)[1] + len(coterie.identify(lambda node: [node], seeds=1))",
        "coterie.connect().crawl('example:karate', name='club', delay=1)",
        "coterie.detcet(run.graph)  # wrong",
        "coterie.crawl('example:karate', max_nodes='five')  # wrong",
        "coterie.crawl(5)  # wrong",
        "coterie.connect().crawl('example:karate', name='club', budget=[1])  # wrong",
        "coterie.connect().communities('club', frontir=True)  # wrong",
    ]
    (tmp_path / "script.py").write_text("\n".join(lines))
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", "--cache-dir", ROOT / ".mypy_cache" / "user"]
    environment = {**os.environ, "MYPYPATH": str(ROOT / "platform"), "PYTHONPATH": ""}
    said = subprocess.run([*command, "script.py"], cwd=tmp_path, env=environment, capture_output=True, text=True).stdout
    wrong = [str(number) for number, line in enumerate(lines, 1) if line.endswith("# wrong")]
    assert re.findall(r"script.py:(\d+): error", said) == wrong, said


def test_the_notebook_runs_in_a_real_kernel(tmp_path):
    notebook = nbformat.read(ROOT / "docs" / "notebook.ipynb", as_version=4)
    NotebookClient(notebook, kernel_name="python3", resources={"metadata": {"path": str(tmp_path)}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    tables = "".join(output.get("data", {}).get("text/html", "") for output in outputs)
    assert all(f"<p>{kind}: " in tables for kind in ("Run", "Partition", "Graph", "Community"))
    assert not [output for output in outputs if output.get("name") == "stderr"]
