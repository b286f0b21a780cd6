"""Benchmarks time Coterie and a peer in the same run. They report, and assert only that both did the same work."""

import gc
import time

import pytest

_lines = []


@pytest.fixture
def best_of():
    """Return the shortest time of `repeats` calls, and the last result: `seconds, result = best_of(work)`."""

    def measure(work, repeats=3):
        times = []
        for _ in range(repeats):
            result = None
            gc.collect()
            began = time.perf_counter()
            result = work()
            times.append(time.perf_counter() - began)
        return min(times), result

    return measure


@pytest.fixture
def report():
    """Print a figure beside its peer: `report("Read com-dblp", ours, "networkx", theirs, at_most=0.5)`."""

    def add(work, ours, peer, theirs, *, at_most=None, at_least=None, unit="s"):
        ratio = ours / theirs
        target = ""
        if at_most is not None or at_least is not None:
            met = ratio <= at_most if at_least is None else ratio >= at_least
            bound = f"<= {at_most:.3g}" if at_least is None else f">= {at_least:.3g}"
            target = f" (target {bound}: {'met' if met else 'MISSED'})"
        _lines.append(f"{work}: {ours:.3g} {unit}; {peer}: {theirs:.3g} {unit}; ratio {ratio:.3g}{target}")
        print(f"\n{_lines[-1]}")

    return add


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("figures")
    for line in _lines:
        terminalreporter.line(line)
