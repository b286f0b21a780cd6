"""Make a Graph of what a reader found, and say what was merged or dropped on the way."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from coterie._util.text import listed, quoted
from coterie.columns.sides import OF_MATRIX, marked
from coterie.conditions import Condition
from coterie.formats.document import Document
from coterie.graph import Graph, Merge

Place = int | str
WEIGHT_FIX = "Correct it, or ignore the weights (--unweighted)."
_NO_WEIGHTS = {"id", "key", "label", "source", "target", "from", "to", "source_id", "target_id"}


def assemble(
    document: Document,
    ids: Sequence[str],
    sources: ArrayLike,
    targets: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    arcs: ArrayLike | None = None,
    attributes: Mapping[str, Mapping[str, Any]] | None = None,
    in_order: bool = False,
    side_of: Mapping[str, str] | None = None,
    of_records: bool = False,
) -> Graph:
    """Build the graph of edges given as positions in ``ids``.

    ``arcs`` is the direction that the file declares, for all edges or for each. Among arcs, an edge counts both ways.
    ``side_of`` gives the sides of two-mode data, and starts with a node of the first. Edges that are made
    ``of_records``, such as posts, weigh as many as the records that make them.
    """
    options = document.options
    tails, heads = np.asarray(sources, dtype=np.int64), np.asarray(targets, dtype=np.int64)
    document.first_edges = [(ids[tail], ids[head]) for tail, head in zip(tails[:20], heads[:20], strict=True)]
    if side_of and options.two_mode is not False and len(sides := tuple(dict.fromkeys(side_of.values()))) == 2:
        document.sides, attributes = (sides[0], sides[1]), marked(attributes, side_of)
        document.note(f"two-mode, with the sides {quoted(sides[0])} and {quoted(sides[1])}")
    values = np.asarray(weights, dtype=np.float64) if weights is not None and options.weighted else None
    counts = options.merge == "count" or (values is None and (of_records or options.min_weight is not None))
    if counts and options.weighted:
        values = np.ones(len(tails))
    declared = np.asarray(False if arcs is None else arcs, dtype=bool)
    directed = bool(declared.any()) if options.directed is None else options.directed
    loops = int((tails == heads).sum())
    document.note("self-loop{s} dropped", loops)
    if directed and declared.any() and not declared.all():
        both = np.flatnonzero(~declared & (tails != heads))
        document.note("undirected edge{s} read as two arcs", len(both))
        tails, heads = np.concatenate([tails, heads[both]]), np.concatenate([heads, tails[both]])
        values = None if values is None else np.concatenate([values, values[both]])
    merge = cast(Merge, options.merge if options.merge in ("max", "min") else "sum")
    graph = Graph.from_arrays(
        ids, tails, heads, values, directed=directed, attributes=attributes, merge=merge, in_order=in_order
    )
    repeats = len(tails) - loops - graph.edge_count
    if of_records and weights is None and not (options.merge or options.min_weight is not None or repeats):
        graph = graph.unweighted()
    if not directed and repeats >= graph.edge_count > 0 and options.merge is None and not of_records:
        one_way = Graph.from_arrays(ids, tails, heads, values, directed=True, in_order=in_order)
        if one_way == one_way.reversed():
            document.note("every edge is listed both ways, and kept once")
            graph, repeats = replace(graph, weights=one_way.weights), len(tails) - loops - one_way.edge_count
    document.note("repeated edge{s} merged" + (f" (weights: {merge})" if graph.weighted else ""), repeats)
    if arcs is None and options.directed is None:
        document.note("undirected, as it declares no direction")
    note_lookalikes(document, graph)
    return graph


def numbered_sides(document: Document, rows: int, columns: int) -> dict[str, str]:
    """Return ids, with their sides, for the rows and columns of a two-mode matrix that names neither."""
    document.note("rows and columns without names become r1, r2, ... and c1, c2, ...")
    counts = zip(OF_MATRIX, (rows, columns), strict=True)
    return {f"{side[0]}{number}": side for side, count in counts for number in range(1, count + 1)}


def note_lookalikes(document: Document, graph: Graph) -> None:
    """Point out ids that differ only in how an accent or a space is encoded. They stay as typed."""
    for node in graph.ids:
        if not node.isascii() and (plain := unicodedata.normalize("NFKC", node)) != node and plain in graph:
            document.note(f"{node[:60]!a} and {plain[:60]!a} look alike, but are two nodes")
            return


class Records:
    """Gathers the nodes and edges of a format that declares them one by one, perhaps with its own ``weight_names``."""

    def __init__(self, document: Document, weight_names: Sequence[str] = ()) -> None:
        self.document, self._weight_names = document, weight_names
        self.nodes: dict[str, dict[str, Any]] = {}
        self._edges: list[tuple[str, str, Mapping[str, Any], bool | None, Place]] = []

    def node(self, key: object, attributes: dict[str, Any], place: Place) -> None:
        """Declare a node."""
        name = "" if key is None else str(key).strip()
        if not name:
            raise self.document.error("a node has no id. Give it one.", place)
        if name in self.nodes:
            raise self.document.error(f"the node {quoted(name)} is declared twice. Give each its own id.", place)
        self.nodes[name] = attributes

    def edge(self, source: object, target: object, data: Mapping[str, Any], arc: bool | None, place: Place) -> None:
        """Add an edge. ``data`` may hold its weight, and ``arc`` is its own direction, if it has one."""
        tail, head = ("" if end is None else str(end).strip() for end in (source, target))
        if not tail or not head:
            raise self.document.error(f"an edge has no {'target' if tail else 'source'}. Give it one.", place)
        self._edges.append((tail, head, data, arc, place))

    def names(self, by_label: bool) -> list[str]:
        """Return the nodes' names: their labels where those are wanted, present and distinct, and else their ids."""
        wanted = self.document.options.ids
        if wanted == "id" or not (by_label or wanted):
            return list(self.nodes)
        labels = [str(data.get("label", "")).strip() for data in self.nodes.values()]
        if all(labels) and len(set(labels)) == len(labels):
            self.document.note("nodes named by label")
            return labels
        if wanted:
            raise self.document.error("labels are missing or repeated, so they cannot name the nodes. Use ids=id.")
        if any(labels):
            self.document.note("nodes named by id, as labels are missing or repeated")
        return list(self.nodes)

    def graph(self, directed: bool | None, *, by_label: bool = False, closed: bool = False, rows: int = 0) -> Graph:
        """Build the graph. ``closed`` refuses an edge to a node that was not declared.

        In two-mode data, ``rows`` says how many of the nodes, from the first, are one side.
        """
        self._keep_wanted_edges()
        declared = len(self.nodes)
        for tail, head, _, _, place in self._edges:
            for end in (tail, head):
                if end not in self.nodes:
                    if closed:
                        raise self.document.error(
                            f"an edge names the node {quoted(end)}, which is not declared.", place
                        )
                    self.nodes[end] = {}
        self.document.note("undeclared node{s} added", len(self.nodes) - declared)
        names, position = self.names(by_label), {key: at for at, key in enumerate(self.nodes)}
        attributes: dict[str, dict[str, Any]] = {}
        for name, data in zip(names, self.nodes.values(), strict=True):
            for key, value in data.items():
                if value is not None and (key != "label" or str(value).strip() not in (name, "")):
                    attributes.setdefault(key, {})[name] = value
        own = [edge[3] for edge in self._edges]
        as_declared = [bool(directed) if arc is None else arc for arc in own]
        arcs = directed if own.count(None) == len(own) else as_declared
        tails, heads = [position[edge[0]] for edge in self._edges], [position[edge[1]] for edge in self._edges]
        side_of = {name: OF_MATRIX[at >= rows] for at, name in enumerate(names)} if rows else None
        return assemble(
            self.document, names, tails, heads, self._weights(), arcs=arcs, attributes=attributes, side_of=side_of
        )

    def _keep_wanted_edges(self) -> None:
        where = self.document.options.edges_where
        if where is None:
            return
        self.document.used.add("edges_where")
        condition, count = Condition(where), len(self._edges)
        keys = condition.find_names(self._edge_keys(), "edge attribute")
        self._edges = [
            edge for edge in self._edges if condition.holds({name: edge[2].get(key) for name, key in keys.items()}.get)
        ]
        if not self._edges:
            raise self.document.error(f"no edge meets the condition {quoted(where)}. Check how its values are spelled.")
        self.document.note(f"{len(self._edges):,} of {count:,} edges meet the condition")

    def _edge_keys(self) -> list[str]:
        return sorted({key for edge in self._edges for key in edge[2]})

    def _note_other_numbers(self) -> None:
        """Point out the attributes that might have been meant as weights."""
        first = self._edges[0][2] if self._edges else {}
        numeric = [key for key, value in first.items() if key.lower() not in _NO_WEIGHTS and _is_number(value)]
        if numeric:
            self.document.note(f"ignored the edges' {listed(map(quoted, numeric), 5)} (--weight names the weights)")

    def _weights(self) -> list[float] | None:
        options = self.document.options
        if not options.weighted:
            return None
        keys = self._edge_keys()
        wanted = ("weight", "value", *self._weight_names) if options.weight is None else (str(options.weight).lower(),)
        key = next((key for word in wanted for key in keys if key.lower() == word), None)
        if key is None:
            if options.weight is not None:
                offer = ", ".join(map(quoted, keys[:20])) or "none"
                raise self.document.error(f"no edge has the attribute {quoted(options.weight)}. They have: {offer}.")
            self._note_other_numbers()
            return None
        self.document.note(f"weights from {quoted(key)}")
        self.document.columns["weight"] = key
        given = [(data.get(key), place) for _, _, data, _, place in self._edges]
        self.document.note("missing weight{s} taken as 1", sum(value in (None, "") for value, _ in given))
        return [1.0 if value in (None, "") else weight_of(self.document, value, place) for value, place in given]


def _is_number(value: Any) -> bool:
    return isinstance(value, str | int | float) and str(value).replace(".", "").isdecimal()


def weight_of(document: Document, value: Any, place: Place) -> float:
    """Return ``value`` as a weight, or raise an error that names its place."""
    try:
        weight = float(value.replace(",", ".") if document.options.decimal == "," and isinstance(value, str) else value)
    except (TypeError, ValueError, OverflowError):
        raise document.error(f"the weight {quoted(value)} is not a number. {WEIGHT_FIX}", place) from None
    if not 0 <= weight < math.inf:
        raise document.error(f"the weight {quoted(value)} is negative or not finite. {WEIGHT_FIX}", place)
    return weight
