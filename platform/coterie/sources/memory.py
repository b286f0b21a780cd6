"""A graph in memory, served one node at a time as a remote service would."""

from __future__ import annotations

import zlib
from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from coterie._util.options import require_choice
from coterie._util.text import did_you_mean, listed, quoted
from coterie.answers import Fetched, Neighbourhood, Profile, Unavailable
from coterie.errors import UsageError
from coterie.graph import Floats, Graph, Ints
from coterie.sources.base import DIRECTIONS, Source
from coterie.sources.costs import prices_of

_DEGREE_BATCH = {"free": 0, "batched": 25, "costly": 1, "unknown": 0}


class GraphSource(Source):
    """Serve ``graph``. Each fetch is one request.

    ``direction`` says which arcs of a directed graph to follow. ``degrees`` imitates what services offer: ``free``
    (they come with every list), ``batched`` (25 a request), ``costly`` (a request each) or ``unknown``.
    ``costs`` gives what each fetch costs in place of 1: a mapping, or a node attribute's name.
    """

    tidy = True
    fixed_options = ("direction", "weighted", "degrees")
    # The costs are part of the fingerprint, so only their place can change.
    changeable_options = ("costs",)

    def __init__(
        self,
        graph: Graph,
        *,
        direction: str = "both",
        weighted: bool = True,
        degrees: str = "free",
        costs: str | Mapping[str, float] | None = None,
    ) -> None:
        super().__init__()
        require_choice("direction", direction, DIRECTIONS)
        require_choice("degrees", degrees, _DEGREE_BATCH)
        graph = graph if weighted else graph.unweighted()
        self.graph = graph = graph.mutual() if direction == "mutual" else graph
        self.prices = {} if costs is None else prices_of(costs, graph)
        self.directed, self.weighted, self.own_nodes = graph.directed, graph.weighted, graph.own_nodes
        self.degree_batch, self.free_degrees = _DEGREE_BATCH[degrees], degrees == "free"
        self.direction = direction
        self.indptr, self.indices, self.weights, self.incoming = _links(graph, direction)
        self._told = {"label"} & graph.attributes.keys()
        self.degrees = np.diff(self.indptr)
        rows = np.repeat(np.arange(len(graph)), self.degrees) if graph.weighted else None
        self.strengths = None if rows is None else np.bincount(rows, self.weights, minlength=len(graph))
        self.reverse_degrees = self.reverse_strengths = None
        if graph.directed and direction != "both":
            self.reverse_degrees = np.bincount(self.indices, minlength=len(graph))
            if graph.weighted:
                self.reverse_strengths = np.bincount(self.indices, self.weights, minlength=len(graph))

    def fetch(self, node: str, limit: int | None = None) -> Fetched:
        self.meter.charge(self.price(node))
        row = self._row(node)
        if row is None:
            return Unavailable(node, "not found")
        span, ids = slice(self.indptr.item(row), self.indptr.item(row + 1)), self.graph.ids
        others = self.indices[span]
        answer = Neighbourhood(node, [ids[other] for other in others.tolist()], degree=len(others))
        if self.weights is not None:
            answer.weights = self.weights[span].tolist()
        if self.incoming is not None:
            answer.incoming = self.incoming[span].tolist()
        if self.free_degrees:
            answer.degrees = self.degrees.take(others).tolist()
            answer.strengths = _taken(self.strengths, others)
            answer.reverse_degrees = _taken(self.reverse_degrees, others)
            answer.reverse_strengths = _taken(self.reverse_strengths, others)
        if self.graph.attributes:
            told: dict[str, dict[str, Any]] = {}
            for name in sorted(self._told):
                values = self.graph.attributes[name]
                for other in answer.neighbours:
                    if other in values:
                        told.setdefault(other, {})[name] = values[other]
            answer.attributes = {**told, node: self._attributes(node)}
        return answer

    def expect_attributes(self, names: Collection[str]) -> None:
        known = self.graph.attributes
        for name in sorted(set(names) - known.keys()):
            offer = did_you_mean(name, known) or f" It has: {listed(known) or 'none'}."
            raise UsageError(f"The graph has no node attribute {quoted(name)}.{offer}")
        self._told = {*self._told, *names}

    def resolve(self, seed: str) -> Profile:
        if seed not in self.graph:
            labelled = [node for node, label in self.graph.attributes.get("label", {}).items() if label == seed]
            seed = labelled[0] if len(labelled) == 1 else seed
        row = self.graph.position(seed)
        return self._profile(row) if self.free_degrees else Profile(seed)

    def profiles(self, nodes: Sequence[str]) -> list[Profile]:
        self.meter.charge()
        return [self._profile(row) for row in map(self._row, nodes) if row is not None]

    def roots(self) -> Iterator[str]:
        """List all nodes: larger components first, and within one the best-connected first."""
        if not len(self.graph):
            return iter(())
        component = _components(self.graph)
        order = np.lexsort((-self.degrees, component, -np.bincount(component)[component]))
        return map(self.graph.ids.__getitem__, order)

    def size(self) -> int:
        return len(self.graph)

    def fingerprint(self) -> str:
        priced = f"+{zlib.crc32(ascii(sorted(self.prices.items())).encode()):x}" if self.prices else ""
        return self.graph.fingerprint + priced

    def _row(self, node: str) -> int | None:
        row = bisect_left(ids := self.graph.ids, node)
        return row if row < len(ids) and ids[row] == node else None

    def _profile(self, row: int) -> Profile:
        return Profile(
            self.graph.ids[row],
            _taken(self.degrees, row),
            _taken(self.strengths, row),
            reverse_degree=_taken(self.reverse_degrees, row),
            reverse_strength=_taken(self.reverse_strengths, row),
        )

    def _attributes(self, node: str) -> dict[str, Any]:
        return {name: values[node] for name, values in self.graph.attributes.items() if node in values}


def _taken(column: Ints | Floats | None, rows: Ints | int) -> Any:
    """Return the plain values at ``rows`` of a column that may be missing."""
    return None if column is None else column.take(rows).tolist()


def _components(graph: Graph) -> Ints:
    """Return the first node of each node's component. ``Graph.components`` would load scipy, and with it 20 MB."""
    tails, heads, _ = graph.edge_arrays()
    first = np.arange(len(graph), dtype=np.int32)
    while len(tails):
        np.minimum.at(first, np.maximum(tails, heads), np.minimum(tails, heads))
        while (first != (further := first[first])).any():
            first = further
        apart = first[tails] != first[heads]
        tails, heads = first[tails[apart]], first[heads[apart]]
    return first


def _links(graph: Graph, direction: str) -> tuple[Any, Any, Any, Any]:
    """Return indptr, indices, weights and the incoming flags of the lists to serve."""
    if not graph.directed or direction == "out":
        return graph.indptr, graph.indices, graph.weights, None
    back = graph.reversed()
    if direction == "in":
        return back.indptr, back.indices, back.weights, np.ones(len(back.indices), dtype=bool)
    indices = np.concatenate([graph.indices, back.indices])
    order = np.lexsort((indices, np.concatenate([graph.rows(), back.rows()])))
    weights = None
    if graph.weights is not None and back.weights is not None:
        weights = np.concatenate([graph.weights, back.weights])[order]
    return graph.indptr + back.indptr, indices[order], weights, order >= len(graph.indices)
