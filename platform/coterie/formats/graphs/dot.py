"""Graphviz's DOT language. igraph only writes it, and networkx needs Graphviz itself or a slow parser."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from coterie._util.text import quoted
from coterie.errors import InputError
from coterie.formats.assembly import Records
from coterie.formats.attributes import typed
from coterie.formats.base import Format
from coterie.formats.document import Document
from coterie.formats.limits import MAX_DEPTH, NODE_BYTES
from coterie.graph import Graph

_BLANK = r"(?:\s++|//[^\n]*+|\#[^\n]*+|/\*.*?\*/)*+"
_TOKEN = re.compile(
    rf"""{_BLANK}(?:(?P<string>"(?:[^"\\]++|\\.)*+")|(?P<sign>--|->|[{{}}\[\];,=:+<])
    |(?P<word>(?:(?<![\w.])-(?=[\d.]))?[\w.\x80-\U0010ffff]++)|(?P<end>\Z)|(?P<odd>.))""",
    re.DOTALL | re.VERBOSE,
)
_ANGLE = re.compile("[<>]")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
Fields = dict[str, str]


class _Token(NamedTuple):
    kind: str
    """``id``, ``end``, a keyword or a sign."""
    text: str
    line: int


def read(document: Document) -> Graph:
    """Read a graph or digraph, with its subgraphs. Nodes go by their names."""
    return _Parser(document).graph()


def _tokens(document: Document) -> Iterator[_Token]:
    text, at, line = document.text, 0, 1
    while found := _TOKEN.match(text, at):
        kind = found.lastgroup or "odd"
        word, end = found[kind], found.end()
        line += text.count("\n", at, found.start(kind))
        if word == "<":
            depth = 1
            while depth and (angle := _ANGLE.search(text, end)):
                depth, end = depth + (1 if angle[0] == "<" else -1), angle.end()
            yield _Token("odd" if depth else "id", text[found.end() : end - 1], line)
        elif kind == "string":
            yield _Token("id", word[1:-1].replace("\\\n", "").replace('\\"', '"'), line)
        elif kind == "word":
            yield _Token(word.lower() if word.lower() in _KEYWORDS else "id", word, line)
        else:
            yield _Token(word if kind == "sign" else kind, word, line)
        line, at = line + text.count("\n", found.start(kind), end), end


class _Parser:
    def __init__(self, document: Document) -> None:
        self.document, self.records, self.tokens = document, Records(document), _tokens(document)
        self.next = next(self.tokens)
        self.strict = bool(self.take("strict"))
        self.directed = self.next.kind == "digraph"
        self.edges: dict[Any, tuple[str, str, Fields, int]] = {}
        self.subgraphs: dict[str, dict[str, None]] = {}

    def graph(self) -> Graph:
        self.expect("graph", "digraph")
        if self.next.kind == "id":
            self.name()
        self.block({"node": {}, "edge": {}}, 1)
        if self.next.kind != "end":
            raise self.document.error("more follows the graph's last '}'. Keep one graph in a file.", self.next.line)
        for key in {key for fields in self.records.nodes.values() for key in fields} - {"label"}:
            holders = [fields for fields in self.records.nodes.values() if key in fields]
            for fields, value in zip(holders, typed([fields[key] for fields in holders]), strict=True):
                fields[key] = value
        for tail, head, fields, line in self.edges.values():
            way = fields.get("dir", "forward") if self.directed else "none"
            ends = (head, tail) if way == "back" else (tail, head)
            self.records.edge(*ends, fields, way in ("forward", "back"), line)
        return self.records.graph(self.directed)

    def block(self, outer: dict[str, Fields], depth: int) -> dict[str, None]:
        """Read statements between braces, and return the nodes that they name."""
        if depth > MAX_DEPTH:
            raise self.document.too_deep(self.next.line)
        self.expect("{")
        defaults, members = dict(outer), dict[str, None]()
        while not self.take("}"):
            if keyword := self.take("graph", "node", "edge"):
                defaults[keyword.kind] = defaults.get(keyword.kind, {}) | self.fields()
            elif not self.take(";", ","):
                members |= self.statement(defaults, depth)
        return members

    def statement(self, defaults: dict[str, Fields], depth: int) -> dict[str, None]:
        line, plain = self.next.line, self.next.kind == "id"
        groups = [self.operand(defaults, depth)]
        while self.take("--", "->"):
            groups.append(self.operand(defaults, depth))
        fields = self.fields()
        for node in groups[0] if plain and len(groups) == 1 else ():
            self.records.nodes[node] |= {key: value for key, value in fields.items() if value != r"\N"}
        for tails, heads in zip(groups, groups[1:], strict=False):  # noqa: RUF007
            self.document.require_room((len(self.edges) + len(tails) * len(heads)) * NODE_BYTES, "its edges come", line)
            for ends in ((tail, head) for tail in tails for head in heads):
                key = len(self.edges) if not self.strict else ends if self.directed else frozenset(ends)
                earlier = self.edges[key][2] if key in self.edges else defaults["edge"]
                self.edges[key] = (*ends, earlier | fields, line)
        return {node: None for group in groups for node in group}

    def operand(self, defaults: dict[str, Fields], depth: int) -> dict[str, None]:
        if self.next.kind in ("subgraph", "{"):
            title = self.name() if self.take("subgraph") and self.next.kind == "id" else None
            members = {} if title is None else self.subgraphs.setdefault(title, {})
            if self.next.kind == "{" or title is None:
                members |= self.block(defaults, depth + 1)
            return members
        nodes: dict[str, None] = {}
        while not nodes or (self.take(",") and self.next.kind == "id"):
            line, node = self.next.line, self.name().strip()
            if self.take("="):
                self.name()
                break
            while self.take(":"):
                self.name()
            if node not in self.records.nodes:
                self.records.node(node, {k: v for k, v in defaults["node"].items() if v != r"\N"}, line)
            nodes[node] = None
        return nodes

    def fields(self) -> Fields:
        found = {}
        while self.take("["):
            while not self.take("]"):
                key = self.name()
                found[key] = self.name() if self.take("=") else "true"
                self.take(",", ";")
        return found

    def name(self) -> str:
        text = self.expect("id").text
        while self.take("+"):
            text += self.expect("id").text
        return text

    def take(self, *kinds: str) -> _Token | None:
        if self.next.kind not in kinds:
            return None
        taken, self.next = self.next, next(self.tokens)
        return taken

    def expect(self, *kinds: str) -> _Token:
        if token := self.take(*kinds):
            return token
        raise self.unexpected("a name" if kinds == ("id",) else quoted(kinds[0]))

    def unexpected(self, wanted: str) -> InputError:
        found = "the end of the file" if self.next.kind == "end" else quoted(self.next.text)
        fix = "Put quotes round a name that holds a hyphen." if self.next.text == "-" else "Check that it is whole."
        return self.document.error(f"in DOT, expected {wanted}, not {found}. {fix}", self.next.line)


DOT = Format(
    (".dot", ".gv"), read, signature=rf'(?is){_BLANK}(strict\s+)?(di)?graph\b{_BLANK}("[^"]*"|[\w.\x80-\xff]+)?\s*\{{'
)
