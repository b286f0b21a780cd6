"""Show a value as a small table in a notebook."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice

ROWS = 10
_CELL = 80


def html_table(caption: str, columns: Sequence[str], rows: Iterable[Sequence[object]], total: int) -> str:
    """Return the first of ``total`` rows as HTML, in which all text stays text."""

    def line(cells: Iterable[object], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(_text(cell))}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(line(row, "td") for row in islice(rows, ROWS))
    rest = f"<p>... and {total - ROWS:,} more</p>" if total > ROWS else ""
    title = escape(caption.removeprefix("<").removesuffix(">"))
    return f"<div><p>{title}</p><table><thead>{line(columns, 'th')}</thead><tbody>{body}</tbody></table>{rest}</div>"


def _text(cell: object) -> str:
    text = "" if cell is None else str(cell)
    if isinstance(cell, float) and abs(cell) < 100:
        text = f"{cell:.3g}"
    return text if len(text) <= _CELL else text[:_CELL] + "..."
