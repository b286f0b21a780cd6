"""Matrix Market."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from coterie._util.text import quoted
from coterie.formats.assembly import assemble, numbered_sides
from coterie.formats.base import Format
from coterie.formats.document import Document
from coterie.formats.limits import NODE_BYTES
from coterie.formats.tables.edgelist import read_edges
from coterie.formats.tables.splitting import split
from coterie.formats.tables.table import Table
from coterie.graph import Graph


def read(document: Document) -> Graph:
    """Read a matrix whose nodes count from 1. A general one is directed; one that is not square has r1.. and c1.."""
    banner = document.head.partition("\n")[0].lower().split() if "matrixmarket" in document.head[:20].lower() else []
    table = split(document, delimiter=" ", comments="%")
    sizes = table.row(0) if len(table) else []
    dense, first = "array" in banner, int(table.lines[0]) if len(table) else None
    if banner and sizes and not dense and _lacks_sizes(table, "general" in banner):
        document.note("no line of sizes, so read as a list of edges")
        return read_edges(replace(table, remarks=["# directed" if "general" in banner else "# undirected"]))
    if len(sizes) != 3 - dense or not all(size.isdecimal() and len(size) < 19 for size in sizes):
        raise document.error(
            f"expected the numbers of rows, columns and entries, not {quoted(' '.join(sizes))}.", first
        )
    if "complex" in banner and document.options.weighted:
        raise document.error("complex numbers cannot be weights. Ignore them (--unweighted).", 1)
    rows, columns = int(sizes[0]), int(sizes[1])
    document.require_room(max(rows, columns) * NODE_BYTES, "the declared nodes come", first)
    general, skew = "general" in banner or not banner, "skew-symmetric" in banner
    body = table.select(slice(1, None))
    expected = int(sizes[2]) if not dense else rows * columns if general else rows * (rows + 1 - 2 * skew) // 2
    if len(body) != expected:
        raise document.error(f"it declares {expected:,} entries but has {len(body):,}. Check that it is whole.", first)
    if dense:
        heads, tails = np.divmod(np.arange(expected), max(rows, 1)) if general else np.triu_indices(rows, int(skew))
    else:
        tails, heads = body.numbers(0) - 1, body.numbers(1) - 1
        inside = (tails >= 0) & (tails < rows) & (heads >= 0) & (heads < columns) & (tails % 1 + heads % 1 == 0)
        body.require(inside, f"expected a row from 1 to {rows} and a column from 1 to {columns}")
    place, weights, kept = 0 if dense else 2, None, np.ones(len(body), dtype=bool)
    if "pattern" not in banner and body.width > place:
        kept = body.numbers(place) != 0
        weights = body.weights(place)[kept] if document.options.weighted else None
    ids, arcs = [str(number) for number in range(1, rows + 1)], general if banner else None
    side_of = None
    if rows != columns or (document.options.wants_sides and general):
        side_of = numbered_sides(document, rows, columns)
        ids, heads, arcs = list(side_of), heads + rows, False
    return assemble(document, ids, tails[kept], heads[kept], weights, arcs=arcs, side_of=side_of)


def _lacks_sizes(table: Table, general: bool) -> bool:
    """Recognise an edge list that has kept the banner, but whose sizes are gone or stand in a comment."""
    first = table.row(0)
    if len(first) == 3 and first[2] == str(len(table) - 1) and (general or first[0] == first[1]):
        return False
    comments = [remark.lstrip("%").split() for remark in table.remarks]
    counted = any(len(words) == 3 and str(len(table)) in words for words in comments)
    weighted = len(first) == 3 and "." in first[2]
    return counted or weighted or bool((table.widths == 2).all())


MTX = Format((".mtx", ".mm"), read, signature=r"(?i)%+\s*MatrixMarket")
