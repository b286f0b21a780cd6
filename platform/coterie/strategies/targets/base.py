"""Spend a budget on clustering a set of target nodes: what all such strategies share, and the two baselines."""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence

import numpy as np

from coterie._util.options import require_choice, require_range
from coterie.errors import UsageError
from coterie.seen import FRONTIER, VISITED, Seen, Visit
from coterie.strategies.base import Pick, Strategy
from coterie.strategies.ranked import Ranked
from coterie.strategies.targets.clustering import diffusion_affinity, spectral_clusters
from coterie.strategies.targets.mixture import Mixture
from coterie.strategies.walks import Urn


class Targeted(Strategy):
    """The seeds are the targets, to be put into ``clusters`` groups. A node that the budget left cannot pay is skipped.

    ``clustering`` is ``diffusion`` (spectral, on the paths among the targets over all edges seen) or ``em``
    (NetDiscover's own). ``mu`` says how much a node's cost counts against it, and ``batch`` how many nodes are picked
    from one ranking by the strategies that rank the whole frontier at once.
    """

    default_clustering = "diffusion"
    needs_mixture = False

    def __init__(
        self,
        seen: Seen,
        rng: random.Random,
        *,
        clusters: int | None = None,
        clustering: str | None = None,
        mu: float = 1.0,
        batch: int = 10,
    ) -> None:
        super().__init__(seen, rng)
        self.clusters, self.mu, self.batch = clusters or 0, mu, batch
        self._clustering = clustering or self.default_clustering
        require_choice("clustering", self._clustering, ("diffusion", "em"))
        require_range("mu", mu, 0)
        require_range("batch", batch, 1)
        if self.needs_mixture and not clusters:
            raise UsageError(
                "This strategy clusters target nodes. Give them (--target) and their number of --clusters."
            )
        self._random_seed = rng.getrandbits(31)
        self.mixture: Mixture | None = None
        if clusters:
            seen.target_clusters = self._target_clusters

    def check(self, seeds: Sequence[str]) -> None:
        needed = sum(map(self.seen.price, seeds))
        if self.clusters and needed > self.seen.budget_left:
            raise UsageError(
                f"Fetching the {len(seeds):,} targets alone costs {needed:g}, and the budget is "
                f"{self.seen.budget_left:g}. Raise it, or name fewer targets."
            )

    def observe(self, visit: Visit) -> None:
        if self.mixture is not None:
            self.mixture.add(visit.node)
        super().observe(visit)

    def pick(self) -> Pick | None:
        seen, self.stop = self.seen, None
        if self.mixture is None and self.clusters and seen.order and (self.needs_mixture or self._clustering == "em"):
            self.mixture = Mixture(seen, self.clusters, self._random_seed)
        while seen.budget_left > 0 and (pick := self.candidate()) is not None:
            if seen.price(seen.ids[pick[0]]) <= seen.budget_left:
                return pick
        if len(seen.open_nodes()):
            self.stop = ("budget", "the budget left does not pay for any node in the frontier")
        return None

    def candidate(self) -> Pick | None:
        """Name the next node, whatever it costs."""
        return super().pick()  # type: ignore[safe-super]

    def _target_clusters(self) -> dict[int, int]:
        seen = self.seen
        targets = np.array([node for node in dict.fromkeys(seen.seeds) if seen.state[node] == VISITED], dtype=np.int64)
        if not len(targets) or any(seen.state[node] == FRONTIER for node in seen.seeds):
            return {}
        if self._clustering == "em":
            labels = (self.mixture or Mixture(seen, self.clusters, self._random_seed)).labels()[targets]
        else:
            affinity = diffusion_affinity(seen.matrix(), targets)
            labels = spectral_clusters(affinity, self.clusters, self._random_seed)
        return dict(zip(targets.tolist(), labels.tolist(), strict=True))


class Greedy(Targeted, Ranked):
    """Fetch the node with the most links from visited nodes, divided by its cost to the power ``mu``.

    >>> import coterie
    >>> run = coterie.crawl("example:karate", targets=["4", "16", "26", "29"], clusters=2, budget=10)
    >>> run.target_clusters.communities()
    {0: ['16', '4'], 1: ['26', '29']}
    """

    def score(self, node: int) -> float:
        return float(self.seen.links[node] / self.seen.price(self.seen.ids[node]) ** self.mu)


class Random(Targeted):
    """Fetch a frontier node drawn at random."""

    _urn: Urn | None = None

    def consider(self, nodes: Iterable[int]) -> None:
        self._urn = self._urn or Urn(self.seen, self.rng)
        self._urn.add(nodes)

    def candidate(self) -> Pick | None:
        node = self._urn.draw() if self._urn else None
        return None if node is None else (node, self.seen.reference_score(node))
