"""The Ball-Karrer-Newman model on the visited nodes, kept up by incremental EM as NetDiscover does."""

from __future__ import annotations

import numpy as np

from coterie.graph import Floats, Ints
from coterie.seen import VISITED, Seen
from coterie.strategies.targets.clustering import spectral_clusters

_GLOBAL_GROWTH = 1.1
_LOCAL_ROUNDS, _GLOBAL_ROUNDS = 5, 30
_FLOOR = 1e-3


class Mixture:
    """``ends[i, c]`` is the expected number of edges of community c at node i, so that theta = ends / sqrt(total).

    It starts from a spectral clustering of the nodes visited so far. A new node updates only its own edges, and all
    edges are updated once there are 10% more of them.
    """

    def __init__(self, seen: Seen, clusters: int, random_seed: int) -> None:
        self._seen, self._rng = seen, np.random.default_rng(random_seed)
        place = np.cumsum(seen.states() == VISITED) - 1
        tails, heads = self._inner_edges()
        affinity = np.zeros((len(seen.order), len(seen.order)))
        affinity[place[tails], place[heads]] = affinity[place[heads], place[tails]] = 1
        self._ends = np.zeros((2 * len(seen.ids), clusters))
        visited = sorted(seen.order)
        self._ends[visited] = 0.1 / clusters
        self._ends[visited, spectral_clusters(affinity, clusters, random_seed)] += 1
        self._edges = self._updated_at = len(tails)
        self._total = self._ends.sum(axis=0)
        self._update_all()

    def labels(self) -> Ints:
        """Return each node's likeliest community; it has a meaning for visited nodes only."""
        self._grow()
        labels: Ints = np.argmax(self._ends[: len(self._seen.ids)] / np.sqrt(self._total), axis=1)
        return labels

    def add(self, node: int) -> None:
        """Take in a newly visited node."""
        self._grow()
        others = [other for other in self._seen.adjacent[node] if self._seen.state[other] == VISITED]
        mine, theirs = 1 + self._rng.random(self._ends.shape[1]), self._ends[others]
        shares = np.zeros_like(theirs)
        for _ in range(_LOCAL_ROUNDS):
            shares = _normalised(mine * (theirs + shares) / (self._total + 2 * shares.sum(axis=0)))
            mine = shares.sum(axis=0) + _FLOOR
        self._ends[node], self._ends[others] = mine, theirs + shares
        self._total += 2 * shares.sum(axis=0)
        self._edges += len(others)
        if self._edges >= self._updated_at * _GLOBAL_GROWTH:
            self._update_all()

    def _update_all(self) -> None:
        from scipy.sparse import csr_array

        tails, heads = self._inner_edges()
        nodes, ends_at = np.unique(np.concatenate([tails, heads]), return_inverse=True)
        self._updated_at = len(tails)
        if not len(tails):
            return
        entries = np.ones(2 * len(tails)), (ends_at, np.tile(np.arange(len(tails)), 2))
        incidence, ends = csr_array(entries, shape=(len(nodes), len(tails))), self._ends[nodes]
        first, second = ends_at[: len(tails)], ends_at[len(tails) :]
        for _ in range(_GLOBAL_ROUNDS):
            ends = incidence @ _normalised(ends[first] * ends[second] / ends.sum(axis=0)) + _FLOOR
        self._ends[nodes], self._total = ends, ends.sum(axis=0)

    def _inner_edges(self) -> tuple[Ints, Ints]:
        tails, heads, _ = self._seen.edge_arrays()
        visited = self._seen.states() == VISITED
        inside = visited[tails] & visited[heads]
        return tails[inside], heads[inside]

    def _grow(self) -> None:
        if (count := len(self._seen.ids)) > len(self._ends):
            self._ends = np.vstack([self._ends, np.zeros((count, self._ends.shape[1]))])


def _normalised(rows: Floats) -> Floats:
    normalised: Floats = rows / rows.sum(axis=1, keepdims=True)
    return normalised
