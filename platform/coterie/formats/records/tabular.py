"""Records as the rows of a table, in text or in a workbook."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from coterie.columns.lists import find_separator, items_of, separator_called
from coterie.columns.names import names_both_ends, spelled
from coterie.formats.document import Document
from coterie.formats.records import fields
from coterie.formats.records.fields import Dialect
from coterie.formats.records.works import Work, works_of
from coterie.formats.tables import parquet, xlsx
from coterie.formats.tables.headers import with_header
from coterie.formats.tables.nodetable import attributes_of
from coterie.formats.tables.splitting import split
from coterie.formats.tables.table import Table

_TITLE_ROWS = 4
"""So many rows may stand above a header."""
_FEWEST_COLUMNS = 6
"""A narrower table with a title, an author and a year may well link each paper to one author."""


def cells(document: Document) -> Table:
    """Return the rows, whichever kind of file holds them."""
    if document.data.startswith(b"PK\x03\x04"):
        return xlsx.table(document)
    if document.data.startswith(b"PAR1"):
        return parquet.table(document)
    if document.head.startswith("PT\t") and document.options.delimiter is None:
        return _without_quoting(document)
    # A title may start with the sign of a comment.
    return split(document, delimiter=_header_delimiter(document), comments="none")


def has_header(is_header: Callable[[Sequence[str]], bool]) -> Callable[[Document], bool]:
    """Return the test for a table of records. One whose ends the user has named is a table of edges."""

    def recognises(document: Document) -> bool:
        return not document.options.names_columns and any(map(is_header, _top_rows(document)))

    return recognises


def is_wos(row: Sequence[str]) -> bool:
    """Recognise the header of Web of Science, in tags or in words."""
    return _has(row, "pt", "au", "ti") or _has(row, "articletitle", "publicationtype", "authorfullnames")


def is_scopus(row: Sequence[str]) -> bool:
    """Recognise the header of Scopus, whichever fields were chosen."""
    own = _has(row, "eid") or "Author(s) ID" in row or _has(row, "sourcetitle", "citedby", "year")
    return own and (_has(row, "title") or _has(row, "titles") or _has(row, "authors"))


def is_openalex(row: Sequence[str]) -> bool:
    """Recognise the header of OpenAlex, with the names of its API or of its web site."""
    own = _has(row, "authorshipsauthordisplayname") or _has(row, "id", "referencedworks")
    return own or _has(row, "id", "displayname", "publicationyear") or _has(row, "workid", "title", "author")


def is_lens(row: Sequence[str]) -> bool:
    """Recognise the header of Lens's scholarly works."""
    return _has(row, "lensid", "title") and not _has(row, "jurisdiction")


def holds_papers(document: Document) -> bool:
    """Recognise any other table of papers. Asking for a network says that it is one."""
    options = document.options
    if options.names_columns or options.wants_sides:
        return False
    for row in _top_rows(document):
        found = {field for field, names in fields.PAPERS.among(list(row)).items() if names}
        if options.network is not None and found & {"authors", "keywords", "references"}:
            return True
        is_graph = names_both_ends(row) or _has(row, "id", "label")
        if len(row) >= _FEWEST_COLUMNS and {"title", "authors"} <= found and found & {"year", "doi"} and not is_graph:
            return True
    return False


def table_works(document: Document, dialect: Dialect) -> Iterator[Work]:
    """Yield the work of each row. A table of no known database keeps its other columns as attributes."""

    def is_header(row: Sequence[str]) -> bool:
        return sum(map(bool, dialect.among(list(row)).values())) >= min(2, len(row))

    table = with_header(cells(document), is_header)
    headings = list(table.names or ())
    if not headings:
        raise document.error(f"it has no header that names the fields of {dialect.title}. Check the option format.")
    fix = "Put quotes round a cell that holds the delimiter, or export the records again."
    table.require(table.widths <= len(headings), f"expected at most the header's {len(headings)} cells", fix)
    if (
        table.delimiter
        and len(table)
        and not table.reaches(len(headings) - 1)[-1]
        and table.reaches(len(headings) - 1)[0]
    ):
        raise table.error(len(table) - 1, "the last record is cut short. Check that the file is whole.")
    used = [name for names in dialect.among(headings).values() for name in names]
    columns = [table.column(headings.index(name)).to_pylist() for name in used]
    records = (dict(zip(used, row, strict=True)) for row in zip(*columns, strict=True))
    works = works_of(records, dialect, _separator(table, dialect))
    found = list(_with_others(works, table, used) if dialect is fields.PAPERS else works)
    if dialect is fields.PAPERS and _use_commas(found):
        for work in found:
            work.keywords = [term for cell in work.keywords for term in items_of(cell, ",")]
    # Such as a spreadsheet's row of totals.
    kept = [work for work in found if work.title or work.doi or work.year or work.references]
    document.note("row{s} without title, year or DOI skipped", len(found) - len(kept) if kept else 0)
    return iter(kept or found)


def _use_commas(works: Sequence[Work]) -> bool:
    """Say whether keywords are mostly parted by commas, whatever parts the authors."""
    with_commas = sum(len(work.keywords) == 1 and "," in work.keywords[0] for work in works)
    return with_commas > sum(len(work.keywords) > 1 for work in works)


def _with_others(works: Iterator[Work], table: Table, used: Sequence[str]) -> Iterator[Work]:
    others = [at for at, name in enumerate(table.names or ()) if name not in used]
    attributes = attributes_of(table, [str(row) for row in range(len(table))], others)
    for row, work in enumerate(works):
        work.others = {name: values[str(row)] for name, values in attributes.items() if str(row) in values}
        yield work


def _separator(table: Table, dialect: Dialect) -> str | None:
    document, headings = table.document, list(table.names or ())
    if document.options.split is not None:
        document.used.add("split")
        return separator_called(document.options.split)
    if dialect is not fields.PAPERS:
        return None
    authors = [table.column(headings.index(name)) for name in dialect.among(headings)["authors"]]
    return "|" if find_separator(authors[:1])[0] == "|" else None


def _has(row: Sequence[str], *names: str) -> bool:
    return len(row) < 1000 and {*names} <= {*map(spelled, row)}


def _header_delimiter(document: Document) -> str | None:
    """The header tells the delimiter better than the rows, which are full of commas and semicolons."""
    lines = document.head.split("\n")[: _TITLE_ROWS + 1]
    header = next((line for line in lines if re.search(r"(?i)title|author|display_name|\bTI\b", line)), "")
    return max("\t,;", key=header.count) if header else None


def _top_rows(document: Document) -> list[list[str]]:
    if document.data.startswith(b"PK\x03\x04"):
        return xlsx.first_rows(document, _TITLE_ROWS + 1)
    delimiter = None if document.head.startswith(("{", "[", "<")) else _header_delimiter(document)
    lines = document.head.split("\n")[: _TITLE_ROWS + 1] if delimiter else []
    return [[cell.strip('" ') for cell in line.split(delimiter)] for line in lines]


def _without_quoting(document: Document) -> Table:
    """Web of Science never quotes a cell, so one may start with a quotation mark. A spreadsheet that saves it does."""
    numbered = [(number, line.split("\t")) for number, line in enumerate(document.text.split("\n"), 1)]
    rows = [[_unquoted(cell) for cell in row] for _, row in numbered]
    return replace(Table.of_lists(document, rows, [number for number, _ in numbered]), delimiter="\t")


def _unquoted(cell: str) -> str:
    is_quoted = cell.startswith('"') and re.fullmatch(r'"(?:[^"]++|"")*+"', cell)
    return cell[1:-1].replace('""', '"') if is_quoted else cell
