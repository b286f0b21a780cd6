"""XML for GraphML, GEXF and XGMML. Entities are refused, so nothing is fetched and nothing expands."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from coterie._util.text import quoted
from coterie.errors import InputError
from coterie.formats.attributes import text
from coterie.formats.document import Document
from coterie.formats.limits import MAX_DEPTH
from coterie.graph import Graph

_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPES = {ord(character): f"&#{ord(character)};" for character in '&<>"\t\n\r\ufeff'}
_GEPHI_UNIT = 25.0
DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


@dataclass(slots=True)
class Element:
    """An element whose tag has lost its namespace prefix."""

    tag: str
    attributes: dict[str, str]
    line: int
    children: list[Element] = field(default_factory=list)
    chunks: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        """The text directly inside."""
        return "".join(self.chunks)

    def find(self, *tags: str) -> Iterator[Element]:
        """Yield the children with the first tag, or their children with the second, and so on."""
        for child in self.children:
            if child.tag == tags[0]:
                yield from child.find(*tags[1:]) if tags[1:] else (child,)

    def descendants(self, tag: str) -> Iterator[Element]:
        """Yield the elements with ``tag`` at any depth, in the file's order."""
        for child in self.children:
            if child.tag == tag:
                yield child
            if child.children:
                yield from child.descendants(tag)


def signature(root: str) -> str:
    """Return the pattern for the start of an XML file whose root is ``root``."""
    return rf"(?s)(?=<).*?<(\w+:)?{root}[\s>]"


def parse(document: Document, root: str) -> tuple[Element, Element]:
    """Return the root, which must be called ``root``, and its one graph, which may be the root itself."""
    parser, stack = expat.ParserCreate("utf-8"), [Element("", {}, 0)]
    content = document.text.lstrip()
    above = document.text.count("\n", 0, len(document.text) - len(content))

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber + above)
        stack[-1].children.append(element)
        stack.append(element)
        if len(stack) > MAX_DEPTH + 1:
            raise document.too_deep(element.line)

    def refuse(*_: object) -> None:
        cause = "it declares or needs an XML entity, and those are never expanded. Write the text out in full."
        raise document.error(cause, parser.CurrentLineNumber + above)

    def doctype(name: str, system: str | None, public: str | None, has_subset: int) -> None:
        if has_subset:
            refuse()
        # With an outside DTD, expat would drop an unknown entity from an id in silence.
        if found := re.search(r"&(?!#|(?:amp|lt|gt|quot|apos);)\w+;", document.text):
            line = document.text.count("\n", 0, found.start()) + 1
            raise document.error(f"the XML entity {found[0]} is never fetched. Write the text out in full.", line)

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, lambda tag: stack.pop()
    parser.CharacterDataHandler = lambda data: stack[-1].chunks.append(data)
    parser.StartDoctypeDeclHandler, parser.EntityDeclHandler = doctype, refuse
    try:
        parser.Parse(content.encode(), True)
    except expat.ExpatError as error:
        cause = f"the XML is broken ({expat.ErrorString(error.code)}). Check that the file is whole."
        raise document.error(cause, error.lineno + above) from None
    top = stack[0].children[0]
    graphs = [top] if root == "graph" else list(top.find("graph"))
    if top.tag != root or not graphs:
        raise document.error(f"expected <{root}> with a <graph> inside, not <{top.tag}> as it stands.", top.line)
    if len(graphs) > 1:
        raise document.error("a second graph begins here. Keep one graph in a file.", graphs[1].line)
    return top, graphs[0]


def value_of(document: Document, content: str, kind: str, line: int) -> Any:
    """Return ``content`` as the type that the file declares for it."""
    if kind not in ("int", "integer", "long", "short", "byte", "float", "double", "real", "boolean"):
        return content
    if content.strip().lower() in ("", "null", "none", "na"):
        return None
    try:
        if kind == "boolean":
            return {"true": True, "1": True, "false": False, "0": False}[content.strip().lower()]
        return float(content) if kind in ("float", "double", "real") or "." in content else int(content)
    except (KeyError, ValueError):
        raise document.error(f"{quoted(content)} is not of the declared type, {kind}. Correct one.", line) from None


def escaped(value: Any) -> str:
    """Return a value for use as text or inside quotes. A character that XML forbids becomes U+FFFD."""
    return _ILLEGAL.sub("\ufffd", text(value)).translate(_ESCAPES)


def drawn(graph: Graph) -> Iterator[dict[str, float]]:
    """Yield each node's ``x``, ``y``, ``size``, ``r``, ``g`` and ``b`` on Gephi's scale, or nothing without a look."""
    if graph.look is None:
        yield from ({} for _ in graph.ids)
        return
    for (x, y), radius, colour in zip(graph.look.points, graph.look.radii, graph.look.colours, strict=True):
        lengths = {"x": x, "y": y, "size": radius}
        channels = dict(zip("rgb", bytes.fromhex(colour[1:]), strict=True))
        yield {key: round(_GEPHI_UNIT * length, 2) for key, length in lengths.items()} | channels


def escaped_ids(graph: Graph) -> list[str]:
    """Return the ids for use inside quotes, refusing one that would not read back."""
    for node in filter(_ILLEGAL.search, graph.ids):
        raise InputError(f"XML cannot hold the control character in the id {quoted(node)}. Write JSON or GML instead.")
    return [node.translate(_ESCAPES) for node in graph.ids]
