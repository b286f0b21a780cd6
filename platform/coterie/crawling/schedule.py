"""Which nodes are to be fetched next, by the strategy's choice and the user's steering."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from coterie.answers import Postponed, Steering
from coterie.conditions import Condition
from coterie.crawling.queues import HostQueues
from coterie.crawling.rules import Rules
from coterie.seen import FRONTIER, VISITED, Seen
from coterie.sources import Source
from coterie.strategies.base import Strategy
from coterie.strategies.community.finishing import Finishing


class Schedule:
    """Holds the frontier nodes that are out of the strategy's hands. It makes no request.

    ``named`` are to be fetched, with their scores, and ``wanted`` are to have their degrees bought. ``waiting`` holds
    those whose hosts are in trouble, and ``revisiting`` those that a refresh has yet to fetch. ``history`` lists the
    user's changes of course. A refresh of ``refresh_size`` nodes ends with them, unless its limit is higher than that.
    """

    def __init__(self, source: Source, seen: Seen, strategy: Strategy, rules: Rules, workers: int) -> None:
        self.named: dict[int, float] = {}
        self.wanted: dict[int, None] = {}
        self.waiting: dict[int, Postponed] = {}
        self.revisiting: set[int] = set()
        self.checks_counts, self.refresh_size = False, 0
        self.history: list[dict[str, Any]] = []
        self._seen, self.strategy, self._rules, self._workers = seen, strategy, rules, workers
        self._queues = HostQueues(source, seen, strategy) if source.queued else None

    def name_round(self) -> None:
        """Name the strategy's next nodes, one for each worker."""
        if self._queues is not None:
            self.named = self._queues.next_round(self._workers)
            return
        while len(self.named) < self._workers and (pick := self.strategy.pick()) is not None:
            if not (self._rules.banned and self._rules.review([pick[0]])):
                self.name(*pick)

    def name(self, node: int, score: float) -> None:
        """Name a node for this round."""
        self._seen.open[node] = False
        self.named[node] = score

    def name_next(self, node: int, score: float) -> None:
        """Put a node ahead of the strategy's choices."""
        if self._queues is None:
            self.name(node, score)
        else:
            self._queues.put_first(node, score)

    def change_course(self, change: Steering) -> list[int]:
        """Apply a user's steering, and return the nodes that it brings back into the frontier."""
        seen, rules = self._seen, self._rules
        if change.by and isinstance(self.strategy, Finishing):
            self._use(self.strategy.usual)
            self.strategy.steered()
        seeds = list(dict.fromkeys(map(seen.learn, change.seeds)))
        for node in seeds:
            seen.add_seed(node)
            rules.banned.discard(seen.ids[node])
        rules.banned.update(change.exclude)
        for node in [seed for seed in seen.seeds if seen.ids[seed] in rules.banned]:
            seen.drop_seed(node)
        if change.where is not None:
            rules.condition = Condition(change.where) if change.where else None
        for profile, score in zip(change.revisit, change.scores, strict=True):
            node = seen.learn(profile)
            self.revisiting.add(node)
            self.name_next(node, score)
        if change.revisit:
            self.checks_counts = change.check_counts
            self.refresh_size = len(change.revisit) if change.then_stop else 0
            self.wanted = dict.fromkeys(sorted(self.revisiting) if change.check_counts else ())
        elif change.by and not self.revisiting:
            self.refresh_size = 0
        touched = self.review(range(len(seen.ids))) if change.by else []
        again = dict.fromkeys([*seeds, *(seen.index[name] for name in change.retry)])
        for node in again:
            self.waiting.pop(node, None)
            if seen.state[node] == VISITED:
                touched += seen.spread_depth(node)
            elif node not in seen.excluded:
                seen.reopen(node)
                if self._queues is not None:
                    self._queues.restore(node)
                if seen.is_seed(node) or not (seen.links[node] and self.strategy.needs_seeds):
                    self.name_next(node, 1.0)
        self.strategy.put_back([node for node in again if seen.open[node]])
        self.strategy.consider(touched)
        if change.by:
            named = {"seeds": [seed.node for seed in change.seeds], "exclude": list(change.exclude)}
            state = {"by": change.by, "visited": len(seen.order), "where": change.where, "retried": len(change.retry)}
            self.history.append(state | named | {"before": change.before, **(change.community or {})})
            if seen.order and change.steers:
                self.strategy.steered()
        if change.members:
            members = (seen.index[name] for name in change.members)
            self._use(Finishing(self.strategy, [node for node in members if node not in seen.excluded]))
        return [node for node in again if seen.state[node] == FRONTIER]

    def _use(self, strategy: Strategy) -> None:
        self.strategy = strategy
        if self._queues is not None:
            self._queues.strategy = strategy

    def review(self, nodes: Iterable[int]) -> list[int]:
        """Apply the rules to ``nodes``, and let what is named or waiting follow."""
        touched = self._rules.review(nodes)
        for node in touched:
            if node in self._seen.excluded:
                self.withdraw(node)
                self.wanted.pop(node, None)
            elif node in self.named or node in self.waiting:
                self._seen.open[node] = False
            elif self._queues is not None and self._seen.state[node] == FRONTIER:
                self._queues.restore(node)
        return touched

    def withdraw(self, node: int) -> None:
        """Note that a node was fetched, or is not to be."""
        self.named.pop(node, None)
        self.waiting.pop(node, None)
        self.revisiting.discard(node)
        if self._queues is not None:
            self._queues.remove(node)
