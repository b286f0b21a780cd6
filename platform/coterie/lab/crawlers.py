"""Race crawl strategies on a graph whose communities are known."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from coterie._util.text import quoted
from coterie.convert import as_graph
from coterie.crawling.loop import Crawler
from coterie.crawling.plan import Plan
from coterie.crawling.run import run
from coterie.errors import InputError, UsageError
from coterie.graph import Graph
from coterie.lab.checks import as_list, parse_specs, require_whole
from coterie.lab.results import Tables, summarise
from coterie.lab.scoring import MEASURES, Communities, Scores, grid, score
from coterie.parallel import run_tasks
from coterie.partition import Partition
from coterie.sources.memory import GraphSource
from coterie.strategies import STRATEGIES, Strategy

_MAX_NODES = 10_000
_BY = ["strategy", "degrees"]

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False, repr=False)
class Race(Tables):
    """Every table starts with ``strategy`` and ``degrees``. Means and deviations are over the seeds.

    ``runs`` has a row for each crawl, and ``summary`` its means. ``completion`` gives ``share_crawled`` and ``f`` for
    each number of ``communities`` completed, over the ``runs`` that got so far. ``recall_by_nodes`` and
    ``recall_by_requests`` give the ``recall`` of the seed's own community against ``nodes`` and ``requests``.
    """

    summary: pd.DataFrame
    runs: pd.DataFrame
    completion: pd.DataFrame
    recall_by_nodes: pd.DataFrame
    recall_by_requests: pd.DataFrame


def race(
    graph: Any,
    truth: Mapping[Any, Any],
    strategies: str | Iterable[str] = ("mfc", "focus", "bfs", "dfs"),
    *,
    degrees: str | Iterable[str] = "free",
    runs: int = 24,
    seeds: Iterable[object] | None = None,
    max_nodes: int | None = None,
    budget: float | None = None,
    min_size: int = 3,
    max_size: int | None = None,
    random_seed: int = 0,
    workers: int | None = None,
    executor: Executor | None = None,
) -> Race:
    """Crawl ``graph`` with each strategy from the same seeds, and measure how it meets the communities of ``truth``.

    A strategy may carry options: ``"forest-fire burn=0.5"``. ``degrees`` lists how the source offers them: ``free``,
    ``batched``, ``costly`` or ``unknown``. Without ``seeds``, ``runs`` members of communities are drawn from the
    largest component. A community counts with the members that the seed can reach, if they number from ``min_size``
    to ``max_size``. Each crawl ends after ``max_nodes`` (by default 10,000) nodes or ``budget`` requests.

    >>> from coterie.lab.generators import generate
    >>> result = race(*generate("cluster", nodes=300, clusters=6), "mfc,dfs", runs=3, workers=1)
    >>> mfc, dfs = result.summary["f_first_mean"]
    >>> mfc < 1.5 < 4 < dfs
    True
    """
    require_whole(1, runs=runs, max_nodes=max_nodes, min_size=min_size, max_size=max_size)
    require_whole(0, random_seed=random_seed)
    graph, groups = replace(as_graph(graph), attributes={}), Partition.from_mapping(truth)
    specs, offers = parse_specs("strategies", strategies), list(dict.fromkeys(as_list("degrees", degrees, str)))
    starts = _starts(graph, groups, seeds, runs, (min_size, max_size or len(graph)), random_seed)
    if max_nodes is None and max(communities.reachable for _, communities in starts) > _MAX_NODES:
        log.info("Each crawl stops after %s nodes; max_nodes sets another limit.", f"{_MAX_NODES:,}")
    limits = Plan(labels="none", max_nodes=max_nodes or _MAX_NODES, budget=budget, random_seed=random_seed)
    # A task takes several seeds, because the graph is sent along with each.
    parts = min(len(starts), -(-4 * (workers or os.cpu_count() or 1) // (len(specs) * len(offers))))
    step, numbered = -(-len(starts) // max(parts, 1)), list(enumerate(starts))
    keys, tasks = [], []
    for label, (name, options) in specs.items():
        plan = replace(limits, strategy=name, options=options)
        for offer in offers:
            Crawler(GraphSource(graph, degrees=offer), plan)  # refuses bad options before any work
            keys += [{"strategy": label, "degrees": offer, "seed": seed} for seed, _ in starts]
            crawl = partial(_crawl, graph, offer, plan, STRATEGIES.get(name))
            tasks += [partial(crawl, numbered[at : at + step]) for at in range(0, len(starts), step)]
    parts_done = run_tasks("Racing crawlers", tasks, workers=workers, executor=executor)
    return _tables(keys, [scores for part in parts_done for scores in part])


def _starts(
    graph: Graph, truth: Partition, seeds: Iterable[object] | None, runs: int, sizes: tuple[int, int], random_seed: int
) -> list[tuple[str, Communities]]:
    """Return each seed with the communities that it can reach."""
    if not any(node in graph for node in truth):
        raise InputError("The groups name no node of the graph. Check that both use the same ids.")
    component = graph.components()
    wanted = f"community with {sizes[0]:,} to {sizes[1]:,} members"
    if seeds is None:
        found = Communities.within(graph, truth, component == np.bincount(component).argmax(), *sizes)
        rows = np.random.default_rng(random_seed).permutation(np.unique(found.members))[:runs]
        if not len(rows):
            raise InputError(f"The largest component holds no {wanted}. Change min_size or max_size.")
        return [(graph.ids[row], found) for row in rows.tolist()]
    rows = np.array([graph.position(seed) for seed in ([seeds] if isinstance(seeds, str) else seeds)])
    if not len(rows):
        raise UsageError("seeds is empty. Name some, or leave them to be drawn.")
    reached = {c: Communities.within(graph, truth, component == c, *sizes) for c in set(component[rows].tolist())}
    for row in rows.tolist():
        if row not in reached[component[row]].members:
            raise InputError(f"The seed {quoted(graph.ids[row])} reaches no {wanted} of its own. Choose another.")
    return [(graph.ids[row], reached[component[row]]) for row in rows.tolist()]


def _crawl(
    graph: Graph, degrees: str, plan: Plan, kind: type[Strategy], starts: Sequence[tuple[int, tuple[str, Communities]]]
) -> list[Scores]:
    # A worker does not know the strategies that the caller has registered.
    STRATEGIES.register(plan.strategy, kind)
    found = []
    for number, (seed, communities) in starts:
        own = replace(plan, seeds=(seed,), random_seed=plan.random_seed + number)
        crawled = run(GraphSource(graph, degrees=degrees), own)
        found.append(score(graph, communities, seed, crawled))
    return found


def _tables(keys: Sequence[dict[str, str]], scores: Sequence[Scores]) -> Race:
    pairs = list(zip(keys, scores, strict=True))
    runs = pd.DataFrame([key | found.row for key, found in pairs])
    completion = pd.concat(pd.DataFrame({**key, **found.completion}) for key, found in pairs)
    curves = []
    for axis in ("nodes", "requests"):
        points = grid(int(runs[axis].max()))
        rows = pd.concat(pd.DataFrame({**key, axis: points, "recall": s.recall(axis, points)}) for key, s in pairs)
        curves.append(summarise(rows, [*_BY, axis], ["recall"]))
    completed = summarise(completion, [*_BY, "communities"], ["share_crawled", "f"])
    return Race(summarise(runs, _BY, MEASURES), runs, completed, *curves)
