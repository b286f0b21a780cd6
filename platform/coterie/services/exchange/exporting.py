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
from coterie.services.exchange.placing import crawl_look
from coterie.services.titles import community_titles, find_community
from coterie.store.connection import Row, Store
from coterie.store.coverage import coverage_of
from coterie.store.crawls import get_crawl
from coterie.store.graphs import load_graph, node_rows
from coterie.store.partitions import LIVE, by_precedence, list_partitions, load_partition, require_partition

_OWN = ("visit_order", "score", "degree", "state", "excluded", *(f"centrality_{name}" for name in CENTRALITIES))
_ON_EDGES = ("similarity", *(f"drop_{name}" for name in DROPS))


def export(
    store: Store,
    name: str,
    path: str | os.PathLike[str],
    *,
    community: int | str | None = None,
    partition: str = LIVE,
    frontier: bool = False,
    format: str | None = None,
    layout: bool = True,
) -> Row:
    """Write ``annotated_graph`` to ``path``, in the format that its suffix names, and say what was written.

    A format for a drawing program also gets the map's places, colours and sizes, unless ``layout`` is false.
    """
    draws = writable(path, format).draws
    require_writable(path)
    graph = annotated_graph(store, name, community=community, partition=partition, frontier=frontier)
    if draws and layout and len(graph):
        shown = _shown(store, name, partition)
        found = None if shown is None else load_partition(store, name, shown)
        titles = {} if shown is None else community_titles(store, name, shown)
        graph = replace(graph, look=crawl_look(store, name, graph, found, titles))
    files = write_graph(graph, path, format=format)
    return {"crawl": name, "files": [str(file) for file in files], "nodes": len(graph), "edges": graph.edge_count}


def annotated_graph(
    store: Store, name: str, *, community: int | str | None = None, partition: str = LIVE, frontier: bool = False
) -> Graph:
    """Return a crawl's graph, or one ``community`` of ``partition``, with all that Coterie knows as node attributes.

    They are ``visit_order``, ``score``, ``degree``, ``state``, ``excluded``, stored centralities, the live
    ``community``, and for each partition P the number ``community_P``, the name ``group_P`` and, where groups overlap,
    the list ``communities_P``. An attribute of the source with one of these names gets the prefix ``attr_``. If
    ``partition`` is given without a ``community``, it takes the place of the live one, which becomes
    ``community_live``. Stored similarities and drops are the graph's ``edge_scores``. ``community_name`` is the name
    that the map shows.
    """
    if partition != LIVE or community is not None:
        require_partition(store, name, partition)
    graph = load_graph(store, name, frontier=frontier, attributes=True)
    own: dict[str, dict[str, Any]] = {key: {} for key in (*_OWN, "community")}
    for node, cells in node_rows(store, name, None if frontier else get_crawl(store, name)["visited"], _OWN).items():
        for key, value in zip(_OWN, cells, strict=True):
            if value is not None:
                own[key][node] = value
    stored = list_partitions(store, name)
    partitions = {row["name"]: load_partition(store, name, row["name"]) for row in stored}
    for row in stored:
        if row["stale"]:
            coverage_of(store, name, row["name"]).warn()
    leading = partition if community is None else LIVE
    for title, found in partitions.items():
        if title == leading:
            own |= _columns(found, "")
        if not title == leading == LIVE:
            own |= _columns(found, f"_{title}")
    attributes = dict(own)
    for key, values in graph.attributes.items():
        while key in attributes:
            key = f"attr_{key}"
        attributes[key] = dict(values)
    if (shown := _shown(store, name, partition)) and shown in partitions:
        titles, key = community_titles(store, name, shown), "community_name"
        while key in attributes:
            key += "_"
        attributes[key] = {
            node: titles[n] for node, n in _columns(partitions[shown], "")["community"].items() if n in titles
        }
    members: Any = graph.ids
    if community is not None:
        number = find_community(store, name, partition, community)
        members = [node for node in partitions[partition].communities()[number] if node in graph]
    graph = replace(graph, attributes=attributes).subgraph(members)
    attributes = {key: dict(values) for key, values in graph.attributes.items() if values}
    return replace(graph, attributes=attributes, edge_scores=_edge_scores(store, name, graph))


def _shown(store: Store, name: str, partition: str) -> str | None:
    """Return the partition that gives the names and colours: the one asked for, or else the crawl's leading one."""
    stored = [row["name"] for row in by_precedence(list_partitions(store, name))]
    return partition if partition in stored else next(iter(stored), None)


def _edge_scores(store: Store, name: str, graph: Graph) -> dict[str, Floats]:
    columns: dict[str, Floats] = {}
    places: dict[tuple[str, str], int] = {}
    for tail, head, values in store.stream("export_edges", crawl=name, keys=_ON_EDGES):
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
