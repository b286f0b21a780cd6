"""Take a stored crawl out, with its visit order, scores and partitions."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any

import numpy as np

from coterie._util.files import require_writable
from coterie.analysis.centralities import CENTRALITIES
from coterie.analysis.drops import DROPS
from coterie.formats.writing import writable, write_graph
from coterie.graph import Floats, Graph
from coterie.partition import Partition
from coterie.services.layout import crawl_look
from coterie.services.naming.names import community_names
from coterie.services.scope import Scope
from coterie.services.stored import DEFAULT, StoredCrawl
from coterie.store.connection import Row, Store
from coterie.store.partitions import LIVE

_OWN = ("visit_order", "score", "degree", "state", "excluded", *(f"centrality_{name}" for name in CENTRALITIES))
_ON_EDGES = ("similarity", *(f"drop_{name}" for name in DROPS))


def export(
    store: Store,
    name: str,
    path: str | os.PathLike[str],
    *,
    community: int | str | None = None,
    partition: str = DEFAULT,
    frontier: bool = False,
    format: str | None = None,
    layout: bool = True,
    where: str | None = None,
) -> Row:
    """Write ``annotated_graph`` to ``path``, in the format that its suffix names, and say what was written.

    A format for a drawing program also gets the map's places, colours and sizes, unless ``layout`` is false.
    """
    draws = writable(path, format).draws
    require_writable(path)
    crawl = StoredCrawl(store, name)
    shown = _shown(crawl, partition, community)
    graph = _annotated(Scope(crawl, shown, community, where), frontier)
    if draws and layout and len(graph):
        found, names = (crawl.partition(shown), community_names(crawl, shown)) if shown else (None, {})
        graph = replace(graph, look=crawl_look(crawl, graph, found, names))
    files = write_graph(graph, path, format=format)
    return {"crawl": name, "files": [str(file) for file in files], "nodes": len(graph), "edges": graph.edge_count}


def annotated_graph(
    store: Store,
    name: str,
    *,
    community: int | str | None = None,
    partition: str = DEFAULT,
    frontier: bool = False,
    where: str | None = None,
) -> Graph:
    """Return a crawl's graph, or one ``community`` of ``partition``, with all that Coterie knows as node attributes.

    They are ``visit_order``, ``score``, ``degree``, ``state``, ``excluded``, stored centralities, and for a partition
    P the number ``community_P``, the name ``group_P`` and, where groups overlap, the list ``communities_P``. The live
    labels are ``community``. Without a ``community``, the ``partition`` takes that place, and any other live labels
    become ``community_live``. ``community_name`` is the name that the map shows. An attribute of the source with one
    of these names gets the prefix ``attr_``. Stored similarities and drops are the graph's ``edge_scores``.
    """
    crawl = StoredCrawl(store, name)
    return _annotated(Scope(crawl, _shown(crawl, partition, community), community, where), frontier)


def _shown(crawl: StoredCrawl, partition: str, community: int | str | None) -> str | None:
    """Return the partition that gives the names and colours. A whole crawl needs none, not even `live`."""
    if community is None and partition == LIVE:
        return crawl.choose(DEFAULT) if crawl.partitions else None
    return crawl.choose(partition)


def _annotated(scope: Scope, frontier: bool) -> Graph:
    crawl, shown = scope.crawl, scope.partition
    graph = crawl.graph(frontier=frontier, attributes=True)
    attributes = crawl.properties(*_OWN, frontier=frontier) | {"community": {}}
    leading = shown if scope.community is None else LIVE
    for row in crawl.partitions:
        partition = row["name"]
        if row["stale"] and partition != shown:
            crawl.coverage(partition).warn()
        if partition == leading:
            attributes |= _columns(crawl.partition(partition), "")
        if not partition == leading == LIVE:
            attributes |= _columns(crawl.partition(partition), f"_{partition}")
    if shown:
        names, key = community_names(crawl, shown), "community_name"
        while key in attributes:
            key += "_"  # A partition is called `name`.
        attributes[key] = {node: names[number] for node, number in crawl.partition(shown).items()}
    for key, values in graph.attributes.items():
        while key in attributes:
            key = f"attr_{key}"
        attributes[key] = dict(values)
    graph = replace(graph, attributes=attributes)
    # The subgraph also drops the values of nodes that are not in the graph.
    graph = scope.narrowed(graph, frontier=frontier) if scope.is_narrow else graph.subgraph(graph.ids)
    attributes = {key: dict(values) for key, values in graph.attributes.items() if values}
    return replace(graph, attributes=attributes, edge_scores=_edge_scores(crawl.store, crawl.name, graph))


def _edge_scores(store: Store, name: str, graph: Graph) -> dict[str, Floats]:
    columns: dict[str, Floats] = {}
    places: dict[tuple[str, str], int] = {}
    for tail, head, values in store.stream("scores/read_edges", crawl=name, keys=_ON_EDGES):
        places = places or {edge: place for place, edge in enumerate(graph.edges())}
        place = places.get((tail, head) if graph.directed or tail < head else (head, tail))
        for key, value in zip(_ON_EDGES, values, strict=True):
            if place is not None and value is not None:
                if key not in columns:
                    columns[key] = np.full(graph.edge_count, np.nan)
                columns[key][place] = value
    return {key: columns[key] for key in _ON_EDGES if key in columns}


def _columns(found: Partition, suffix: str) -> dict[str, dict[str, Any]]:
    numbers = dict(zip(found.ids, found.labels.tolist(), strict=True))
    columns: dict[str, dict[str, Any]] = {f"community{suffix}": numbers}
    if found.names:
        columns[f"group{suffix}"] = {node: found.names[n] for node, n in numbers.items() if n in found.names}
    if found.shares:
        columns[f"communities{suffix}"] = {node: sorted(shares) for node, shares in found.shares.items()}
    return columns
