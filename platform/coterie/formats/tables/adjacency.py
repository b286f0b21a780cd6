"""Tell the layouts of a table apart, and read lists of neighbours."""

from __future__ import annotations

import numpy as np
import pyarrow.compute as pc

from coterie.columns.names import names_both_ends
from coterie.columns.sides import OF_EDGES, apart
from coterie.formats.assembly import assemble
from coterie.formats.tables import exports
from coterie.formats.tables.edgelist import read_edges
from coterie.formats.tables.headers import with_header
from coterie.formats.tables.matrices import find_matrix, refuse_matrix_like
from coterie.formats.tables.nodetable import is_node_table, read_nodes
from coterie.formats.tables.table import Table, encoded, is_number
from coterie.graph import Graph


def read_table(table: Table, node_rows: Table | None = None) -> Graph:
    """Read any table as a graph. Naming a format or a column says that its rows are edges."""
    document, options = table.document, table.document.options
    guess = (options.format in (None, "xlsx", "parquet")) and not options.names_columns
    guess = guess and not (table.remarks and names_both_ends(table.remarks[-1].lstrip("#%").split()))
    if guess and _has_colons(table):
        return read_lists(table)
    if guess and options.weight is None and (matrix := find_matrix(table)) is not None:
        return matrix
    table = exports.with_cytoscape_ends(with_header(table))
    if not len(table) and table.names is None:
        raise document.error("it holds no edges.")
    if parts := exports.apoc_parts(table):
        return read_edges(*parts)
    if table.names is None and options.header is None and _starts_with_counts(table):
        document.note("the first row counts the nodes and edges")
        table = table.select(slice(1, None))
    if guess and is_node_table(table):
        nodes = read_nodes(table)
        document.note("a node table, so there are no edges (read the edge table, with this one as the option nodes)")
        return Graph.from_edges((), nodes=nodes.ids.to_pylist(), attributes=nodes.attributes)
    if guess and table.names is None and options.weight is None:
        if exports.is_sif(table):
            return exports.read_sif(table)
        if _is_lists(table):
            return read_lists(table)
    if guess:
        refuse_matrix_like(table)
    graph = read_edges(table, node_rows)
    if not len(graph):
        raise document.error("it holds no edges.")
    return graph


def read_lists(table: Table) -> Graph:
    """Read rows of a node and its neighbours. A colon may follow the node."""
    if table.document.options.header:
        table = with_header(table)
    if _has_colons(table):
        rows = [table.row(at) for at in range(len(table))]
        parts = [(row[0].removesuffix(":").split(": ", 1), row[1:]) for row in rows]
        cells = [[*first, *(cell for cell in rest if cell != ":")] for first, rest in parts]
        table = Table.of_lists(table.document, cells, table.lines, unit=table.unit)
    table.require(table.filled(0), "expected a node first")
    table.document.note("an adjacency list")
    rows_of, _, others = table.tails()
    if table.document.options.wants_sides:
        (first, (nodes,)), (second, (neighbours,)) = encoded(table.column(0)), encoded(others.column(0))
        side_of = apart(first, second, OF_EDGES)
        return assemble(table.document, list(side_of), nodes[rows_of], neighbours + len(first), side_of=side_of)
    ids, (nodes, neighbours) = encoded(table.column(0), others.column(0))
    return assemble(table.document, ids, nodes[rows_of], neighbours, in_order=True)


def _starts_with_counts(table: Table) -> bool:
    """Recognise a first row such as ``34 78``: the number of nodes, and that of the rows below, which is no id."""
    first, rest = table.row(0), table.select(slice(1, None))
    if len(first) != 2 or first[1] != str(len(rest)) or not first[0].isdecimal() or len(rest) < 3:
        return False
    highest = np.maximum(rest.numbers(0), rest.numbers(1)).max()
    return bool(float(first[0]) - highest in (0, 1) and len(rest) > highest)


def _has_colons(table: Table) -> bool:
    rows = table.top(50)
    return (bool(rows) and all(row[0].endswith(":") or row[1:2] == [":"] for row in rows)) or _colons_inside(table)


def _colons_inside(table: Table) -> bool:
    """Recognise ``a: b, c``, where the rows differ in length as the titles in an edge list would not."""
    rows = table.top(50)
    return len({*map(len, rows)}) > 1 and all(": " in row[0] or row[0].endswith(":") for row in rows)


def _is_lists(table: Table) -> bool:
    """Say whether rows without a header list neighbours, and refuse rows that could be read both ways."""
    widths = np.unique(table.widths)
    if widths.tolist() == [2]:
        return False
    heads = table.column(0)
    if pc.count_distinct(heads).as_py() == len(table) and table.width > 2:
        rows, _, others = table.tails()
        named = pc.is_in(pc.unique(others.column(0)), heads).to_numpy(zero_copy_only=False)
        _, (nodes, neighbours) = encoded(heads, others.column(0))
        pairs = set(zip(nodes[rows].tolist(), neighbours.tolist(), strict=True))
        simple = len(pairs) == len(rows) and not (nodes[rows] == neighbours).any()
        if simple and len(widths) > 1 and (named.all() or (len(widths) > 2 and named.mean() >= 0.5)):
            return True
        # Leaves need no row. Where spaces do not split, rows of three lengths are hardly edges with further cells.
        wordy = not any(not cell or is_number(cell) for row in table.top() for cell in row)
        if simple and wordy and len(widths) > 2 and table.delimiter != " " and named.any():
            return True
        if simple and named.all():
            if np.isnan(table.numbers(2)).any():
                return True
            if all((other, node) in pairs for node, other in pairs):
                cause = "the rows may be weighted edges or lists of neighbours. Say format=edgelist or format=adjlist."
                raise table.error(0, cause)
    written_alike = table.spans is not None and widths[0] > 2 and len(np.unique(table.spans)) == 1
    if len(widths) > 1 and widths[0] > 1 and not written_alike and not _only_lacks_weights(table):
        usual = int(np.bincount(table.widths).argmax())
        fix = (
            "Mend the row, or say format=adjlist (lists of neighbours) or format=edgelist (further cells are ignored)."
        )
        table.require(table.widths == usual, f"expected {usual} cells as in most rows", fix)
    return False


def _only_lacks_weights(table: Table) -> bool:
    """Say whether the third cells, where rows have one, are numbers that could not be ids."""
    if table.width > 3:
        return False
    third = table.select(table.widths == 3).numbers(2)
    numbered = all(is_number(cell) for row in table.top(20) for cell in row[:2])
    return not np.isnan(third).any() and (not numbered or bool((third % 1).any()))
