"""Text with a delimiter: CSV, TSV, plain edge lists, adjacency lists and matrices."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from coterie.columns.names import names_both_ends
from coterie.formats.attributes import columns, defused, edge_rows, edge_scores, text
from coterie.formats.base import Format
from coterie.formats.document import Document
from coterie.formats.tables.adjacency import read_lists, read_table
from coterie.formats.tables.exports import read_sif
from coterie.formats.tables.matrices import find_matrix, read_matrix
from coterie.formats.tables.splitting import split
from coterie.formats.tables.table import is_number
from coterie.graph import Graph

_NEEDS_QUOTES = re.compile(r'^[#%{]|["\n\r\t,;|]')


def read(document: Document) -> Graph:
    """Read delimited text, in whichever layout it has."""
    return read_table(split(document))


def _read_lists(document: Document) -> Graph:
    """The suffix .adj is given to matrices too. A row of neighbours never repeats a cell, as a matrix's does."""
    table = split(document)
    repeats = document.options.format is None and any(len({*row}) < len(row) for row in table.top(20))
    matrix = find_matrix(table) if repeats else None
    return read_lists(table) if matrix is None else matrix


def _read_sif(document: Document) -> Graph:
    """One tab anywhere makes tabs the delimiter. A file called .sif may also be an ordinary table."""
    table = split(document, delimiter="\t" if "\t" in document.text.strip() else " ")
    if document.options.format is None and (table.width < 3 or names_both_ends(table.row(0))):
        return read(document)
    if document.options.format is None and all(len(row) == 3 and is_number(row[2]) for row in table.top()):
        return read(document)
    return read_sif(table)


def write_edges(graph: Graph, delimiter: str) -> Iterator[str]:
    """Write Gephi's edge table."""
    yield (
        _mark(graph)
        + delimiter.join(["Source", "Target", "Type", *["Weight"] * graph.weighted, *graph.edge_scores])
        + "\n"
    )
    kind = "Directed" if graph.directed else "Undirected"
    names = [_cell(node) for node in graph.ids]
    for (tail, head, weight), scores in zip(edge_rows(graph, names), edge_scores(graph), strict=True):
        cells = [tail, head, kind] if weight is None else [tail, head, kind, str(weight)]
        yield delimiter.join(cells + [str(scores.get(name, "")) for name in graph.edge_scores]) + "\n"


def write_nodes(graph: Graph, delimiter: str) -> Iterator[str]:
    """Write Gephi's node table."""
    table = columns(graph)
    names = [f"attr_{c.name}" if re.fullmatch(r"(?i)(attr_)*id", c.name) else c.name for c in table]
    yield _mark(graph) + delimiter.join(map(_cell, ["Id", *names])) + "\n"
    for node in graph.ids:
        values = (column.values.get(node, "") for column in table)
        yield delimiter.join(_cell(v) if isinstance(v, str) else text(v) for v in (node, *values)) + "\n"


def write_list(graph: Graph) -> Iterator[str]:
    """Write two ids and perhaps a weight on each line. An isolated node stands as a link to itself."""
    yield f"# {'directed' if graph.directed else 'undirected'}\n# source\ttarget" + "\tweight" * graph.weighted + "\n"
    names = [_cell(node) for node in graph.ids]
    for tail, head, weight in edge_rows(graph, names):
        yield f"{tail}\t{head}\n" if weight is None else f"{tail}\t{head}\t{weight}\n"
    for row in np.flatnonzero(graph.degrees + np.bincount(graph.indices, minlength=len(graph)) == 0).tolist():
        yield f"{names[row]}\t{names[row]}" + "\t1.0" * graph.weighted + "\n"


def _cell(content: str) -> str:
    content = defused(content)
    return '"' + content.replace('"', '""') + '"' if _NEEDS_QUOTES.search(content) or content.endswith("}") else content


def _mark(graph: Graph) -> str:
    """Return a byte-order mark where Excel needs one to see that the text is UTF-8."""
    texts = (value for values in graph.attributes.values() for value in values.values() if isinstance(value, str))
    return "" if all(map(str.isascii, graph.ids)) and all(map(str.isascii, texts)) else "\ufeff"


def _table_format(suffixes: tuple[str, ...], delimiter: str) -> Format:
    edges, nodes = partial(write_edges, delimiter=delimiter), partial(write_nodes, delimiter=delimiter)
    return Format(suffixes, read, edges, table=split, write_nodes=nodes)


CSV = _table_format((".csv",), ",")
TSV = _table_format((".tsv", ".tab"), "\t")
EDGELIST = Format((".txt", ".edges", ".edgelist"), read, write_list, table=split)
ADJLIST = Format((".adjlist", ".adj"), _read_lists)
SIF = Format((".sif",), _read_sif)
MATRIX = Format((), lambda document: read_matrix(split(document)))
