"""A table of nodes and their attributes, and how it is found beside the edges."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from coterie._util.text import quoted
from coterie.columns.finishing import with_labels
from coterie.columns.names import declared, find, is_row_names, numbered_pair, spelled
from coterie.columns.sides import SIDE, marked
from coterie.columns.values import NUMERIC, all_match, distinct, is_running
from coterie.errors import InputError
from coterie.formats.assembly import note_lookalikes
from coterie.formats.attributes import typed
from coterie.formats.base import format_of
from coterie.formats.document import Document, Options
from coterie.formats.tables.headers import with_header
from coterie.formats.tables.table import Table, is_number
from coterie.formats.writing import nodes_path
from coterie.graph import Graph

Attributes = dict[str, dict[str, Any]]
_NULL = r"\N"
"""A missing value, as databases write it."""


@dataclass(frozen=True)
class NodeTable:
    """The ids of a node table, its other columns, and the id space that it declares."""

    ids: Any
    attributes: Attributes
    space: str = ""

    def prefixed(self, prefix: str) -> NodeTable:
        """Return the table with ``prefix`` before each id."""
        attributes = {name: {prefix + n: value for n, value in of.items()} for name, of in self.attributes.items()}
        return NodeTable(pa.array([prefix + node for node in self.ids.to_pylist()], pa.large_string()), attributes)


def is_node_table(table: Table) -> bool:
    """Say whether a table lists nodes, as Gephi's does: an id for each row, and no column of further ids."""
    options, names = table.document.options, table.names
    at = find(names, "id")
    if not names or at is None or options.names_columns or numbered_pair(names):
        return False
    if declared(names[at])[1] == "id":
        return True
    if find(names, "target") is not None or distinct(table.column(at)) < len(table) or options.wants_sides:
        return False
    grouped = spelled(names[at]) in ("id", "node", "nodeid") and find(names, "group") is not None
    return len(names) == 1 or "label" in map(spelled, names) or grouped


def names_an_id(row: Sequence[str]) -> bool:
    """Recognise the header of a node table."""
    return find(row, "id") is not None


def read_nodes(table: Table, ends: Sequence[Any] = ()) -> NodeTable:
    """Read a table, whose header has been found, as nodes. Its ids are the column that the edges' ``ends`` use."""
    names = list(table.names or ())
    key = _key(table, ends)
    table = _without_totals(_without_nulls(table, key), key, ends)
    _note_footer(table, key, ends)
    table.require(table.filled(key), "expected an id")
    table.require(table.widths <= (len(names) or 1), "expected no more cells than a header names")
    ids = table.column(key).to_pylist()
    first = {node: row for row, node in reversed(list(enumerate(ids)))}
    table.require(np.array([first[node] == row for row, node in enumerate(ids)]), "expected each node once")
    attributes = attributes_of(table, ids, [at for at in range(len(names)) if at != key])
    return NodeTable(table.column(key), with_labels(attributes), declared(names[key])[2] if names else "")


def attributes_of(table: Table, ids: Sequence[str], columns: Sequence[int], rows: Any = slice(None)) -> Attributes:
    """Return some columns as attributes, in their types. The nodes ``ids`` are those of the ``rows``."""
    names = list(table.names or ())
    attributes: Attributes = {}
    for at in columns:
        name, kind, _ = declared(names[at])
        name = "labels" if kind == "label" else name
        if is_row_names(name) or kind == "ignore":
            continue
        cells = table.select(rows).column(at).to_pylist()
        if name == "label" or (name == "Label" and "label" not in names):
            name, values = "label", [cell if cell not in ("", n) else None for n, cell in zip(ids, cells, strict=True)]
        elif table.originals:
            values = table.originals[at].take(np.arange(len(table))[rows]).to_pylist()
        else:
            values = _values(cells, kind)
        if found := {node: value for node, value in zip(ids, values, strict=True) if value is not None}:
            attributes[name.removeprefix("attr_") if re.fullmatch(r"(?i)(attr_)+id", name) else name] = found
    return attributes


def node_file(document: Document, ends: Sequence[Any]) -> NodeTable | None:
    """Read the node table that the options name, or the one that lies beside the edges, in a folder or an archive."""
    given = document.options.nodes
    if given is not None:
        return None if given == "none" else _read_file(document, given, ends)
    if (own := nodes_path(document.path)).is_file():
        return _read_file(document, own, ends)
    if (twin := _twin(document.path.name)) and document.path.with_name(twin).is_file():
        path, member = document.path.with_name(twin), None
    elif (twin := _twin(document.name)) and twin in document.members:
        path, member = document.path, twin
    else:
        return None
    # A file that merely has a fitting name may belong to another graph.
    notes = list(document.notes)
    try:
        nodes = _read_file(document, path, ends, member)
        if all(pc.all(pc.is_in(column, nodes.ids)).as_py() for column in ends):
            return nodes
    except InputError:
        pass
    document.notes[:] = [*notes, f"{quoted(twin)} left out, as it does not list these nodes"]
    return None


def id_column(graph: Graph) -> list[Any]:
    """Return a graph's ids as the ``ends`` by which a node table's own ids are found."""
    return [pa.array(graph.ids, pa.large_string())]


def joined(document: Document, graph: Graph, nodes: NodeTable) -> Graph:
    """Add a table's nodes and attributes to a graph. Two-mode data takes no new node, which would have no side."""
    listed = nodes.ids.to_pylist()
    ids = dict.fromkeys([*graph.ids, *(() if document.sides else listed)])
    document.note("row{s} of the node table left out, for want of a side", sum(node not in ids for node in listed))
    attributes = {name: dict(of) for name, of in graph.attributes.items()}
    side_of = attributes.pop(SIDE) if document.sides else None
    for name, of in nodes.attributes.items():
        if found := {node: value for node, value in of.items() if node in ids}:
            attributes.setdefault(name, {}).update(found)
    attributes = marked(attributes, side_of) if side_of else attributes
    document.note("node{s} added from the node table", len(ids) - len(graph))
    whole = Graph.from_arrays(list(ids), *graph.edge_arrays(), directed=graph.directed, attributes=attributes)
    note_lookalikes(document, whole)
    return whole


def _twin(name: str) -> str | None:
    def nodes(found: re.Match[str]) -> str:
        return "NODE" if found[0].isupper() else "Node" if found[0][0].isupper() else "node"

    twin = re.sub(r"(?i)(edge|relationship)(?=s)", nodes, name)
    return None if twin == name else twin


def _key(table: Table, ends: Sequence[Any]) -> int:
    """Return the column named like an id, unless it holds fewer of the edges' ends than another."""
    named = find(table.names, "id") or 0
    if not ends or declared((table.names or [""])[named])[1] == "id":
        return named
    wanted = pc.unique(pa.concat_arrays(ends))

    def covered(at: int) -> int:
        column = table.column(at)
        column = column.filter(pc.not_equal(column, _NULL))
        return int(pc.sum(pc.is_in(wanted, column)).as_py() or 0) if distinct(column) == len(column) else 0

    if own := covered(named):
        # Row numbers cover numbered nodes by chance.
        if not is_row_names((table.names or ["id"])[named]) or not is_running(table.column(named)):
            return named
        own -= 1
    others = [at for at in range(min(table.width, 100)) if at != named]
    best = max(others, key=covered, default=named)
    return best if covered(best) > own and 2 * covered(best) >= min(len(wanted), len(table)) else named


def _has_edge(node: str, ends: Sequence[Any]) -> bool:
    return any(pc.index(end, node).as_py() >= 0 for end in ends)


def _without_nulls(table: Table, key: int) -> Table:
    if table.originals:
        return table
    named = pc.not_equal(table.column(key), _NULL).to_numpy(zero_copy_only=False)
    table.document.note("row{s} of the node table without an id left out", int((~named).sum()))
    return table.select(named)


def _without_totals(table: Table, key: int, ends: Sequence[Any]) -> Table:
    """Leave out a last row that a spreadsheet has summed the columns in, unless an edge shows it to be a node."""
    last = table.column(key)[-1].as_py() if len(table) > 1 and ends else ""
    if not re.fullmatch(r"(?i)(grand )?(totals?|sum):?", last) or _has_edge(last, ends):
        return table
    columns = (table.numbers(at) for at in range(table.width) if at != key)
    if not any(cells[-1] and np.isclose(cells[-1], np.nansum(cells[:-1])) for cells in columns):
        return table
    table.document.note(f"the node table's last row, {quoted(last)}, left out")
    return replace(table.select(slice(-1)), originals=[column[:-1] for column in table.originals])


def _note_footer(table: Table, key: int, ends: Sequence[Any]) -> None:
    """Point out a last row that may be a remark under the table: it alone has a single cell, and it has no edge."""
    if len(table) < 2 or not table.widths[-1] == 1 < table.widths[:-1].min():
        return
    last = table.column(key)[-1].as_py()
    if last and not _has_edge(last, ends):
        table.document.note(f"the node table's last row, {quoted(last)}, taken for a node; remove it if it is a remark")


def _values(cells: list[str], kind: str) -> list[Any]:
    cells = ["" if cell == _NULL else cell for cell in cells]
    if kind.endswith("[]") or kind == "label":
        lists = [typed(cell.split(";")) if cell else None for cell in cells]
        return [cell or None for cell in cells] if kind == "label" else lists
    if kind in ("string", "char"):
        return [cell or None for cell in cells]
    numbers = typed(["" if cell in ("NA", "NaN") else cell for cell in cells])
    return typed(cells) if any(isinstance(value, str) for value in numbers) or {*numbers} == {None} else numbers


def _with_any_header(table: Table, ends: Sequence[Any]) -> Table:
    """Take an unknown first row for the header, unless it names a node or has fractions. Then make the headings up."""
    key, first = _key(table, ends), table.row(0)
    is_node = key < len(first) and _has_edge(first[key], ends)
    if not is_node and not any(is_number(cell) and "." in cell for cell in first):
        return replace(table.select(slice(1, None)), names=first)
    names = [f"column {at + 1}" for at in range(table.width)]
    names[key] = "id"
    others = [at for at in range(table.width) if at != key]
    wordy = [at for at in others if not all_match(table.column(at), NUMERIC)]
    names[wordy[0] if wordy and key else others[0]] = "label"
    return replace(table, names=names)


def _read_file(
    document: Document, path: str | os.PathLike[str], ends: Sequence[Any], member: str | None = None
) -> NodeTable:
    given = document.options
    sheet = None if document.data.startswith(b"PK") else given.sheet
    options = Options(encoding=given.encoding, sheet=sheet, member=member, max_expansion=given.max_expansion)
    other = Document(path, options)
    cells = format_of(other).table
    if cells is None:
        raise other.error("a node table must be delimited text, xlsx or Parquet.")
    table = with_header(cells(other), names_an_id)
    if table.names is None and table.width > 1:
        table = _with_any_header(table, ends)
    document.note(f"nodes from {quoted(member or Path(path).name)}")
    other.notes = document.notes
    return read_nodes(table, ends)
