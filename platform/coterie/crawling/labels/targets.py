"""Live labels for a crawl that clusters target nodes."""

from __future__ import annotations

import logging

import numpy as np

from coterie._util.text import listed
from coterie.analysis.common.matching import keep_numbers
from coterie.crawling.labels.base import Labels, Relabel
from coterie.errors import UsageError
from coterie.seen import UNAVAILABLE, VISITED, Seen, Visit

_GROWTH = 1.5

log = logging.getLogger(__name__)


class TargetClusters(Labels):
    """Label the targets alone: once they are all fetched, whenever the crawl has grown by half, and when it stops."""

    def __init__(self, seen: Seen, random_seed: int) -> None:
        super().__init__(seen, random_seed)
        if seen.target_clusters is None:
            raise UsageError("The labels 'targets' need target nodes (--target) and their number of --clusters.")
        self._cluster = seen.target_clusters
        self._due = 0.0

    def observe(self, visit: Visit) -> Relabel | None:
        if len(self.seen.order) < self._due or not (labels := self._numbered()):
            return None
        self._due, self.community = len(self.seen.order) * _GROWTH, labels
        return Relabel(dict(labels))

    def settled(self) -> Relabel:
        seen = self.seen
        gone = [seen.ids[node] for node in seen.seeds if seen.state[node] == UNAVAILABLE]
        alone = [seen.ids[node] for node in seen.seeds if seen.state[node] == VISITED and not seen.adjacent[node]]
        if gone:
            log.warning("These targets are unavailable, and so are in no cluster: %s.", listed(gone, 10))
        if alone:
            log.warning("These targets have no links, so their cluster is a guess: %s.", listed(alone, 10))
        return Relabel(self._numbered())

    def _numbered(self) -> dict[int, int]:
        if not (found := self._cluster()):
            return {}
        old = np.array([self.community.get(node, -1) for node in found])
        numbers = keep_numbers(old, np.array(list(found.values())), int(old.max()) + 1)
        return dict(zip(found, numbers.tolist(), strict=True))
