"""GML."""

from __future__ import annotations

import html
import re
from typing import Any

from coterie.errors import InputError
from coterie.graph import Graph

_TOKEN = re.compile(r'"[^"]*"|[\[\]]|#[^\n]*|[^\s\[\]"]+')
Block = list[tuple[str, Any]]


def read_gml(text: str, directed: bool | None, weighted: bool) -> Graph:
    """Read GML. Nodes go by label when all labels are present and distinct, else by id."""
    body = next((value for key, value in _parse(text) if key == "graph" and isinstance(value, list)), None)
    if body is None:
        raise InputError("it has no 'graph [ ... ]' block.")
    nodes = [dict(value) for key, value in body if key == "node"]
    by_label = len({node["label"] for node in nodes if "label" in node}) == len(nodes)
    try:
        names = {node["id"]: node["label" if by_label else "id"] for node in nodes}
        edges = [
            (names[edge["source"]], names[edge["target"]], edge.get("weight", edge.get("value")) if weighted else None)
            for edge in (dict(value) for key, value in body if key == "edge")
        ]
    except KeyError as error:
        raise InputError(f"a node or edge lacks {error}, or names it without declaring it.") from None
    attributes: dict[str, dict[str, Any]] = {}
    for node in nodes:
        for key, value in node.items():
            if key != "id" and isinstance(value, str):
                attributes.setdefault(key, {})[names[node["id"]]] = value
    declared = ("directed", "1") in body
    return Graph.from_edges(
        edges, nodes=names.values(), directed=declared if directed is None else directed, attributes=attributes
    )


def _parse(text: str) -> Block:
    stack: list[Block] = [[]]
    key = None
    for token in _TOKEN.findall(text):
        if token[0] == "#":
            continue
        if token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None:
            key = token
        else:
            value: Any = [] if token == "[" else html.unescape(token.strip('"'))
            stack[-1].append((key, value))
            key = None
            if token == "[":
                stack.append(value)
    if len(stack) > 1:
        raise InputError("it ends inside a '[ ... ]' block. Check that it is whole.")
    return stack[0]
