"""Formats that hold a table of nodes and then one of edges: GUESS's GDF and NetDraw's VNA."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from coterie._util.text import listed, quoted
from coterie.formats.assembly import Records
from coterie.formats.attributes import typed
from coterie.formats.base import Format
from coterie.formats.document import Document
from coterie.formats.tables.table import is_number
from coterie.graph import Graph

_GDF_CELL = re.compile(r"""\s*+(?:"((?:[^"]|"")*+)"\s*+|'((?:[^']|'(?!\s*+(?:,|$)))*+)'\s*+|([^,]*+))(,|$)""")
_VNA_CELL = re.compile(r'"([^"]*)"|([^\s,]+)')
_VNA_TITLE = re.compile(r"(?i)\*\s*(node|tie)\s+(data|properties)[\s,]*")


@dataclass
class _Section:
    """Rows under a header. ``texts`` are the columns that are declared to hold text."""

    names: list[str]
    texts: set[str] = field(default_factory=set)
    rows: list[tuple[int, list[str]]] = field(default_factory=list)

    def add(self, document: Document, cells: list[str], line: int) -> None:
        if any(cells[len(self.names) :]):
            fix = "Put quotes round a value that holds the delimiter."
            raise document.error(f"expected at most the header's {len(self.names)} values. {fix}", line)
        self.rows.append((line, [*cells, *[""] * len(self.names)][: len(self.names)]))

    def records(self, keys: int) -> list[tuple[int, list[str], dict[str, Any]]]:
        """Return each row's line, its first ``keys`` cells, and its other values by name."""
        columns = {}
        for at, name in enumerate(self.names[keys:], keys):
            cells, name = [row[at] for _, row in self.rows], "label" if name.lower() == "label" else name
            columns[name] = [cell or None for cell in cells] if name in {*self.texts, "label"} else typed(cells)
        return [
            (line, [*row, ""][:keys], {name: values[at] for name, values in columns.items()})
            for at, (line, row) in enumerate(self.rows)
        ]


def read_gdf(document: Document) -> Graph:
    """Read GDF. Nodes go by their first column, and an edge is an arc if its column ``directed`` says so."""
    sections: dict[str, _Section] = {}
    defaults: dict[str, dict[int, str]] = {}
    kind = None
    for line, content in document.lines():
        if title := re.match(r"(?i)(node|edge)def>", content):
            kind = title[1].lower()
            if kind in sections:
                raise document.error("a second graph begins here. Keep one graph in a file.", line)
            columns = [_gdf_column(cell) for cell in re.split(r",(?![^(]{0,9}\))", content[title.end() :])]
            sections[kind] = _Section([name for name, _, _ in columns], {name for name, text, _ in columns if text})
            defaults[kind] = {at: default for at, (_, _, default) in enumerate(columns) if default}
        elif kind is not None:
            sections[kind].add(document, _gdf_cells(content), line)
            cells = sections[kind].rows[-1][1]
            cells[:] = [cell or defaults[kind].get(at, "") for at, cell in enumerate(cells)]
        elif not content.startswith("#"):
            raise document.error("expected 'nodedef>'. If it is not GDF, name its format (option format).", line)
    records = Records(document)
    for line, (node,), data in sections["node"].records(1) if "node" in sections else ():
        records.node(node, data, line)
    for line, (tail, head), data in sections["edge"].records(2) if "edge" in sections else ():
        arc = next((value for name, value in data.items() if name.lower() == "directed"), None)
        records.edge(tail, head, data, None if arc is None else str(arc).lower() in ("true", "1"), line)
    return _graph(records)


def read_vna(document: Document) -> Graph:
    """Read VNA. A tie whose values are all zero is none, and a single column of values gives the weights."""
    sections: dict[str, _Section] = {}
    kind = None
    for line, content in document.lines():
        cells = ["".join(parts).strip() for parts in _VNA_CELL.findall(content)]
        if title := _VNA_TITLE.fullmatch(content):
            kind = f"{title[1]} {title[2]}".lower()
            if kind in sections:
                raise document.error(f"the section {quoted(content)} comes twice. Keep one graph in a file.", line)
        elif kind is None:
            raise document.error("expected '*Node data'. If it is not VNA, name its format (option format).", line)
        elif kind not in sections:
            sections[kind] = _Section(cells)
        elif cells:
            sections[kind].add(document, cells, line)
    ties = sections.get("tie data", _Section([]))
    relations = [
        name for at, name in enumerate(ties.names[2:], 2) if all(is_number(row[at] or "0") for _, row in ties.rows)
    ]
    records = Records(document, ["strength", *(name.lower() for name in relations if len(relations) == 1)])
    for line, (node,), data in sections["node data"].records(1) if "node data" in sections else ():
        records.node(node, data, line)
    for line, (node,), _ in sections["node properties"].records(1) if "node properties" in sections else ():
        if node not in records.nodes:
            records.node(node, {}, line)
    wanted = [name for name in relations if name.lower() == str(document.options.weight).lower()] or relations
    if len(wanted) > 1:
        document.note(f"ties of any of {listed(map(quoted, wanted), 8)} (the option weight chooses one)")
    for line, (tail, head), data in ties.records(2):
        if not wanted or any(data[name] != 0 for name in wanted):
            records.edge(tail, head, data, None, line)
    return _graph(records)


def _graph(records: Records) -> Graph:
    graph = records.graph(None)
    if not len(graph):
        raise records.document.error("it holds no nodes and no edges. Check that it is whole.")
    return graph


def _gdf_column(declaration: str) -> tuple[str, bool, str]:
    """Return a column's name, whether it holds text, and its default."""
    own, *default = re.split(r"(?i)\sdefault\s", declaration.strip(), maxsplit=1)
    kind = re.search(r"(?i)\s(varchar|text|char|double|float|boolean|bool|(tiny|big)?int(eger)?)\s*(\(.*\))?$", own)
    name = own[: kind.start() if kind else None].strip(" \t'\"")
    return name, kind is not None and kind[1].lower() in ("varchar", "text", "char"), "".join(default).strip(" '\"")


def _gdf_cells(content: str) -> list[str]:
    cells = []
    for found in _GDF_CELL.finditer(content):
        cells.append((found[1].replace('""', '"') if found[1] else found[2] or found[3] or "").strip())
        if not found[4]:
            break
    return cells


GDF = Format((".gdf",), read_gdf, signature=r"(?i)(?:#[^\n]*+\s*+)*+(node|edge)def>")
VNA = Format((".vna",), read_vna, signature=r"(?i)\*\s*(node|tie)\s+(data|properties)\b")
