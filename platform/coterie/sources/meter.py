"""Count what a crawl spends, and stop it at its limits."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from coterie._util.text import counted
from coterie._util.waiting import wait_for

_ROUNDING = 1e-9


class CrawlStopped(Exception):
    """Ends a crawl in good order. ``reason`` is a stable word for programs and the message is for people."""

    def __init__(self, reason: str, message: str) -> None:
        super().__init__(reason, message)
        self.reason = reason
        self.message = message

    def __str__(self) -> str:
        return self.message


class CrawlPaused(CrawlStopped):
    """A stop that says nothing about the network: Ctrl-C, an exhausted quota, an outage."""


def at_node_limit(limit: int) -> CrawlStopped:
    """Return the stop of a crawl that has visited ``limit`` nodes."""
    return CrawlStopped("max_nodes", f"the limit of {counted(limit, 'node')} was reached")


def exhausted() -> CrawlStopped:
    """Return the stop of a crawl that has nothing left to fetch."""
    return CrawlStopped("exhausted", "every reachable node was visited")


class Shares:
    """Divides what is left of a budget among fetches that run together, so that their timing decides nothing.

    Each may spend an equal share at once. One that needs more waits until all the others have ended or are waiting
    too; those waiting then go on one at a time, in order. All the fetches must therefore be running.
    """

    def __init__(self, left: float, count: int) -> None:
        self.spent = [0.0] * count
        self._allowed = [left / count] * count
        self._running = set(range(count))
        self._waiting: set[int] = set()
        self._first_failed = count
        self._turn = threading.Condition()

    def admit(self, slot: int, cost: float) -> bool:
        """Wait until the fetch in ``slot`` may try to spend ``cost``. False means that its answer would be dropped."""
        if self.spent[slot] + cost <= self._allowed[slot] + _ROUNDING:
            return True
        with self._turn:
            self._running.remove(slot)
            self._waiting.add(slot)
            self._turn.notify_all()
            self._turn.wait_for(lambda: not self._running and slot == min(self._waiting))
            self._waiting.remove(slot)
            self._running.add(slot)
            self._allowed[slot] = math.inf
            return slot < self._first_failed

    def end(self, slot: int, *, failed: bool) -> None:
        """Note that the fetch in ``slot`` is over."""
        with self._turn:
            self._running.discard(slot)
            if failed:
                self._first_failed = min(self._first_failed, slot)
            self._turn.notify_all()


class _Current(threading.local):
    share: tuple[Shares, int] | None = None


class Meter:
    """The requests and cost of one crawl, shared by its threads. A source charges it before each request."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._interrupted = threading.Event()
        self._current = _Current()
        self.reset()

    def reset(self) -> None:
        """Start afresh, for another crawl."""
        self.requests = self.cache_hits = 0
        self.cost = 0.0
        self.budget = self.deadline = math.inf
        self._interrupted.clear()

    def count_cache_hit(self) -> None:
        """Note that a kept reply took the place of a request."""
        with self._lock:
            self.cache_hits += 1

    def charge(self, cost: float = 1.0, requests: int = 1) -> None:
        """Pay for a request about to be made, or raise CrawlStopped if the budget does not cover it."""
        share = self._current.share
        admitted = share is None or share[0].admit(share[1], cost)
        with self._lock:
            if not admitted or self.cost + cost > self.budget + _ROUNDING:
                raise CrawlStopped("budget", f"the budget of {self.budget:g} does not cover the next request")
            self.cost += cost
            self.requests += requests
        if share is not None:
            share[0].spent[share[1]] += cost

    @contextmanager
    def sharing(self, shares: Shares, slot: int) -> Iterator[None]:
        """Book this thread's charges to one of ``shares``."""
        self._current.share, failed = (shares, slot), True
        try:
            yield
            failed = False
        finally:
            self._current.share = None
            shares.end(slot, failed=failed)

    def interrupt(self) -> None:
        """Ask the crawl to pause. Safe to call from a signal handler or another thread."""
        self._interrupted.set()

    def check(self) -> None:
        """Raise if the crawl was interrupted or its time is up."""
        if self._interrupted.is_set():
            raise CrawlPaused("interrupted", "it was interrupted")
        if time.monotonic() >= self.deadline:
            raise CrawlStopped("max_time", "the time limit was reached")

    def sleep(self, seconds: float) -> None:
        """Wait, but no longer than the crawl lasts."""
        if seconds > 0:
            wait_for(self._interrupted, min(seconds, self.deadline - time.monotonic()))
        self.check()
