"""What the values of a column say about it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
import pyarrow.compute as pc

from coterie.graph import Floats

DATE = r"^(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})"
COMPACT_DATE = r"^(19|20)\d\d((0[1-9]|1[0-2])([0-2]\d|3[01]))?$"
MISSING = r"(?i)^(na|nan|<na>|#?n/a|null|none|\\N)?$"
NUMERIC = r"^[+\-−]?(\d+([.,'’ ]\d+)*\.?|[.,]\d+)([eE][+-]?\d+)?$"
_YEAR_1980 = 315_532_800


class Columns(Protocol):
    """A table of text. ``names`` is its header, if it has one."""

    @property
    def names(self) -> Sequence[str] | None: ...

    @property
    def width(self) -> int: ...

    def __len__(self) -> int: ...

    def column(self, at: int) -> Any:
        """Return a column as an Arrow array of text, in which a missing value is empty."""

    def numbers(self, at: int) -> Floats:
        """Return a column as numbers, with NaN for a cell that is none."""

    def title(self, at: int) -> str:
        """Name a column for a message."""


def matching(column: Any, pattern: str) -> Any:
    """Return a mask of the cells that match."""
    return pc.match_substring_regex(column, pattern).to_numpy(zero_copy_only=False)


def all_match(column: Any, pattern: str) -> bool:
    """Say whether a column has filled cells, and all of them match."""
    for part in (column[:100], column):
        part = part.filter(pc.not_equal(part, ""))
        if not matching(part, pattern).all():
            return False
    return bool(len(part))


def holds_dates(column: Any) -> bool:
    """Say whether every filled cell is a date or a year."""
    return all_match(column, DATE) or all_match(column, COMPACT_DATE)


def holds_times(table: Columns, at: int) -> bool:
    """Say whether every filled cell of a column is a date, a year, or a Unix time since 1980."""
    column = table.column(at)
    if holds_dates(column):
        return True
    values = table.numbers(at)[pc.binary_length(column).to_numpy() > 0]
    return bool(len(values) and ((values >= _YEAR_1980) & (values < 1e19)).all())


def holds_fractions(column: Any) -> bool:
    """Say whether a column holds numbers, not all of them whole."""
    return all_match(column, NUMERIC) and bool(matching(column, r"[.,]\d*[1-9]|[eE]-").any())


def distinct(column: Any) -> int:
    """Count the different values."""
    return int(pc.count_distinct(column).as_py())


def is_running(column: Any) -> bool:
    """Say whether a column counts its rows, from 0 or from 1."""
    if len(column) < 2 or column[0].as_py() not in ("0", "1") or not matching(column[:100], r"^\d{1,3}$").all():
        return False
    return bool(matching(column, r"^\d{1,15}$").all() and (np.diff(column.cast("int64").to_numpy()) == 1).all())


def sharing(first: Any, second: Any) -> float:
    """Return the share of two columns' values that occur in both. Two columns that say the same share nothing."""
    if 2 * (pc.sum(pc.equal(first, second)).as_py() or 0) > len(first):
        return 0.0
    ours, theirs = pc.unique(first), pc.unique(second)
    both = int(pc.sum(pc.is_in(ours, theirs)).as_py() or 0)
    return both / max(1, len(ours) + len(theirs) - both)
