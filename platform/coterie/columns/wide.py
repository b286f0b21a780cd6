"""A wide table mostly holds records, such as papers or posts. It is a list of edges only if its columns show that."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations, permutations
from typing import Any

import pyarrow.compute as pc

from coterie._util.text import listed, quoted
from coterie.columns import TwoReadings, Unclear, lists, values
from coterie.columns import names as words
from coterie.columns.values import Columns

Pair = tuple[int, int]

_JUDGED_COLUMNS, _JUDGED_ROWS, _COMPARED_ROWS = 30, 2000, 100_000
_TRUTH = r"(?i)^(true|false|yes|no)$"


def is_wide(table: Columns) -> bool:
    """Say whether a table has more columns than two ends with a kind, a weight or a time would explain."""
    if table.width < 4:
        return False
    texts = [at for at in _places(table) if _is_text(table.column(at)[:_JUDGED_ROWS])]
    return len(texts) > 2 or (table.width > 4 and bool(table.names))


def evident_ends(table: Columns, usual: Callable[[], Pair]) -> Pair:
    """Return the ``usual`` choice of ends if it is evident, or else the only columns that mostly share their ids."""
    doubt = None
    try:
        if _shows_edges(table, ends := usual()):
            return ends
    except TwoReadings as error:
        doubt = error
    texts = [at for at in _places(table) if _is_text(table.column(at)[:_JUDGED_ROWS])]
    columns = {at: table.column(at)[:_COMPARED_ROWS] for at in texts}
    close = [pair for pair in combinations(texts, 2) if values.sharing(columns[pair[0]], columns[pair[1]]) > 0.5]
    close = [pair for pair in close if _shows_edges(table, pair)]
    if len(close) == 1:
        return close[0]
    raise doubt if doubt and close else _refusal(table)


def _shows_edges(table: Columns, ends: tuple[int, int]) -> bool:
    """Say whether two columns are always filled, and share ids or have headings that name nodes."""
    first, second = (table.column(at) for at in ends)
    if any(values.matching(column, "^$").any() for column in (first, second)):
        return False
    headings = [_heading(table, at) for at in ends]
    if all(words.is_noun(name) and not words.is_counter(name) for name in headings):
        return True
    return values.sharing(first, second) > 0 and not _often_same(first, second)


def _refusal(table: Columns) -> Unclear:
    """Return the error for a table of records, with the options that make the likeliest network of it."""
    cause = f"it has {table.width} columns, and no two of them clearly are the ends of edges."
    offer = f" Its columns are: {listed(table.names, 12)}." if table.names else ""
    columns = {at: table.column(at)[:_JUDGED_ROWS] for at in _places(table)}
    able = [at for at, column in columns.items() if _may_name_nodes(column)]
    if len(able) < 2:
        lone = f" {quoted(_heading(table, able[0]))} may be a list of seeds (--seeds-file)." if able else ""
        return Unclear(f"{cause}{offer}{lone} Otherwise name the ends (source_column, target_column).")
    separators = {at: lists.find_separator([columns[at]])[0] for at in able}
    items = {at: pc.unique(lists.all_items(columns[at], separators[at] or lists.BRACKETS)) for at in able}

    def promise(pair: tuple[int, int]) -> tuple[bool, bool, float]:
        """A record's own id or author comes first, and then the column that most often names one of those."""
        own, other = pair
        whole = separators[own] is None and not values.matching(columns[own], "^$").any()
        named = pc.mean(pc.is_in(items[other], items[own])).as_py() or 0
        return whole, not _often_same(columns[own], columns[other]), named

    source, target = max(permutations(able, 2), key=promise)
    options = {"source_column": _option(table, source), "target_column": _option(table, target)}
    if separator := separators[target]:
        options["split"] = separator
    return Unclear(f"{cause}{offer} Name the ends (source_column, target_column).", **options)


def _places(table: Columns) -> range:
    return range(min(table.width, _JUDGED_COLUMNS))


def _heading(table: Columns, at: int) -> str:
    return table.names[at] if table.names and at < len(table.names) else ""


def _option(table: Columns, at: int) -> str:
    return _heading(table, at) or str(at + 1)


def _is_text(column: Any) -> bool:
    return not values.all_match(column, f"{values.NUMERIC}|{values.MISSING}|{values.DATE}") and _has_values(column)


def _has_values(column: Any) -> bool:
    return bool(pc.any(pc.not_equal(column, "")).as_py())


def _may_name_nodes(column: Any) -> bool:
    """Counts and years are short, and the numbers that services give their users and posts are long."""
    if values.distinct(column) < 2 or values.all_match(column, _TRUTH):
        return False
    return _is_text(column) or values.all_match(column, r"^\d{11,}$")


def _often_same(first: Any, second: Any) -> bool:
    """A post's id is often its thread's too, where few edges lead from a node to itself."""
    return bool(4 * (pc.sum(pc.equal(first, second)).as_py() or 0) > len(first))
