"""The CSV files that ``neo4j-admin database import`` loads. They are read like any other table."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Any

from coterie.formats.attributes import columns, edge_rows, text
from coterie.formats.base import Format
from coterie.formats.tables.delimited import read
from coterie.formats.tables.splitting import split
from coterie.graph import Graph


def write_edges(graph: Graph) -> Iterator[str]:
    """Write ``LINKS_TO`` relationships. Neo4j gives each a direction, so a property says whether that is meant."""
    yield ":START_ID,:END_ID,:TYPE,directed:boolean" + ",weight:double" * graph.weighted + "\n"
    for tail, head, weight in edge_rows(graph, [_cell(node) for node in graph.ids]):
        yield f"{tail},{head},LINKS_TO,{text(graph.directed)}" + ("\n" if weight is None else f",{weight}\n")


def write_nodes(graph: Graph) -> Iterator[str]:
    """Write nodes with the property ``id`` and a typed property for each attribute."""
    table, taken, headings = columns(graph), {"id"}, []
    for column in table:
        # The header has no way to escape the signs of its own syntax.
        name = re.sub(r"[:(){}\n\r]", "_", column.name)
        name = f"attr_{name}" if re.fullmatch(r"(?i)(attr_)*id|", name) else name
        while name in taken:
            name += "_"
        taken.add(name)
        headings.append(_cell(f"{name}:{column.kind}"))
    yield ",".join(["id:ID", *headings]) + "\n"
    for node in graph.ids:
        yield ",".join(_cell(value) for value in (node, *(column.values.get(node) for column in table))) + "\n"


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    if isinstance(value, float) and math.isinf(value):
        return "Infinity" if value > 0 else "-Infinity"
    return "" if value is None else text(value)


NEO4J_ADMIN = Format(
    (".neo4j.csv",), read, write_edges, r"(?i)[^\x01-\x08\n-\x1f]*:START_ID\b", split, write_nodes, needs_nodes=True
)
