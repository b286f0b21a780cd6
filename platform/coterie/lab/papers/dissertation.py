"""The UCF dissertation: Figures 29, 31 and 38, and its results on four real networks."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from coterie.analysis.detectors import detect
from coterie.analysis.measures import compare
from coterie.errors import InputError
from coterie.lab.detectors import sweep
from coterie.lab.papers.study import Figure, Setting, Study

_RECOMPUTED = ("straightness", "closeness", "betweenness")
_LINKAGES = ("single", "average")
_FIGURE_36 = (
    "uniformity, agreement, conformity, concurrence, cooperation, concord, peace, assent",
    "velocity, haste, earliness, instantaneity, transientness, present time, different time, time, period",
    "untruth, falsehood, misteaching, deception, cunning, misinterpretation, ambush",
    "clergy, churchdom, belief, theology, orthodoxy, irreligion, idolatry",
    "heat, thermometer, furnace, refrigeratory, refrigeration, cold, calefaction, investment, covering",
    "colour, ugliness, ornamentation, deterioration, blemish, beauty, simplicity",
)


def _accuracy(method: str, z_out: int, seeds: range, model: str = "girvan-newman", **options: Any) -> list[float]:
    found = sweep(model, method, values=[z_out], runs=len(seeds), random_seed=seeds[0], workers=1, **options)
    return list(found.runs["accuracy"])


def _figure_29(z_out: int, published: float, claim: str | None, setting: Setting) -> list[Figure]:
    case, seeds = f"z_out {z_out}", setting.seeds(10, 3)
    plain = _accuracy("centrality-drop centrality=clustering", z_out, seeds)
    attached = _accuracy("centrality-drop centrality=clustering attach=3", z_out, seeds)
    figures = [
        Figure(f"{case}, clustering", "accuracy", published, plain, claim),
        Figure(f"{case}, clustering with attach=3", "accuracy", None, attached),
    ]
    for centrality in () if setting.quick else _RECOMPUTED:
        other = _accuracy(f"centrality-drop centrality={centrality}", z_out, seeds[:3])
        figures.append(Figure(f"{case}, {centrality}", "accuracy", None, other))
        figures.append(
            Figure(
                f"{case}, clustering less {centrality}", "accuracy", 0, np.subtract(plain[:3], other).tolist(), "above"
            )
        )
    return figures


def _figure_31(setting: Setting) -> list[Figure]:
    figures = []
    for linkage in _LINKAGES:
        for z_out, published in ((6, 0.9), (8, 0.7)):
            values = _accuracy(f"bibliometric linkage={linkage}", z_out, setting.seeds(10, 3))
            figures.append(Figure(f"z_out {z_out}, {linkage} linkage", "accuracy", published, values))
    return figures


def _figure_38(setting: Setting) -> list[Figure]:
    published = {"tau=0.06": None, "tau=0.08": None, "tau=0.09": None, "tau=0.125": 0.92, "": None}
    seeds, methods = setting.seeds(10), [f"bibliometric-threshold {tau}" for tau in published]
    options: dict[str, Any] = {"nodes": 16_384, "clusters": 32, "z_in": 32, "random_seed": seeds[0], "workers": 1}
    runs = sweep("planted", methods, values=[8], runs=len(seeds), **options).runs
    return [
        Figure(tau or "automatic tau", "accuracy", value, list(rows["accuracy"]))
        for (tau, value), (_, rows) in zip(published.items(), runs.groupby("method", sort=False), strict=True)
    ]


def _karate(setting: Setting) -> list[Figure]:
    """Figure 33 has two factions, and leaves the members 10 and 28 alone."""
    groups = detect(setting.graph, "bibliometric", linkage="single", height=0.25).communities().values()
    factions = [members for members in groups if len(members) > 1]
    alone = {members[0] for members in groups if len(members) == 1}
    right = sum(np.bincount([setting.truth[node] for node in members]).max() for members in factions)
    counts = {
        "factions": (2, len(factions)),
        "members placed rightly": (32, right),
        "of 10 and 28 alone": (2, len(alone & {"10", "28"})),
    }
    return [Figure("karate, similarity 0.75", name, said, [found], "exactly") for name, (said, found) in counts.items()]


def _groups(name: str, k: int, setting: Setting) -> list[Figure]:
    """The dissertation shows dendrograms for these networks, and no figure to compare with."""
    figures = []
    for linkage in _LINKAGES:
        scores = compare(detect(setting.graph, "bibliometric", linkage=linkage, k=k), setting.truth)
        figures += [Figure(f"{name}, {linkage} linkage, k={k}", m, None, [scores[m]]) for m in ("accuracy", "nmi")]
    return figures


def _roget(setting: Setting) -> list[Figure]:
    """Figure 36 lists words from six communities. Each list should lie in one, and no two lists in the same."""
    numbers = {word: node for node, word in setting.graph.attributes["label"].items()}
    lists = [words.split(", ") for words in _FIGURE_36]
    if missing := [word for words in lists for word in words if word not in numbers]:
        raise InputError(f"The Roget data has no category {missing[0]!r}. Use the Stanford GraphBase's roget.dat.")
    figures = []
    for linkage in _LINKAGES:
        found = detect(setting.graph, "bibliometric", linkage=linkage)
        counts = [np.bincount([found[numbers[word]] for word in words]) for words in lists]
        case = f"Roget, {linkage} linkage"
        figures += [
            Figure(case, "share of a list together", 1, [count.max() / count.sum() for count in counts]),
            Figure(case, "lists apart", len(lists), [len({count.argmax() for count in counts})], "exactly"),
        ]
    return figures


STUDIES = [
    Study("Figure 29", partial(_figure_29, 5, 0.95, "above")),
    Study("Figure 29", partial(_figure_29, 8, 0.4, None)),
    Study("Figure 31", _figure_31),
    Study("Figure 38", _figure_38),
    Study("Real networks", _karate, "karate"),
    Study("Real networks", partial(_groups, "football", 12), "football"),
    Study("Real networks", partial(_groups, "Santa Fe", 5), "santafe"),
    Study("Real networks", _roget, "roget"),
]
