"""GEXF, in any version and under any namespace."""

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

_NAMESPACE = "http://www.gexf.net/1.2draft"
_VIZ = '<viz:color r="{r}" g="{g}" b="{b}"/><viz:position x="{x}" y="{y}" z="0.0"/><viz:size value="{size}"/>'


def read(document: Document) -> Graph:
    """Read GEXF. Nodes go by id. Of an attribute that changes over time, the last value is kept."""
    _, top = markup.parse(document, "gexf")
    keys: dict[tuple[str, str], tuple[str, str]] = {}
    defaults: dict[str, dict[str, Any]] = {}
    for group in top.find("attributes"):
        owner = group.attributes.get("class", "node")
        for attribute in group.find("attribute"):
            key, kind = attribute.attributes.get("id", ""), attribute.attributes.get("type", "string")
            keys[owner, key] = (name := attribute.attributes.get("title", key)), kind
            for default in attribute.find("default"):
                defaults.setdefault(owner, {})[name] = value_of(document, default.text, kind, default.line)

    def fields(element: Element, own: str) -> dict[str, Any]:
        found = dict(defaults.get(element.tag, {}))
        if own in element.attributes:
            found[own] = element.attributes[own]
        for entry in element.find("attvalues", "attvalue"):
            key = entry.attributes.get("for", entry.attributes.get("id", ""))
            name, kind = keys.get((element.tag, key), (key, "string"))
            found[name] = value_of(document, entry.attributes.get("value", ""), kind, entry.line)
        return found

    records, declared = Records(document), top.attributes.get("defaultedgetype")
    if top.attributes.get("mode") == "dynamic":
        document.note("times ignored")
    for node in top.descendants("node"):
        records.node(node.attributes.get("id"), fields(node, "label"), node.line)
    for edge in top.descendants("edge"):
        given = edge.attributes
        arc = given["type"] == "directed" if "type" in given else None
        records.edge(given.get("source"), given.get("target"), fields(edge, "weight"), arc, edge.line)
    return records.graph(None if declared is None else declared == "directed")


def write(graph: Graph) -> Iterator[str]:
    """Write GEXF 1.2, which both Gephi and networkx read."""
    names, labels = markup.escaped_ids(graph), graph.attributes.get("label", {})
    table = list(enumerate(column for column in columns(graph) if column.name != "label"))
    viz = f' xmlns:viz="{_NAMESPACE}/viz"' if graph.look else ""
    yield markup.DECLARATION + f'<gexf xmlns="{_NAMESPACE}"{viz} version="1.2">\n'
    yield f'  <graph mode="static" defaultedgetype="{"directed" if graph.directed else "undirected"}">\n'
    yield '    <attributes class="node" mode="static">\n'
    for at, column in table:
        yield f'      <attribute id="{at}" title="{escaped(column.name)}" type="{column.kind}"/>\n'
    if keys := {name: f"e{at}" for at, name in enumerate(graph.edge_scores)}:
        yield '    </attributes>\n    <attributes class="edge" mode="static">\n'
        for name, key in keys.items():
            yield f'      <attribute id="{key}" title="{escaped(name)}" type="double"/>\n'
    yield "    </attributes>\n    <nodes>\n"
    for node, name, look in zip(graph.ids, names, markup.drawn(graph), strict=True):
        data = "".join(
            f'<attvalue for="{at}" value="{escaped(c.values[node])}"/>' for at, c in table if node in c.values
        )
        data = (data and f"<attvalues>{data}</attvalues>") + (_VIZ.format(**look) if look else "")
        ending = f">{data}</node>" if data else "/>"
        yield f'      <node id="{name}" label="{escaped(labels.get(node, node))}"{ending}\n'
    yield "    </nodes>\n    <edges>\n"
    rows = zip(edge_rows(graph, names), edge_scores(graph), strict=True)
    for number, ((tail, head, weight), scores) in enumerate(rows):
        data = "".join(f'<attvalue for="{keys[name]}" value="{score}"/>' for name, score in scores.items())
        ending = "" if weight is None else f' weight="{weight}"'
        ending += f"><attvalues>{data}</attvalues></edge>" if data else "/>"
        yield f'      <edge id="{number}" source="{tail}" target="{head}"{ending}\n'
    yield "    </edges>\n  </graph>\n</gexf>\n"


GEXF = Format((".gexf",), read, write, markup.signature("gexf"), draws=True)
