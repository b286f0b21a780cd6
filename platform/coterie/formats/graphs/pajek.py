"""Pajek networks (.net, .paj) and partitions (.clu)."""

from __future__ import annotations

import re
from collections.abc import Iterator

from coterie._util.text import quoted
from coterie.formats.assembly import Records, weight_of
from coterie.formats.base import Format
from coterie.formats.document import Document
from coterie.graph import Graph

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_ASIDE = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy", "*description")
_LINKS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def read(document: Document) -> Graph:
    """Read a Pajek network. Nodes go by label when all labels are present and distinct, else by number."""
    records, first_mode = _records(document)
    return records.graph(None, by_label=True, closed=True, rows=first_mode)


def vertex_names(document: Document) -> list[str]:
    """Return the ids that ``read`` gives the vertices 1, 2, 3 and so on."""
    return _records(document)[0].names(by_label=True)


def read_clu(document: Document) -> list[str]:
    """Return the cluster of the vertices 1, 2, 3 and so on."""
    clusters, declared = [], None
    for line, words in _lines(document):
        if words[0].lower() == "*vertices":
            declared = _count(document, words, line)
        elif words[0].lower() != "*partition":
            if len(words) > 1 or not words[0].lstrip("-").isdecimal():
                raise document.error(f"expected one cluster number, not {quoted(' '.join(words))}.", line)
            clusters.append(words[0])
    if declared not in (None, len(clusters)):
        raise document.error(f"it declares {declared:,} vertices but lists {len(clusters):,}. Check that it is whole.")
    return clusters


def _records(document: Document) -> tuple[Records, int]:
    """Return the network, and how many of its vertices are the first side if it has two."""
    records, section, aside = Records(document), "", False
    count, first_mode, cell, described = 0, 0, 0, set[str]()
    for line, words in _lines(document):
        if words[0].startswith("*"):
            _require_whole_matrix(document, cell, count, first_mode)
            section, cell = words[0].lower().partition(":")[0], 0
            aside = section in _ASIDE or (aside and section == "*vertices" and bool(records.nodes))
            if aside or section == "*network":
                section = "*aside"
            elif section == "*vertices":
                if records.nodes:
                    raise document.error("a second network begins here. Keep one network in a file.", line)
                count = _count(document, words, line)
                first_mode = _count(document, words[1:], line) if len(words) > 2 else 0
                records.nodes = {str(number): {} for number in range(1, count + 1)}
            elif section not in _LINKS:
                raise document.error(f"{quoted(words[0])} is no section of a Pajek network.", line)
        elif section == "*vertices":
            number = words[0].lstrip("0")
            if number not in records.nodes or number in described:
                raise document.error(f"expected a new vertex number from 1 to {count}, not {quoted(words[0])}.", line)
            described.add(number)
            records.nodes[number] = {"label": words[1]} if words[1:] else {}
        elif section == "*matrix":
            for word in words:
                row, column = divmod(cell, max(1, count - first_mode))
                row, cell = row % max(1, first_mode or count), cell + 1
                if word != "0" and (not document.options.weighted or weight_of(document, word, line)):
                    records.edge(row + 1, first_mode + column + 1, {"weight": word}, not first_mode, line)
        elif section.endswith("list"):
            for other in words[1:]:
                records.edge(words[0].lstrip("-0"), other.lstrip("-0"), {}, section == "*arcslist", line)
        elif section in _LINKS:
            words = words[1:] if words[0].endswith(":") else words
            if len(words) < 2:
                raise document.error("expected two vertex numbers. Check that the file is whole.", line)
            data = {"weight": words[2]} if words[2:] and not words[2][:1].isalpha() and "[" not in words[2] else {}
            records.edge(words[0].lstrip("0") or 0, words[1].lstrip("0") or 0, data, section == "*arcs", line)
        elif not section:
            raise document.error("expected '*Vertices'. If it is not Pajek, name its format (option format).", line)
    _require_whole_matrix(document, cell, count, first_mode)
    return records, first_mode


def _require_whole_matrix(document: Document, cells: int, count: int, first_mode: int) -> None:
    if cells % max(1, (first_mode or count) * (count - first_mode)):
        raise document.error(f"its matrix has {cells:,} cells, which do not fit {count:,} vertices.")


def _lines(document: Document) -> Iterator[tuple[int, list[str]]]:
    for line, content in document.lines():
        if not content.startswith(("%", "#")):
            if content.count('"') % 2:
                raise document.error("a quotation mark is never closed.", line)
            yield line, [inside or bare for inside, bare in _WORD.findall(content)]


def _count(document: Document, words: list[str], line: int) -> int:
    return document.count("".join(words[1:2]), "vertices", line)


PAJEK = Format((".paj", ".pajek"), read, signature=r"(?i)(?:[%#][^\n]*+\s*+)*+\*(vertices|network)\b")
