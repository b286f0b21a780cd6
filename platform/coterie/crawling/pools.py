"""Run a round of requests together, and give the answers in the order asked."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

from coterie.answers import Fetched, Profile
from coterie.sources import Source


class Pool:
    """Makes one request after another."""

    def __init__(self, source: Source) -> None:
        self.source = source

    def fetch(self, nodes: Sequence[str], limit: int | None) -> Iterator[Fetched]:
        """Fetch each node's links."""
        return (self.source.fetch(node, limit) for node in nodes)

    def profiles(self, batches: Sequence[Sequence[str]]) -> Iterator[list[Profile]]:
        """Look up each batch of degrees."""
        return map(self.source.profiles, batches)

    def close(self) -> None:
        """Wait for the requests under way, and drop the rest."""


class ThreadPool(Pool):
    """Makes up to ``workers`` requests at a time."""

    def __init__(self, source: Source, workers: int) -> None:
        super().__init__(source)
        self._threads = ThreadPoolExecutor(workers, thread_name_prefix="coterie-fetch")

    def fetch(self, nodes: Sequence[str], limit: int | None) -> Iterator[Fetched]:
        return self._threads.map(lambda node: self.source.fetch(node, limit), nodes)

    def profiles(self, batches: Sequence[Sequence[str]]) -> Iterator[list[Profile]]:
        return self._threads.map(self.source.profiles, batches)

    def close(self) -> None:
        self._threads.shutdown(cancel_futures=True)
