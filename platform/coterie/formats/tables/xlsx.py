"""Excel workbooks, through openpyxl, which parses them with defusedxml."""

from __future__ import annotations

import io
import warnings
import zipfile
import zlib
from typing import Any

from coterie._util.text import listed, quoted
from coterie.columns.names import names_both_ends
from coterie.errors import InputError
from coterie.formats.attributes import text
from coterie.formats.base import Format
from coterie.formats.document import Document
from coterie.formats.records.lists import write_workbook
from coterie.formats.tables.adjacency import read_table
from coterie.formats.tables.headers import with_header
from coterie.formats.tables.nodetable import id_column, joined, names_an_id, read_nodes
from coterie.formats.tables.table import Table
from coterie.graph import Graph

_EXCEL_DIGITS = 15


def read(document: Document) -> Graph:
    """Read the sheet of edges, with the nodes of a sheet called Nodes or Vertices if there is one."""
    sheets = _sheets(document)
    name = _chosen(document, sheets)
    aside = next((title for title in sheets if title.lower() in ("nodes", "vertices") and title != name), None)
    if aside is None or document.options.nodes is not None:
        return read_table(sheets[name])
    node_rows = with_header(sheets[aside], names_an_id)
    document.note(f"nodes from the sheet {quoted(aside)}")
    graph = read_table(sheets[name], node_rows)
    return graph if document.columns else joined(document, graph, read_nodes(node_rows, id_column(graph)))


def table(document: Document) -> Table:
    """Return the cells of the sheet that is meant."""
    sheets = _sheets(document)
    return sheets[_chosen(document, sheets)]


def first_rows(document: Document, count: int) -> list[list[str]]:
    """Return the top of the sheet that the options name, or of every sheet. An archive of another kind has none."""
    if b"xl/workbook.xml" not in document.data:
        return []
    wanted = (document.options.sheet or "").lower()
    return [
        row for title, sheet in _sheets(document).items() if wanted in ("", title.lower()) for row in sheet.top(count)
    ]


def _chosen(document: Document, sheets: dict[str, Table]) -> str:
    wanted = document.options.sheet
    if wanted is not None:
        found = [title for title in sheets if title.lower() == wanted.lower()]
    else:
        found = [title for title in sheets if title.lower() in ("edges", "links", "edge list")]
        found = found or [title for title in sheets if title.lower() not in ("nodes", "vertices")] or list(sheets)
        found = [title for title in found if any(map(names_both_ends, sheets[title].top(20)))] or found
        found = [title for title in found if sheets[title].width > 1] or found
    if len(found) != 1:
        raise document.error(f"its filled sheets are: {listed(sheets) or 'none'}. Name one with the option sheet.")
    if len(sheets) > 1:
        document.note(f"read the sheet {quoted(found[0])}")
    return found[0]


def _sheets(document: Document) -> dict[str, Table]:
    from openpyxl import load_workbook

    if document.sheets is not None:
        return document.sheets
    try:
        with zipfile.ZipFile(io.BytesIO(document.data)) as archive, warnings.catch_warnings():
            document.require_room(sum(entry.file_size for entry in archive.infolist()), "it unpacks")
            warnings.simplefilter("ignore")  # About styles and extensions, which hold no edges.
            book = load_workbook(io.BytesIO(document.data), read_only=True, data_only=True)
            tables = {sheet.title: _cells(document, sheet) for sheet in book.worksheets}
    except InputError:
        raise
    except (OSError, ValueError, LookupError, TypeError, SyntaxError, zipfile.BadZipFile, zlib.error) as error:
        raise document.error(f"it cannot be read as a workbook ({quoted(error)}). Save it again as .xlsx.") from None
    document.sheets = {title: cells for title, cells in tables.items() if len(cells)}
    return document.sheets


def _cells(document: Document, sheet: Any) -> Table:
    sheet.reset_dimensions()
    rows, numbers, size = [], [], 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        document.require_room(size := size + 8 * (len(values) + 1), "it unpacks")
        if values and number > (document.options.skip_rows or 0):
            rows.append([_text(document, value, number) for value in values])
            numbers.append(number)
    return Table.of_lists(document, rows, numbers, unit="row")


def _text(document: Document, value: Any, row: int) -> str:
    if isinstance(value, float) and value.is_integer():
        if abs(value) >= 10**_EXCEL_DIGITS:
            cause = f"Excel has rounded the number {value:g} to {_EXCEL_DIGITS} digits. Enter such ids as text."
            raise document.error(cause, f"row {row}")
        return str(int(value))
    return "" if value is None else text(value)


XLSX = Format((".xlsx", ".xlsm"), read, write_workbook, signature=r"PK\x03\x04", table=table)
