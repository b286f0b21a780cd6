"""Blenn, Doerr, van Kester and Van Mieghem (Networking 2012): Tables 1 and 2."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations, cycle

import numpy as np

from coterie.analysis.detectors import detect
from coterie.analysis.measures import compare, modularity, p_in
from coterie.crawling.plan import Plan
from coterie.crawling.run import run
from coterie.graph import Graph
from coterie.lab.papers.study import Figure, Setting, Study
from coterie.partition import Partition
from coterie.sources.memory import GraphSource

_METHODS = ("true groups", "louvain", "fast-greedy", "walktrap", "mfc")
_TABLE_1 = {
    "karate": ((2, 0.86, 0.36), (4, 0.74, 0.42), (3, 0.74, 0.38), (5, 0.63, 0.35), (2, 0.86, 0.36)),
    "football": ((12, 0.64, 0.554), (10, 0.708, 0.604), (5, 0.746, 0.544), (9, 0.726, 0.603), (9, 0.736, 0.57)),
}
_TABLE_2 = (0.719, 0.354, 0.615, 0.468, 0.424, 0.721, 0.483, 0.422, 0.324, 0.487)


def quality(case: str, graph: Graph, found: Sequence[Partition], published: Sequence[float]) -> list[Figure]:
    """Return the number of communities, Pin and modularity of the partitions ``found``."""
    measured: dict[str, list[float]] = {
        "communities": [partition.count for partition in found],
        "p_in": [p_in(graph, partition) for partition in found],
        "modularity": [modularity(graph, partition) for partition in found],
    }
    return [Figure(case, name, value, measured[name]) for name, value in zip(measured, published, strict=True)]


def _labels(graph: Graph, seed: int, rng: np.random.Generator) -> Partition:
    """Crawl under shuffled names. Scores tie often, and the order of one file's ids would settle every tie alike."""
    names = [str(number) for number in rng.permutation(len(graph))]
    shuffled = Graph.from_arrays(names, *graph.edge_arrays())
    found = run(GraphSource(shuffled), Plan((names[seed],), "mfc", labels="drops")).communities
    return Partition.from_mapping(
        {node: found[name] for node, name in zip(graph.ids, names, strict=True) if name in found}
    )


def _partitions(setting: Setting, method: str) -> list[Partition]:
    """The paper names no seed, so Mutual Friend Crawling starts from every node in turn."""
    graph = setting.graph
    if method == "mfc":
        rng = np.random.default_rng(setting.random_seed)
        return [_labels(graph, row, rng) for row in range(0, len(graph), 4 if setting.quick else 1)]
    if method == "true groups":
        return [setting.truth]
    return [detect(graph, method, random_seed=seed) for seed in setting.seeds(10 if method == "louvain" else 1)]


def _table_1(data: str, setting: Setting) -> list[Figure]:
    return [
        replace(figure, fact=method == "true groups")
        for method, published in zip(_METHODS, _TABLE_1[data], strict=True)
        for figure in quality(f"{data}, {method}", setting.graph, _partitions(setting, method), published)
    ]


def _table_2(setting: Setting) -> list[Figure]:
    found = {method: _partitions(setting, method) for method in _METHODS}
    figures = []
    for (first, second), published in zip(combinations(_METHODS, 2), _TABLE_2, strict=True):
        fewer, more = sorted((found[first], found[second]), key=len)
        values = [compare(a, b)["jaccard"] for a, b in zip(more, cycle(fewer))]
        figures.append(Figure(f"{first} and {second}", "jaccard", published, values))
    return figures


STUDIES = [
    *(Study("Table 1", partial(_table_1, data), data) for data in _TABLE_1),
    Study("Table 2", _table_2, "football"),
]
