"""Scores of nodes and edges: those that Neo4j computes, and those that are stored as properties."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from coterie import progress
from coterie._util.text import did_you_mean, listed, quoted
from coterie.errors import InputError, NotFoundError
from coterie.graph import Floats, Graph
from coterie.store.connection import Row, Store

_BATCH_ROWS = 20_000


def find_node(store: Store, crawl: str, node: str) -> str:
    """Return the id of the node that has ``node`` as its id, or else as its label or alias."""
    if store.read("nodes/visited", crawl=crawl, id=node, visited=0):
        return node
    ids: list[str] = [row["id"] for row in store.read("nodes/labelled", crawl=crawl, label=node)]
    if len(ids) > 1:
        raise InputError(f"Several nodes have the label {quoted(node)}. Give one's id: {listed(map(quoted, ids), 9)}.")
    if not ids:
        known = (text for row in store.read("nodes/candidates", crawl=crawl) for text in row.values() if text)
        raise NotFoundError(f"The crawl {quoted(crawl)} has no node {quoted(node)}.{did_you_mean(node, known)}")
    return ids[0]


def similar_nodes(store: Store, crawl: Row, node: str, kind: str, limit: int, *, frontier: bool) -> list[Row]:
    """Return the best matches of ``node`` in the crawl whose record is ``crawl``, computed in Cypher."""
    name = crawl["name"]
    node = find_node(store, name, node)
    found = store.read("nodes/visited", crawl=name, id=node, visited=crawl["visited"])
    if not frontier and not found[0]["visited"]:
        raise InputError(f"The node {quoted(node)} was seen but not visited. Use what is known of it with --frontier.")
    visited = None if frontier else crawl["visited"]
    return store.read(f"similar/{kind.replace('-', '_')}", crawl=name, id=node, visited=visited, limit=limit)


def node_labels(store: Store, crawl: str, ids: Sequence[str]) -> list[str | None]:
    """Return the readable name of each of ``ids``."""
    labels: dict[str, str] = {}
    for start in range(0, len(ids), _BATCH_ROWS):
        records = store.stream("scores/labels", crawl=crawl, ids=list(ids[start : start + _BATCH_ROWS]))
        labels.update((node, label) for node, label in records)
    return [labels.get(node) for node in ids]


def save_node_scores(store: Store, crawl: str, graph: Graph, scores: Mapping[str, Floats]) -> None:
    """Set a property for each of ``scores``, which run beside ``graph.ids``. Its name must be a reserved one."""

    def save(rows: dict[str, Any]) -> None:
        store.write("scores/nodes", crawl=crawl, rows=rows, first=min(rows), last=max(rows))

    cleared = sorted(node for (node,) in store.stream("scores/unvisited", crawl=crawl, keys=[*scores]))
    for start in range(0, len(cleared), _BATCH_ROWS):
        save(dict.fromkeys(cleared[start : start + _BATCH_ROWS], dict.fromkeys(scores)))

    with progress.task("Storing", len(graph)) as update:
        for start in range(0, len(graph), _BATCH_ROWS):
            save(dict(zip(graph.ids[start : start + _BATCH_ROWS], _properties(scores, start), strict=True)))
            update(start)


def save_edge_scores(store: Store, crawl: str, graph: Graph, scores: Mapping[str, Floats]) -> None:
    """Set a property for each of ``scores``, which run beside the edges of the undirected ``graph``."""
    store.write_in_batches("scores/clear", crawl=crawl, edges=dict.fromkeys(scores))
    tails, heads, _ = graph.edge_arrays()
    # Neo4j finds an edge among those of its tail, so that is the end with fewer of them.
    turned = graph.degrees[tails] > graph.degrees[heads]
    tails, heads = np.where(turned, heads, tails), np.where(turned, tails, heads)
    order = np.argsort(tails, kind="stable")
    tails, heads, scores = tails[order], heads[order], {key: values[order] for key, values in scores.items()}
    with progress.task("Storing", len(tails)) as update:
        for start in range(0, len(tails), _BATCH_ROWS):
            rows: dict[str, dict[str, Any]] = {}
            ends = (side[start : start + _BATCH_ROWS].tolist() for side in (tails, heads))
            for tail, head, properties in zip(*ends, _properties(scores, start), strict=True):
                rows.setdefault(graph.ids[tail], {})[graph.ids[head]] = properties
            store.write("scores/edges", crawl=crawl, rows=[list(row) for row in rows.items()])
            update(start)


def _properties(scores: Mapping[str, Floats], start: int) -> list[dict[str, float]]:
    columns = (values[start : start + _BATCH_ROWS].tolist() for values in scores.values())
    return [dict(zip(scores, row, strict=True)) for row in zip(*columns, strict=True)]
