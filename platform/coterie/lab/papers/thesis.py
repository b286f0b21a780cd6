"""Van Kester's thesis (TU Delft, 2011): the f values, and Tables 4-2, 4-3 and B-3 to B-5."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from coterie.analysis.detectors import detect
from coterie.lab.crawlers import race
from coterie.lab.detectors import sweep
from coterie.lab.generators import generate
from coterie.lab.papers.mfc import quality
from coterie.lab.papers.study import Figure, Setting, Study

_STRATEGIES = ("mfc", "bfs", "dfs")
_NETWORK: dict[str, int] = {"nodes": 10_000, "links": 100_000, "clusters": 100}
_F = {"equal": (2.0, 53.9, 92.5), "power-law": (1.6, 7.7, 73.5)}
# A conference's teams, the games among them, and the other conferences that it played.
_TABLE_4_2 = {
    "Atlantic Coast": (9, 36, 10),
    "Big East": (8, 28, 9),
    "Big Ten": (11, 44, 11),
    "Big Twelve": (12, 49, 9),
    "Conference USA": (10, 31, 10),
    "Independents": (5, 1, 11),
    "Mid-American": (13, 51, 9),
    "Mountain West": (8, 28, 11),
    "Pacific Ten": (10, 40, 8),
    "Southeastern": (12, 49, 9),
    "Sun Belt": (7, 10, 10),
    "Western Athletic": (10, 30, 11),
}
_TABLE_4_3 = {
    "lpa": ("quick", (880, 0.940, 0.296)),
    "fast-greedy": ("full", (559, 0.807, 0.506)),
    "spinglass": ("slow", (25, 0.748, 0.606)),
}
# By Pin: the mean and deviation of the nodes' own Pin, and the deviation of their degrees.
_TABLES_B_3_4 = {
    "equal": {0.1: (0.100, 0.067, 1.344), 0.5: (0.500, 0.111, 1.341), 0.9: (0.900, 0.067, 1.335)},
    "power-law": {0.1: (0.502, 0.428, 85.555), 0.5: (0.852, 0.196, 61.775), 0.9: (0.980, 0.066, 28.915)},
}
# The rows for 2,000 nodes, by Pin: modularity, f_same and Jaccard of fast-greedy, lpa and spinglass.
_TABLE_B_5 = {
    0.3: ((0.198, 30.0, 0.061), (0.000, 52.5, 0.050), (0.259, 66.1, 0.309)),
    0.4: ((0.241, 44.1, 0.110), (0.000, 52.5, 0.050), (0.348, 97.2, 0.898)),
    0.5: ((0.326, 54.5, 0.173), (0.310, 74.4, 0.449), (0.447, 98.9, 0.959)),
    0.6: ((0.434, 61.7, 0.238), (0.549, 99.7, 0.990), (0.547, 99.6, 0.983)),
    0.7: ((0.562, 68.4, 0.344), (0.649, 99.6, 0.989), (0.645, 99.6, 0.983)),
    0.8: ((0.686, 75.6, 0.462), (0.751, 100.0, 1.000), (0.745, 99.6, 0.983)),
    0.9: ((0.811, 86.4, 0.634), (0.850, 100.0, 1.000), (0.843, 99.6, 0.985)),
}


def _f_figures(case: str, runs: pd.DataFrame, published: tuple[float, ...], bounded: str = "") -> list[Figure]:
    figures = []
    for strategy, value in zip(_STRATEGIES, published, strict=True):
        rows, claim = runs[runs["strategy"] == strategy], "above" if strategy == bounded else None
        figures.append(Figure(f"{case}, {strategy}", "f_first", value, rows["f_first"].tolist(), claim))
        figures.append(Figure(f"{case}, {strategy}", "f_own", None, rows["f_own"].tolist()))
    return figures


def _f_football(setting: Setting) -> list[Figure]:
    seeds = setting.graph.ids[:: 4 if setting.quick else 1]
    runs = race(setting.graph, setting.truth, _STRATEGIES, seeds=seeds, workers=1).runs
    return _f_figures("football", runs, (1.5, 2.5, 5), bounded="dfs")


def _f_generated(slots: str, setting: Setting) -> list[Figure]:
    runs = []
    for seed in setting.seeds(10):
        graph, truth = generate("cluster", **_NETWORK, p_in=0.4, slots=slots, random_seed=seed)
        runs.append(race(graph, truth, _STRATEGIES, runs=1, random_seed=seed, workers=1).runs)
    return _f_figures(f"{slots} slots, Pin 0.4", pd.concat(runs), _F[slots])


def _table_4_2(setting: Setting) -> list[Figure]:
    graph, truth = setting.graph, setting.truth
    labels, numbers = truth.labels_for(graph), {name: number for number, name in truth.names.items()}
    games = np.zeros((truth.count, truth.count), dtype=np.int64)
    np.add.at(games, (labels[graph.rows()], labels[graph.indices]), 1)
    figures = []
    for value, (conference, published) in enumerate(_TABLE_4_2.items()):
        at = numbers[str(value)]
        met = np.count_nonzero(np.delete(games[at], at))
        measured = {"teams": truth.sizes[at], "games inside": int(games[at, at]) // 2, "conferences met": int(met)}
        pairs = zip(measured, published, strict=True)
        figures += [Figure(conference, name, count, [measured[name]], "exactly", fact=True) for name, count in pairs]
    return figures


def _table_4_3(method: str, setting: Setting) -> list[Figure]:
    component = setting.graph.components()
    graph = setting.graph.subgraph(np.array(setting.graph.ids)[component == np.bincount(component).argmax()])
    seeds = setting.seeds(10 if method == "lpa" else 1)
    once: dict[str, Any] = {"trials": 1} if method == "spinglass" else {}
    found = [detect(graph, method, random_seed=seed, force=True, **once) for seed in seeds]
    return quality(f"Enron, {method}", graph, found, _TABLE_4_3[method][1])


def _table_b_3_4(slots: str, setting: Setting) -> list[Figure]:
    figures = []
    for p_in, published in _TABLES_B_3_4[slots].items():
        rows = []
        for seed in setting.seeds(10):
            graph, truth = generate("cluster", **_NETWORK, p_in=p_in, slots=slots, random_seed=seed)
            own = np.bincount(graph.rows(), truth.labels[graph.rows()] == truth.labels[graph.indices]) / graph.degrees
            rows.append((own.mean(), own.std(), graph.degrees.std()))
        columns = zip(("local p_in", "local p_in std", "degree std"), published, zip(*rows, strict=True), strict=True)
        figures += [Figure(f"{slots} slots, Pin {p_in}", *column) for column in columns]
    return figures


def _table_b_5(p_in: float, setting: Setting) -> list[Figure]:
    figures = []
    for method, published in zip(("fast-greedy", "lpa", "spinglass"), _TABLE_B_5[p_in], strict=True):
        seeds = setting.seeds(*((1, 0) if method == "spinglass" else (10, 2)))
        if seeds:
            runs = sweep(
                "cluster",
                method,
                values=[p_in],
                runs=len(seeds),
                random_seed=seeds[0],
                workers=1,
                nodes=2000,
                clusters=20,
            ).runs
            measures = zip(("modularity", "f_same", "jaccard"), published, strict=True)
            figures += [Figure(f"Pin {p_in}, {method}", name, value, runs[name].tolist()) for name, value in measures]
    return figures


STUDIES = [
    Study("f values", _f_football, "football"),
    *(Study("f values", partial(_f_generated, slots)) for slots in _F),
    Study("Table 4-2", _table_4_2, "football"),
    *(Study("Table 4-3", partial(_table_4_3, method), "enron", mode) for method, (mode, _) in _TABLE_4_3.items()),
    *(Study("Tables B-3 and B-4", partial(_table_b_3_4, slots)) for slots in _TABLES_B_3_4),
    *(Study("Table B-5", partial(_table_b_5, p), mode="quick" if p in (0.4, 0.7) else "full") for p in _TABLE_B_5),
]
