"""UCINET's DL language. igraph reads three of its layouts, and none with two modes or several matrices."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from coterie._util.text import quoted
from coterie.columns.sides import OF_MATRIX, apart
from coterie.formats.assembly import assemble, numbered_sides, weight_of
from coterie.formats.base import Format
from coterie.formats.document import Document
from coterie.graph import Graph

_WORD = re.compile(r""""([^"\n]*)"|'([^'\n]*)'(?![^\s,])|([^\s,]+)""")
_LABELS = re.compile(r"(?i)\b(?:(row|col|column|matrix|level)\s+)?labels?\s*(?:(embedded)\b\s*:?|:|=\s*(embedded))")
_SETTING = re.compile(r"(?i)\b(n|nr|nc|nm|format|diagonal)\b\s*[=\s]\s*(\w+)")
_LATE_SETTING = re.compile(r"(?im)\b(?:n|nr|nc|nm|format|diagonal)\s*=\s*\w+|^\s*(?:format|diagonal)\s+\w+")
_SHORT = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf", "edgelist": "edgelist1", "nodelist": "nodelist1"}
_SHORT |= {"el1": "edgelist1", "el2": "edgelist2", "nl1": "nodelist1", "nl2": "nodelist2"}
Entry = tuple[int, int, str | None, int]
"""A row, a column, the value if one is given, and the line."""
Lines = list[tuple[int, list[str]]]


@dataclass
class _Axis:
    """The rows or the columns. Embedded labels are numbered as they appear, whatever their case."""

    document: Document
    size: int | None
    labels: list[str]
    embedded: bool

    def __post_init__(self) -> None:
        self._exact = {label: at for at, label in enumerate(self.labels)}
        self._folded = {label.casefold(): at for at, label in enumerate(self.labels)}
        if self.labels and len(self.labels) != (self.size or len(self.labels)):
            raise self.document.error(f"it declares {self.size:,} nodes but has {len(self.labels):,} labels.")
        self.size = self.size or len(self.labels) or None

    def place(self, word: str, line: int) -> int:
        if not self.embedded and word.isdecimal() and len(word) < 19 and 1 <= int(word) <= (self.size or 0):
            return int(word) - 1
        if (known := self._known(word)) is not None:
            return known
        if not word or not self.embedded or len(self.labels) == self.size:
            raise self.document.error(f"{quoted(word)} is none of the {self.size or 0:,} declared nodes.", line)
        self._exact[word] = self._folded[word.casefold()] = len(self.labels)
        self.labels.append(word)
        return len(self.labels) - 1

    def places_of(self, above: list[str]) -> list[int] | None:
        """Return the row of each column's label, or None if no row has any of them.

        A label that no row has may be shortened, so it goes with the row in its own place.
        """
        known = [self._known(label) for label in above]
        if {*known} == {None}:
            return None
        places = [at if row is None else row for at, row in enumerate(known)]
        if len({*places}) < len(places) or (None in known and places != sorted(places)):
            fix = "Give both the same labels, or say --two-mode if they are two kinds of node."
            raise self.document.error(f"the labels of its rows and columns agree only in part. {fix}")
        return places

    def _known(self, label: str) -> int | None:
        return self._exact.get(label, self._folded.get(label.casefold()))

    def ids(self) -> list[str]:
        if self.embedded:
            unnamed = self.size - len(self.labels) if self.size else 0
            self.document.note("declared node{s} without a name left out", unnamed)
            return self.labels
        if self.labels and all(self.labels) and len(self._exact) == len(self.labels):
            if self.document.options.ids != "id":
                return self.labels
        elif self.labels:
            self.document.note("nodes named by number, as labels are missing or repeated")
        return [str(number) for number in range(1, (self.size or 0) + 1)]


def read(document: Document) -> Graph:
    """Read a full or half matrix, an edge list or a node list, of one mode or two. Several matrices add up."""
    start = re.search(r"(?i)\bdata[ \t]*:", document.text) or re.search(r"(?im)^[ \t]*data[ \t]*$", document.text)
    if start is None:
        raise document.error("a UCINET DL file needs 'DATA:' before its ties. Check that it is whole.")
    settings, labels, embedded = _header(document.text[: start.start()])
    layout = settings.get("format", "fullmatrix")
    layout = _SHORT.get(layout, layout)
    sizes = [settings.get(key, settings.get("n")) for key in ("nr", "nc")]
    height, width = (None if size is None else document.count(size, "nodes") for size in sizes)
    two_mode = layout.endswith("2") or height != width or document.options.wants_sides
    if "n" not in settings and labels.get("row") and labels.get("col"):
        two_mode = two_mode or {*labels["row"]} != {*labels["col"]}
    rows = _Axis(document, height, list(labels.get("row") or labels.get("col", []) * (not two_mode)), "row" in embedded)
    columns = _Axis(document, width, list(labels.get("col", [])), "col" in embedded)
    first = document.text.count("\n", 0, start.end()) + 1
    lines = [(at, _words(line)) for at, line in document.lines() if at > first and line not in ("!", "|")]
    lines.insert(0, (first, _words(document.text[start.end() :].partition("\n")[0])))
    lines = [(at, words) for at, words in lines if words]
    if layout in ("fullmatrix", "upperhalf", "lowerhalf"):
        entries = list(_matrix(document, lines, layout, settings, rows, columns))
        if not two_mode and rows.labels and columns.labels and rows.labels != columns.labels:
            places = rows.places_of(columns.labels)
            two_mode = places is None
            entries = [(row, places[at] if places else at, value, line) for row, at, value, line in entries]
        rows = rows if two_mode or rows.labels else columns
    elif layout in ("edgelist1", "edgelist2", "nodelist1", "nodelist2", "nodelist1b"):
        entries = list(_lists(document, lines, layout, rows, columns if two_mode else rows))
    else:
        raise document.error(f"the DL format {quoted(layout)} is not read. Export it as a full matrix or an edge list.")
    if settings.get("nm", "1") != "1":
        document.note(f"its {settings['nm']} matrices are added up")
    return _graph(document, entries, rows, columns if two_mode else None)


def _graph(document: Document, entries: list[Entry], rows: _Axis, columns: _Axis | None) -> Graph:
    entries = [entry for entry in entries if not re.fullmatch(r"(?i)-?[0.]+|na|1\.?0*e\+?0?38", entry[2] or "1")]
    weights = None
    if document.options.weighted:
        weights = [weight_of(document, value or 1, line) for _, _, value, line in entries]
        weights = None if {*weights} <= {1} else weights
    ids, side_of, shift = rows.ids(), None, 0
    if columns is not None:
        named, shift = rows.labels or columns.labels, len(ids)
        side_of = apart(ids, columns.ids(), OF_MATRIX) if named else numbered_sides(document, shift, columns.size or 0)
        ids = list(side_of)
    tails, heads = [entry[0] for entry in entries], [entry[1] + shift for entry in entries]
    return assemble(document, ids, tails, heads, weights, side_of=side_of)


def _header(text: str) -> tuple[dict[str, str], dict[str, list[str]], set[str]]:
    """Return the settings, the labels of rows and columns, and which of the two have theirs among the data."""
    found = list(_LABELS.finditer(text))
    labels, embedded = dict[str, list[str]](), set[str]()
    plain = text[: found[0].start()] if found else text
    for at, section in enumerate(found):
        content = text[section.end() : found[at + 1].start() if at + 1 < len(found) else None]
        axes = ["row", "col"] if not section[1] else [section[1][:3].lower()]
        if section[2] or section[3]:
            embedded.update(axes)
            plain += f" {content}"
        else:
            plain += " " + " ".join(_LATE_SETTING.findall(content))
            labels |= dict.fromkeys(axes, _words(_LATE_SETTING.sub("", content)))
    return {key.lower(): value.lower() for key, value in _SETTING.findall(plain)}, labels, embedded


def _words(text: str) -> list[str]:
    return ["".join(parts).strip() for parts in _WORD.findall(text)]


def _matrix(
    document: Document, lines: Lines, layout: str, settings: dict[str, str], rows: _Axis, columns: _Axis
) -> Iterator[Entry]:
    if not rows.size or not columns.size:
        raise document.error("a DL matrix needs its size, as in 'DL N=5'.")
    words = ((word, line) for line, found in lines for word in found)

    def take() -> tuple[str, int]:
        for word in words:
            return word
        raise document.error(f"it ends before its {rows.size:,} rows do. Check that it is whole.")

    diagonal = not settings.get("diagonal", "").startswith(("a", "n"))
    for _ in range(document.count(settings.get("nm", "1"), "matrices")):
        above = [columns.place(*take()) if columns.embedded else at for at in range(columns.size)]
        for at in range(rows.size):
            row = rows.place(*take()) if rows.embedded else at
            span = {"upperhalf": range(at, columns.size), "lowerhalf": range(min(at + 1, columns.size))}
            for column in span.get(layout, range(columns.size)):
                if (diagonal or column != at) and (cell := take())[0] != "0":
                    yield row, above[column], *cell
    for word, line in words:
        raise document.error(f"{quoted(word)} follows the last row. Check N, NM and the labels.", line)


def _lists(document: Document, lines: Lines, layout: str, rows: _Axis, columns: _Axis) -> Iterator[Entry]:
    for at, (line, words) in enumerate(lines):
        row = rows.place(str(at + 1) if layout == "nodelist1b" else words[0], line)
        if layout.startswith("nodelist"):
            yield from ((row, columns.place(word, line), None, line) for word in words[1:])
        elif len(words) > 3:
            cause = "expected two nodes and perhaps a value. Put quotes round a label that holds spaces."
            raise document.error(cause, line)
        elif len(words) > 1:
            yield row, columns.place(words[1], line), "".join(words[2:]) or None, line


DL = Format((".dl",), read, signature=r"(?i)dl[\s,]+((n|nr|nc|nm)\s*[=\s]\s*\d|format\s*=?\s*(full|edge|node|up|low))")
