"""GML. networkx refuses repeated edges, repeated labels and UTF-8, and igraph does not say where a file is broken."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from html.entities import name2codepoint
from typing import Any

from coterie._util.text import quoted
from coterie.formats.assembly import Records
from coterie.formats.attributes import columns, edge_rows, edge_scores
from coterie.formats.base import Format
from coterie.formats.document import Document
from coterie.formats.limits import MAX_DEPTH
from coterie.graph import Graph

# Some writers leave quotation marks inside a string as they are. Such a pair opens with no space after it.
_STRING = r'"(?:[^"]++|"(?=[^\s\]#])[^"\n]*+"(?=[^"\n]*+"))*+"'
_TOKEN = re.compile(_STRING + r'|[\[\]\n"]|#[^\n]*|[^\s\[\]"]+')
_ENTITY = re.compile(r"&(?:#(\d{1,7})|#[xX]([0-9a-fA-F]{1,6})|(\w+));")
_KEY = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
Block = list[tuple[str, Any, int]]
"""Entries of key, value and line. A value is a block, or a token that still has its quotes."""


def read(document: Document) -> Graph:
    """Read GML. Nodes go by label when all labels are present and distinct, else by id."""
    graphs = [(value, line) for key, value, line in _parse(document) if key == "graph" and isinstance(value, list)]
    if not graphs:
        raise document.error("it has no 'graph [ ... ]' block. If it is not GML, name its format (option format).")
    if len(graphs) > 1:
        raise document.error("a second graph begins here. Keep one graph in a file.", graphs[1][1])
    records, body = Records(document), graphs[0][0]
    described = [_fields(value) for key, value, _ in body if key == "attribute" and isinstance(value, list)]
    renamed = {entry["key"]: entry for entry in described if "key" in entry and "name" in entry}
    directed, attributes = None, {}
    for key, value, line in body:
        if key == "directed":
            directed = str(value).strip('"').lower() in ("1", "true")
        elif key in ("node", "edge"):
            if not isinstance(value, list):
                raise document.error(f"'{key}' must be followed by a '[ ... ]' block.", line)
            fields = _fields(value)
            if key == "edge":
                records.edge(fields.pop("source", None), fields.pop("target", None), fields, None, line)
            else:
                records.node(fields.pop("id", None), fields, line)
    graph = records.graph(directed, by_label=True, closed=True)
    for key, values in graph.attributes.items():
        entry = renamed.get(key, {"name": key})
        truth = entry.get("type") == "boolean"
        attributes[str(entry["name"])] = {node: bool(value) for node, value in values.items()} if truth else values
    return replace(graph, attributes=attributes)


def write(graph: Graph) -> Iterator[str]:
    """Write GML with the ids as labels. An ``attribute`` block keeps a name or type that GML cannot spell."""
    yield f"graph [\n  directed {int(graph.directed)}\n"
    keyed, taken = [], {"id", "label", *graph.attributes}
    for column in columns(graph):
        key = column.name
        if key in ("id", "label") or not _KEY.fullmatch(key):
            key = "attr_" + re.sub(r"[^A-Za-z0-9]", "_", key)
            while key in taken:
                key += "_"
            taken.add(key)
        if key != column.name or column.kind == "boolean":
            yield f'  attribute [ key "{key}" name {_token(column.name)} type "{column.kind}" ]\n'
        keyed.append((key, column.values))
    for number, node in enumerate(graph.ids):
        rest = "".join(f" {key} {_token(values[node])}" for key, values in keyed if node in values)
        yield f"  node [ id {number} label {_token(node)}{rest} ]\n"
    for (tail, head, weight), scores in zip(edge_rows(graph, range(len(graph))), edge_scores(graph), strict=True):
        numbers = scores if weight is None else {"weight": weight, **scores}
        rest = "".join(f" {name} {_token(number)}" for name, number in numbers.items())
        yield f"  edge [ source {tail} target {head}{rest} ]\n"
    yield "]\n"


def _token(value: Any) -> str:
    if isinstance(value, str):
        return '"' + re.sub(r'[^ -~]|["&]', lambda found: f"&#{ord(found[0])};", value) + '"'
    if isinstance(value, float):
        return re.sub(r"^(-?\d+)E", r"\1.0E", repr(value).upper())
    return str(int(value))


def _parse(document: Document) -> Block:
    stack: list[Block] = [[]]
    opened: list[int] = []
    key, line = None, 1
    for token in _TOKEN.findall(document.text):
        if token == "\n":
            line += 1
        elif token[0] == "#":
            continue
        elif token == '"':
            raise document.error("a quotation mark is never closed. Check that the file is whole.", line)
        elif key is None:
            if token == "]" and opened:
                stack.pop()
                opened.pop()
            elif token[0].isalpha() or token[0] == "_":
                key = token
            else:
                raise document.error(f"expected a key, not {quoted(token)}. Check the quotes and brackets.", line)
        elif token == "]":
            raise document.error(f"the key {quoted(key)} has no value.", line)
        else:
            value: Any = [] if token == "[" else token
            stack[-1].append((key, value, line))
            key = None
            if token == "[":
                stack.append(value)
                opened.append(line)
                if len(opened) > MAX_DEPTH:
                    raise document.too_deep(line)
            elif token[0] == '"':
                line += token.count("\n")
    if opened:
        raise document.error("this '[' is never closed. Check that the file is whole.", opened[-1])
    return stack[0]


def _fields(block: Block) -> dict[str, Any]:
    """Return a block's plain values. A key that repeats gives a list, and ids and labels stay as typed."""
    found: dict[str, list[Any]] = {}
    for key, token, _ in block:
        if isinstance(token, str):
            if token[0] == '"':
                value: Any = _ENTITY.sub(_character, token[1:-1].replace('\\"', '"'))
            else:
                value = token if key in ("id", "label", "source", "target") else _number(token)
            found.setdefault(key, []).append(value)
    return {key: values[0] if len(values) == 1 else values for key, values in found.items()}


def _number(token: str) -> Any:
    for kind in (int, float):
        try:
            return kind(token)
        except ValueError:
            continue
    return token


def _character(found: re.Match[str]) -> str:
    decimal, hexadecimal, name = found.groups()
    if name:
        code = name2codepoint.get(name, -1)
    else:
        code = int(decimal) if decimal else int(hexadecimal, 16)
    return chr(code) if 0 <= code < 0xD800 or 0xE000 <= code < 0x110000 else found[0]


GML = Format((".gml",), read, write, r"(?:(?:#|Creator\b|Version\b)[^\n]*+\s*+)*+graph\s*\[")
