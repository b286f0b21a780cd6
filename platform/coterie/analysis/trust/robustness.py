"""Tell the communities that are real from those that any search finds, even in a random graph.

Two tests decide. A community is beyond *chance* if it stands further apart than those that Leiden finds in the same
graph with its links shuffled. It is then *robust* if Leiden finds it again when a tenth of the links is missing, and
else *fragile*. Neither is enough alone: in a graph that is nearly a tree, even chance communities are found again.
"""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from coterie.analysis.common.families import families, member_matrix
from coterie.analysis.detectors.standard import leiden
from coterie.analysis.measures import covered, modularity
from coterie.analysis.trust.separation import separation
from coterie.analysis.trust.shuffling import shuffled, thinned
from coterie.analysis.trust.verdicts import CHANCE, FRAGILE, LEFT_OUT, ROBUST, RUNS, STABLE, Trust, caveat
from coterie.graph import Floats, Graph, Ints
from coterie.parallel import run_tasks
from coterie.partition import Partition

_MARGIN = 1.1
"""A crawl seeks out close nodes, which the shuffles of what it fetched do not. A tenth more covers that."""
_BY_CHANCE = 0.99
"""In every shuffled graph, this share of the nodes lies below the bar. The rest allows for a few tiny components."""
_SAME_SCALE = 1.5
"""Communities within this factor of each other's size are taken to be of one resolution."""
_MOST_TRIES = 5
_WORTH_PROCESSES = 40_000
"""With fewer links, starting further processes takes longer than the runs do."""


@dataclass(frozen=True)
class _Case:
    """Some communities, and the graph within which they are judged."""

    graph: Graph
    found: Partition
    resolution: float = 1.0


@dataclass
class _Runs:
    """Leiden's labels in each thinned graph. In each shuffled one: its modularity, and each view's separations."""

    labels: list[Ints] = field(default_factory=list)
    modularities: list[float] = field(default_factory=list)
    separations: list[Floats] = field(default_factory=list)


def assess(
    graph: Graph,
    found: Partition,
    random_seed: int = 0,
    *,
    workers: int | None = None,
    executor: Executor | None = None,
) -> Trust:
    """Judge the communities of ``found`` among the nodes of ``graph`` that it covers.

    The parts of a community are judged within that community, and a lone community within the whole graph.

    >>> import coterie, networkx as nx
    >>> ring = coterie.Graph.from_edges(nx.ring_of_cliques(4, 6).edges)
    >>> set(assess(ring, coterie.detect(ring)).verdicts.values())
    {'robust'}
    """
    found = found.among(graph.ids)
    graph = replace(covered(graph, found) if found.count > 1 else graph, attributes={}).unitless()
    cases = [_Case(*family) for family in families(graph, found)]
    if workers is None and graph.edge_count < _WORTH_PROCESSES:
        workers = 1
    runs = _run(cases, random_seed, workers, executor, shuffles=True)

    # A partition may be finer or coarser than Leiden's. It is then sought again at its own resolution.
    for at, case in enumerate(cases):
        cases[at] = _at_its_scale(case, runs[at].labels[0], random_seed)
    rescaled = [at for at, case in enumerate(cases) if case.resolution != 1]
    again = _run([cases[at] for at in rescaled], random_seed, workers, executor, shuffles=False)
    for at, run in zip(rescaled, again, strict=True):
        runs[at].labels = run.labels

    stability: dict[int, float] = {}
    verdicts: dict[int, str] = {}
    members: dict[str, float] = {}
    for case, run in zip(cases, runs, strict=True):
        judged = _judged(case, run)
        stability |= judged[0]
        verdicts |= judged[1]
        members |= judged[2]
    by_chance = float(np.mean(runs[0].modularities)) if found.count > 1 else 0.0
    own = modularity(covered(graph, found), found)
    return Trust(stability, verdicts, own, by_chance, caveat(graph, found, verdicts), random_seed, members)


def _run(
    cases: Sequence[_Case], random_seed: int, workers: int | None, executor: Executor | None, *, shuffles: bool
) -> list[_Runs]:
    """Make the runs for all cases. Each task has its own random seed, so it does not matter where it runs."""
    if not cases:
        return []
    graphs = [_without_ids(case.graph) for case in cases]
    resolutions = [case.resolution for case in cases]
    tasks: list[Any] = [partial(_on_shuffled, graphs, (random_seed, 1, run)) for run in range(RUNS * shuffles)]
    tasks += [partial(_on_thinned, graphs, resolutions, (random_seed, 0, run)) for run in range(RUNS)]
    results = run_tasks("Testing the communities", tasks, workers=workers, executor=executor)
    runs = [_Runs() for _ in cases]
    for result in results[:-RUNS]:
        for run, (quality, separations) in zip(runs, result, strict=True):
            run.modularities.append(quality)
            run.separations.append(separations)
    for result in results[-RUNS:]:
        for run, labels in zip(runs, result, strict=True):
            run.labels.append(labels)
    return runs


def _on_thinned(graphs: Sequence[Graph], resolutions: Sequence[float], seeds: tuple[int, ...]) -> list[Ints]:
    rng = np.random.default_rng(seeds)
    pairs = zip(graphs, resolutions, strict=True)
    return [_leiden(thinned(graph, LEFT_OUT, rng), rng, resolution).labels for graph, resolution in pairs]


def _on_shuffled(graphs: Sequence[Graph], seeds: tuple[int, ...]) -> list[tuple[float, Floats]]:
    rng, results = np.random.default_rng(seeds), []
    for graph in graphs:
        views = _views(shuffled(graph, rng))
        found = [_leiden(view, rng) for view in views]
        apart = [
            separation(view, member_matrix(view, own)[1])[own.labels] for view, own in zip(views, found, strict=True)
        ]
        results.append((modularity(views[0], found[0]), np.array(apart)))
    return results


def _views(graph: Graph) -> list[Graph]:
    """A few heavy links make tight groups of any shuffle, and would mask real ones. So the links count alone too."""
    return [graph, graph.unweighted()] if graph.weighted else [graph]


def _leiden(graph: Graph, rng: np.random.Generator, resolution: float = 1.0) -> Partition:
    if not graph.strengths.any():
        return Partition.from_labels(graph.ids, np.arange(len(graph)))
    return leiden(graph.undirected(), int(rng.integers(2**31)), resolution=resolution)


def _without_ids(graph: Graph) -> Graph:
    """The runs go by position. So no id, nor any object of the user's, travels to a worker."""
    ids = [f"{position:09}" for position in range(len(graph))]
    return Graph.from_arrays(ids, *graph.edge_arrays(), directed=graph.directed, in_order=True)


def _at_its_scale(case: _Case, labels: Ints, random_seed: int) -> _Case:
    """Return the case with the resolution at which Leiden's communities are about as large as its own."""
    own, rng = case.found.labels_for(case.graph), np.random.default_rng(random_seed)
    linked = (own >= 0) & (case.graph.undirected().degrees > 0)
    if not linked.any():
        return case
    _, which, sizes = np.unique(own[linked], return_inverse=True, return_counts=True)
    tried: list[tuple[float, int, _Case]] = []
    for _ in range(_MOST_TRIES):
        excess = float(np.median(np.bincount(labels)[labels[linked]] / sizes[which]))
        tried.append((abs(np.log(excess)), len(tried), case))
        if 1 / _SAME_SCALE <= excess <= _SAME_SCALE:
            break
        # Sizes fall about as the resolution rises. Small steps keep it from swinging.
        case = replace(case, resolution=case.resolution * float(np.clip(excess, 1 / 2, 4)))
        labels = _leiden(case.graph, rng, case.resolution).labels
    return min(tried)[2]


def _judged(case: _Case, runs: _Runs) -> tuple[dict[int, float], dict[int, str], dict[str, float]]:
    """Return each community's stability and verdict, and the share of runs in which each node stays with its own."""
    if not len(case.found):
        return {}, {}, {}
    numbers, members = member_matrix(case.graph, case.found)
    own = case.found.labels_for(case.graph)
    rows = np.flatnonzero(own >= 0)
    columns = np.searchsorted(numbers, own[rows])
    stability, stays = np.zeros(len(numbers)), np.zeros(len(rows))
    for labels in runs.labels:
        likeness, likest = _best_matches(members, labels)
        stability += likeness
        stays += labels[rows] == likest[columns]
    stability, stays = stability / RUNS, stays / RUNS
    bars = _MARGIN * np.quantile(runs.separations, _BY_CHANCE, axis=2).max(axis=0)
    apart = np.array([separation(view, members) for view in _views(case.graph)])
    verdicts = np.where(stability >= STABLE, ROBUST, FRAGILE)
    verdicts = np.where((apart > bars[:, None]).any(axis=0), verdicts, CHANCE)
    return (
        dict(zip(numbers.tolist(), stability.tolist(), strict=True)),
        dict(zip(numbers.tolist(), verdicts.tolist(), strict=True)),
        dict(zip(case.found.ids, stays.tolist(), strict=True)),
    )


def _best_matches(members: Any, labels: Ints) -> tuple[Floats, Ints]:
    """Return for each column of ``members`` the highest Jaccard score with a community of ``labels``, and which."""
    theirs = csr_array((np.ones(len(labels)), (np.arange(len(labels)), labels)))
    shared = (members.T @ theirs).tocoo()
    scores = shared.data / (members.sum(axis=0)[shared.row] + np.bincount(labels)[shared.col] - shared.data)
    order = np.lexsort((shared.col, -scores, shared.row))
    best = order[np.unique(shared.row[order], return_index=True)[1]]
    return scores[best], shared.col[best]
