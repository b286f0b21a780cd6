"""A table with an edge in each row, and the table of nodes that may go with it."""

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

from coterie._util.text import listed, quoted
from coterie.errors import InputError
from coterie.formats.assembly import assemble
from coterie.formats.attributes import typed
from coterie.formats.base import format_of
from coterie.formats.document import Document, Options
from coterie.formats.headers import chosen, find, numbered_pair, spelled, with_header
from coterie.formats.table import Table, encoded
from coterie.formats.times import holds_times
from coterie.formats.writing import nodes_path
from coterie.graph import Graph

_ARCS = {"directed": True, "true": True, "undirected": False, "mutual": False, "false": False}
_NO_WEIGHT = re.compile(
    r"(?i)time|date|year|month|week|day|hour|stamp|step|round|period|wave|since|id$|key|index|label|layer|kind|sign"
)
Attributes = dict[str, dict[str, Any]]


@dataclass(frozen=True)
class NodeTable:
    """The ids of a node table, and its other columns."""

    ids: Any
    attributes: Attributes


def ends(table: Table) -> tuple[int, int]:
    """Return the source and target columns, once every row is known to fill them and to fit the table."""
    options, names = table.document.options, table.names or ()
    source = find(names, "source") if options.source_column is None else chosen(table, options.source_column, "source")
    target = find(names, "target", [source])
    target = target if options.target_column is None else chosen(table, options.target_column, "target")
    if options.source_column is None and options.target_column is None and (pair := numbered_pair(names)):
        source, target = (source, target) if None not in (source, target) else pair[:2]
    aside = [source, target]
    if len(names) > 2:
        aside += [find(names, "weight"), find(names, "time"), *(at for at, name in enumerate(names) if not name)]
        aside += [0] if len(names) > 3 and spelled(names[0]) in ("id", "edge", "edgeid", "index", "no") else []
    free = (at for at in range(table.width + 2) if at not in aside)
    source = next(free) if source is None else source
    target = next(free) if target is None else target
    if names:
        table.document.note(f"edges from {table.title(source)} to {table.title(target)}")
        fix = "Put quotes round a cell that holds the delimiter, or name the delimiter (option delimiter)."
        table.require(table.widths <= len(names), f"expected at most the header's {len(names)} cells", fix)
    fix = "Complete or remove the row, or check the options delimiter, skip_rows and format."
    table.require(table.filled(source) & table.filled(target), "expected two ids", fix)
    return source, target


def read_edges(table: Table) -> Graph:
    """Read a table, whose header has been found, as edges."""
    document = table.document
    source, target = ends(table)
    weight = _weight_column(table, (source, target))
    weights = None if weight is None else table.weights(weight)
    direction, arcs = _direction(table, (source, target, weight))
    unused = [at for at in range(min(table.width, 100)) if at not in (source, target, weight, direction)]
    if unused := [at for at in unused if table.filled(at).any()]:
        document.note(f"ignored {listed(map(table.title, unused), 8)}")
    columns = [table.column(source), table.column(target)]
    nodes = _node_file(document, columns)
    ids, positions = encoded(*columns, *([nodes.ids] if nodes else []))
    tails, heads = positions[:2]
    if arcs is None and any(re.match(r"#\s*Directed graph", remark) for remark in table.remarks):
        # SNAP calls a file directed even when it lists each undirected edge both ways.
        arcs = not np.array_equal(np.sort(tails * len(ids) + heads), np.sort(heads * len(ids) + tails))
        document.note("directed, as its comment says" if arcs else "undirected, though its comment says directed")
    attributes = nodes.attributes if nodes else None
    return assemble(document, ids, tails, heads, weights, arcs=arcs, attributes=attributes, in_order=True)


def is_node_table(table: Table) -> bool:
    """Say whether a table lists nodes, as Gephi's does: an id for each row, and no column of further ids."""
    options, names = table.document.options, table.names
    at = find(names, "id")
    if not names or at is None or options.source_column or options.target_column or numbered_pair(names):
        return False
    if find(names, "target") is not None or pc.count_distinct(table.column(at)).as_py() < len(table):
        return False
    grouped = spelled(names[at]) in ("id", "node", "nodeid") and find(names, "group") is not None
    return len(names) == 1 or "label" in map(spelled, names) or grouped


def names_an_id(row: Any) -> bool:
    """Recognise the header of a node table."""
    return find(row, "id") is not None


def read_nodes(table: Table) -> NodeTable:
    """Read a table, whose header has been found, as nodes with their attributes."""
    names = list(table.names or ())
    key = find(names, "id") or 0
    table.require(table.filled(key), "expected an id")
    table.require(table.widths <= (len(names) or 1), "expected no more cells than a header names")
    ids = table.column(key).to_pylist()
    first = {node: row for row, node in reversed(list(enumerate(ids)))}
    table.require(np.array([first[node] == row for row, node in enumerate(ids)]), "expected each node once")
    attributes: Attributes = {}
    for at, name in enumerate(names):
        if at != key and name:
            cells = table.column(at).to_pylist()
            if name == "label" or (name == "Label" and "label" not in names):
                name, values = (
                    "label",
                    [cell if cell not in ("", n) else None for n, cell in zip(ids, cells, strict=True)],
                )
            else:
                values = table.originals[at].to_pylist() if table.originals else typed(cells)
            if found := {node: value for node, value in zip(ids, values, strict=True) if value is not None}:
                attributes[name.removeprefix("attr_") if re.fullmatch(r"(?i)(attr_)+id", name) else name] = found
    return NodeTable(table.column(key), attributes)


def _weight_column(table: Table, taken: tuple[int, int]) -> int | None:
    options, note = table.document.options, table.document.note
    if options.weight is not None and options.weighted:
        return chosen(table, options.weight, "weight")
    if table.names:
        at = _named_weight(table, table.names, taken) if options.weighted else None
    else:
        at = _unnamed_weight(table, taken)
    if at is not None:
        note(f"weights from {table.title(at)}")
    return at


def _named_weight(table: Table, names: Sequence[str], taken: tuple[int, int]) -> int | None:
    """Return the column called weight or the like, or else the only other one if it could hold nothing else."""
    at = find(names, "weight", taken)
    others = [other for other, name in enumerate(names) if name and other not in taken]
    if at is not None or len(others) != 1 or _NO_WEIGHT.search(names[others[0]]) or not len(table):
        return at
    if any(find([names[others[0]]], role) is not None for role in ("time", "direction", "group")):
        return None
    return others[0] if not holds_times(table, others[0]) and (table.numbers(others[0]) > 0).all() else None


def _unnamed_weight(table: Table, taken: tuple[int, int]) -> int | None:
    options = table.document.options
    if taken != (0, 1) or table.width < 3 or not options.weighted:
        return None
    if holds_times(table, 2):
        table.document.note("column 3 holds times, not weights")
        return None
    numeric = ~np.isnan(table.numbers(2))
    if 2 * numeric.sum() >= table.filled(2).sum():
        return 2
    if table.delimiter == " " and options.target_column is None:
        fix = (
            "Put tabs or commas between ids that hold spaces. Otherwise say format=adjlist for lists of neighbours, "
            "or name the columns (source_column, target_column)."
        )
        table.require(numeric | (table.widths < 3), "expected two ids and perhaps a weight", fix)
    return None


def _direction(table: Table, taken: tuple[int | None, ...]) -> tuple[int | None, Any]:
    """Return the column that declares directions and its values, or else what a comment or the metadata declares."""
    at = find(table.names, "direction", taken)
    if at is not None and len(table):
        words = pc.utf8_lower(table.column(at))
        distinct = set(pc.unique(words).to_pylist()) - {""}
        truth = spelled((table.names or ())[at]) == "directed"
        if distinct and distinct <= _ARCS.keys() and (truth or not distinct & {"true", "false"}):
            arcs = pa.array([word for word, arc in _ARCS.items() if arc], pa.large_string())
            return at, pc.is_in(words, arcs).to_numpy(zero_copy_only=False)
    for remark in table.remarks:
        if found := re.fullmatch(r"#\s*(un)?directed|#\s*(un)directed graph.*", remark, re.IGNORECASE):
            return None, not any(found.groups())
    return None, None


def _node_file(document: Document, columns: list[Any]) -> NodeTable | None:
    """Read the node table that the options name, or the one that lies beside the edges."""
    given = document.options.nodes
    if given is not None:
        return None if given == "none" else _read_node_file(document, given)
    if (own := nodes_path(document.path)).is_file():
        return _read_node_file(document, own)
    twin = re.sub(r"(?i)edge(?=s)", lambda found: "Node" if found[0][0] == "E" else "node", document.path.name)
    if twin == document.path.name or not document.path.with_name(twin).is_file():
        return None
    # A file that merely has a fitting name may belong to another graph.
    notes = list(document.notes)
    try:
        nodes = _read_node_file(document, document.path.with_name(twin))
        if all(pc.all(pc.is_in(column, nodes.ids)).as_py() for column in columns):
            return nodes
    except InputError:
        pass
    document.notes[:] = [*notes, f"{quoted(twin)} left out, as it does not list these nodes"]
    return None


def _read_node_file(document: Document, path: str | os.PathLike[str]) -> NodeTable:
    given = document.options
    other = Document(path, Options(encoding=given.encoding, max_expansion=given.max_expansion))
    cells = format_of(other).table
    if cells is None:
        raise other.error("a node table must be delimited text, xlsx or Parquet.")
    table = with_header(cells(other), names_an_id)
    if table.names is None and table.width > 1:
        table = replace(table.select(slice(1, None)), names=table.row(0))
    document.note(f"nodes from {quoted(Path(path).name)}")
    return read_nodes(table)
