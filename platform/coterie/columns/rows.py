"""Turn a table's rows into links. A row may give none, if it lacks an end or fails a condition, or many, from lists."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations, product
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from coterie._util.text import DOI, counted, quoted
from coterie.columns import Unclear, lists
from coterie.columns.values import Columns, distinct
from coterie.conditions import Condition
from coterie.graph import Ints

_DOI = re.compile(DOI)
_MOST_IN_A_ROW = 1_000_000
"""More links from one row, such as those among 1,500 authors, would swamp any network."""


@dataclass(frozen=True)
class Links:
    """The ends of each link as columns of text, with the ``rows`` that they came from.

    ``loose`` holds the sources and the targets of the rows that gave no link, which are nodes all the same. A table
    that was ``split`` holds records, and where each has a source of its own, ``owners`` gives the row of each.
    """

    rows: Ints
    tails: Any
    heads: Any
    loose: tuple[Any, Any]
    split: bool = False
    owners: Mapping[str, int] = field(default_factory=dict)


def links_of(
    table: Columns,
    ends: tuple[int, int],
    note: Callable[[str], None],
    *,
    split: str | None = None,
    where: str | None = None,
    respell: Callable[[str], str] | None = None,
) -> Links:
    """Return the links from the column ``ends[0]`` to ``ends[1]``, or among a cell's values if those are one.

    ``respell`` gives the spelling under which an id counts, or nothing to leave it out.
    """
    rows = np.arange(len(table)) if where is None else rows_meeting(table, where, note)
    columns = [table.column(at) if where is None else table.column(at).take(rows) for at in ends]
    separator = _separator(columns, split, note)
    if separator is not None:
        return _of_lists(columns, rows, separator, ends[0] == ends[1], respell, note)
    if ends[0] == ends[1]:
        raise Unclear("the same column is both ends, and holds no lists. Name two, or say what to split it at (split).")
    if respell is not None:
        columns = [_text([respell(cell) for cell in column.to_pylist()]) for column in columns]
    filled = [pc.binary_length(column).to_numpy() > 0 for column in columns]
    whole = filled[0] & filled[1]
    loose = columns[0].filter(filled[0] & ~whole), columns[1].filter(filled[1] & ~whole)
    if not whole.all():
        _note_skipped(int((~whole).sum()), note)
        rows, columns = rows[whole], [column.filter(whole) for column in columns]
    return Links(rows, columns[0], columns[1], loose)


def rows_meeting(table: Columns, where: str, note: Callable[[str], None]) -> Ints:
    """Return the rows whose cells meet a condition. It calls a column without a heading ``column_3`` or the like."""
    condition = Condition(where)
    headings = list(table.names or (f"column_{at + 1}" for at in range(table.width)))
    places = condition.find_names(headings, "column")
    cells = zip(*(table.column(headings.index(heading)).to_pylist() for heading in places.values()), strict=True)
    known: dict[tuple[str, ...], bool] = {}
    rows = []
    for row, values in enumerate(cells):
        if values not in known:
            known[values] = bool(condition.holds(dict(zip(places, values, strict=True)).get))
        if known[values]:
            rows.append(row)
    if not rows:
        raise Unclear(f"no row meets the condition {quoted(where)}. Check how its values are spelled.")
    note(f"{len(rows):,} of {counted(len(table), 'row')} meet the condition")
    return np.array(rows, dtype=np.int64)


def _separator(columns: Sequence[Any], split: str | None, note: Callable[[str], None]) -> str | None:
    if split == lists.WHOLE:
        return None
    if split is not None:
        given = lists.separator_called(split)
        if not any(pc.any(pc.match_substring(column, given)).as_py() for column in columns):
            note(f"no cell holds {quoted(given)}, so none was split at it")
        return given
    separator, proven = lists.find_separator(columns)
    if proven:
        how = "in brackets" if separator == lists.BRACKETS else f"at {quoted(separator)}"
        note(f"lists split {how} (--split none keeps the cells whole)")
        return separator
    if separator is not None:
        note(f"cells with {quoted(separator)} kept whole (if they are lists, say --split {quoted(separator)})")
    return None


def _of_lists(
    columns: Sequence[Any],
    rows: Ints,
    separator: str,
    within: bool,
    respell: Callable[[str], str] | None,
    note: Callable[[str], None],
) -> Links:
    dois: dict[str, str] = {}

    def spelled(item: str) -> str:
        item = respell(item) if respell else item
        # The case of a DOI means nothing, and lists of references seldom keep it.
        return dois.setdefault(item.lower(), item) if _DOI.fullmatch(item) else item

    def values(cell: str) -> list[str]:
        return [item for item in dict.fromkeys(map(spelled, lists.items_of(cell, separator))) if item]

    sources, targets = ([values(cell) for cell in column.to_pylist()] for column in columns)
    origins: list[int] = []
    pairs: list[tuple[str, str]] = []
    loose: tuple[list[str], list[str]] = ([], [])
    skipped = 0
    for row, tails, heads in zip(rows.tolist(), sources, targets, strict=True):
        if len(tails) * len(heads) > _MOST_IN_A_ROW * (1 + within):
            raise Unclear(
                f"row {row + 1:,} of the data lists {max(len(tails), len(heads)):,} values, which would make millions "
                "of links. Leave it out with a condition (--edges-where), or keep the rows as nodes (--two-mode)."
            )
        found = list(combinations(tails, 2) if within else product(tails, heads))
        pairs += found
        origins += [row] * len(found)
        if not found:
            loose[0].extend(tails)
            loose[1].extend(heads)
            skipped += not (tails and heads)
    _note_skipped(skipped, note)
    is_key = not within and all(len(tails) == 1 for tails in sources) and distinct(columns[0]) == len(rows)
    owners = {tails[0]: row for row, tails in zip(rows.tolist(), sources, strict=True)} if is_key else {}
    first, second = (_text([pair[end] for pair in pairs]) for end in (0, 1))
    return Links(np.array(origins, dtype=np.int64), first, second, (_text(loose[0]), _text(loose[1])), True, owners)


def _note_skipped(count: int, note: Callable[[str], None]) -> None:
    if count:
        note(f"{counted(count, 'row')} with an empty end skipped")


def _text(cells: list[str]) -> Any:
    return pa.array(cells, pa.large_string())
