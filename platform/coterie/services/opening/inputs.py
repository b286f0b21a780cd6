"""Decide, once, what kind of thing a user passed as a source or a graph."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path
from typing import Any, TypeAlias

from coterie.convert import is_frame
from coterie.errors import UsageError
from coterie.graph import Graph
from coterie.sources import SOURCES, Source

IN_MEMORY = "<in memory>"
"""What a crawl stores as its source if that was a Python object."""

_PATH_OPTIONS = ("cache", "config", "synonyms")
_PATH_OR_WORD_OPTIONS = ("costs", "nodes")


class Kind(Enum):
    """The kinds of input."""

    FILE = auto()
    EXAMPLE = auto()
    CRAWL = auto()
    MODEL = auto()
    NEO4J = auto()
    REGISTERED = auto()
    SOURCE = auto()
    FUNCTION = auto()
    FRAME = auto()
    GRAPH = auto()


PREFIXES = {"crawl": Kind.CRAWL, "example": Kind.EXAMPLE, "neo4j": Kind.NEO4J}
"""The words before a colon that are opened here, and not through the registry of sources."""


@dataclass(frozen=True)
class Input:
    """What a user passed, with its kind. Text of the form ``WORD:ARGUMENT`` comes split."""

    kind: Kind
    value: Any
    word: str = ""
    argument: str = ""

    @property
    def text(self) -> str:
        """The text under which it is stored, and from which a resumed crawl opens it again. Files have a line each."""
        if self.kind is Kind.FILE:
            paths = self.value if isinstance(self.value, list) else [self.value]
            return "\n".join(os.path.abspath(Path(path).expanduser()) for path in paths)
        if self.word == "api":
            return f"api:{absolute_path(self.argument)}"
        return str(self.value) if self.word else IN_MEMORY

    @property
    def anonymous_text(self) -> str:
        """As much of ``text`` as can name no one."""
        return "file" if self.kind is Kind.FILE else self.word or IN_MEMORY


SourceLike: TypeAlias = str | os.PathLike[str] | Source | Callable[[Any], Any] | Iterable[Any] | Graph | Input
"""Whatever a crawl takes as its source. Most graphs are iterable, or have no types and pass as anything."""


def classify(value: Any) -> Input:
    """Return ``value`` with its kind. An Input is returned as it is.

    >>> classify("example:karate").argument, classify("club.csv").kind.name, classify([(1, 2)]).text
    ('karate', 'FILE', '<in memory>')
    """
    if isinstance(value, Input):
        return value
    if isinstance(value, str) and "\n" in value:
        return Input(Kind.FILE, value.split("\n"))
    if isinstance(value, list | tuple) and value and all(isinstance(each, str | os.PathLike) for each in value):
        return classify(value[0]) if len(value) == 1 else Input(Kind.FILE, list(value))
    if not isinstance(value, str):
        return Input(_kind_of_object(value), value)
    if re.match(r"(bolt|bolt\+\w+|neo4j\+\w+)://", value):
        # Taken for a file, it would be repeated in an error, with any password in it.
        raise UsageError("Name a graph on another server as neo4j:LABEL, with its address in the option uri.")
    word, colon, argument = value.partition(":")
    if word in PREFIXES or (word.isidentifier() and word in SOURCES):
        return Input(PREFIXES.get(word, Kind.REGISTERED), value, word, argument)
    return Input(Kind.MODEL, value, word, argument) if word + colon == "model:" else Input(Kind.FILE, value)


def with_absolute_paths(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return options that mean the same in any working folder."""

    def is_path(name: str, value: Any) -> bool:
        if not value or not isinstance(value, str | os.PathLike):
            return False
        return name in _PATH_OPTIONS or (name in _PATH_OR_WORD_OPTIONS and os.path.isfile(value))

    return {name: absolute_path(value) if is_path(name, value) else value for name, value in options.items()}


def absolute_path(path: str | os.PathLike[str]) -> str:
    """Return ``path`` from the root, with ``~`` spelt out."""
    return str(Path(path).expanduser().absolute())


def _kind_of_object(value: Any) -> Kind:
    if isinstance(value, os.PathLike):
        return Kind.FILE
    if isinstance(value, Source):
        return Kind.SOURCE
    if any(kind.__module__.startswith("py2neo") and kind.__name__ == "Graph" for kind in type(value).__mro__):
        return Kind.NEO4J
    if is_frame(value):
        return Kind.FRAME
    # networkx's views of edges can be called too.
    return Kind.FUNCTION if callable(value) and not hasattr(value, "__len__") else Kind.GRAPH
