"""Node-link JSON, as networkx, D3, Cytoscape, graphology, VOSviewer and APOC write it."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from coterie._util.text import quoted
from coterie.formats.assembly import Records
from coterie.formats.attributes import edge_rows, edge_scores, plain
from coterie.formats.base import Format
from coterie.formats.document import Document
from coterie.formats.limits import MAX_DEPTH
from coterie.graph import Graph

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_ID_LIKE = re.compile(r"(attr_)*id")
RENUMBERED = "own_id"
"""Holds a node's id in a file for VOSviewer, where that would misread it."""
_SOURCES, _TARGETS = ("source", "from", "source_id"), ("target", "to", "target_id")


class _Real(float):
    """A number that remembers its spelling, in case it is an id."""

    typed: str

    def __new__(cls, typed: str) -> _Real:
        number = super().__new__(cls, typed)
        number.typed = typed
        return number


def read(document: Document) -> Graph:
    """Read ``nodes`` with ``links`` or ``edges``. Where nodes have no ids, links give their positions."""
    body = load(document)
    body = _of_list(body) if isinstance(body, list) else body
    for wrapper in ("elements", "graph", "network"):
        if isinstance(body, dict) and isinstance(body.get(wrapper), dict) and not {"nodes", "links"} & body.keys():
            body = body | body[wrapper]
    if isinstance(body, dict) and not {"links", "edges"} & body.keys():
        body = _of_neighbours(document, body)
    if not isinstance(body, dict) or not {"links", "edges"} & body.keys():
        raise document.error("expected an object with 'nodes' and with 'links' or 'edges', as in node-link JSON.")
    listed = body.get("nodes", body.get("items", []))
    if isinstance(listed, dict):
        listed = [{**(data if isinstance(data, dict) else {}), "id": key} for key, data in listed.items()]
    nodes = _entries(document, listed, "node")
    links = _entries(document, body.get("links") or body.get("edges") or [], "edge")
    for item in nodes if "items" in body else ():
        for shown in ("weights", "scores", "url") if "attributes" in item else ():
            item.pop(shown, None)  # Coterie has made these of the attributes.
        item.update(item.pop("attributes") if isinstance(item.get("attributes"), dict) else {})
    ends = [_ends(link) for link in links]
    if "items" in body and nodes and all(RENUMBERED in node for node in nodes):
        own = {name_of(node.get("id")): node.pop(RENUMBERED) for node in nodes}
        nodes = [node | {"id": own[name_of(node.get("id"))]} for node in nodes]
        ends = [tuple(own.get(name_of(end), end) for end in pair) for pair in ends]
    if links and all(None in pair for pair in ends) and min(map(len, links)) >= 2:
        raise document.error(
            "it holds records, not edges, as none has a source and a target. Save the fields that you need as CSV, "
            "and name the ends (source_column, target_column)."
        )
    key = next((key for key in ("id", "key", "name") if any(key in node for node in nodes)), None)
    keys = [name_of(node.pop(key, None)) if key else str(at) for at, node in enumerate(nodes)]
    flat = [end for pair in ends for end in pair]
    by_place = all(type(end) is int and 0 <= end < len(keys) for end in flat)
    if key and flat and by_place and not set(keys) & set(map(str, flat)):
        document.note("links name nodes by position")
        ends = [(keys[source], keys[target]) for source, target in ends]
    records = Records(document, ("strength",) if "items" in body else ())
    for at, (name, node) in enumerate(zip(keys, nodes, strict=True), 1):
        data = {k.removeprefix("attr_") if _ID_LIKE.fullmatch(k) else k: _value(value) for k, value in node.items()}
        records.node(name, data, f"node {at}")
    for at, ((source, target), link) in enumerate(zip(ends, links, strict=True), 1):
        records.edge(name_of(source), name_of(target), link, None, f"edge {at}")
    directed = body.get("directed")
    if isinstance(body.get("options"), dict) and body["options"].get("type") in ("directed", "undirected"):
        directed = body["options"]["type"] == "directed"
    if directed not in (None, True, False):
        raise document.error(f"'directed' must be true or false, not {quoted(directed)}.")
    return records.graph(directed)


def write(graph: Graph) -> Iterator[str]:
    """Write node-link JSON with one node or edge a line, as ``networkx.node_link_graph`` reads it."""
    yield f'{{"directed": {json.dumps(graph.directed)}, "multigraph": false, "graph": {{}},\n"nodes": ['
    for at, (node, data) in enumerate(zip(graph.ids, node_data(graph), strict=True)):
        yield f"{',' * bool(at)}\n  {json.dumps({'id': node, **data}, default=str)}"
    yield '\n],\n"edges": ['
    rows = zip(edge_rows(graph, [json.dumps(node) for node in graph.ids]), edge_scores(graph), strict=True)
    for at, ((tail, head, weight), scores) in enumerate(rows):
        ending = "" if weight is None else f', "weight": {weight}'
        ending += "".join(f", {json.dumps(name)}: {score}" for name, score in scores.items()) + "}"
        yield f'{"," * bool(at)}\n  {{"source": {tail}, "target": {head}{ending}'
    yield "\n]}\n"


def node_data(graph: Graph) -> Iterator[dict[str, Any]]:
    """Yield each node's attributes as JSON can hold them, beside an ``id``."""
    keyed = [(f"attr_{name}" if _ID_LIKE.fullmatch(name) else name, of) for name, of in graph.attributes.items()]
    for node in graph.ids:
        yield {name: value for name, values in keyed if (value := _finite(plain(values.get(node)))) is not None}


def load(document: Document) -> Any:
    """Parse JSON within the limit on nesting. A file with a value on each line gives the list of them."""
    codes = np.frombuffer(_STRING.sub("", document.text).encode(), dtype=np.uint8) | 0x20  # Folds [ ] onto { }.
    brackets = codes[(codes == ord("{")) | (codes == ord("}"))]
    if np.cumsum(np.where(brackets == ord("{"), np.int8(1), np.int8(-1))).max(initial=0) > MAX_DEPTH:
        raise document.too_deep()
    try:
        if re.match(r"\s*\{[^\n]*\}[ \t]*\n\s*\{", document.text):
            return json.loads("[" + re.sub(r"\}(?=[ \t]*\n\s*\{)", "},", document.text) + "]", parse_float=_Real)
        return json.loads(document.text, parse_float=_Real)
    except json.JSONDecodeError as error:
        raise document.error(f"the JSON is broken ({error.msg}). Check that it is whole.", error.lineno) from None
    except ValueError:
        raise document.error("a number has thousands of digits. Put it in quotes.") from None


def _of_list(entries: list[Any]) -> dict[str, Any]:
    """Sort a list of edges, or APOC's list of nodes and relationships."""
    if not all(isinstance(entry, dict) and entry.get("type") in ("node", "relationship") for entry in entries):
        return {"links": entries}
    body: dict[str, Any] = {"nodes": [], "links": []}
    for entry in entries:
        own = entry["properties"] if isinstance(entry.get("properties"), dict) else {}
        if entry["type"] == "node":
            body["nodes"].append({**own, "id": entry.get("id"), "labels": entry.get("labels")})
        else:
            body["links"].append({**own, "source": entry.get("start"), "target": entry.get("end")})
    return body


def _of_neighbours(document: Document, body: dict[str, Any]) -> dict[str, Any]:
    """Give links to networkx's adjacency data, and to an object that maps each node to its neighbours."""
    if isinstance(lists := body.get("adjacency"), list):
        nodes = _entries(document, body.get("nodes"), "node")
        if len(lists) != len(nodes):
            raise document.error(f"it has {len(nodes):,} nodes but {len(lists):,} lists of neighbours.")
        rows = [(node.get("id"), _entries(document, found, "node")) for node, found in zip(nodes, lists, strict=True)]
    elif body and all(isinstance(found, list | dict) for found in body.values()):
        if not all(name_of(other) in body for found in body.values() for other in found):
            return body
        rows = [(node, _neighbours(found)) for node, found in body.items()]
        body = {"nodes": list(body)}
    else:
        return body
    return body | {"links": [{**link, "source": node, "target": link.get("id")} for node, of in rows for link in of]}


def _neighbours(found: Any) -> list[dict[str, Any]]:
    if isinstance(found, list):
        return [{"id": other} for other in found]
    return [{**(data if isinstance(data, dict) else {"weight": data}), "id": other} for other, data in found.items()]


def _ends(link: dict[str, Any]) -> tuple[Any, ...]:
    return tuple(next((link.pop(key) for key in keys if key in link), None) for keys in (_SOURCES, _TARGETS))


def _entries(document: Document, entries: Any, kind: str) -> list[dict[str, Any]]:
    if not isinstance(entries, list):
        raise document.error(f"the {kind}s must be a list, not {quoted(entries)}.")
    found = []
    for at, entry in enumerate(entries, 1):
        if isinstance(entry, dict):
            found.append(_unwrapped(entry, kind))
        elif kind == "node":
            found.append({"id": entry})
        elif isinstance(entry, list) and len(entry) in (2, 3):
            found.append(dict(zip(("source", "target", "weight"), entry, strict=False)))
        else:
            raise document.error(f"expected a source and a target, not {quoted(entry)}.", f"edge {at}")
    return found


def _unwrapped(entry: dict[str, Any], kind: str) -> dict[str, Any]:
    """Bring out the fields that Cytoscape, graphology and others keep under ``data`` or ``attributes``."""
    inner = entry.get("data", entry.get("attributes"))
    if not isinstance(inner, dict):
        return entry
    if kind == "node":
        return entry if "id" in entry else inner | {key: entry[key] for key in ("key", "name") if key in entry}
    if entry.keys().isdisjoint(_SOURCES):
        return entry | inner
    return {key: value for key, value in inner.items() if key not in _SOURCES + _TARGETS} | entry


def name_of(value: Any) -> str | None:
    """Return an id as it was typed."""
    if isinstance(value, dict):
        return name_of(value.get("id", value.get("name")))
    if value is None or isinstance(value, str):
        return value
    return value.typed if isinstance(value, _Real) else json.dumps(value)


def _value(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _value(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_value(item) for item in value]
    return float(value) if isinstance(value, _Real) else value


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [*map(_finite, value)]
    return None if isinstance(value, float) and not math.isfinite(value) else value


JSON = Format((".json", ".cyjs"), read, write, r'(\[\s*)?\{\s*"[^"\n]*"\s*:')
