"""Run a round of requests together, and give the answers in the order asked."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import repeat
from typing import TypeVar

from coterie._util.waiting import result_of
from coterie.answers import Fetched, Postponed, Profile
from coterie.sources import Source
from coterie.sources.meter import Shares

T = TypeVar("T")
R = TypeVar("R")


class Pool:
    """Makes one request after another."""

    def __init__(self, source: Source) -> None:
        self.source = source

    def fetch(self, nodes: Sequence[str], limit: int | None) -> Iterator[Fetched | Postponed]:
        """Fetch each node's links."""
        return map(self.source.fetch, nodes, repeat(limit))

    def profiles(self, batches: Sequence[Sequence[str]]) -> Iterator[list[Profile]]:
        """Look up each batch of degrees."""
        return map(self.source.profiles, batches)

    def cost(self) -> float:
        """Return the crawl's cost up to and including the answer given last."""
        return self.source.meter.cost

    def close(self) -> None:
        """Wait for the requests under way, and drop the rest."""


class ThreadPool(Pool):
    """Makes up to ``workers`` requests at a time. Answers and costs do not depend on which of them ends first.

    When one fails, the answers after it are dropped, so that a resumed crawl keeps the order of an unbroken one.
    """

    def __init__(self, source: Source, workers: int) -> None:
        super().__init__(source)
        self._workers, self._cost = workers, 0.0
        self._threads = ThreadPoolExecutor(workers, thread_name_prefix="coterie-fetch")

    def fetch(self, nodes: Sequence[str], limit: int | None) -> Iterator[Fetched | Postponed]:
        return self._map(lambda node: self.source.fetch(node, limit), nodes)

    def profiles(self, batches: Sequence[Sequence[str]]) -> Iterator[list[Profile]]:
        return self._map(self.source.profiles, batches)

    def cost(self) -> float:
        return self._cost

    def close(self) -> None:
        self._threads.shutdown()

    def _map(self, work: Callable[[T], R], items: Sequence[T]) -> Iterator[R]:
        meter = self.source.meter

        def run(shares: Shares, slot: int, item: T) -> R:
            with meter.sharing(shares, slot):
                return work(item)

        for start in range(0, len(items), self._workers):
            together, self._cost = items[start : start + self._workers], meter.cost
            shares = Shares(meter.budget - meter.cost, len(together))
            futures = [self._threads.submit(run, shares, slot, item) for slot, item in enumerate(together)]
            for slot, future in enumerate(futures):
                result = result_of(future)
                self._cost += shares.spent[slot]
                yield result
