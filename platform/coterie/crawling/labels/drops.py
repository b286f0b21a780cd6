"""The published live labels of Mutual Friend Crawling."""

from __future__ import annotations

import math
from collections.abc import Iterable

from coterie.crawling.labels.base import Labels, Relabel
from coterie.seen import Seen, Visit

_REPAIR_SWEEPS = 20


class ScoreDrops(Labels):
    """Open a new community when the score falls by at least half of its range in the current one.

    A seed's own score is left out. When the crawl stops, the labels are repaired: a node with more links to another
    community than to its own moves there. Section 3.2 of Blenn, Doerr, van Kester and Van Mieghem (2012).
    """

    def __init__(self, seen: Seen, random_seed: int) -> None:
        super().__init__(seen, random_seed)
        self._current = -1
        self._last, self._low, self._high = -math.inf, math.inf, -math.inf

    def observe(self, visit: Visit) -> Relabel:
        score = visit.score
        if not self.seen.links[visit.node]:
            # Nothing visited links here: this is a seed, or the start of another component.
            self._open()
        else:
            fall = self._last - score
            if fall > 0 and fall >= (self._high - self._low) / 2:
                self._open()
            if score < 1 or visit.node not in self.seen.seeds:
                self._last, self._low, self._high = score, min(self._low, score), max(self._high, score)
        self.community[visit.node] = self._current
        return Relabel({visit.node: self._current})

    def settled(self) -> Relabel:
        community, adjacent = dict(self.community), self.seen.adjacent
        awake: Iterable[int] = self.seen.order
        for _ in range(_REPAIR_SWEEPS):
            moved = [node for node in awake if self._repair(node, community)]
            awake = sorted({other for node in moved for other, _ in adjacent.items(node) if other in community})
        return Relabel(community)

    def _open(self) -> None:
        self._current += 1
        self._last, self._low, self._high = -math.inf, math.inf, -math.inf

    def _repair(self, node: int, community: dict[int, int]) -> bool:
        links = {community[node]: 0.0}
        for other, weight in self.seen.adjacent.items(node):
            if other in community:
                links[community[other]] = links.get(community[other], 0.0) + weight
        best = max(links, key=links.__getitem__)
        moved, community[node] = best != community[node], best
        return moved
