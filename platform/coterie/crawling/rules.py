"""Which nodes a crawl keeps away from: those that the user excluded, and those that fail the condition."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from coterie.answers import Neighbourhood
from coterie.conditions import Condition
from coterie.seen import MERGED, VISITED, Seen


class Rules:
    """Keeps ``seen.excluded`` in line with the user's wishes, as more becomes known.

    A node is excluded as soon as the condition is false for it. While that is unknown, the node may be fetched; if the
    condition is still not true then, the answer is ``held``: its links are not followed, and it counts as no visit
    until a later condition lets it in. Seeds are exempt from the condition.
    """

    def __init__(self, seen: Seen) -> None:
        self.banned: set[str] = set()
        self.condition: Condition | None = None
        self.held: dict[int, Neighbourhood] = {}
        self._seen = seen
        self._changes: dict[int, str | None] = {}

    @property
    def active(self) -> bool:
        """Whether any node can be excluded, or is."""
        return bool(self.banned or self.condition or self._seen.excluded)

    @property
    def attributes(self) -> set[str]:
        """The names that the condition reads."""
        return self.condition.names if self.condition else set()

    def review(self, nodes: Iterable[int]) -> list[int]:
        """Judge ``nodes`` anew, and return the nodes whose score or standing this changed."""
        seen, touched = self._seen, []
        for node in nodes:
            if seen.state[node] != MERGED and (reason := self._reason(node)) != seen.excluded.get(node):
                self._changes[node] = reason
                touched += seen.set_excluded(node, reason)
        return touched

    def admits(self, node: int, answer: Neighbourhood) -> bool:
        """Judge a node by its own answer, and hold the answer back if the node fails."""
        self.held[node] = answer
        if self.active:
            self._seen.learn_about(node, answer)
            self.review([node])
        if node not in self._seen.excluded:
            del self.held[node]
        return node not in self.held

    def take_changes(self) -> list[tuple[int, str | None]]:
        """Return each node that was excluded since the last call with its reason, or let in again with None."""
        if not self._changes:
            return []
        changes, self._changes = self._changes, {}
        return [change for change in changes.items() if self._seen.state[change[0]] != MERGED]

    def _reason(self, node: int) -> str | None:
        seen = self._seen
        if seen.ids[node] in self.banned:
            return "by request"
        if self.condition is None or seen.is_seed(node):
            return None
        fetched = seen.state[node] == VISITED or node in self.held
        truth = self.condition.holds(lambda name: self._value(node, name, fetched), complete=fetched)
        if truth or (truth is None and not fetched):
            return None
        return f"{'fails' if truth is False else 'lacks a value for'} {self.condition.text}"

    def _value(self, node: int, name: str, fetched: bool) -> Any:
        seen = self._seen
        if name == "id":
            return seen.ids[node]
        if name != "degree":
            return seen.attributes[name].get(node)
        if seen.degree[node] is None and fetched:
            return len(self.held[node].neighbours) if node in self.held else seen.neighbour_count(node)
        return seen.degree[node]
