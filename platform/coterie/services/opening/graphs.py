"""Open an input as a whole graph."""

from __future__ import annotations

import logging
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from coterie._util.options import accepted, bind, suggesting
from coterie._util.text import quoted
from coterie.answers import MAX_ID_BYTES, id_problem
from coterie.columns import Unclear
from coterie.columns.finishing import finished
from coterie.columns.sides import projected, side_called, with_sides
from coterie.convert import as_graph, from_pandas
from coterie.errors import InputError
from coterie.formats import read_graph
from coterie.graph import Graph
from coterie.services.opening.inputs import Kind, classify
from coterie.sources.examples import example_graph

if TYPE_CHECKING:
    from coterie.store.connection import Store

log = logging.getLogger(__name__)


def open_graph(source: Any, options: Mapping[str, Any], store: Store | None = None) -> Graph:
    """Return the whole graph of a file, an object, ``example:NAME``, ``crawl:NAME`` or ``neo4j:LABEL``."""
    given = classify(source)
    match given.kind:
        case Kind.NEO4J:
            from coterie.services.opening.neo4j_source import Neo4jSource

            with Neo4jSource(given, options, store) as opened:
                return opened.whole()
        case Kind.FRAME:
            return from_pandas(given.value, **bind(from_pandas, options, "DataFrame reader"))
        case Kind.FILE:
            return _read(given.value, options)
        case Kind.REGISTERED if os.path.exists(given.value):
            return _read(given.value, options)
        case Kind.REGISTERED | Kind.SOURCE | Kind.FUNCTION:
            raise InputError("This source gives one node at a time, and cannot be read whole. Crawl it instead.")
        case Kind.MODEL:
            raise InputError(f"{quoted(given.value)} is made afresh. Store it first, with `coterie generate`.")
    shaping = bind(shaped, {name: options.get(name) for name in accepted(shaped)}, "graph")
    with suggesting(accepted(shaped)):
        reading = bind(as_graph, {k: v for k, v in options.items() if k not in accepted(shaped)}, "graph")
    if given.kind is Kind.CRAWL:
        value = _stored(given.argument, store)
    else:
        value = example_graph(given.argument) if given.kind is Kind.EXAMPLE else given.value
    return shaped(as_graph(value, **reading), reading.get("weighted", True), **shaping)


def shaped(
    graph: Graph,
    weighted: bool,
    *,
    two_mode: bool = False,
    project: str | int | None = None,
    min_weight: float | None = None,
    label_column: str | None = None,
) -> Graph:
    """Do to a graph that no reader has made what these options of the readers would."""
    try:
        if two_mode or project is not None:
            graph, sides = with_sides(graph)
            graph = graph if project is None else projected(graph, side_called(project, sides), weighted)
        return finished(graph, min_weight, label_column)
    except Unclear as error:
        raise InputError(f"The graph: {error}") from None


def require_storable(graph: Graph) -> None:
    """Refuse a graph with an id that Neo4j cannot index, before any of it is written."""
    for node in graph.ids:
        if (len(node) > MAX_ID_BYTES // 4 or not node.isascii()) and (problem := id_problem(node)):
            raise InputError(f"The id {quoted(node)} {problem}. Shorten it, and keep the text in an attribute.")


def _read(path: Any, options: Mapping[str, Any]) -> Graph:
    graph = read_graph(path, **bind(read_graph, options, "file reader"))
    if arrow := sys.modules.get("pyarrow"):
        # Arrow would keep what it parsed with, which is several times the size of the graph.
        arrow.default_memory_pool().release_unused()
    if graph.notes:
        name = "The corpus" if isinstance(path, list) else Path(path).name
        log.info("%s: %s.", name, "; ".join(graph.notes))
    return graph


def _stored(name: str, store: Store | None) -> Graph:
    from coterie.services.connecting import connected
    from coterie.services.stored import StoredCrawl

    if store is not None:
        return StoredCrawl(store, name).graph(attributes=True)
    with connected() as own:
        return StoredCrawl(own, name).graph(attributes=True)
