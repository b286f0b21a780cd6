"""Adjacency matrices and lists, and how to tell them from lists of edges."""

from __future__ import annotations

import numpy as np
import pyarrow.compute as pc

from coterie.formats.assembly import assemble
from coterie.formats.edgelist import is_node_table, read_edges, read_nodes
from coterie.formats.headers import find, names_both_ends, numbered_pair, with_header
from coterie.formats.table import Table, encoded, is_number
from coterie.graph import Graph


def read_table(table: Table) -> Graph:
    """Read any table as a graph. Naming a format or a column says that its rows are edges."""
    document, options = table.document, table.document.options
    guess = (options.format in (None, "xlsx", "parquet")) and not (options.source_column or options.target_column)
    guess = guess and not (table.remarks and names_both_ends(table.remarks[-1].lstrip("#%").split()))
    if guess and (matrix := _matrix(table, certain=False)) is not None:
        return matrix
    if guess and _has_colons(table):
        return read_lists(table)
    table = with_header(table)
    if not len(table) and table.names is None:
        raise document.error("it holds no edges.")
    if table.names is None and options.header is None and _starts_with_counts(table):
        document.note("the first row counts the nodes and edges")
        table = table.select(slice(1, None))
    if guess and is_node_table(table):
        nodes = read_nodes(table)
        document.note("a node table, so there are no edges (read the edge table, with this one as the option nodes)")
        return Graph.from_edges((), nodes=nodes.ids.to_pylist(), attributes=nodes.attributes)
    if guess and table.names is None and options.weight is None and _is_lists(table):
        return read_lists(table)
    if guess and _is_matrix_like(table):
        cause = "it looks like a matrix, but is not square with the same names above it as beside it."
        raise table.error(0, f"{cause} Check that it is whole, or say format=edgelist if each row is an edge.")
    graph = read_edges(table)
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
    ids, (nodes, neighbours) = encoded(table.column(0), others.column(0))
    return assemble(table.document, ids, nodes[rows_of], neighbours, in_order=True)


def read_matrix(table: Table) -> Graph:
    """Read a square of numbers, with or without names above and beside it. Zero or nothing means no edge."""
    matrix = _matrix(table, certain=True)
    if matrix is None:
        raise table.document.error("a matrix must be square, with the same names above it as beside it, or none.")
    return matrix


def _matrix(table: Table, certain: bool) -> Graph | None:
    if table.names is not None:
        return _named_matrix(table, list(table.names), certain)
    for start in range(min(5, len(table) - 1)):
        top, body = table.row(start), table.select(slice(start + 1, None))
        if table.document.options.header is not False and (matrix := _named_matrix(body, top, certain)) is not None:
            table.document.note("title row{s} skipped", start)
            return matrix
        if len(top) > 1 and all(map(is_number, top)):
            break
    return _bare_matrix(table, [str(number) for number in range(len(table))], certain) if len(table) else None


def _named_matrix(body: Table, top: list[str], certain: bool) -> Graph | None:
    if len(top) < 2 or names_both_ends(top):
        return None
    cornered = not top[0] and len(top) > 2
    if len(body) not in (len(top), len(top) - 1) and not cornered:
        return None
    beside, above = body.column(0).to_pylist(), top[len(body) != len(top) or cornered :]
    rows, columns, cells = body.tails()
    if {*beside} != {*above} and len(folded := {name.casefold(): name for name in beside}) == len(beside):
        above = [folded.get(name.casefold(), name) for name in above]
    if sorted(beside) == sorted(above) and len(set(above)) == len(above):
        numeric = not np.isnan(cells.numbers(0)).any()
        # Without an empty corner, a small table of numbers may match by chance.
        if certain or cornered or (numeric and len(above) > 1 and (not is_number(top[0]) or len(above) > 4)):
            body.require(body.widths <= len(above) + 1, f"expected {len(above)} numbers after the name")
            place = {name: at for at, name in enumerate(beside)}
            return _entries(cells, beside, rows, np.array([place[name] for name in above])[columns])
    elif cornered and len(above) > 2 and 2 * len({*beside} & {*above}) > len(above) and len(body):
        odd = sorted({*beside} ^ {*above}) or ["a repeated name"]
        cause = f"it looks like a matrix, but the names above and beside it differ ({odd[0]}). Check that it is whole."
        raise body.error(0, cause)
    counted = len(top) > 3 and any(top == [str(n + first) for n in range(len(top))] for first in (0, 1))
    named = counted or not any(map(is_number, top))
    return _bare_matrix(body, top, certain) if named and len(body) == len(top) else None


def _bare_matrix(body: Table, ids: list[str], certain: bool) -> Graph | None:
    if len(set(ids)) < len(ids) or not (body.widths == len(body)).all():
        return None
    rows, columns, cells = body.tails(0)
    if not certain:
        if len(body) < 3 or not all(map(is_number, body.row(0))):
            return None
        values = cells.numbers(0)
        if np.isnan(values).any() or not ((values[rows == columns] == 0).all() or (values <= 1).all() or len(body) > 4):
            return None
    return _entries(cells, ids, rows, columns)


def _entries(cells: Table, ids: list[str], rows: np.ndarray, columns: np.ndarray) -> Graph:
    document = cells.document
    document.note("an adjacency matrix")
    values = cells.weights(0) if document.options.weighted else cells.numbers(0)
    cells.require(~np.isnan(values), "expected a number")
    kept = values != 0
    return assemble(document, ids, rows[kept], columns[kept], None if (values[kept] == 1).all() else values[kept])


def _starts_with_counts(table: Table) -> bool:
    """Recognise a first row such as ``34 78``: the number of nodes, and that of the rows below, which is no id."""
    first, rest = table.row(0), table.select(slice(1, None))
    if len(first) != 2 or first[1] != str(len(rest)) or not first[0].isdecimal() or len(rest) < 3:
        return False
    highest = np.maximum(rest.numbers(0), rest.numbers(1)).max()
    return bool(float(first[0]) - highest in (0, 1) and len(rest) > highest)


def _is_matrix_like(table: Table) -> bool:
    """Recognise numbers with many zeros under names that mean nothing, which would make nonsense as edges."""
    names = table.names or ()
    if table.width < (4 if names else 6) or len(table) < 2:
        return False
    if numbered_pair(names[:3]) and not names[-1][-1:].isdecimal():
        return False
    cells = [cell for row in table.top(50) for cell in row[1:]]
    if any(find(names, role) is not None for role in ("source", "target", "weight")):
        return False
    return all(is_number(cell or "0") for cell in cells) and 4 * sum(not c.strip("0.,") for c in cells) > len(cells)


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
        if simple and named.all():
            if np.isnan(table.numbers(2)).any():
                return True
            if all((other, node) in pairs for node, other in pairs):
                cause = "the rows may be weighted edges or lists of neighbours. Say format=edgelist or format=adjlist."
                raise table.error(0, cause)
    if len(widths) > 1 and widths[0] > 1 and not _only_lacks_weights(table):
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
