"""NetDiscover: pick the node that best sharpens the current clustering of the visited nodes."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable

import numpy as np

from coterie.graph import Floats
from coterie.seen import VISITED
from coterie.strategies.base import Pick
from coterie.strategies.targets.base import Targeted


class NetDiscover(Targeted):
    """Score every affordable candidate, rank them, multiply each rank by cost^mu, and fetch the lowest."""

    default_clustering = "em"
    needs_mixture = True
    _chosen: list[Pick] | None = None

    @abstractmethod
    def scores(self, links: Floats, inner: Floats, volume: Floats) -> Floats:
        """Score the candidates; lower is better.

        ``links[i, c]`` counts candidate i's links into cluster c. Among the visited nodes, cluster c has the summed
        degree ``volume[c]``, of which ``inner[c]`` stays inside it.
        """

    def consider(self, nodes: Iterable[int]) -> None:
        """Every ranking starts from the edges seen."""

    def candidate(self) -> Pick | None:
        self._chosen = [pick for pick in self._chosen or () if self.seen.open[pick[0]]] or self._rank()
        return self._chosen.pop(0) if self._chosen else None

    def _rank(self) -> list[Pick]:
        seen, k = self.seen, self.clusters
        nodes = seen.open_nodes()
        prices = np.array([seen.price(seen.ids[node]) for node in nodes.tolist()])
        nodes, prices = nodes[prices <= seen.budget_left], prices[prices <= seen.budget_left]
        if not len(nodes) or self.mixture is None:
            return []
        tails, heads, _ = seen.edge_arrays()
        near, far = np.concatenate([tails, heads]), np.concatenate([heads, tails])
        labels, visited = self.mixture.labels(), seen.states() == VISITED
        cells = (near * k + labels[far])[visited[far]]
        links = np.bincount(cells, minlength=len(labels) * k).reshape(-1, k).astype(np.float64)
        volume = np.bincount(labels[visited], links[visited].sum(axis=1), minlength=k).astype(np.float64)
        inner = np.bincount(labels[visited], links[visited, labels[visited]], minlength=k).astype(np.float64)
        scores = self.scores(links[nodes], inner, volume)
        ranks = np.empty(len(nodes))
        ranks[np.argsort(scores, kind="stable")] = np.arange(1, len(nodes) + 1)
        best = np.argsort(ranks * prices**self.mu, kind="stable")[: self.batch]
        return list(zip(nodes[best].tolist(), scores[best].tolist(), strict=True))


class NormalisedCut(NetDiscover):
    """The normalised cut of the visited nodes if the candidate joined the cluster that suits it best (equation 1)."""

    def scores(self, links: Floats, inner: Floats, volume: Floats) -> Floats:
        degree, cut = links.sum(axis=1, keepdims=True), volume - inner
        outside = (cut + links) / np.maximum(volume + links, 1)
        joined = (cut + degree - links) / np.maximum(volume + links + degree, 1)
        scores: Floats = outside.sum(axis=1) + (joined - outside).min(axis=1)
        return scores


class Modularity(NetDiscover):
    """Minus the modularity of the visited nodes if the candidate joined the cluster that suits it best (equation 2)."""

    def scores(self, links: Floats, inner: Floats, volume: Floats) -> Floats:
        degree = links.sum(axis=1, keepdims=True)
        total = np.maximum(volume.sum() + 2 * degree, 1)
        outside = inner / total - ((volume + links) / total) ** 2
        joined = (inner + 2 * links) / total - ((volume + links + degree) / total) ** 2
        scores: Floats = -outside.sum(axis=1) - (joined - outside).max(axis=1)
        return scores


class EntropyDegree(NetDiscover):
    """The entropy of the clusters that the candidate links to, divided by its links; on a tie, more links win."""

    def scores(self, links: Floats, inner: Floats, volume: Floats) -> Floats:
        degree = np.maximum(links.sum(axis=1), 1)
        shares = links / degree[:, None]
        scores: Floats = (1e-9 - (shares * np.log(np.where(shares > 0, shares, 1))).sum(axis=1)) / degree
        return scores
