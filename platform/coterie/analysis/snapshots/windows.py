"""Cut time, or any scale of numbers, into windows."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from coterie._util.text import quoted
from coterie.errors import InputError, UsageError
from coterie.graph import Floats, Ints

_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86_400, "w": 604_800}
_MONTHS = {"mo": 1, "month": 1, "months": 1, "y": 12, "year": 12, "years": 12}
_MOST = 10_000
_ISO_DATE = re.compile(r"\d{4}-\d\d")

Length = float | str | timedelta


@dataclass(frozen=True)
class Windows:
    """Windows that follow each other. ``bounds`` has the start of each and the end of the last.

    On a scale of ``dates``, values are Unix seconds.
    """

    bounds: Floats
    dates: bool

    @classmethod
    def over(cls, values: Floats, length: Length | None, count: int | None, *, dates: bool) -> Windows:
        """Cover ``values`` from the least on, with windows of one ``length`` or with ``count`` equal ones.

        A length without a unit is in the values' own. Months and years follow the calendar.

        >>> Windows.over(np.array([1990, 2001]), "5y", None, dates=False).bounds.tolist()
        [1990.0, 1995.0, 2000.0, 2005.0]
        """
        if (length is None) == (count is None):
            raise UsageError("Give either the length of a window (--window 30d) or their number (--windows 6).")
        first, last = float(values.min()), float(values.max())
        if length is None:
            assert count is not None
            return cls(first + _steps(count) * ((last - first) / count or 1), dates)
        amount, unit = _parsed(length)
        if dates and unit in _MONTHS:
            return cls(_calendar(first, last, amount * _MONTHS[unit]), dates)
        if not dates and unit and _MONTHS.get(unit) != 12:
            raise UsageError(f"The values are numbers and not dates, so give the window as a number, not {length}.")
        step = amount * _SECONDS.get(unit, 1)
        return cls(first + _steps((last - first) // step + 1) * step, dates)

    def __len__(self) -> int:
        return len(self.bounds) - 1

    def numbers(self, values: Floats) -> Ints:
        """Return the window of each value."""
        return np.minimum(np.searchsorted(self.bounds, values, side="right") - 1, len(self) - 1)

    def bound(self, number: int) -> Any:
        """Return where a window starts, as a time or as a number."""
        value = float(self.bounds[number])
        if self.dates:
            return pd.Timestamp(value, unit="s", tz="UTC")
        return int(value) if value.is_integer() else value


def as_scale(attribute: str, values: Mapping[str, Any]) -> tuple[dict[str, float], bool]:
    """Return the values of an attribute as numbers, and whether they are dates, which become Unix seconds.

    >>> as_scale("born", {"a": "1970-01-02", "b": ""})
    ({'a': 86400.0}, True)
    """
    texts = pd.Series({node: str(value).strip() for node, value in values.items()}, dtype=object)
    texts = texts[(texts != "") & (texts != "nan")]
    dates = bool(texts.str.match(_ISO_DATE).any())
    if dates:
        times = pd.to_datetime(texts, utc=True, errors="coerce", format="ISO8601")
        scale = (times - pd.Timestamp(0, unit="s", tz="UTC")).dt.total_seconds()
    else:
        scale = pd.to_numeric(texts, errors="coerce").astype(float)
    for node in texts.index[~np.isfinite(scale)][:1]:
        raise InputError(
            f"The attribute {quoted(attribute)} is {quoted(texts[node])} for {quoted(node)}. To slice by it, it must "
            "hold numbers, or dates such as 2024-03-31."
        )
    return scale.to_dict(), dates


def _parsed(length: Length) -> tuple[float, str]:
    if isinstance(length, timedelta):
        amount, unit = length.total_seconds(), "s"
    elif isinstance(length, int | float):
        amount, unit = length, ""
    else:
        found = re.fullmatch(r"(\d+\.?\d*|\.\d+)\s*([a-z]*)", str(length).strip().lower())
        if not found or found[2] not in ("", *_SECONDS, *_MONTHS):
            raise UsageError(f"Expected a window such as 5, 12h, 30d, 6mo or 2y, not {quoted(length)}.")
        amount, unit = float(found[1]), found[2]
    if not 0 < amount < np.inf:
        raise UsageError(f"window must be a time above 0, not {amount:g}.")
    return amount, unit


def _steps(count: float) -> Floats:
    if count > _MOST:
        raise UsageError(
            f"The number of windows would be {count:,.0f}, and can be at most {_MOST:,}: make them longer."
        )
    return np.arange(int(count) + 1, dtype=np.float64)


def _calendar(first: float, last: float, months: float) -> Floats:
    """Return bounds from the first day of the first value's month, or of its year if windows are whole years."""
    if months % 1:
        raise UsageError("A window of months or years must be a whole number of months.")
    start, end = (np.datetime64(int(value // 1), "s").astype("M8[M]") for value in (first, last))
    if months % 12 == 0:
        start = start.astype("M8[Y]").astype("M8[M]")
    steps = _steps((end - start).astype(int) // months + 1) * months
    return np.asarray((start + steps.astype("m8[M]")).astype("M8[s]").astype(np.float64))
