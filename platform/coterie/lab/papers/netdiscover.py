"""NetDiscover: Figures 2, 3 and 5. They are curves without numbers, so what is checked is what the text claims."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from coterie.analysis.measures import compare
from coterie.crawling.plan import Plan
from coterie.crawling.run import run
from coterie.errors import InputError
from coterie.graph import Graph
from coterie.lab.generators import generate
from coterie.lab.generators.planted import zipf_costs
from coterie.lab.papers.study import Figure, Setting, Study
from coterie.partition import Partition
from coterie.sources.memory import GraphSource

Problem = tuple[Graph, Partition, int]
"""A graph with the attribute ``cost``, its targets' true groups, and a random seed."""

_OWN, _BASELINES = ("ncut", "modularity"), ("entropy-degree", "greedy", "random")
_LEADERS = ("Christos Faloutsos", "Dan Roth", "Jiawei Han", "Michael I. Jordan")
_GROUP_SIZE = 29
_MUS = (0.0, 0.05, 1.0)
_RANKINGS = 40


def _synthetic(setting: Setting) -> Iterator[Problem]:
    for seed in setting.seeds(3):
        graph, truth = generate("netdiscover", random_seed=seed)
        chosen = graph.attributes["target"]
        yield graph, Partition.from_mapping({node: group for node, group in truth.items() if chosen[node]}), seed


def _research_groups(setting: Setting) -> Iterator[Problem]:
    """The paper does not list its 115 targets. Ours are each leader's most frequent co-authors that no other has."""
    graph = setting.graph
    authors = {name: node for node, name in graph.attributes["label"].items()}
    if missing := [name for name in _LEADERS if name not in authors]:
        raise InputError(f"The DBLP data has no author {missing[0]}. Use the four-area data set.")
    leaders = [graph.position(authors[name]) for name in _LEADERS]
    joint = graph.to_scipy()[leaders].toarray()
    joint[:, leaders] = 0
    joint *= np.count_nonzero(joint, axis=0) == 1
    groups = []
    for name, papers in zip(_LEADERS, joint, strict=True):
        rows = np.argsort(-papers, kind="stable")[: min(_GROUP_SIZE - 1, np.count_nonzero(papers))]
        groups.append([authors[name], *(graph.ids[row] for row in rows)])
    for seed in setting.seeds(5):
        costs = {"cost": zipf_costs(np.random.default_rng(seed), graph.ids, 0.8)}
        yield replace(graph, weights=None, attributes=costs), Partition.from_groups(groups), seed


def _discover(problem: Problem, strategy: str, budget: int, zipf: bool, **options: object) -> dict[str, float]:
    """Spend ``budget`` beyond the cost of the targets, and score their clustering."""
    graph, truth, seed = problem
    source = GraphSource(replace(graph, attributes={}), costs=graph.attributes["cost"] if zipf else None)
    options = {"targets": truth.ids, "clusters": truth.count, "batch": max(1, budget // _RANKINGS), **options}
    total = budget + sum(map(source.price, truth.ids))
    found = run(source, Plan(strategy=strategy, options=options, budget=total, random_seed=seed))
    return {**compare(found.target_clusters, truth), "fetched": len(found.order)}


def _strategies(
    data: str, problems: Callable[[Setting], Iterator[Problem]], budget: int, zipf: bool, setting: Setting
) -> list[Figure]:
    methods = {name: (name, "em") for name in (*_OWN, *_BASELINES)} | {"greedy with diffusion": ("greedy", "diffusion")}
    scores = [
        {label: _discover(problem, name, budget, zipf, clustering=how) for label, (name, how) in methods.items()}
        for problem in problems(setting)
    ]
    case = f"{data}, budget {budget}"
    figures = [
        Figure(f"{case}, {label}", measure, None, [found[label][measure] for found in scores])
        for label in methods
        for measure in ("acp", "ace")
    ]
    purity = {label: np.array([found[label]["acp"] for found in scores]) for label in methods}
    rival = max((purity[name] for name in _BASELINES), key=np.sum)
    for name in _OWN:
        figures.append(Figure(f"{case}, {name} less the best baseline", "acp", 0, list(purity[name] - rival), "above"))
    return figures


def _figure_5(budget: int, setting: Setting) -> list[Figure]:
    scores = [{mu: _discover(p, "modularity", budget, True, mu=mu) for mu in _MUS} for p in _synthetic(setting)]
    figures = [
        Figure(f"budget {budget}, mu {mu:g}", measure, None, [found[mu][measure] for found in scores])
        for mu in _MUS
        for measure in ("acp", "fetched")
    ]
    for measure, better, worse in (("fetched", 1.0, 0.0), ("acp", 0.05, 0.0), ("acp", 0.05, 1.0)):
        gaps = [found[better][measure] - found[worse][measure] for found in scores]
        figures.append(Figure(f"budget {budget}, mu {better:g} less mu {worse:g}", measure, 0, gaps, "above"))
    return figures


STUDIES = [
    *(
        Study(item, partial(_strategies, name, problems, budget, item == "Figure 3"), data, mode)
        for item in ("Figure 2", "Figure 3")
        for name, problems, data, budget, mode in (
            ("synthetic", _synthetic, None, 500, "quick"),
            ("synthetic", _synthetic, None, 3500, "full" if item == "Figure 2" else "slow"),
            ("DBLP", _research_groups, "dblp", 400, "quick"),
        )
    ),
    Study("Figure 5", partial(_figure_5, 500)),
    Study("Figure 5", partial(_figure_5, 3500), mode="slow"),
]
