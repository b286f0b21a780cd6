"""Random walks and forest fires."""

from __future__ import annotations

import random
from collections import deque
from collections.abc import Iterable

from coterie._util.options import require_range
from coterie.analysis.common.reference import UNSEEN_LINKS
from coterie.seen import Seen, Visit
from coterie.strategies.base import Pick, Strategy


class RandomWalk(Strategy):
    """Step to a random neighbour, and fetch it if it is new. Steps over fetched nodes are free.

    The walk stops when ``patience`` steps in a row find no new node.
    """

    def __init__(self, seen: Seen, rng: random.Random, *, patience: int = 100_000) -> None:
        super().__init__(seen, rng)
        require_range("patience", patience, 1)
        self._patience = patience
        self._at = -1
        self._lists: dict[int, list[int]] = {}
        self._unfetched: set[int] = set()

    def consider(self, nodes: Iterable[int]) -> None:
        self._unfetched.update(node for node in nodes if self.seen.open[node])

    def observe(self, visit: Visit) -> None:
        self._at = visit.node
        self._unfetched.discard(visit.node)
        self._lists[visit.node] = visit.neighbours
        self.consider(visit.neighbours)

    def steered(self) -> None:
        self._unfetched = set(self.seen.open_nodes().tolist())

    def accepts(self, here: int, there: int) -> bool:
        """Say whether to take a proposed step."""
        return True

    def pick(self) -> Pick | None:
        self.stop = None
        if not self._unfetched:
            return None
        for _ in range(self._patience):
            if not self._lists.get(self._at) or self._at in self.seen.excluded:
                self._at = self.rng.choice(self.seen.order)  # a dead end of a directed graph
                continue
            there = self.seen.index[self.seen.ids[self.rng.choice(self._lists[self._at])]]
            if self.accepts(self._at, there):
                if self.seen.open[there]:
                    self._unfetched.discard(there)
                    return there, self.seen.reference_score(there)
                self._at = there if there in self._lists else self._at
        if len(self.seen.open_nodes()):
            self.stop = ("stuck", f"the walk took {self._patience:,} steps without reaching a new node")
        return None


class MetropolisWalk(RandomWalk):
    """A walk that takes a step from u to v with probability degree(u) / degree(v), which undoes the pull of hubs."""

    def accepts(self, here: int, there: int) -> bool:
        degree = len(self._lists[there]) if there in self._lists else self.seen.degree[there]
        return self.rng.random() * (degree or self.seen.links[there] + UNSEEN_LINKS) < len(self._lists[here])

    def degrees_wanted(self, batch: int) -> list[int]:
        return self.new_without_degree()


class ForestFire(Strategy):
    """Each fetched node sets fire to a geometric number of its unburnt neighbours, with mean burn / (1 - burn).

    A fire that dies out is lit again at a random frontier node.
    """

    def __init__(self, seen: Seen, rng: random.Random, *, burn: float = 0.7) -> None:
        super().__init__(seen, rng)
        require_range("burn", burn, 0, 0.999)
        self._burn = burn
        self._burning: deque[int] = deque()
        self._lit: set[int] = set()
        self._frontier = Urn(seen, rng)

    def consider(self, nodes: Iterable[int]) -> None:
        self._frontier.add(nodes)

    def observe(self, visit: Visit) -> None:
        self.consider(visit.neighbours)
        fresh = [node for node in dict.fromkeys(visit.neighbours) if self.seen.open[node] and node not in self._lit]
        count = 0
        while count < len(fresh) and self.rng.random() < self._burn:
            count += 1
        lit = self.rng.sample(fresh, count)
        self._lit.update(lit)
        self._burning.extend(lit)

    def pick(self) -> Pick | None:
        while self._burning and not self.seen.open[self._burning[0]]:
            self._burning.popleft()
        node = self._burning.popleft() if self._burning else self._frontier.draw()
        return None if node is None else (node, self.seen.reference_score(node))


class Urn:
    """Open nodes, to be drawn at random."""

    def __init__(self, seen: Seen, rng: random.Random) -> None:
        self._seen, self._rng = seen, rng
        self._nodes: list[int] = []
        self._added: set[int] = set()

    def add(self, nodes: Iterable[int]) -> None:
        """Put in those of ``nodes`` that are open, each once."""
        for node in nodes:
            if self._seen.open[node] and node not in self._added:
                self._added.add(node)
                self._nodes.append(node)

    def draw(self) -> int | None:
        """Take out a node that is still open."""
        while self._nodes:
            at = self._rng.randrange(len(self._nodes))
            self._nodes[at], self._nodes[-1] = self._nodes[-1], self._nodes[at]
            self._added.remove(node := self._nodes.pop())
            if self._seen.open[node]:
                return node
        return None
