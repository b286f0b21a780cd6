"""Tables in the layout of one tool: APOC's whole graph, Cytoscape's edge table, and SIF."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from coterie.columns.names import names_both_ends
from coterie.columns.values import NUMERIC, distinct, matching
from coterie.formats.assembly import assemble
from coterie.formats.tables.table import Table, encoded
from coterie.graph import Graph


def apoc_parts(table: Table) -> tuple[Table, Table] | None:
    """Return the edges and the nodes of a table from ``apoc.export.csv``, which has the rows and columns of both."""
    names = [name.lower().partition(":")[0] for name in table.names or ()]
    if not {"_id", "_start", "_end"} <= {*names} or not len(table):
        return None
    table.document.note("APOC's export")
    table.require(table.widths <= len(names), f"expected at most the header's {len(names)} cells")
    key, start, end = (names.index(name) for name in ("_id", "_start", "_end"))
    own = {key: "_id:ID", start: ":START_ID", end: ":END_ID"}
    own |= {at: ":LABEL" for at, name in enumerate(names) if name == "_labels"}
    table = replace(table, names=[own.get(at, name) for at, name in enumerate(table.names or ())])
    is_edge = table.filled(start) | table.filled(end)
    parts = [table.select(rows) for rows in (is_edge, ~is_edge)]
    edges, nodes = (
        part.narrowed([at for at in range(len(names)) if at in needed or part.filled(at).any()])
        for part, needed in zip(parts, ((start, end), (key,)), strict=True)
    )
    return edges, nodes


def with_cytoscape_ends(table: Table) -> Table:
    """Give columns of their own to the ends that Cytoscape's edge table names only as ``Ada (knows) Bram``."""
    names = [name.lower() for name in table.names or ()]
    if "interaction" not in names or names_both_ends(names) or not len(table):
        return table
    kinds = table.column(names.index("interaction")).to_pylist()
    for at in (names.index(name) for name in ("shared name", "name") if name in names):
        parts = [name.split(f" ({kind}) ") for name, kind in zip(table.column(at).to_pylist(), kinds, strict=True)]
        if 2 * sum(len(part) == 2 for part in parts) > len(parts):
            table.require(np.array([len(part) == 2 for part in parts]), "expected a name such as 'a (interaction) b'")
            table.document.note(f"Cytoscape's edge table, with both ends in {table.title(at)}")
            ends = [pa.array(end, pa.large_string()) for end in zip(*parts, strict=True)]
            columns = [*map(table.column, range(len(names))), *ends]
            return Table.of_columns(table.document, columns, [*(table.names or ()), "source", "target"], table.lines)
    return table


def is_sif(table: Table) -> bool:
    """Recognise rows of different lengths whose second cell is one of a few words that are no nodes."""
    if table.width < 3 or (table.widths == 2).any() or (table.widths == table.width).all():
        return False
    linked = table.select(table.widths > 2)
    relations, targets = linked.column(1), linked.tails(2)[2].column(0)
    nodes = pa.concat_arrays([table.column(0), targets])
    if matching(relations, NUMERIC).any() or pc.any(pc.is_in(relations, nodes)).as_py():
        return False
    return distinct(relations) < len(linked) and bool(pc.any(pc.is_in(targets, table.column(0))).as_py())


def read_sif(table: Table) -> Graph:
    """Read rows of a node, a relation and any number of targets. A node may also stand alone."""
    table.require(table.filled(0) & (table.widths != 2), "expected a node, a relation and its targets")
    table.document.note("SIF, with the relations in column 2 ignored")
    rows, _, others = table.tails(2)
    ids, (nodes, targets) = encoded(table.column(0), others.column(0))
    return assemble(table.document, ids, nodes[rows], targets, in_order=True)
