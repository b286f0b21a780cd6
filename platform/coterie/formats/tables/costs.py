"""A table of what fetching each node costs."""

from __future__ import annotations

import math
import os

from coterie._util.text import quoted
from coterie.formats.document import Document
from coterie.formats.tables.splitting import split
from coterie.graph import Graph


def read_costs(path: str | os.PathLike[str], graph: Graph) -> dict[str, float]:
    """Read rows of an id of ``graph`` and a number. The first row may be a header."""
    document = Document(path)
    table = split(document)
    table.require(table.widths == 2, "expected a node and its cost")
    rows = list(zip(table.column(0).to_pylist(), table.numbers(1).tolist(), strict=True))
    header = bool(rows) and rows[0][0] not in graph and math.isnan(rows[0][1])
    for node, _ in rows[header:]:
        if node not in graph:
            raise document.error(f"the graph has no node {quoted(node)}. Check that both use the same ids.")
    return dict(rows[header:])
