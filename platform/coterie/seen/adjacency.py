"""The edges that a crawl has seen, held in arrays."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from itertools import repeat
from typing import Any, overload

import numpy as np

from coterie.graph import Floats, Ints

Edge = tuple[int, int, float]
ONES = repeat(1.0)
"""The weights of links that have none. ``zip`` takes it without ``strict``, as a keyword triples the call's cost."""


class _Rows(dict[int, "array[int]"]):
    """An array for each node that is likely to gain edges. The others share one, and get theirs back on demand."""

    def __init__(self) -> None:
        self._shelf, self._spans = array("i"), array("I")

    def __missing__(self, node: int) -> array[int]:
        row = self[node] = self.read(node)
        return row

    def read(self, node: int) -> array[int]:
        """Return a row that is not to be changed."""
        return self[node] if node in self else self._shelf[self._spans[2 * node] : self._spans[2 * node + 1]]

    def shelve(self, node: int) -> None:
        """Free a row's own array, which takes about 100 bytes besides its entries."""
        shelf, spans = self._shelf, self._spans
        if 2 * node >= len(spans):
            spans += array("I", [0]) * (2 * node + 1024 - len(spans))
        spans[2 * node] = len(shelf)
        shelf += self.pop(node)
        spans[2 * node + 1] = len(shelf)


class Adjacency(Sequence[dict[int, float]]):
    """``adjacent[node]`` is a dict from neighbour to weight, without direction and in order of discovery.

    An edge takes 16 bytes, and 24 more once any weight differs from 1: it stands in a log, and in the row of each end.
    In the row of an arc's head, its tail is written ``~tail``. A node's dict is made when it is first asked for, and
    is kept up to date from then on at about 50 bytes a neighbour. ``items`` and ``neighbours`` make none.

    Rows only grow. An edge that is hidden or merged away leaves only the dicts, which both its ends then have.
    """

    def __init__(self, *, directed: bool) -> None:
        self._flip = -1 if directed else 0
        self._nodes: list[int] = []
        self._rows = _Rows()
        self._row_weights: list[array[float]] = []
        self._tails, self._heads, self._weights = array("i"), array("i"), array("d")
        self._weighted = False
        self._dicts: dict[int, dict[int, float]] = {}
        self._hidden: dict[int, dict[int, float]] = defaultdict(dict)

    def __len__(self) -> int:
        return len(self._nodes)

    @overload
    def __getitem__(self, node: int) -> dict[int, float]: ...
    @overload
    def __getitem__(self, node: slice) -> list[dict[int, float]]: ...
    def __getitem__(self, node: Any) -> Any:
        if isinstance(node, slice):
            return self.of(self._nodes[node])
        if (found := self._dicts.get(node)) is None:
            # Keys that are one object everywhere take no memory of their own, and compare sooner.
            nodes, found = self._nodes, {}
            for other, weight in self.items(node := nodes[node]):
                found[nodes[other]] = weight
            found = self._dicts.setdefault(node, found)
        return found

    def of(self, nodes: Iterable[int]) -> list[dict[int, float]]:
        """Return the dicts of many nodes."""
        made = self._dicts.get
        return [made(node) or self[node] for node in nodes]

    def items(self, node: int) -> Iterable[tuple[int, float]]:
        """Return the items of ``adjacent[node]``."""
        if node in self._dicts:
            return self._dicts[node].items()
        entries = zip(self._rows.read(node), self._row_weights[node] if self._weighted else ONES)  # noqa: B905
        if not self._flip:
            return entries
        found: dict[int, float] = {}
        for entry, weight in entries:
            other = ~entry if entry < 0 else entry
            found[other] = found.get(other, 0.0) + weight
        return found.items()

    def neighbours(self, node: int) -> list[int]:
        """Return a node's neighbours, and after them those whose edges are hidden."""
        return [*(other for other, _ in self.items(node)), *self._hidden.get(node, ())]

    def arcs(self, node: int) -> dict[int, float]:
        """Return the weights of a node's row by entry, which tells an outgoing arc from an incoming one."""
        return dict(zip(self._rows.read(node), self._row_weights[node] if self._weighted else ONES, strict=False))

    def log(self) -> tuple[Ints, Ints, Floats]:
        """Return the tails, heads and weights of all edges ever added, in that order and in little memory."""
        weights = np.array(self._weights) if self._weighted else np.broadcast_to(1.0, len(self._tails))
        return np.array(self._tails), np.array(self._heads), weights

    def add_node(self, node: int) -> None:
        """Make room for the next node."""
        self._nodes.append(node)
        self._rows[node] = array("i")
        if self._weighted:
            self._row_weights.append(array("d"))

    def link(
        self, node: int, others: Sequence[int], weights: Sequence[float] | None, incoming: Sequence[bool] | None
    ) -> list[Edge]:
        """Add a node's links, and return those that are new edges."""
        if not (weights or self._weighted or (incoming and self._flip)):
            return self._link_plainly(node, others)
        if incoming and self._flip:
            others = [~other if inward else other for other, inward in zip(others, incoming, strict=False)]
        known, edges = {node, ~node, *self._rows[node]}, []
        for entry, weight in zip(others, weights or ONES):  # noqa: B905
            if entry not in known:
                known.add(entry)
                edges.append((node, entry, weight) if entry >= 0 else (~entry, node, weight))
        if weights and not self._weighted and any(weight != 1 for weight in weights):
            self._keep_weights()
        self._add(edges)
        self._rows.shelve(node)
        return edges

    def merge(self, node: int, into: int) -> tuple[int, list[Edge]]:
        """Move the edges of ``node`` to ``into``. Return how many it had, and those that ``into`` gains."""
        self.reveal(node)
        self.reveal(into)
        arcs, known = self.arcs(node), {into, ~into, *self._rows[into]}
        had, gained = 0, []
        for other in self[node]:
            del self[other][node]
            for entry in (~other, other):
                had += entry in arcs
                if entry in arcs and entry not in known:
                    outgoing = self._flip and entry >= 0
                    gained.append((into, other, arcs[entry]) if outgoing else (other, into, arcs[entry]))
        self._dicts[node] = {}
        self._add(gained)
        return had, gained

    def hide(self, node: int, excluded: Container[int]) -> None:
        """Hide those of a node's edges that have an excluded end."""
        for other in [other for other, _ in self.items(node) if node in excluded or other in excluded]:
            self._hidden[node][other] = self._hidden[other][node] = self[node].pop(other)
            del self[other][node]

    def reveal(self, node: int) -> None:
        """Bring back a node's hidden edges."""
        for other, weight in self._hidden.pop(node, {}).items():
            self[node][other] = self[other][node] = weight
            del self._hidden[other][node]

    def _link_plainly(self, node: int, others: Sequence[int]) -> list[Edge]:
        rows, new, edges = self._rows, [], []
        known, entry = {node, *rows[node]}, node ^ self._flip
        for other in others:
            if other not in known:
                known.add(other)
                new.append(other)
                edges.append((node, other, 1.0))
                rows[other].append(entry)
        if new:
            rows[node].fromlist(new)
            self._heads.fromlist(new)
            self._tails.fromlist([node] * len(new))
            if self._dicts:
                self._add_to_dicts(edges)
        rows.shelve(node)
        return edges

    def _add(self, edges: list[Edge]) -> None:
        rows, flip, tails, heads = self._rows, self._flip, self._tails, self._heads
        for tail, head, _ in edges:
            rows[tail].append(head)
            rows[head].append(tail ^ flip)
            tails.append(tail)
            heads.append(head)
        if self._weighted:
            for tail, head, weight in edges:
                self._row_weights[tail].append(weight)
                self._row_weights[head].append(weight)
                self._weights.append(weight)
        if self._dicts:
            self._add_to_dicts(edges)

    def _add_to_dicts(self, edges: list[Edge]) -> None:
        made = self._dicts.get
        for tail, head, weight in edges:
            if (found := made(tail)) is not None:
                found[head] = found[head] + weight if head in found else weight
            if (found := made(head)) is not None:
                found[tail] = found[tail] + weight if tail in found else weight

    def _keep_weights(self) -> None:
        one, self._weighted = array("d", [1.0]), True
        self._weights = one * len(self._tails)
        self._row_weights = [one * len(self._rows.read(node)) for node in self._nodes]
