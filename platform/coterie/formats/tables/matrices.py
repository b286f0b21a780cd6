"""Matrices in tables: square ones of one kind of node, and those that link two kinds. Zero or nothing is no edge."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from coterie.columns import blocks
from coterie.columns.names import find, is_numbering, is_row_names, names_both_ends, numbered_pair
from coterie.columns.sides import OF_MATRIX, apart
from coterie.columns.values import matching
from coterie.formats.assembly import assemble, numbered_sides
from coterie.formats.tables.table import Table, is_number
from coterie.graph import Graph, Ints

_NOTHING = ("", "NA", "NaN", "nan", "-", "FALSE", "False", "false")
_TRUE = ("TRUE", "True", "true")
_TIE = re.compile(r"(?i)[01](\.0*(e\+0+)?)?|true|false|")


def read_matrix(table: Table) -> Graph:
    """Read a block of numbers, with or without names above and beside it."""
    matrix = find_matrix(table, certain=True)
    if matrix is None:
        cause = "a matrix must be square, with the same names above it as beside it, or none."
        raise table.document.error(f"{cause} Say --two-mode if its rows and columns are two kinds of node.")
    return matrix


def find_matrix(table: Table, certain: bool = False) -> Graph | None:
    """Read a table as a matrix if there is evidence for one. With ``certain``, a fitting shape is enough."""
    if table.names is not None:
        return _under_names(table, list(table.names), certain) if len(table) else None
    for start in range(min(5, len(table))):
        top, rest, body = table.row(start), table.select(slice(start, None)), table.select(slice(start + 1, None))
        matrix = None
        sentence = table.delimiter == " " and re.fullmatch(r"[A-Z][a-z]+( [a-z]{2,})+", " ".join(top))
        if table.document.options.header is not False and len(body) and not sentence:
            matrix = _under_names(body, top, certain)
        numeric = len(top) > 1 and all(map(_is_cell, top[1:]))
        if numeric and matrix is None:
            matrix = _without_header(rest, certain)
        if matrix is not None:
            table.document.note("title row{s} skipped", start)
            return matrix
        as_wide = len(body) and len(top) == body.widths[0] == body.widths[-1]
        if names_both_ends(top) or (numeric and (_is_cell(top[0]) or as_wide)):
            break
    return None


def refuse_matrix_like(table: Table) -> None:
    """Refuse numbers with many zeros under names that mean nothing, which would make nonsense as edges."""
    names = table.names or ()
    if table.width < 4 or len(table) < 2 or (numbered_pair(names[:3]) and not names[-1][-1:].isdecimal()):
        return
    rows = table.top(50)
    cells = [cell for row in rows for cell in row[1:]]
    if any(find(names, role) is not None for role in ("source", "target", "weight")):
        return
    # Weights and times seldom are zero, and the two ends seldom are the same.
    narrow = not names and table.width < 6
    counts = narrow and len(rows) > 3 and all("0" in (row[at] for row in rows if at < len(row)) for at in range(4))
    counts = counts and len({*cells}) <= 10
    if narrow and not counts and 4 * sum(row[:1] == row[1:2] for row in rows) < len(rows):
        return
    zeros = counts or 4 * sum(not cell.strip("0.,") for cell in cells) > len(cells)
    if zeros and all(is_number(cell or "0") for cell in cells):
        cause = "it looks like a matrix, but is not square with the same names above it as beside it."
        raise table.error(0, f"{cause} Check that it is whole. {blocks.TWO_MODE_FIX}")


def _under_names(body: Table, top: list[str], certain: bool) -> Graph | None:
    """Read the rows below ``top`` as a matrix whose columns it names."""
    document, options = body.document, body.document.options
    if len(top) < 2 or names_both_ends(top):
        return None
    cornered = is_row_names(top[0]) and len(top) > 2
    short = len(body) > 1 and bool((body.widths == len(top) + 1).all()) and not cornered
    fits = len(body) in (len(top), len(top) - 1)
    if not (fits and (certain or cornered)) and not _may_be_block(body, fits or certain):
        return None
    beside = body.column(0).to_pylist()
    corner, above = ("", top) if short or (len(body) == len(top) and {*beside} == {*top}) else (top[0], top[1:])
    if cornered and beside.count("") == 1 and "" in above:
        # Gephi writes a row and a column for the nodes that have no name, and may put a corner before it.
        above = above[len(above) - len(beside) :]
        document.note("a row and a column without a name left out")
    rows, columns, cells = _cells(body, 1)
    values = cells.numbers(0)
    if not options.wants_sides:
        nodes = blocks.same_nodes(above, beside, lambda: _is_square(rows, columns, cells, len(above)))
        # Without an empty corner, a small table of numbers may match by chance.
        likely = not np.isnan(values).any() and len(above) > 1 and (not is_number(top[0]) or len(above) > 4)
        if nodes is not None and (certain or cornered or likely):
            body.require(body.widths <= len(above) + 1, f"expected {len(above)} numbers after the name")
            place = {name: at for at, name in enumerate(filter(None, beside))}
            tails, heads = (np.array([place.get(name, -1) for name in of]) for of in (beside, nodes))
            named = (tails[rows] >= 0) & (heads[columns] >= 0)
            return _entries(cells.select(named), list(place), tails[rows][named], heads[columns][named])
    counted = len(top) > 3 and top[0].isdecimal() and is_numbering(top)
    unnamed_rows = not short and not cornered and (counted or not any(map(is_number, top))) and _is_cell(beside[0])
    if unnamed_rows and (bare := _bare(body, top, certain)) is not None:
        return bare
    repeats = len({*above}) < len(above) or len({*beside}) < len(beside)
    if options.two_mode is False or repeats or body.width > len(above) + 1 or not all([*above, *beside]):
        return None
    # Numbers in the first row are data, unless they stand above ties alone, as years may.
    over_ties = len(above) > 2 and not {"0", "1"} >= {*above} and np.isin(values, (0, 1)).all()
    if any(map(is_number, above)) and not (cornered or over_ties or (short and not is_number(beside[0]))):
        return None
    told = certain and (options.wants_sides or {*above}.isdisjoint(beside))
    with document.judging(f"{body.unit} {body.lines[0]}"):
        if not told and not blocks.is_incidence(above, beside, values, corner, options.wants_sides):
            return None
    return _two_mode(cells, apart(beside, above, OF_MATRIX), rows, columns + len(beside))


def _may_be_block(body: Table, shaped: bool) -> bool:
    """Judge by the first rows, so that a long list of edges is not gone through."""
    rows = body.top(50)
    if not all(_is_cell(cell) for row in rows for cell in row[1:]):
        return False
    ties = all(_TIE.fullmatch(cell) for row in rows for cell in row[1:])
    a_row_each = len({row[0] for row in rows}) == len(rows)
    return shaped or (body.width > 1 and ties) or (body.width > 2 and a_row_each)


def _without_header(body: Table, certain: bool) -> Graph | None:
    if _is_cell(body.row(0)[0]):
        return _bare(body, None, certain)
    if min(len(body), body.width - 1) < 3 or not _may_be_block(body, body.width == len(body) + 1):
        return None
    beside, (rows, columns, cells) = body.column(0).to_pylist(), _cells(body, 1)
    options, width = body.document.options, body.width - 1
    if len({*beside}) < len(beside) or not all(beside):
        return None
    if width == len(body) and not options.wants_sides and _is_square(rows, columns, cells, width):
        return _entries(cells, beside, rows, columns)
    if options.two_mode is False or not np.isin(cells.numbers(0), (0, 1)).all():
        return None
    above = list(numbered_sides(body.document, 0, width))
    return _two_mode(cells, apart(beside, above, OF_MATRIX), rows, columns + len(beside))


def _bare(body: Table, above: list[str] | None, certain: bool) -> Graph | None:
    """Read a block that has no names beside it."""
    options, height, width = body.document.options, len(body), body.width
    if (above and (len({*above}) < len(above) or len(above) != width)) or not (body.widths == width).all():
        return None
    if not certain and (min(height, width) < 3 or not all(map(_is_cell, body.row(0)))):
        return None
    binary = all(_TIE.fullmatch(cell) for row in body.top(50) for cell in row)
    wanted = options.wants_sides and (certain or binary or (width > 4 and not above))
    if height != width and not (binary or wanted):
        return None
    rows, columns, cells = _cells(body, 0)
    values = cells.numbers(0)
    if not certain and np.isnan(values).any():
        return None
    empty_diagonal = (values[rows == columns] == 0).all()
    if height == width and not wanted:
        if certain or height > 4 or empty_diagonal or (values <= 1).all() or _is_square(rows, columns, cells, height):
            return _entries(cells, above or [str(number) for number in range(height)], rows, columns)
        return None
    cut_short = empty_diagonal and height < width
    if not wanted and (options.two_mode is False or cut_short or not np.isin(values, (0, 1)).all()):
        return None
    if above and blocks.names_edges(above):
        return None
    side_of = numbered_sides(body.document, height, 0 if above else width)
    return _two_mode(cells, apart(list(side_of), above, OF_MATRIX) if above else side_of, rows, columns + height)


def _is_square(rows: Ints, columns: Ints, cells: Table, size: int) -> bool:
    """Say whether the numbers themselves show one kind of node: by an empty diagonal, or by their symmetry."""
    values = cells.numbers(0)
    if np.isnan(values).any() or size < 3 or columns.max(initial=0) >= size:
        return False
    mirror = np.argsort(columns * size + rows)
    symmetric = np.array_equal(rows, columns[mirror]) and np.array_equal(values, values[mirror])
    return bool((values[rows == columns] == 0).all() or (symmetric and (size > 3 or (values % 1).any())))


def _is_cell(cell: str) -> bool:
    return cell in _NOTHING or cell in _TRUE or is_number(cell)


def _cells(body: Table, skip: int) -> tuple[Ints, Ints, Table]:
    rows, columns, cells = body.tails(skip)
    kept = ~matching(cells.column(0), f"^({'|'.join(_NOTHING)})$")
    if (true := pc.is_in(cells.cells, pa.array(_TRUE, pa.large_string()))).true_count:
        cells = replace(cells, cells=pc.if_else(true, "1", cells.cells))
    return rows[kept], columns[kept], cells.select(kept)


def _two_mode(cells: Table, side_of: dict[str, str], rows: Ints, columns: Ints) -> Graph:
    return _entries(cells, list(side_of), rows, columns, side_of)


def _entries(cells: Table, ids: list[str], rows: Ints, columns: Ints, side_of: dict[str, str] | None = None) -> Graph:
    document = cells.document
    document.note("a matrix" if side_of else "an adjacency matrix")
    values = cells.weights(0) if document.options.weighted else cells.numbers(0)
    cells.require(~np.isnan(values), "expected a number")
    kept = values != 0
    weights = None if (values[kept] == 1).all() else values[kept]
    return assemble(document, ids, rows[kept], columns[kept], weights, side_of=side_of)
