"""Strategies that fetch the frontier node with the highest score."""

from __future__ import annotations

import random
from abc import abstractmethod
from collections.abc import Iterable
from heapq import heapify, heappop, heappush

from coterie.seen import VISITED, Seen
from coterie.strategies.base import Pick, Strategy

_SMALL_HEAP = 1000


class Ranked(Strategy):
    """Keeps the frontier in a heap by ``score``. On a tie, the node discovered first wins."""

    def __init__(self, seen: Seen, rng: random.Random) -> None:
        super().__init__(seen, rng)
        self._heap: list[tuple[float, int]] = []
        self._sweep_at = _SMALL_HEAP

    @abstractmethod
    def score(self, node: int) -> float:
        """Return the score by which ``node`` is ranked. Whenever it changes, the node must be considered again."""

    def consider(self, nodes: Iterable[int]) -> None:
        is_open, score, heap = self.seen.open, self.score, self._heap
        for node in nodes:
            if is_open[node]:
                heappush(heap, (-score(node), node))
        if len(heap) > self._sweep_at:
            # The old entries of fetched nodes rank low, and would lie in the heap until the crawl ends.
            state = self.seen.state
            heap[:] = [entry for entry in heap if state[entry[1]] != VISITED]
            heapify(heap)
            self._sweep_at = max(_SMALL_HEAP, len(heap) * 3 // 2)

    def pick(self) -> Pick | None:
        # A changed score is pushed anew, so entries that no longer match are skipped here.
        while self._heap:
            negated, node = heappop(self._heap)
            if self.seen.open[node] and -negated == self.score(node):
                return node, -negated
        return None

    def rerank(self) -> None:
        """Rebuild the heap, after every score has changed."""
        self._heap = [(-self.score(node), node) for node in self.seen.open_nodes().tolist()]
        heapify(self._heap)

    def best(self, count: int) -> list[int]:
        """Return up to ``count`` of the next picks, without making them."""
        found: dict[int, None] = {}
        while len(found) < count and (pick := Ranked.pick(self)) is not None:
            found[pick[0]] = None
        self.consider(found)
        return list(found)
