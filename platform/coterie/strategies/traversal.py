"""Breadth-first and depth-first search. Both report the reference score, so that live labels work with them too."""

from __future__ import annotations

import random
from collections import deque
from collections.abc import Iterable, Sequence

from coterie.seen import Seen
from coterie.strategies.base import Pick, Strategy


class BreadthFirst(Strategy):
    """Fetch nodes in the order of their discovery.

    >>> import coterie, networkx as nx
    >>> coterie.crawl(nx.cycle_graph(5), seeds=[0], strategy="bfs").order
    ['0', '1', '4', '2', '3']
    """

    def __init__(self, seen: Seen, rng: random.Random) -> None:
        super().__init__(seen, rng)
        self._waiting: deque[int] = deque()

    def consider(self, nodes: Iterable[int]) -> None:
        self._waiting.extend(filter(self.seen.open.__getitem__, nodes))

    def put_back(self, nodes: Sequence[int]) -> None:
        self._waiting.extendleft(reversed(nodes))

    def pick(self) -> Pick | None:
        while self._waiting:
            node = self._waiting.popleft()
            if self.seen.open[node]:
                return node, self.seen.reference_score(node)
        return None


class DepthFirst(BreadthFirst):
    """Fetch the first unvisited neighbour of the latest visit, and back up when there is none.

    >>> import coterie, networkx as nx
    >>> coterie.crawl(nx.cycle_graph(5), seeds=[0], strategy="dfs").order
    ['0', '1', '2', '3', '4']
    """

    def consider(self, nodes: Iterable[int]) -> None:
        self._waiting.extendleft(reversed([node for node in nodes if self.seen.open[node]]))
