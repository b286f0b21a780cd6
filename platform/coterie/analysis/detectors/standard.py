"""The standard detectors, from igraph."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from coterie._util.options import require_range
from coterie.analysis.common.limits import Limit
from coterie.analysis.common.seeding import seeded_igraph
from coterie.analysis.detectors.base import Traits
from coterie.analysis.detectors.dendrograms import cut, from_merges
from coterie.graph import Graph
from coterie.partition import Partition


@Traits(weights=True, start=True)
def leiden(
    graph: Graph, random_seed: int, start: list[int] | None = None, *, resolution: float = 1.0, rounds: int = 3
) -> Partition:
    """Raise modularity by moving, refining and merging. A higher ``resolution`` gives smaller communities."""
    require_range("resolution", resolution, 0)
    require_range("rounds", rounds, 1)
    with _seeded(graph, random_seed) as (peer, weights):
        found = peer.community_leiden(
            "modularity", weights, resolution=resolution, n_iterations=rounds, initial_membership=start
        )
    return Partition.from_labels(graph.ids, found.membership)


@Traits(weights=True)
def louvain(graph: Graph, random_seed: int, *, resolution: float = 1.0) -> Partition:
    """Raise modularity by moving nodes and then merging communities, level by level."""
    require_range("resolution", resolution, 0)
    with _seeded(graph, random_seed) as (peer, weights):
        return Partition.from_labels(graph.ids, peer.community_multilevel(weights, resolution=resolution).membership)


@Traits(weights=True, limit=Limit(1, 1, 1e11))
def fast_greedy(graph: Graph, random_seed: int, *, k: int | None = None) -> Partition:
    """Merge the two communities that raise modularity most, again and again."""
    with _seeded(graph, random_seed) as (peer, weights):
        return cut(graph, from_merges(len(graph), peer.community_fastgreedy(weights).merges), k=k)


@Traits(weights=True, limit=Limit(1, 1, 5e9))
def walktrap(graph: Graph, random_seed: int, *, k: int | None = None, steps: int = 4) -> Partition:
    """Merge the communities from which random walks of ``steps`` steps end in the same places."""
    require_range("steps", steps, 1)
    with _seeded(graph, random_seed) as (peer, weights):
        return cut(graph, from_merges(len(graph), peer.community_walktrap(weights, steps).merges), k=k)


@Traits(weights=True, limit=Limit(1, 1, 1e8))
def spinglass(
    graph: Graph, random_seed: int, *, spins: int = 25, resolution: float = 1.0, trials: int = 2
) -> Partition:
    """Anneal a Potts model on each component, which falls into at most ``spins`` communities.

    Annealing now and then freezes too early, so the best modularity of ``trials`` runs wins.
    """
    require_range("trials", trials, 1)
    require_range("spins", spins, 2, 500)
    require_range("resolution", resolution, 0)
    labels = np.zeros(len(graph), dtype=np.int64)
    with _seeded(graph, random_seed) as (peer, weights):
        for number, members in enumerate(peer.connected_components()):
            labels[members] = number * spins
            if len(members) > 2:
                part = peer.induced_subgraph(members)
                if weights:
                    # The temperatures of the annealing suit weights of about 1.
                    part.es[weights] = (np.array(part.es[weights]) / np.mean(part.es[weights])).tolist()
                runs = (part.community_spinglass(weights, spins=spins, gamma=resolution) for _ in range(trials))
                labels[members] += max(runs, key=lambda run: part.modularity(run, weights, resolution)).membership
    return Partition.from_labels(graph.ids, labels)


@Traits(limit=Limit(1, 2, 2e10))
def girvan_newman(graph: Graph, random_seed: int, *, k: int | None = None) -> Partition:
    """Remove the edge that most shortest paths cross, again and again."""
    with _seeded(graph, random_seed) as (peer, _):
        return cut(graph, from_merges(len(graph), peer.community_edge_betweenness(directed=False).merges), k=k)


@Traits(weights=True, direction=True)
def infomap(graph: Graph, random_seed: int, *, trials: int = 10) -> Partition:
    """Find the communities that describe a random walk most briefly; the best of ``trials`` runs."""
    require_range("trials", trials, 1)
    with _seeded(graph, random_seed) as (peer, weights):
        return Partition.from_labels(graph.ids, peer.community_infomap(weights, trials=trials).membership)


@contextmanager
def _seeded(graph: Graph, random_seed: int) -> Iterator[tuple[Any, str | None]]:
    with seeded_igraph(random_seed):
        yield graph.to_igraph(), "weight" if graph.weighted else None
