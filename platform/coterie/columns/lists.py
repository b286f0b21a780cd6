"""Cells that hold several values: ``a; b``, ``a|b``, ``a,b`` or ``['a', 'b']``."""

from __future__ import annotations

import ast
import re
import warnings
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from coterie._util.text import DOI
from coterie.columns.values import matching
from coterie.errors import UsageError

WHOLE = "none"
"""As a separator, this keeps every cell whole."""
BRACKETS = "[]"
_NAMED = {"tab": "\t", "space": " ", "comma": ",", "semicolon": ";", "pipe": "|"}
_JUDGED_CELLS = 20_000
_ADDRESS = re.compile(r"[^@\s]+@[^@\s]+\.\w+|.*<[^@\s]+@[^@\s]+>")
_SERIAL = re.compile(rf"{DOI}|https?://\S+")
"""A DOI or a web address."""


def separator_called(name: str) -> str:
    """Return the separator that a user means."""
    if not name:
        raise UsageError("Say what to split at, such as ';' or '|', or none to keep the cells whole.")
    return _NAMED.get(name, name)


def items_of(cell: str, separator: str) -> list[str]:
    """Return the distinct values in a cell. A list as Python or JSON writes it is one whatever the separator.

    >>> items_of("a; b; a;", ";"), items_of("['a; b', 7]", ";")
    (['a', 'b'], ['a; b', '7'])
    """
    items = _bracketed(cell)
    if items is None:
        items = [cell] if separator == BRACKETS else cell.split(separator)
    return [item for item in dict.fromkeys(map(str.strip, items)) if item]


def find_separator(columns: Sequence[Any]) -> tuple[str | None, bool]:
    """Return what may separate values in the cells of ``columns``, and whether the cells prove that it does.

    An id may hold a separator too, as in ``gi|7`` or ``Springs; a survey``. Unlike such parts, the values of lists
    differ in number and turn up at different places.
    """
    if not any(matching(column, r"[;|,]|^\[").any() for column in columns):
        return None, False
    distinct = [[cell for cell in pc.unique(column)[:_JUDGED_CELLS].to_pylist() if cell] for column in columns]
    if any(map(_are_bracketed, distinct)):
        return BRACKETS, True
    cells = list(dict.fromkeys(cell for column in distinct for cell in column))
    doubtful = None
    for separator in ";|,":
        lists = [items_of(cell, separator) for cell in cells if separator in cell]
        if not lists:
            continue
        if _are_addresses(lists):
            return separator, True
        moving = _values_move(lists, [cell for cell in cells if separator not in cell])
        # A comma and a space also part a surname from a given name, and a town from its country.
        in_prose = separator == "," and any(", " in cell for cell in cells)
        if moving and not in_prose:
            return separator, True
        if moving or separator != ",":
            doubtful = doubtful or separator
    return doubtful, False


def all_items(column: Any, separator: str) -> Any:
    """Return the values in all the cells of a column, as a column."""
    return pa.array([item for cell in column.to_pylist() for item in items_of(cell, separator)], pa.large_string())


def _bracketed(cell: str) -> list[str] | None:
    if not (cell.startswith("[") and cell.endswith("]")):
        return None
    try:
        with warnings.catch_warnings(action="ignore"):
            items = ast.literal_eval(cell)
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return None
    is_flat = isinstance(items, list) and all(isinstance(item, str | int) for item in items)
    return [str(item) for item in items] if is_flat else None


def _are_bracketed(cells: Sequence[str]) -> bool:
    """Numbers of one length, such as ``[3, 4]``, may be a place on a grid."""
    lengths = set()
    for cell in cells:
        if (items := _bracketed(cell)) is None:
            return False
        lengths.add(len(items))
    return len(lengths) > 1 or any(mark in cell for cell in cells for mark in "'\"")


def _are_addresses(lists: Sequence[Sequence[str]]) -> bool:
    several = [items for items in lists if len(items) > 1]
    items = (item for items in several for item in items)
    return bool(several) and all(_ADDRESS.fullmatch(item) or _SERIAL.fullmatch(item) for item in items)


def _values_move(lists: Sequence[Sequence[str]], single: Sequence[str]) -> bool:
    """Say whether most lists have a value, past their first, that also stands alone or at another place."""
    if not single and len({*map(len, lists)}) == 1:
        return False
    places: dict[str, set[int]] = defaultdict(set)
    for items in [*lists, *([cell] for cell in single)]:
        for at, item in enumerate(items):
            places[item].add(at)
    return 2 * sum(any(len(places[item]) > 1 for item in items[1:]) for items in lists) >= len(lists)
