"""Sources that are graphs already: files, objects in memory, stored crawls and users' own graphs in Neo4j."""

from __future__ import annotations

import logging
import os
import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from coterie.answers import MAX_ID_BYTES, id_problem
from coterie.convert import as_graph, from_pandas, is_frame
from coterie.errors import InputError, UsageError, quoted
from coterie.formats import read_graph
from coterie.formats.costs import read_costs
from coterie.graph import Graph
from coterie.options import accepted, bind
from coterie.sources import Source
from coterie.sources.examples import example_graph
from coterie.sources.memory import GraphSource

if TYPE_CHECKING:
    from coterie.store.connection import Store

PREFIXES = ("crawl", "example", "neo4j")
"""The kinds of source that are opened here, and not through the registry."""

log = logging.getLogger(__name__)


def load(source: Any, options: Mapping[str, Any], store: Store | None = None) -> Graph:
    """Return the whole graph of a file, an object, ``example:NAME``, ``crawl:NAME`` or ``neo4j:LABEL``."""
    if is_neo4j(source):
        from coterie.services.neo4j_source import Neo4jSource

        with Neo4jSource(source, options, store) as opened:
            return opened.whole()
    if is_frame(source):
        return from_pandas(source, **bind(from_pandas, options, "DataFrame reader"))
    kind, _, argument = source.partition(":") if isinstance(source, str) else ("", "", "")
    if kind not in ("crawl", "example") and isinstance(source, str | os.PathLike):
        graph = read_graph(source, **bind(read_graph, options, "file reader"))
        if graph.notes:
            log.info("%s: %s.", os.path.basename(source), "; ".join(graph.notes))
        return graph
    adjust = _adjustment(**bind(_adjustment, options, "graph"))
    if kind == "crawl":
        return adjust(_stored(argument, store))
    return adjust(example_graph(argument) if kind == "example" else as_graph(source))


def open_graph_source(source: Any, options: Mapping[str, Any], store: Store | None) -> Source:
    """Serve a graph node by node. One in Neo4j is read as the crawl goes, and any other at once."""
    if is_neo4j(source):
        from coterie.services.neo4j_source import Neo4jSource

        return Neo4jSource(source, options, store)
    serving = {name: value for name, value in options.items() if name in accepted(GraphSource)}
    graph = load(
        source, {name: value for name, value in options.items() if name == "weighted" or name not in serving}, store
    )
    if not len(graph):
        raise InputError("The graph has no nodes, so there is nothing to crawl.")
    if not graph.directed and serving.get("direction", "both") != "both":
        log.warning("The graph is undirected, so the direction has no effect. Say --directed if its edges are arcs.")
    if isinstance(costs := serving.get("costs"), str | os.PathLike) and os.path.isfile(costs):
        serving["costs"] = read_costs(costs, graph)
    return GraphSource(graph, **bind(GraphSource, serving, "graph source"))


def is_neo4j(source: Any) -> bool:
    """Say whether ``source`` is ``neo4j:...`` or a py2neo Graph."""
    if not isinstance(source, str):
        return any(kind.__module__.startswith("py2neo") and kind.__name__ == "Graph" for kind in type(source).__mro__)
    if re.match(r"(bolt|bolt\+\w+|neo4j\+\w+)://", source):
        # Taken for a file, it would be repeated in an error, with any password in it.
        raise UsageError("Name a graph on another server as neo4j:LABEL, with its address in the option uri.")
    return source.partition(":")[0] == "neo4j"


def require_storable(graph: Graph) -> None:
    """Refuse a graph with an id that Neo4j cannot index, before any of it is written."""
    for node in graph.ids:
        if (len(node) > MAX_ID_BYTES // 4 or not node.isascii()) and (problem := id_problem(node)):
            raise InputError(f"The id {quoted(node)} {problem}. Shorten it, and keep the text in an attribute.")


def _adjustment(*, directed: bool | None = None, weighted: bool = True) -> Callable[[Graph], Graph]:
    def adjust(graph: Graph) -> Graph:
        graph = graph if weighted else graph.unweighted()
        if directed and not graph.directed:
            raise UsageError("The graph is undirected, and only a file's edges can be read as arcs. Drop --directed.")
        return graph.undirected() if directed is False else graph

    return adjust


def _stored(name: str, store: Store | None) -> Graph:
    from coterie.services.server import connected
    from coterie.store.graphs import load_graph

    if store is not None:
        return load_graph(store, name, attributes=True)
    with connected() as own:
        return load_graph(own, name, attributes=True)
