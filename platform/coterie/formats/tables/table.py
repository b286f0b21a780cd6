"""Rows of text cells, whatever file they came from. They are held in Arrow, so that no loop runs over the rows."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from coterie._util.text import quoted
from coterie.columns.values import matching
from coterie.errors import InputError
from coterie.formats.assembly import WEIGHT_FIX
from coterie.formats.document import Document
from coterie.graph import Floats, Ints

_NUMBER = r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"
_GROUPED = r"^[+-]?[1-9]\d{0,2}(%s\d{3})+(%s\d*)?$"
_NUMERIC = re.compile(r"[+\-−]?(\d+([.,'’ \xa0\u202f]\d+)*\.?|[.,]\d+)([eE][+-]?\d+)?")


@dataclass(frozen=True)
class Table:
    """Row ``i`` is ``cells[starts[i]:starts[i] + widths[i]]``, trimmed and without empty cells at its end.

    ``names`` is the header, once it is known. ``remarks`` holds the comments above the first row, ``delimiter`` what
    the text was split at, and ``unit`` what ``lines`` counts. ``originals`` are the columns of a file with types.
    ``spans`` counts each row's cells as they were written, with the empty ones at its end.
    """

    document: Document
    cells: Any
    starts: Ints
    widths: Ints
    lines: Ints
    names: Sequence[str] | None = None
    delimiter: str = ""
    remarks: Sequence[str] = ()
    unit: str = "line"
    originals: Sequence[Any] = ()
    spans: Ints | None = None

    @classmethod
    def of_lists(cls, document: Document, rows: Any, lines: Any, verbatim: bool = False, **rest: Any) -> Table:
        """Build from lists of cells, in Python or in Arrow. Empty rows are left out, and so are empty margins."""
        rows = pa.array(rows, pa.list_(pa.large_string())) if isinstance(rows, list) else rows
        cells, offsets = pc.utf8_trim_whitespace(rows.flatten()), rows.offsets.to_numpy().astype(np.int64)
        if not verbatim and pc.any(pc.starts_with(cells, "'")).as_py():
            cells = pc.replace_substring_regex(cells, r"^'('*[=+\-@])", r"\1")
        starts, ends = offsets[:-1] - offsets[0], offsets[1:] - offsets[0]
        written = ends
        filled = np.flatnonzero(pc.binary_length(cells).to_numpy())
        if len(filled) < len(cells) or (starts == ends).any():
            first, last = np.searchsorted(filled, starts), np.searchsorted(filled, ends)
            kept = last > first
            written = ends[kept]
            starts, ends, lines = starts[kept], filled[last[kept] - 1] + 1, np.asarray(lines)[kept]
            starts = starts + ((filled[first[kept]] - starts).min() if len(starts) else 0)
        return cls(document, cells, starts, ends - starts, np.asarray(lines), spans=written - starts, **rest)

    @classmethod
    def of_columns(cls, document: Document, columns: list[Any], names: Sequence[str], lines: Ints) -> Table:
        """Build from Arrow arrays of text, under a known header."""
        count, width = len(lines), len(columns)
        cells = pa.concat_arrays(columns).take(np.arange(count * width).reshape(width, count).T.ravel())
        return cls(document, cells, np.arange(count) * width, np.full(count, width), lines, names)

    def __len__(self) -> int:
        return len(self.starts)

    @property
    def width(self) -> int:
        """The number of columns."""
        return max(int(self.widths.max(initial=0)), len(self.names or ()))

    def row(self, at: int) -> list[str]:
        """Return one row."""
        cells: list[str] = self.cells.slice(int(self.starts[at]), int(self.widths[at])).to_pylist()
        return cells

    def top(self, count: int = 200) -> list[list[str]]:
        """Return the first rows, cut to a width that is enough to judge them by."""
        short = replace(self, widths=np.minimum(self.widths[:count], 1000))
        return [short.row(at) for at in range(len(short.widths))]

    def select(self, rows: Any) -> Table:
        """Return the rows that a slice or a mask picks."""
        spans = None if self.spans is None else self.spans[rows]
        return replace(self, starts=self.starts[rows], widths=self.widths[rows], lines=self.lines[rows], spans=spans)

    def reaches(self, at: int) -> Any:
        """Return a mask of the rows that have a cell in a column, even an empty one. Only text can lack a cell."""
        return np.ones(len(self), dtype=bool) if self.spans is None or not self.delimiter else self.spans > at

    def column(self, at: int) -> Any:
        """Return one column, with empty text where a row is too short."""
        return self.cells.take(pa.array(self.starts + at, mask=self.widths <= at)).fill_null("")

    def narrowed(self, places: Sequence[int]) -> Table:
        """Return some columns of a table that has a header."""
        names = [(self.names or ())[at] for at in places]
        part = Table.of_columns(self.document, [self.column(at) for at in places], names, self.lines)
        return replace(part, delimiter=self.delimiter, unit=self.unit)

    def tails(self, skip: int = 1) -> tuple[Ints, Ints, Table]:
        """Return the filled cells past each row's first ``skip``: their rows, their columns, and a table of them."""
        counts = np.maximum(self.widths - skip, 0)
        rows = np.repeat(np.arange(len(self)), counts)
        columns = np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]
        places = self.starts[rows] + skip + columns
        kept = pc.binary_length(self.cells).to_numpy()[places] > 0
        ones = np.ones(int(kept.sum()), dtype=np.int64)
        single = replace(self, starts=places[kept], widths=ones, lines=self.lines[rows[kept]], names=None, spans=None)
        return rows[kept], columns[kept], single

    def filled(self, at: int) -> Any:
        """Return a mask of the rows whose cell in a column is not empty."""
        return pc.binary_length(self.column(at)).to_numpy() > 0

    def title(self, at: int) -> str:
        """Name a column for a message."""
        return quoted(self.names[at]) if self.names and at < len(self.names) and self.names[at] else f"column {at + 1}"

    def error(self, row: int, cause: str) -> InputError:
        """Return an error that names the row's place in the file."""
        return self.document.error(cause, f"{self.unit} {self.lines[row]}")

    def require(self, good: Any, expected: str, fix: str = "") -> None:
        """Refuse the first row that ``good`` does not hold for."""
        if not good.all():
            row = int(np.argmin(good))
            raise self.error(
                row, f"{expected}, not {quoted((self.delimiter or ',').join(self.row(row)))}. {fix}".strip()
            )

    def numbers(self, at: int) -> Floats:
        """Return a column as numbers, with NaN for a cell that is none."""
        column = self.column(at)
        if self.document.options.decimal == "," or pc.any(pc.match_substring_regex(column, r"[^\w.+-]")).as_py():
            column = self._with_points(column)
        values: Floats = (
            pc.if_else(pc.match_substring_regex(column, _NUMBER), column, "nan").cast(pa.float64()).to_numpy()
        )
        return values

    def weights(self, at: int) -> Floats:
        """Return a column as weights. An empty cell, or NA, counts 1."""
        values = self.numbers(at)
        filled = ~matching(self.column(at), "^(NA|NaN|nan|<NA>)?$") if np.isnan(values).any() else ~np.isnan(values)
        values = np.where(filled, values, 1.0)
        for row in np.flatnonzero(~(np.isfinite(values) & (values >= 0)))[:1].tolist():
            fault = "is not a number" if np.isnan(values[row]) else "is negative or not finite"
            raise self.error(row, f"the weight {quoted(self.row(row)[at])} {fault}. {WEIGHT_FIX}")
        self.document.note("missing weight{s} taken as 1", int((~filled).sum()))
        return values

    def _with_points(self, column: Any) -> Any:
        """Respell numbers with a decimal point and no grouping."""
        column = pc.replace_substring(column, "−", "-")
        spaced = pc.match_substring_regex(column, _GROUPED % ("[ '’\xa0\u202f]", "[.,]"))
        column = pc.if_else(spaced, pc.replace_substring_regex(column, "[ '’\xa0\u202f]", ""), column)
        english = pc.match_substring_regex(column, _GROUPED % (",", r"\."))
        german = pc.match_substring_regex(column, _GROUPED % (r"\.", ","))
        decimal = self.document.options.decimal
        if decimal is None:
            commas = pc.match_substring_regex(column, r"^[+-]?[\d.]*,\d+([eE][+-]?\d+)?$")
            points = pc.match_substring_regex(column, r"^[+-]?[\d,]*\.\d+$|^[\d,]*,\d+,\d+$")
            if pc.any(pc.and_not(commas, english)).as_py():
                decimal = ","
            elif pc.any(pc.and_not(points, german)).as_py() or not pc.any(english).as_py():
                decimal = "."
            elif self.delimiter == ";":
                decimal = ","
            else:
                row = pc.index(english, True).as_py()
                cause = f"the comma in {quoted(column[row].as_py())} may mark decimals or thousands."
                raise self.error(row, f"{cause} Say which with the option decimal=, or decimal=.")
        if decimal == ".":
            return pc.if_else(english, pc.replace_substring(column, ",", ""), column)
        self.document.note("decimal commas")
        return pc.replace_substring(pc.if_else(german, pc.replace_substring(column, ".", ""), column), ",", ".")


def is_number(cell: str) -> bool:
    """Say whether a cell is a number in some country's spelling.

    >>> is_number("1.234,5"), is_number("2004-04-15")
    (True, False)
    """
    return len(cell) < 100 and bool(_NUMERIC.fullmatch(cell))


def encoded(*columns: Any) -> tuple[list[str], list[Ints]]:
    """Return the distinct cells of ``columns`` in order, and each column as positions among them."""
    coded = pa.concat_arrays(columns).dictionary_encode()
    order = pc.sort_indices(coded.dictionary)  # UTF-8 bytes sort as Python's strings do.
    rank = np.empty(len(order), dtype=np.int64)
    rank[order.to_numpy()] = np.arange(len(order))
    positions = np.split(rank[coded.indices.to_numpy()], np.cumsum([len(column) for column in columns])[:-1])
    return coded.dictionary.take(order).to_pylist(), positions
