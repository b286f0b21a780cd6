"""Columns of timestamps."""

from __future__ import annotations

import re

import numpy as np
import pyarrow.compute as pc

from coterie._util.options import require_choice
from coterie._util.text import quoted
from coterie.columns.values import COMPACT_DATE, DATE
from coterie.formats.tables.table import Table
from coterie.graph import Floats

_UNITS = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}


def seconds(table: Table, at: int, time_format: str | None, time_unit: str | None) -> Floats:
    """Return a column as Unix seconds. Dates without a zone are UTC, and the size of numbers tells their unit."""
    import pandas as pd

    column, note = table.column(at), table.document.note
    if time_unit is not None:
        require_choice("time_unit", time_unit, _UNITS)
    elif time_format is None and _all(table, at, COMPACT_DATE) and len({*pc.binary_length(column).to_pylist()}) == 1:
        time_format = "%Y" if len(column[0].as_py()) == 4 else "%Y%m%d"
    elif time_format is None and len(table) and re.match(DATE, column[0].as_py()):
        time_format = _date_format(table, at)
    if time_format is None:
        values = table.numbers(at)
        table.require(np.isfinite(values), f"expected a time in {table.title(at)}", "Or give the option time_format.")
        time_unit = time_unit or next((u for u, n in _UNITS.items() if values.max(initial=0) < 1e11 * n), "ns")
        note(f"times in {time_unit}")
        return values / _UNITS[time_unit]
    note(f"times read as {time_format}")
    order = {"day first": True, "month first": False}
    how = {"format": "mixed", "dayfirst": order[time_format]} if time_format in order else {"format": time_format}
    dates = pd.to_datetime(pd.Series(column.to_pylist()), utc=True, errors="coerce", **how)
    table.require(dates.notna().to_numpy(), f"expected a time in {table.title(at)}", "Or give the option time_format.")
    return np.asarray((dates - pd.Timestamp(0, tz="UTC")).dt.total_seconds(), dtype=np.float64)


def _date_format(table: Table, at: int) -> str:
    first = table.row(0)[at]
    if first[:4].isdecimal():
        return "ISO8601"
    late = r"(1[3-9]|[23]\d)"
    day, month = (
        pc.any(pc.match_substring_regex(table.column(at), p)).as_py() for p in (f"^{late}", rf"^\d+\D{late}\D")
    )
    if day == month and (day or "." not in first[:3]):
        cause = f"{quoted(first)} may give the day or the month first."
        raise table.error(0, f"{cause} Say which with the option time_format, such as %d/%m/%Y.")
    return "month first" if month else "day first"


def _all(table: Table, at: int, pattern: str) -> bool:
    return bool(pc.all(pc.match_substring_regex(table.column(at), pattern)).as_py())
