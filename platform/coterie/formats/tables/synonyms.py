"""A table of synonyms: a spelling, and the one that replaces it. VOSviewer's thesaurus files are such tables."""

from __future__ import annotations

import os
from collections.abc import Callable

from coterie._util.text import quoted
from coterie.columns.names import spelled
from coterie.formats.base import format_of
from coterie.formats.document import Document, Options

_FIRST_HEADINGS = {"label", "from", "old", "variant", "synonym", "term", "spelling", "original", "alias"}


def read_synonyms(path: str | os.PathLike[str]) -> dict[str, str]:
    """Return each spelling, in lower case, with the one that it ends up as. An empty one says to leave it out."""
    document = Document(path, Options())
    cells = format_of(document).table
    if cells is None:
        raise document.error("synonyms must be a table: delimited text, xlsx or Parquet.")
    table = cells(document)
    if table.names is None and len(table) and spelled(table.row(0)[0]) in _FIRST_HEADINGS:
        table = table.select(slice(1, None))
    fix = "Put a tab between the two, or quotes round a cell that holds a comma."
    table.require(table.filled(0) & (table.widths <= 2), "expected a spelling and the one that replaces it", fix)
    if not len(table):
        raise document.error("it holds no synonyms.")
    replaced: dict[str, str] = {}
    for row, (old, new) in enumerate(zip(table.column(0).to_pylist(), table.column(1).to_pylist(), strict=True)):
        if replaced.setdefault(old.casefold(), new) != new:
            raise table.error(row, f"{quoted(old)} has two replacements. Keep one.")
    return {old: _last(old, replaced, document) for old in replaced}


def respelling(document: Document) -> Callable[[str], str] | None:
    """Return what respells a value by the synonyms that the options name, if they name any."""
    if document.options.synonyms is None:
        return None
    synonyms = read_synonyms(document.options.synonyms)
    document.note("synonym{s} read", len(synonyms))
    return lambda value: synonyms.get(value.casefold(), value)


def _last(old: str, replaced: dict[str, str], document: Document) -> str:
    """Follow a replacement that is itself replaced."""
    met, new = {old}, replaced[old]
    while new.casefold() in replaced and replaced[new.casefold()] != new:
        if new.casefold() in met:
            raise document.error(f"the replacements of {quoted(old)} go round in a circle. Remove one.")
        met.add(new.casefold())
        new = replaced[new.casefold()]
    return new
