"""Tell a table's header from its titles and data, and find a column by what it holds."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

import pyarrow.compute as pc

from coterie._util.text import did_you_mean, listed, quoted
from coterie.formats.table import Table, is_number

_SPELLINGS = {
    "source": "source src from start head sender follower citing origin parent caller orig von quelle origen",
    "target": "target tgt trg dst dest destination to end tail receiver recipient followed followee following cited "
    "child callee friend neighbor neighbour nach ziel destino cible",
    "weight": "weight weights wt w value strength count frequency freq score capacity gewicht poids peso",
    "time": "time timestamp ts datetime date unixtime epoch t created createdat sentat when day year",
    "direction": "type direction directed",
    "id": "id node vertex name member user",
    "group": "group community cluster class partition membership modularityclass category department faction club "
    "module block groundtruth gt",
}
_ROLES = {role: words.split() for role, words in _SPELLINGS.items()}
_NOUNS = re.compile(
    r"(id|node|vertex|name|user|person|author|actor|paper|page|gene|protein|character|member|account|ego|alter|item|"
    r"label|word|team|player|company|country|city|coauthor|contact|movie|product|customer|url)s?"
)
_FILLER = re.compile(r"(?<=.)(node|vertex|user)?(id|name|label)?$")
_TITLE_ROWS = 20


def spelled(name: str) -> str:
    """Reduce a column's name to its letters and digits, without a unit in brackets.

    >>> spelled(" Weight (kg)"), spelled(":START_ID")
    ('weight', 'startid')
    """
    return re.sub(r"[\W_]", "", re.sub(r"(?<=.)[(\[].*", "", name[:100].lower()))


def find(names: Sequence[str] | None, role: str, taken: Sequence[int | None] = ()) -> int | None:
    """Return the column that plays ``role``. Earlier spellings win, and exact ones over ``source_id`` and its like."""
    exact = [spelled(name) for name in names or ()]
    loose = [_FILLER.sub("", name, count=1) for name in exact]
    inner = [re.sub(r"^(id|node|edge|link)(?=...|to)", "", name) for name in exact]
    for word in _ROLES[role]:
        for spellings in (exact, loose, inner):
            for at, name in enumerate(spellings):
                if name == word and at not in taken:
                    return at
    return None


def names_both_ends(row: Sequence[str]) -> bool:
    """Say whether ``row`` names a source and a target column."""
    return len(row) < 1000 and find(row, "source") is not None and find(row, "target") is not None


def numbered_pair(names: Sequence[str]) -> tuple[int, int, str] | None:
    """Return the columns of a pair such as ``gene_a`` and ``gene_b``, and their common stem."""
    words = [spelled(name) for name in names[:50]]
    for at, word in enumerate(words):
        for one, two in ("12", "ab", "xy"):
            for stem, partner in ((word[:-1], word[:-1] + two), (word[:-3], f"{word[:-3]}{two}id")):
                if len(stem) > 1 and word in (stem + one, f"{stem}{one}id") and partner in words:
                    return at, words.index(partner), stem
    return None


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
        if known(names) and len(names) >= len(rows[0]) and all(map(_is_role, names[:2])):
            return replace(table, names=names)
    given = {options.source_column, options.target_column, options.weight, *columns}
    asked = {name.lower() for name in given if isinstance(name, str) and not name.isdecimal()}

    def recognised(row: Sequence[str]) -> bool:
        return known(row) or any(cell.lower() in asked for cell in row)

    start, headed = _first_row(rows, recognised, find_title=options.skip_rows is None)
    note("title row{s} skipped", start)
    if not headed and not options.header:
        note("no header")
        return table.select(slice(start, None))
    names = table.row(start)
    note(f"header on {table.unit} {table.lines[start]}")
    table = replace(table.select(slice(start + 1, None)), names=names)
    again = table.widths == len(names)
    for at, name in enumerate(names[:3]):
        again &= pc.equal(table.column(at), name).to_numpy(zero_copy_only=False)
    note("repeated header{s} skipped", int(again.sum()))
    return table.select(~again)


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
    if len(row) < 2 or any(map(is_number, row)):
        return False
    ids = {cell for other in below for cell in other[:2]}
    if not row[0] or not below:
        return not row[0]
    if ids & {*row[:2]}:
        return False
    if len(row) <= max(map(len, below)):
        for at in range(len(row)):
            cells = [other[at] for other in below if at < len(other) and other[at]]
            if cells and all(map(is_number, cells)) and not re.match(r"\d|(na|nan|null|n/a)$", row[at].lower()):
                return True
    if len(below) >= 3 and row[0].islower() and row[1].islower() and all(cell[:1].isupper() for cell in ids):
        return True
    if pair := numbered_pair(row):
        return not any(spelled(cell).startswith(pair[2]) for cell in ids)
    return all(len(name) > 1 and _is_role(name) for name in row[:2])


def _is_role(name: str) -> bool:
    noun = _NOUNS.fullmatch(_FILLER.sub("", spelled(name), count=1))
    return bool(noun) or any(find([name], role) is not None for role in _ROLES)
