"""Partitions as community detection tools write them. Each reader returns pairs of a node and a group."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from typing import Any

from coterie._util.text import listed, quoted
from coterie.columns.groups import keys_are_nodes
from coterie.columns.names import find, is_noun
from coterie.columns.values import MISSING
from coterie.formats.document import Document
from coterie.formats.graphs.nodelink import load, name_of
from coterie.formats.graphs.pajek import read_clu, vertex_names
from coterie.formats.tables.table import is_number

Pairs = list[tuple[str, Any]]
Members = list[list[str]]
Network = str | os.PathLike[str] | None

_TREE_ROW = re.compile(r'(\d+)(?::\d+)+\s+\S+\s+"(.*)"((?:\s+\d+)*)')
_NAMED_ROW = re.compile(r"(.+?)\s*:(?:\s+(.*)|)")
_TIGHT_ROW = re.compile(r"(\w+):(?!/)(.*)")


def is_tree(document: Document) -> bool:
    """Recognise Infomap's .tree and .ftree."""
    return bool(re.match(rf"(?:#[^\n]*+\s*+)*+{_TREE_ROW.pattern}", document.head))


def of_tree(document: Document) -> Pairs:
    """Read rows of path, flow, name and id. The groups are the top modules."""
    pairs = []
    for line, content in document.lines():
        if content.startswith("*"):
            break
        if row := _TREE_ROW.fullmatch(content):
            number = row[3].split()[:2][-1:]
            pairs.append((number[0] if number and (document.options.ids == "id" or not row[2]) else row[2], row[1]))
        elif not content.startswith("#"):
            raise document.error(f"expected Infomap's path, flow and name, not {quoted(content)}.", line)
    document.note("Infomap's tree, with the top modules as groups")
    return pairs


def is_clu(document: Document) -> bool:
    """Recognise a partition of Pajek or Infomap, whatever the file is called."""
    pajek = r"(?i)(?:[%#][^\n]*+\s*+)*+(\*partition[^\n]*\s+)?\*vertices\s+\d+\s+(\d+[ \t]*\n\s*){2}[^*]*\Z"
    infomap = re.search(r"(?im)^#\s*(node|state)(_id)?\s+(module|cluster)\b", document.head)
    return document.suffix == ".clu" or bool(infomap or re.match(pajek, document.head))


def of_clu(document: Document, network: Network) -> Pairs:
    """Read Pajek's cluster of each vertex in turn, or Infomap's rows of node, module and flow."""
    rows = [(line, content.split()) for line, content in document.lines() if content[0] not in "#%*"]
    if rows and all(len(words) > 1 for _, words in rows):
        at = 3 if re.search(r"(?im)^#\s*state_id\s+module\s+flow\s+node_id", document.head) else 0
        for line, words in rows:
            if len(words) <= at or not (words[at].isdecimal() and words[1].isdecimal()):
                raise document.error(f"expected a node and its module, not {quoted(' '.join(words))}.", line)
        document.note("Infomap's nodes and modules")
        names = {str(number): name for number, name in enumerate(_vertices(document, network) or (), 1)}
        return [(names.get(words[at], words[at]), words[1]) for _, words in rows]
    clusters = read_clu(document)
    ids = _vertices(document, network) or [str(number) for number in range(1, len(clusters) + 1)]
    if len(ids) != len(clusters):
        other = network or document.path.with_suffix(".net")
        raise document.error(f"it has {len(clusters):,} vertices, but {other} has {len(ids):,}.")
    return list(zip(ids, clusters, strict=True))


def of_lines(document: Document, certain: bool) -> Pairs | None:
    """Read one label a line, which shows itself by lines that repeat. A blank line is a node without a group."""
    lines = [line.strip() for line in document.text.rstrip().split("\n")[document.options.skip_rows or 0 :]]
    lines = [line for line in lines if not re.match(r"[#%](\s|$)", line)]
    if len(lines) == 1 and all(map(str.isdecimal, words := re.split(r"[\s,;]+", lines[0]))):
        lines = words if certain or len({*words}) < len(words) else lines
    filled = [line for line in lines if line]
    single = not any(re.search(r"[\s,;|]", line) for line in filled)
    repeats = len(filled) - len({*filled})
    wordy = not any(re.search(r"[\t,;|]|^\d+ ", line) for line in filled) and 3 * repeats >= len(filled)
    if not filled or not (certain or (repeats and (single or wordy))):
        return None
    labels = [re.sub(r'^"(.*)"$', r"\1", line) for line in lines]
    numbers = all(is_number(label) or re.match(MISSING, label) for label in labels[1:])
    heading = labels[0] == "x" or is_noun(labels[0]) or find(labels[:1], "group") is not None
    heading = (heading or numbers) and not (is_number(labels[0]) or re.match(MISSING, labels[0]))
    if document.options.header or (document.options.header is None and heading and labels[0] not in labels[1:]):
        document.note("header on the first line")
        labels = labels[1:]
    document.note("one label a line, for the nodes 0, 1, 2, ... (--offset 1 counts from 1)")
    return [(str(node), label) for node, label in enumerate(labels)]


def of_named_lines(document: Document, layout: str | None) -> Pairs | None:
    """Read lines such as ``red: Ada, Bram``, or such as ``Ada: red``."""
    lines = [content for _, content in document.lines() if content[0] not in "#%"]
    rows = [row for row in map(_NAMED_ROW.fullmatch, lines) if row and not re.search(r"[\t,;|]", row[1])]
    if len(rows) < len(lines):
        # Without a space after it, a colon may be part of an id such as Person:7. Such prefixes repeat.
        rows = list({row[1]: row for row in map(_TIGHT_ROW.fullmatch, lines) if row}.values())
    if not rows or len(rows) < len(lines) or not any(row[2] for row in rows):
        return None
    cells = split_lists([row[2] or "" for row in rows])
    if layout is None and all(len(found) == 2 for found in cells) and re.search(r"[\t;,]", rows[0][2]):
        titles, groups = (len({found[at] for found in cells}) for at in (0, 1))
        if 2 * groups <= len(cells) and titles > groups:
            return None  # Titles with a colon in them, beside their groups.
    return of_keyed(document, [row[1].strip("\"'") for row in rows], cells, layout)


def split_lists(texts: list[str]) -> Members:
    """Split lists that may stand in brackets, at tabs, semicolons, commas or else spaces."""
    lists = [re.sub(r"^[\[{(](.*)[\]})]$", r"\1", text) for text in texts]
    sign = next((sign for sign in "\t;," if any(sign in text for text in lists)), " ")
    cell = re.compile(rf"""\s*(?:"([^"]*)"|'([^']*)'|([^{sign}]+))""")
    return [[word for parts in cell.findall(text) if (word := "".join(parts).strip())] for text in lists]


def of_keyed(document: Document, keys: Sequence[str], lists: Members, layout: str | None) -> Pairs:
    """Read a list under each key: a node's groups, or a group's members."""
    with document.judging():
        nodes = layout == "table" if layout else keys_are_nodes(keys, [cell for cells in lists for cell in cells])
    document.note("each node with its groups" if nodes else "each group with its members")
    return [(key, cell) if nodes else (cell, key) for key, cells in zip(keys, lists, strict=True) for cell in cells]


def of_json(
    document: Document, layout: str | None, attribute: str | None, node_column: str | int | None
) -> tuple[Pairs, Members] | None:
    """Read python-louvain's mapping, CDlib's communities, lists of members or of labels, or a record for each node.

    Communities without names come as the second result. A graph gives None.
    """
    body = load(document)
    if isinstance(body, dict):
        if any(isinstance(body.get(key), list | dict) for key in ("nodes", "links", "edges", "elements", "graph")):
            return None
        if isinstance(body.get("network"), dict):
            return None
        wrappers = (attribute, "communities", "partition", "membership", "clusters")
        if wrapper := next((key for key in wrappers if isinstance(body.get(key), list | dict)), None):
            body, attribute = body[wrapper], None if wrapper == attribute else attribute
    if body and isinstance(body, list) and all(isinstance(entry, dict) for entry in body):
        return _of_records(document, body, attribute, node_column)
    if (field := attribute or node_column) is not None:
        raise document.error(f"it has no field {quoted(field)}, as it only lists groups. Leave out that option.")
    if isinstance(body, list) and all(isinstance(entry, list) for entry in body):
        return _of_lists(document, [_names(document, entry) for entry in body], layout)
    if isinstance(body, list):
        document.note("one label for each of the nodes 0, 1, 2, ...")
        body = {str(node): label for node, label in enumerate(body)}
    if not isinstance(body, dict) or any(isinstance(value, dict) for value in body.values()):
        raise document.error("expected an object that maps nodes to groups, or lists of members.")
    if not any(isinstance(value, list) for value in body.values()):
        return [(node, name_of(group)) for node, group in body.items()], []
    values = ([] if value is None else value for value in body.values())
    lists = [_names(document, value if isinstance(value, list) else [value]) for value in values]
    return of_keyed(document, list(body), lists, layout), []


def _of_records(
    document: Document, records: list[dict[str, Any]], attribute: str | None, node_column: str | int | None
) -> tuple[Pairs, Members] | None:
    keys = list(dict.fromkeys(key for record in records for key in record))
    if node_column is not None and node_column not in keys:
        raise document.error(f"it has no field {quoted(node_column)}. Its fields are: {listed(keys)}.")
    node = find(keys, "id") if node_column is None else keys.index(node_column)
    group = keys.index(attribute) if attribute in keys else find(keys, "group")
    if node is None or group is None or node == group or attribute not in (None, keys[group]):
        return None
    document.note(f"nodes from {quoted(keys[node])}, groups from {quoted(keys[group])}")
    nodes = _names(document, [record.get(keys[node]) for record in records])
    return [(name, record.get(keys[group])) for name, record in zip(nodes, records, strict=True)], []


def _of_lists(document: Document, rows: Members, layout: str | None) -> tuple[Pairs, Members]:
    """Read lists of members, or the pairs of a node and its group that a mapping's items give."""
    if layout is None and all(len(row) == 2 for row in rows):
        distinct = sorted(len({row[at] for row in rows}) for at in (0, 1))
        keyed = distinct[0] < distinct[1] == len(rows)
    else:
        keyed = layout in ("table", "named")
    if keyed:
        rows = [row for row in rows if row]
        return of_keyed(document, [row[0] for row in rows], [row[1:] for row in rows], layout), []
    document.note("a list of members for each community")
    return [], rows


def _names(document: Document, entries: list[Any]) -> list[str]:
    names = [name for entry in entries if not isinstance(entry, list) and (name := name_of(entry))]
    if len(names) < len(entries):
        raise document.error(f"expected names or numbers, not {quoted(entries)}.")
    return names


def _vertices(document: Document, network: Network) -> list[str] | None:
    beside = document.path.with_suffix(".net")
    if network is None and (beside == document.path or not beside.is_file()):
        return None
    other = Document(network or beside, document.options)
    document.note(f"vertices named as in {quoted(other.path.name)}")
    return vertex_names(other)
