"""GraphML, with yEd's nested groups and labels."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from coterie.formats.assembly import Records
from coterie.formats.attributes import columns, edge_rows, edge_scores
from coterie.formats.base import Format
from coterie.formats.document import Document
from coterie.formats.graphs import markup
from coterie.formats.graphs.markup import Element, escaped, value_of
from coterie.graph import Graph

# Gephi draws a node by the keys with these names. The id marks those that are a map's, and not attributes.
_LOOK = (("x", "y"), ("size",), ("r", "g", "b"))
_MAP = "coterie_map_"


def read(document: Document) -> Graph:
    """Read GraphML. Nodes go by id, and those inside groups count, as do the groups."""
    root, top = markup.parse(document, "graphml")
    keys: dict[str | None, tuple[str, str]] = {}
    defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
    for key in root.find("key"):
        name = key.attributes.get("attr.name", key.attributes.get("id", ""))
        keys[key.attributes.get("id")] = name, (kind := key.attributes.get("attr.type", "string"))
        for default in key.find("default"):
            for owner, values in defaults.items():
                if key.attributes.get("for", "all") in (owner, "all") and default.text.strip():
                    values[name] = value_of(document, default.text, kind, default.line)

    def fields(element: Element) -> dict[str, Any]:
        found = dict(defaults[element.tag])
        for data in element.find("data"):
            name, kind = keys.get(key := data.attributes.get("key", ""), (key, "string"))
            if key.startswith(_MAP):
                continue
            if not data.children:
                found[name] = data.text if element.tag == "edge" else value_of(document, data.text, kind, data.line)
            elif label := next(data.descendants("NodeLabel"), None):
                found.setdefault("label", label.text.strip())
        return found

    records, declared = Records(document), top.attributes.get("edgedefault")
    for graph in (top, *top.descendants("graph")):
        usual = graph.attributes.get("edgedefault", declared)
        for element in graph.children:
            given = element.attributes
            if element.tag == "node":
                records.node(given.get("id"), fields(element), element.line)
            elif element.tag == "edge":
                arc = None if usual is None else usual == "directed"
                arc = given["directed"] in ("true", "1") if "directed" in given else arc
                data = fields(element) | ({"weight": given["weight"]} if "weight" in given else {})
                records.edge(given.get("source"), given.get("target"), data, arc, element.line)
            elif element.tag == "hyperedge":
                raise document.error("a hyperedge cannot be read. Replace it by edges between pairs.", element.line)
    return records.graph(None if declared is None else declared == "directed")


def write(graph: Graph) -> Iterator[str]:
    """Write GraphML. An attribute that is called as a part of the look, such as ``size``, takes that part's place."""
    names, table = markup.escaped_ids(graph), list(enumerate(columns(graph)))
    yield markup.DECLARATION + '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for at, column in table:
        yield f'  <key id="d{at}" for="node" attr.name="{escaped(column.name)}" attr.type="{column.kind}"/>\n'
    free = [key for group in _LOOK if graph.look and graph.attributes.keys().isdisjoint(group) for key in group]
    for key in free:
        kind = "int" if key in _LOOK[2] else "float"
        yield f'  <key id="{_MAP}{key}" for="node" attr.name="{key}" attr.type="{kind}"/>\n'
    if graph.weighted:
        yield '  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n'
    keys = {name: f"e{at}" for at, name in enumerate(graph.edge_scores)}
    for name, key in keys.items():
        yield f'  <key id="{key}" for="edge" attr.name="{escaped(name)}" attr.type="double"/>\n'
    yield f'  <graph edgedefault="{"directed" if graph.directed else "undirected"}">\n'
    for node, name, look in zip(graph.ids, names, markup.drawn(graph), strict=True):
        data = "".join(f'<data key="d{at}">{escaped(c.values[node])}</data>' for at, c in table if node in c.values)
        data += "".join(f'<data key="{_MAP}{key}">{look[key]}</data>' for key in free)
        yield f'    <node id="{name}">{data}</node>\n'
    for (tail, head, weight), scores in zip(edge_rows(graph, names), edge_scores(graph), strict=True):
        data = "" if weight is None else f'<data key="weight">{weight}</data>'
        data += "".join(f'<data key="{keys[name]}">{score}</data>' for name, score in scores.items())
        ending = f">{data}</edge>" if data else "/>"
        yield f'    <edge source="{tail}" target="{head}"{ending}\n'
    yield "  </graph>\n</graphml>\n"


GRAPHML = Format((".graphml",), read, write, markup.signature("graphml"), draws=True)
