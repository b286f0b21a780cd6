"""A table with an edge in each row."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from coterie._util.text import listed
from coterie.columns.edges import choose_ends, choose_weight
from coterie.columns.finishing import with_labels
from coterie.columns.lists import WHOLE
from coterie.columns.names import find, names_both_ends, spelled, two_kinds
from coterie.columns.rows import Links, links_of
from coterie.columns.sides import OF_EDGES, Sides, apart, has_marks, side_listed, side_names
from coterie.columns.values import holds_times
from coterie.formats.assembly import assemble
from coterie.formats.tables.headers import chosen
from coterie.formats.tables.nodetable import NodeTable, attributes_of, node_file, read_nodes
from coterie.formats.tables.synonyms import respelling
from coterie.formats.tables.table import Table, encoded
from coterie.graph import Graph

_ARCS = {"directed": True, "true": True, "undirected": False, "mutual": False, "false": False}


def ends(table: Table) -> tuple[int, int]:
    """Return the source and target columns, once every row is known to have them and to fit the table."""
    document, names = table.document, table.names or ()
    given = {"source": document.options.source_column, "target": document.options.target_column}
    if names:
        fix = "Put quotes round a cell that holds the delimiter, or name the delimiter (option delimiter)."
        table.require(table.widths <= len(names), f"expected at most the header's {len(names)} cells", fix)
    places = [None if wanted is None else chosen(table, wanted, end) for end, wanted in given.items()]
    with document.judging():
        source, target = choose_ends(table, *places)
    if names or (source, target) != (0, 1):
        document.note(f"edges from {table.title(source)} to {table.title(target)}")
    fix = "Complete or remove the row, or check the options delimiter, skip_rows and format."
    if document.options.names_columns or names_both_ends(names):
        table.require(table.reaches(max(source, target)), "expected two ids", fix)
    else:
        # An empty cell speaks against a guess.
        fix += " To skip such rows, name the ends (source_column, target_column)."
        table.require(table.filled(source) & table.filled(target), "expected two ids", fix)
    return source, target


def links(table: Table, taken: tuple[int, int], *, may_hold_lists: bool = True) -> Links:
    """Return the links between two columns, as the options ask for them."""
    document, options = table.document, table.document.options
    split = options.split if may_hold_lists or options.split is not None else WHOLE
    document.used.update(("split", "edges_where", "synonyms"))
    with document.judging():
        return links_of(
            table, taken, document.note, split=split, where=options.edges_where, respell=respelling(document)
        )


def read_edges(table: Table, node_rows: Table | None = None) -> Graph:
    """Read a table, whose header has been found, as edges. ``node_rows`` is a node table from the same file."""
    document, names = table.document, table.names or ()
    source, target = ends(table)
    direction, arcs = _direction(table, (source, target))
    # A table that declares directions was written as edges, so its cells are ids whatever they hold.
    found = links(table, (source, target), may_hold_lists=arcs is None)
    weight = _weight_column(table, (source, target), of_records=found.split)
    weights = None if weight is None else table.select(found.rows).weights(weight)
    arcs = arcs if direction is None else arcs[found.rows]
    used = {"source": source, "target": target, "weight": weight, "direction": direction}
    document.columns = {role: (names[at] if names else "") or at + 1 for role, at in used.items() if at is not None}

    columns = [pa.concat_arrays([found.tails, found.loose[0]]), pa.concat_arrays([found.heads, found.loose[1]])]
    nodes = node_file(document, columns) if node_rows is None else read_nodes(node_rows, columns)
    if found.owners and names and nodes is None:
        nodes = _records(table, found, taken=used.values())
    else:
        _note_ignored(table, used.values())

    headings = (names[source], names[target]) if names else OF_EDGES
    options, side_of = document.options, None
    wanted = options.wants_sides and not (nodes and has_marks(nodes.attributes))
    if wanted or (options.two_mode is not False and two_kinds(*headings)):
        side_of, tails, heads, nodes = _two_modes(columns, side_names(*headings), nodes)
        ids = list(dict.fromkeys([*side_of, *(nodes.ids.to_pylist() if nodes else ())]))
    else:
        ids, (tails, heads, *_) = encoded(*columns, *([nodes.ids] if nodes else []))
        _note_few_shared(table, tails, heads, len(ids))
    tails, heads = tails[: len(found.rows)], heads[: len(found.rows)]

    if arcs is None and any(re.match(r"#\s*Directed graph", remark) for remark in table.remarks):
        # SNAP calls a file directed even when it lists each undirected edge both ways.
        arcs = not np.array_equal(np.sort(tails * len(ids) + heads), np.sort(heads * len(ids) + tails))
        document.note("directed, as its comment says" if arcs else "undirected, though its comment says directed")
    attributes = nodes.attributes if nodes else None
    return assemble(
        document,
        ids,
        tails,
        heads,
        weights,
        arcs=arcs,
        attributes=attributes,
        in_order=not side_of,
        side_of=side_of,
        of_records=found.split,
    )


def _records(table: Table, found: Links, taken: Collection[int | None]) -> NodeTable:
    """Where each row has a source of its own, the other columns are attributes of that node."""
    ids, rows = list(found.owners), np.array(list(found.owners.values()))
    others = [at for at in range(table.width) if at not in taken]
    attributes = with_labels(attributes_of(table, ids, others, rows))
    if attributes:
        table.document.note("the other columns are attributes of the source")
    return NodeTable(pa.array(ids, pa.large_string()), attributes)


def _note_ignored(table: Table, taken: Collection[int | None]) -> None:
    unused = [at for at in range(min(table.width, 100)) if at not in taken and table.filled(at).any()]
    if unused:
        table.document.note(f"ignored {listed(map(table.title, unused), 8)}")


def _two_modes(
    columns: list[Any], sides: Sides, nodes: NodeTable | None
) -> tuple[dict[str, str], Any, Any, NodeTable | None]:
    """Number each column's ids by themselves. A node table that is about one side follows that side's new ids."""
    (first, (tails,)), (second, (heads,)) = encoded(columns[0]), encoded(columns[1])
    side_of = apart(first, second, sides)
    if nodes is not None and first:
        known, collide = set(nodes.ids.to_pylist()), first[0] not in side_of
        side = nodes.space if nodes.space in sides else side_listed(known, first, second, sides)
        if collide:
            nodes = nodes.prefixed(f"{side}:")
        if collide or known.isdisjoint(second if side == sides[0] else first):
            side_of |= dict.fromkeys(nodes.ids.to_pylist(), side)
    return side_of, tails, heads + len(first), nodes


def _note_few_shared(table: Table, tails: Any, heads: Any, count: int) -> None:
    """Point out columns whose few common ids may be an accident of numbering."""
    starts, stops = (np.bincount(end, minlength=count) > 0 for end in (tails, heads))
    both = int((starts & stops).sum())
    if table.document.options.two_mode is None and 0 < 10 * both < min(starts.sum(), stops.sum()):
        table.document.note("id{s} in both columns (say --two-mode if the columns are two kinds of node)", both)


def _weight_column(table: Table, taken: tuple[int, int], of_records: bool) -> int | None:
    options, names = table.document.options, table.names
    if not options.weighted:
        return None
    if options.weight is not None:
        return chosen(table, options.weight, "weight")
    at = choose_weight(table, taken, of_records) if names or of_records else _unnamed_weight(table, taken)
    if at is not None:
        table.document.note(f"weights from {table.title(at)}")
    return at


def _unnamed_weight(table: Table, taken: tuple[int, int]) -> int | None:
    """Return the column after the ends, if it holds numbers that are no times."""
    options, at = table.document.options, max(taken) + 1
    if table.width <= at or (taken != (0, 1) and (options.names_columns or table.width > 4)):
        return None
    if holds_times(table, at):
        table.document.note(f"column {at + 1} holds times, not weights")
        return None
    numeric = ~np.isnan(table.numbers(at))
    if 2 * numeric.sum() >= table.filled(at).sum():
        return at
    if table.delimiter == " " and options.target_column is None and 0 in taken:
        fix = (
            "Put tabs or commas between ids that hold spaces. Otherwise say format=adjlist for lists of neighbours, "
            "or name the columns (source_column, target_column)."
        )
        table.require(numeric | (table.widths <= at), "expected two ids and perhaps a weight", fix)
    return None


def _direction(table: Table, taken: tuple[int | None, ...]) -> tuple[int | None, Any]:
    """Return the column that declares directions and its values, or else what a comment or the metadata declares."""
    names = [spelled(name) for name in table.names or ()]
    at = names.index("directed") if "directed" in names else find(table.names, "direction", taken)
    if at is not None and len(table):
        words = pc.utf8_lower(table.column(at))
        distinct = set(pc.unique(words).to_pylist()) - {""}
        truth = names[at] == "directed"
        if distinct and distinct <= _ARCS.keys() and (truth or not distinct & {"true", "false"}):
            arcs = pa.array([word for word, arc in _ARCS.items() if arc], pa.large_string())
            return at, pc.is_in(words, arcs).to_numpy(zero_copy_only=False)
    for remark in table.remarks:
        if found := re.fullmatch(r"#\s*(un)?directed|#\s*(un)directed graph.*", remark, re.IGNORECASE):
            return None, not any(found.groups())
    return None, None
