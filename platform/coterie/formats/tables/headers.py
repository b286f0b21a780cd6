"""Tell a table's header from its titles and data, and find a column by what it holds."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import dropwhile

import pyarrow.compute as pc

from coterie._util.text import did_you_mean, listed, quoted
from coterie.columns import values
from coterie.columns.names import (
    is_known,
    is_numbering,
    is_row_names,
    names_both_ends,
    numbered_pair,
    spelled,
    two_kinds,
)
from coterie.formats.tables.table import Table, is_number

_TITLE_ROWS = 20


def chosen(table: Table, wanted: str | int, option: str) -> int:
    """Return the column that an option names, by its header or by its number from 1."""
    names, text = list(table.names or ()), str(wanted).strip()
    for spellings, word in ((names, text), ([name.lower() for name in names], text.lower())):
        if word in spellings:
            return spellings.index(word)
    if text.isdecimal() and 1 <= int(text) <= table.width:
        return int(text) - 1
    offer = f"Its columns are: {listed(names)}." if names else f"Give a number from 1 to {table.width}."
    raise table.document.error(f"it has no column {quoted(wanted)} for {option}.{did_you_mean(text, names)} {offer}")


def with_header(
    table: Table, known: Callable[[Sequence[str]], bool] = names_both_ends, columns: Sequence[str | int | None] = ()
) -> Table:
    """Return the data rows, with the header in ``names`` if there is one.

    ``known`` recognises a header by its names. So does a column that the options, or ``columns``, ask for by name.
    """
    options, note = table.document.options, table.document.note
    if table.names is not None or not len(table) or options.header is False:
        return table
    rows = table.top()
    if table.remarks and not options.header and not known(rows[0]):
        last = table.remarks[-1].lstrip("#% \t")
        names = [name.strip() for name in last.split(None if table.delimiter == " " else table.delimiter)]
        indexed = names and names[0].lower() == "index" and len(names) >= len(rows[0]) and not names_both_ends(names)
        if indexed and values.is_running(table.column(0)):  # Netzschleuder's edges name its nodes by this index.
            return replace(table, names=["index:ID", *names[1:]])
        if known(names) and len(names) >= len(rows[0]) and all(map(is_known, names[:2])):
            return replace(table, names=names)
    given = {options.source_column, options.target_column, options.weight, *columns}
    asked = {name.lower() for name in given if isinstance(name, str) and not name.isdecimal()}

    def recognised(row: Sequence[str]) -> bool:
        return known(row) or any(cell.lower() in asked for cell in row)

    start, headed = _first_row(rows, recognised, find_title=options.skip_rows is None)
    note("title row{s} skipped", start)
    if not headed and not options.header:
        note("no header")
        doubtful = rows[start][0] == "0" and is_numbering(rows[start]) and table.delimiter == "," and len(rows) > 2
        if doubtful and not {"0", "1"} & {cell for row in rows[start + 1 :] for cell in row[:2]}:
            note("the first row is taken as data (if it numbers the columns, say --header)")
        return table.select(slice(start, None))
    names = ["index:ID" if name.lower() == "# index" else name for name in table.row(start)]
    note(f"header on {table.unit} {table.lines[start]}")
    table = replace(table.select(slice(start + 1, None)), names=names)
    again = table.widths == len(names)
    for at, name in enumerate(names[:3]):
        again &= pc.equal(table.column(at), name).to_numpy(zero_copy_only=False)
    note("repeated header{s} skipped", int(again.sum()))
    table = table.select(~again)
    if len(table) and _has_row_names(table, any_names=known is not names_both_ends):
        note("row names without a heading")
        return replace(table, names=["", *names])
    return table


def _first_row(rows: list[list[str]], known: Callable[[Sequence[str]], bool], find_title: bool) -> tuple[int, bool]:
    """Return the first row that is no title, and whether it is a header."""
    usual = Counter(map(len, reversed(rows))).most_common(1)[0][0]
    for at, row in enumerate(rows[: _TITLE_ROWS if find_title else 1]):
        if known(row) and not any(map(is_number, row)):
            below = {cell for other in rows[at + 1 :] if other != row for cell in other[:2]}
            if at == 0 or (sum(len(above) == len(row) for above in rows[:at]) < 2 and not below & {*row}):
                return at, True
    start = 0
    while find_title and start < min(_TITLE_ROWS, len(rows) - 1) and _is_title(rows[start], rows[start + 1 :], usual):
        start += 1
    return start, _is_header(rows[start], rows[start + 1 :])


def _is_title(row: list[str], below: list[list[str]], usual: int) -> bool:
    if len(row) == usual or all(map(is_number, row)) or any(row[0] in other for other in below):
        return False
    if len(row) == 1:
        return " " in row[0] or all(len(other) > 1 for other in below[3:] or below)
    numbered = all(len(other) > 1 and is_number(other[0]) and is_number(other[1]) for other in below[3:] or below[-1:])
    return numbered and not is_number(row[0]) and not _is_header(row, below)


def _is_header(row: list[str], below: list[list[str]]) -> bool:
    if _is_numbered_header(row, below):
        return True
    if len(row) < 2 or any(map(is_number, row)):
        return False
    ids = {cell for other in below for cell in other[:2]}
    if is_row_names(row[0]) or not below:
        return is_row_names(row[0])
    if ids & {*row[:2]}:
        return False
    if len(row) <= max(map(len, below)):
        for at in range(len(row)):
            cells = [other[at] for other in below if at < len(other) and other[at]]
            if cells and all(map(is_number, cells)) and not re.match(r"\d|(na|nan|null|n/a)$", row[at].lower()):
                return True
    if len(below) >= 3 and row[0].islower() and row[1].islower() and all(cell[:1].isupper() for cell in ids):
        return True
    if is_numbering(row):
        return not any(re.fullmatch(r"(?i)[vx]\d+", cell) for cell in ids)
    if pair := numbered_pair(row):
        return not any(spelled(cell).startswith(pair[2]) for cell in ids)
    if two_kinds(row[0], row[1]):
        return True
    return all(len(name) > 1 and is_known(name) for name in row[:2])


def _is_numbered_header(row: list[str], below: list[list[str]]) -> bool:
    """Recognise pandas' ``0,1``, which stands after the heading of an index, or above ids that are no numbers."""
    own = list(dropwhile(is_row_names, row))
    if len(row) > 2 and below and not is_number(row[0]) and all(is_number(other[0]) for other in below):
        own = own if len(own) < len(row) else row[1:]
    if not own or own[0] != "0" or not is_numbering(own):
        return False
    if len(own) < len(row):
        return True
    ids = [[other[at] for other in below if at < len(other)] for at in range(2)]
    return len(row) > 1 and any(cells and not any(map(is_number, cells)) for cells in ids)


def _has_row_names(table: Table, any_names: bool) -> bool:
    """Say whether each row starts with a name that has no heading, as R's write.table leaves it."""
    if (
        not table.delimiter
        or table.width != len(table.names or ()) + 1
        or 2 * (table.widths == table.width).sum() <= len(table)
    ):
        return False
    first = table.column(0)
    if values.distinct(first) < len(table):
        return False
    if table.document.text.count('\n"') >= len(table) and values.all_match(first, r"^\d+$"):
        return True
    if values.is_running(first):
        return len(table) >= 10 or not any(map(is_number, table.row(0)[1:3])) or any_names
    return any_names and len(table) > 1 and table.delimiter != ","
