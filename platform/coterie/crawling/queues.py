"""A queue for each host, so that a crawl turns to other hosts while one rests."""

from __future__ import annotations

from collections import Counter
from itertools import chain

from coterie.seen import FRONTIER, Seen
from coterie.sources import Source
from coterie.strategies.base import Strategy

_LOOK_AHEAD = 1000
"""How many nodes of resting hosts a round passes over in search of one that can be fetched."""


class HostQueues:
    """Fills each round with the strategy's best nodes among the hosts that have rested, one a host.

    Rest is counted on a clock of its own, which moves only when every host is resting. The order thus follows from
    the answers alone, and replays exactly; the source does the real waiting. A node that is passed over goes back to
    the strategy, so each host's queue is always in the strategy's latest order.
    """

    def __init__(self, source: Source, seen: Seen, strategy: Strategy) -> None:
        self._source, self._seen, self.strategy = source, seen, strategy
        self._hosts: list[str] = []
        self._counted: set[int] = set()
        self._waiting: Counter[str] = Counter()
        self._first: dict[int, float] = {}
        self._used_at: dict[str, float] = {}
        self._clock = 0.0

    def put_first(self, node: int, score: float) -> None:
        """Put a seed, or the target of a redirect, ahead of the strategy's choices for its host."""
        self._seen.open[node] = False
        self._first.setdefault(node, score)

    def remove(self, node: int) -> None:
        """Note that ``node`` was fetched, or is not to be."""
        self._first.pop(node, None)
        if node in self._counted:
            self._counted.remove(node)
            host = self._hosts[node]
            self._waiting[host] -= 1
            if not self._waiting[host]:
                del self._waiting[host]

    def restore(self, node: int) -> None:
        """Note that ``node`` is to be fetched, perhaps once more."""
        if node < len(self._hosts) and node not in self._counted:
            self._counted.add(node)
            self._waiting[self._hosts[node]] += 1

    def next_round(self, size: int) -> dict[int, float]:
        """Name at most ``size`` nodes, with their scores. An empty round means that none is left."""
        self._count_new()
        due = self._wake()
        ready = len(self._waiting) - sum(host in self._waiting for host in due)
        chosen: dict[int, float] = {}
        passed: dict[int, float] = {}
        for node, score in chain(self._first.items(), iter(self.strategy.pick, None)):
            self._seen.open[node] = False
            self._count_new()
            host = self._hosts[node]
            if host in due:
                passed[node] = score
            else:
                chosen[node] = score
                if rest := self._source.rest(host):
                    self._used_at[host], due[host] = self._clock, self._clock + rest
                    ready -= 1
            if len(chosen) == size or ready <= 0 or len(passed) >= _LOOK_AHEAD:
                break
        if passed and not chosen:
            node = min(passed, key=lambda node: due[self._hosts[node]])
            self._clock = self._used_at[self._hosts[node]] = due[self._hosts[node]]
            chosen[node] = passed.pop(node)
        returned = [node for node in passed if node not in self._first]
        for node in returned:
            self._seen.open[node] = True
        if returned:
            self.strategy.put_back(returned)
        return chosen

    def _count_new(self) -> None:
        for node in range(len(self._hosts), len(self._seen.ids)):
            self._hosts.append(self._source.host(self._seen.ids[node]))
            if self._seen.state[node] == FRONTIER and node not in self._seen.excluded:
                self.restore(node)

    def _wake(self) -> dict[str, float]:
        """Move the clock on until a host with waiting nodes has rested, and return when the others will have."""
        due = {host: used + self._source.rest(host) for host, used in self._used_at.items()}
        if self._waiting and all(host in due for host in self._waiting):
            self._clock = max(self._clock, min(due[host] for host in self._waiting))
        due = {host: time for host, time in due.items() if time > self._clock + 1e-9}
        self._used_at = {host: self._used_at[host] for host in due}
        return due
