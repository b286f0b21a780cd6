"""Mutual Friend Crawling."""

from __future__ import annotations

import random
from collections.abc import Iterable
from heapq import heappop, heappush

from coterie.strategies.base import Pick, Strategy
from coterie.strategies.seen import Seen


class MutualFriends(Strategy):
    """Fetch the frontier node with the highest reference score; on a tie, the one discovered first.

    The score is the node's links from visited nodes divided by its degree, or summed weights divided by strength.
    It rises inside a community and falls at its border, so communities are finished one after another.

    Blenn, Doerr, van Kester and Van Mieghem, "Crawling and Detecting Community Structure in Online Social Networks
    Using Local Information", Networking 2012.

    >>> import coterie, networkx as nx
    >>> coterie.crawl(nx.barbell_graph(3, 0), seeds=[0], strategy="mfc").order
    ['0', '1', '2', '3', '4', '5']
    """

    def __init__(self, seen: Seen, rng: random.Random) -> None:
        super().__init__(seen, rng)
        self._heap: list[tuple[float, int]] = []
        self._asked = 0

    def score(self, node: int) -> float:
        """Return the score by which ``node`` is ranked."""
        return self.seen.reference_score(node)

    def consider(self, nodes: Iterable[int]) -> None:
        is_open, score, heap = self.seen.open, self.score, self._heap
        for node in nodes:
            if is_open[node]:
                heappush(heap, (-score(node), node))

    def pick(self) -> Pick | None:
        # A changed score is pushed anew, so entries that no longer match are skipped here.
        while self._heap:
            negated, node = heappop(self._heap)
            if self.seen.open[node] and -negated == self.score(node):
                return node, -negated
        return None

    def degrees_wanted(self, batch: int) -> list[int]:
        seen, start, self._asked = self.seen, self._asked, len(self.seen.ids)
        return [node for node in range(start, self._asked) if seen.degree[node] is None and not seen.profiled[node]]
