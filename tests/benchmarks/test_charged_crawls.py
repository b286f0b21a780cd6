"""What a budget buys when requests are charged as services charge them, beside BFS, MFC and release 0.2.0."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

import charging
import labelled
from benchmarks.releases import installed_release
from sources.conftest import fence, serve, service  # noqa: F401
from sources.imitations import REMOTE
from sources.serving import recalls

# What `focus` is to gain over that of 0.2.0, with degrees free, sold and unknown.
GAINS = {
    ("directed known",): (0.06, 0.03, 0.03),
    ("directed Leiden", "undirected Leiden"): (0.06, 0.10, 0.08),
    ("undirected known",): (-0.01, -0.01, -0.01),
}


def test_focus(shared, tmp_path, report):
    env = os.environ | {"PYTHONPATH": str(installed_release("0.2.0", tmp_path))}
    command = [sys.executable, charging.__file__, shared / "data", "focus"]
    with subprocess.Popen(command, env=env, stdout=subprocess.PIPE) as release:
        figures = charging.all_figures(shared / "data", ["bfs", "mfc", "focus"])
        earlier = json.load(release.stdout)
    assert earlier["version"] == "0.2.0"
    for graph, measures in figures.items():
        for measure, strategies in measures.items():
            strategies["0.2.0"] = earlier["figures"][graph][measure]["focus"]
        print(graph, "|", _cells(measures["recall"]))

    for kinds, gains in GAINS.items():
        for part, title in enumerate(("tuning", "held out")):
            graphs = [f"{kind} {name}" for kind in kinds for name in charging.SETS[tuple(kind.split())][part]]
            for measure in reversed(figures[graphs[0]]):
                rows = [figures[graph][measure] for graph in graphs]
                means = {strategy: np.mean([row[strategy] for row in rows], axis=0) for strategy in rows[0]}
                print(f"{' and '.join(kinds)}, {title}, {measure} |", _cells(means, 3))
            for degrees, ours, theirs, gain in zip(
                charging.DEGREES, means["focus"], means["0.2.0"], gains, strict=True
            ):
                work = f"focus, {' and '.join(kinds)}, {title}, degrees {degrees}"
                report(work, ours, f"0.2.0 {gain:+}", theirs + gain, at_least=1, unit="recall")
            assert (means["focus"] > means["bfs"]).all()


def _cells(strategies, digits=2):
    return " | ".join(f"{name} " + " / ".join(f"{x:.{digits}f}" for x in row) for name, row in strategies.items())


@pytest.mark.parametrize("kind", REMOTE)
@pytest.mark.parametrize("network", ["eurosis", "wikispeedia"])
def test_the_default_on_a_service(shared, service, monkeypatch, report, kind, network):  # noqa: F811
    graph, groups = labelled.load_directed(shared / "data", network)
    cases = labelled.draw(graph, groups, links_out=True)
    default, bfs, mfc = recalls(kind, service, monkeypatch, graph, cases, (None, "bfs", "mfc"))
    report(f"The default on {kind}, {network} (mfc: {mfc:.3f})", default, "BFS", bfs, at_least=1, unit="recall")
    assert default > 0
