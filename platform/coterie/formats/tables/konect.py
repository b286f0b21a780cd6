"""KONECT's ``out.*`` files: source, target, weight and time, under a line that gives the kind of network."""

from __future__ import annotations

import pyarrow as pa
import pyarrow.compute as pc

from coterie.columns.sides import OF_MATRIX
from coterie.formats.assembly import assemble
from coterie.formats.base import Format
from coterie.formats.document import Document
from coterie.formats.tables.splitting import split
from coterie.formats.tables.table import Table, encoded
from coterie.graph import Graph


def table(document: Document) -> Table:
    """Return the rows. The two sides of a bipartite network each count from 1, so they become r1.. and c1.."""
    rows = split(document, delimiter=" ", comments="%")
    rows.require((rows.widths >= 2) & (rows.widths <= 4), "expected two nodes, and perhaps a weight and a time")
    columns = [rows.column(at) for at in range(max(2, rows.width))]
    if "bip" in _kind(document):
        document.note("bipartite, so the left nodes are named r1, r2, ... and the right ones c1, c2, ...")
        for at, side in enumerate("rc"):
            columns[at] = pc.utf8_replace_slice(columns[at], 0, 0, side).cast(pa.large_string())
    return Table.of_columns(document, columns, ["source", "target", "weight", "time"][: len(columns)], rows.lines)


def read(document: Document) -> Graph:
    """Read a KONECT network. ``asym`` declares it directed."""
    rows, kind, weights = table(document), _kind(document), None
    if rows.width > 2 and document.options.weighted:
        if "dynamic" in kind:
            raise document.error("its rows add and remove edges. To keep every pair ever linked, say --unweighted.", 1)
        weights = rows.weights(2)
        weights = None if "unweighted" in kind and (weights == 1).all() else weights
    if rows.width > 3:
        document.note("times ignored")
    ids, (tails, heads) = encoded(rows.column(0), rows.column(1))
    side_of = {node: OF_MATRIX[node[0] == "c"] for node in reversed(ids)} if "bip" in kind else None
    return assemble(document, ids, tails, heads, weights, arcs="asym" in kind, in_order=True, side_of=side_of)


def _kind(document: Document) -> list[str]:
    return document.head.partition("\n")[0].lstrip("%").split()


KONECT = Format((".konect",), read, signature=r"%\s*(a?sym|bip)\s", table=table)
