"""XGMML, as Cytoscape writes it."""

from __future__ import annotations

from typing import Any

from coterie.formats.assembly import Records
from coterie.formats.base import Format
from coterie.formats.document import Document
from coterie.formats.graphs import markup
from coterie.graph import Graph

_TRUE = ("1", "true")


def read(document: Document) -> Graph:
    """Read XGMML. Nodes go by id, and those inside groups count."""
    top, _ = markup.parse(document, "graph")

    def fields(element: markup.Element, own: str) -> dict[str, Any]:
        found: dict[str, Any] = {own: element.attributes[own]} if own in element.attributes else {}
        for entry in element.find("att"):
            given = entry.attributes
            if "name" in given and "value" in given:
                found[given["name"]] = markup.value_of(document, given["value"], given.get("type", ""), entry.line)
        return found

    records, declared = Records(document), top.attributes.get("directed")
    for node in top.descendants("node"):
        if not _refers(node):
            records.node(node.attributes.get("id", node.attributes.get("label")), fields(node, "label"), node.line)
    for edge in top.descendants("edge"):
        if not _refers(edge):
            given = edge.attributes
            arc = given["cy:directed"].lower() in _TRUE if "cy:directed" in given else None
            records.edge(given.get("source"), given.get("target"), fields(edge, "weight"), arc, edge.line)
    return records.graph(None if declared is None else declared.lower() in _TRUE)


def _refers(element: markup.Element) -> bool:
    """Say whether an element only points to one that is declared elsewhere."""
    return any(name.endswith(":href") for name in element.attributes)


XGMML = Format((".xgmml",), read, signature=r"(?s)(?><\?.*?\?>\s*|<!--.*?-->\s*|<!DOCTYPE.*?>\s*)*+<(\w+:)?graph[\s>]")
