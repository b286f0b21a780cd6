"""Open whatever a user names as a source."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from coterie.errors import InputError, did_you_mean, listed
from coterie.options import bind
from coterie.services import graph_sources
from coterie.sources import SOURCES, Source

if TYPE_CHECKING:
    from coterie.store.connection import Store

IN_MEMORY = "<in memory>"


def describe(source: Any) -> str:
    """Return the text under which ``source`` is stored, and from which a resumed crawl opens it again."""
    if not isinstance(source, str | os.PathLike):
        return IN_MEMORY
    return str(source) if _kind(source) else os.path.abspath(Path(source).expanduser())


def open_source(source: Any, options: Mapping[str, Any], store: Store | None = None) -> Source:
    """Open a Source, a graph, a file's path or a text such as ``example:karate``."""
    if isinstance(source, Source):
        bind(lambda: None, options, "source object")
        return source
    kind = _kind(source)
    if kind and kind not in graph_sources.PREFIXES:
        factory = SOURCES.get(kind)
        return factory(source.partition(":")[2], **bind(factory, options, f"source {kind!r}"))
    if not kind and isinstance(source, str) and not {*"./\\"} & {*source} and not os.path.exists(source):
        kinds = [*SOURCES.names(), *graph_sources.PREFIXES]
        hint = did_you_mean(source.partition(":")[0], kinds)
        raise InputError(f"{source!r} is neither a file nor a kind of source.{hint} The kinds are: {listed(kinds)}.")
    return graph_sources.open_graph_source(source, options, store)


def _kind(source: Any) -> str | None:
    word = source.partition(":")[0] if isinstance(source, str) else ""
    return word if word in graph_sources.PREFIXES or (word.isidentifier() and word in SOURCES) else None
