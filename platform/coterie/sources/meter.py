"""Count what a crawl spends, and stop it at its limits."""

from __future__ import annotations

import math
import threading
import time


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


class Meter:
    """The requests and cost of one crawl, shared by its threads. A source charges it before each request."""

    def __init__(self) -> None:
        self.requests = 0
        self.cost = 0.0
        self.budget = math.inf
        self.deadline = math.inf
        self._lock = threading.Lock()
        self._interrupted = threading.Event()

    def charge(self, cost: float = 1.0, requests: int = 1) -> None:
        """Pay for a request about to be made, or raise CrawlStopped if the budget does not cover it."""
        with self._lock:
            if self.cost + cost > self.budget + 1e-9:
                raise CrawlStopped("budget", f"the budget of {self.budget:g} does not cover the next request")
            self.cost += cost
            self.requests += requests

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
            self._interrupted.wait(max(0.0, min(seconds, self.deadline - time.monotonic())))
        self.check()
