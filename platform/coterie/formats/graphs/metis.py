"""METIS and Chaco: a line of counts, and then the neighbours of node i on line i."""

from __future__ import annotations

import re

import numpy as np

from coterie.errors import InputError
from coterie.formats.assembly import assemble
from coterie.formats.base import Format
from coterie.formats.document import Document
from coterie.formats.tables.splitting import split
from coterie.graph import Floats, Graph, Ints

_COUNTS = re.compile(r"(?:%[^\n]*+\s*+)*+(\d{1,18})[ \t]+(\d{1,18})(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,3}))?)?[ \t]*\n")


def read(document: Document) -> Graph:
    """Read a graph whose nodes count from 1. The nodes' sizes and weights are not kept."""
    count, tails, heads, weights = _edges(document)
    return assemble(document, [str(number) for number in range(1, count + 1)], tails, heads, weights, arcs=False)


def recognises(document: Document) -> bool:
    """Say whether the counts fit and every edge is listed from both ends, which no edge list does by chance."""
    counts = _COUNTS.match(document.head)
    if not counts:
        return False
    widths = {len(line.split()) for line in document.head[counts.end() :].split("\n")[:-1]}
    if document.suffix == ".graph" and len(widths - {0}) > 1:
        return True
    if not 1 < int(counts[1]) <= document.text.count("\n") <= 2 * int(counts[1]) + 100:
        return False
    notes = list(document.notes)
    try:
        return bool(len(_edges(document)[1]))
    except InputError:
        return False
    finally:
        document.notes[:] = notes


def _edges(document: Document) -> tuple[int, Ints, Ints, Floats | None]:
    table = split(document, delimiter=" ", comments="%")
    counts = _COUNTS.match(" ".join(table.row(0)) + "\n") if len(table) else None
    if counts is None:
        raise document.error("a METIS file starts with the numbers of its nodes and edges.")
    first, body = int(table.lines[0]), table.select(slice(1, None))
    count = document.count(counts[1], "nodes", first)
    sized, node_weights, weighted = (flag == "1" for flag in (counts[3] or "").zfill(3))
    # A blank line is a node without neighbours, but a comment is no node.
    comments = [number for number, line in document.lines() if line[0] == "%" and number > first]
    nodes = body.lines - first - 1 - np.searchsorted(comments, body.lines)
    body.require(nodes < count, f"in METIS, expected {count:,} lines of neighbours and no more")
    rows, places, cells = body.tails(sized + node_weights * int(counts[4] or 1))
    is_node = places % 2 == 0 if weighted else np.ones(len(rows), dtype=bool)
    neighbours = cells.select(is_node)
    tails, values = nodes[rows[is_node]], neighbours.numbers(0) - 1
    valid = (values >= 0) & (values < count) & (values % 1 == 0) & (values != tails)
    neighbours.require(valid, f"in METIS, expected another node from 1 to {count}")
    heads = values.astype(np.int64)
    mirrored = np.array_equal(np.sort(tails * count + heads), np.sort(heads * count + tails))
    if len(tails) != 2 * int(counts[2]) or not mirrored or (weighted and len(cells) != 2 * len(tails)):
        cause = f"in METIS, each of its {int(counts[2]):,} edges must be listed from both ends."
        raise document.error(f"{cause} Check that it is whole, or name another format (option format).", first)
    once = tails < heads
    weights = cells.select(~is_node).weights(0)[once] if weighted and document.options.weighted else None
    return count, tails[once], heads[once], weights


METIS = Format((".metis",), read, recognises=recognises)
