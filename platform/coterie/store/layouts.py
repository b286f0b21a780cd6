"""The layout of a crawl's map, as the properties ``map_x`` and ``map_y`` of its visited nodes."""

from __future__ import annotations

import hashlib

import numpy as np

from coterie.graph import Floats, Graph
from coterie.store.connection import Row, Store
from coterie.store.graphs import node_rows
from coterie.store.scores import save_node_scores


def load_layout(store: Store, crawl: Row, graph: Graph) -> Floats | None:
    """Return the stored places of the visited ``graph``, unless they are missing or stale.

    The crawl's record holds a digest of the graph and the places. So a crawl that has grown, a write that was cut
    short and two writes that crossed all read as stale.
    """
    if not crawl.get("map_digest"):
        return None
    places = node_rows(store, crawl["name"], len(graph), ("map_x", "map_y"))
    try:
        points = np.array([places[node] for node in graph.ids], dtype=np.float64)
    except (KeyError, TypeError, ValueError):
        return None
    return points if _digest(graph, points) == crawl["map_digest"] else None


def save_layout(store: Store, name: str, graph: Graph, points: Floats, random_seed: int) -> None:
    """Store ``points``, which run beside ``graph.ids``."""
    save_node_scores(store, name, graph, {"map_x": points[:, 0], "map_y": points[:, 1]})
    store.write("map_finish", crawl=name, digest=_digest(graph, points), random_seed=random_seed)


def load_frontier(store: Store, name: str, visited: int, limit: int) -> tuple[dict[str, list[str]], dict[str, str]]:
    """Return the visited neighbours of the ``limit`` best-linked frontier nodes, and those nodes' labels."""
    rows = list(store.stream("map_frontier", crawl=name, visited=visited, limit=limit))
    return {node: others for node, _, others in rows}, {node: label for node, label, _ in rows if label}


def _digest(graph: Graph, points: Floats) -> str:
    return hashlib.sha256(graph.fingerprint.encode() + (points + 0.0).astype("<f8").tobytes()).hexdigest()
