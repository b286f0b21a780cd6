"""Take a stored crawl out, with its visit order, scores and partitions."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any

from coterie._util.text import did_you_mean, listed, quoted
from coterie.errors import NotFoundError
from coterie.formats.writing import writable, write_graph
from coterie.graph import Graph
from coterie.partition import Partition
from coterie.store.connection import Row, Store
from coterie.store.graphs import load_graph
from coterie.store.partitions import LIVE, list_partitions, load_partition

_OWN = ("visit_order", "score", "degree", "state")


def export(
    store: Store,
    name: str,
    path: str | os.PathLike[str],
    *,
    community: int | str | None = None,
    partition: str = LIVE,
    frontier: bool = False,
    format: str | None = None,
) -> Row:
    """Write ``annotated_graph`` to ``path``, in the format that its suffix names, and say what was written."""
    writable(path, format)
    graph = annotated_graph(store, name, community=community, partition=partition, frontier=frontier)
    files = write_graph(graph, path, format=format)
    return {"crawl": name, "files": [str(file) for file in files], "nodes": len(graph), "edges": graph.edge_count}


def annotated_graph(
    store: Store, name: str, *, community: int | str | None = None, partition: str = LIVE, frontier: bool = False
) -> Graph:
    """Return a crawl's graph, or one ``community`` of ``partition``, with all that Coterie knows as node attributes.

    They are ``visit_order``, ``score``, ``degree``, ``state``, the live ``community``, and for each partition P the
    number ``community_P``, the name ``group_P`` and, where groups overlap, the list ``communities_P``. An attribute of
    the source with one of these names gets the prefix ``attr_``.
    """
    graph = load_graph(store, name, frontier=frontier, attributes=True)
    own: dict[str, dict[str, Any]] = {key: {} for key in (*_OWN, "community")}
    for node, properties in store.stream("export_nodes", crawl=name, frontier=frontier):
        for key in _OWN:
            if properties[key] is not None:
                own[key][node] = properties[key]
    partitions = {row["name"]: load_partition(store, name, row["name"]) for row in list_partitions(store, name)}
    for title, found in partitions.items():
        own |= _columns(found, "" if title == LIVE else f"_{title}")
    attributes = dict(own)
    for key, values in graph.attributes.items():
        while key in attributes:
            key = f"attr_{key}"
        attributes[key] = dict(values)
    members: Any = graph.ids
    if community is not None:
        found = partitions[partition] if partition in partitions else load_partition(store, name, partition)
        members = [node for node in _members(found, partition, community) if node in graph]
    graph = replace(graph, attributes=attributes).subgraph(members)
    return replace(graph, attributes={key: values for key, values in graph.attributes.items() if values})


def _columns(found: Partition, suffix: str) -> dict[str, dict[str, Any]]:
    numbers = dict(zip(found.ids, found.labels.tolist(), strict=True))
    columns: dict[str, dict[str, Any]] = {f"community{suffix}": numbers}
    if found.names:
        columns[f"group{suffix}"] = {node: found.names[n] for node, n in numbers.items() if n in found.names}
    if found.shares:
        columns[f"communities{suffix}"] = {node: sorted(shares) for node, shares in found.shares.items()}
    return columns


def _members(found: Partition, title: str, wanted: int | str) -> list[str]:
    """Return the members of the community with that number or, failing that, with that name."""
    communities = found.communities()
    known = {group: number for number, group in found.names.items()} | {str(number): number for number in communities}
    if str(wanted) not in known:
        offer = did_you_mean(str(wanted), found.names.values()) or f" Its numbers are: {listed(communities, 12)}."
        raise NotFoundError(f"The partition {quoted(title)} has no community {quoted(wanted)}.{offer}")
    return communities[known[str(wanted)]]
