"""Spend a stretch of a crawl on one of its communities."""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence

from coterie.seen import Visit
from coterie.strategies.base import Pick, Strategy
from coterie.strategies.community.focus import Focus


class Finishing(Strategy):
    """Picks as ``focus`` would if ``members`` were the seeds.

    The crawl's ``usual`` strategy is still told everything, so that it can take over again.
    """

    def __init__(self, usual: Strategy, members: Sequence[int]) -> None:
        super().__init__(usual.seen, random.Random(0))
        self.usual, self.attributes_wanted = usual, usual.attributes_wanted
        self._focus = Focus(self.seen, self.rng)
        self._focus.start = members
        self._focus.steered()

    def consider(self, nodes: Iterable[int]) -> None:
        nodes = list(nodes)
        self.usual.consider(nodes)
        self._focus.consider(nodes)

    def observe(self, visit: Visit) -> None:
        self.usual.observe(visit)
        self._focus.observe(visit)

    def pick(self) -> Pick | None:
        return self._focus.pick()

    def degrees_wanted(self, batch: int) -> list[int]:
        return self._focus.degrees_wanted(batch)
