"""The one layout of a stored crawl, which its report, its drawings and its exports share."""

from __future__ import annotations

import logging
from collections.abc import Mapping

import numpy as np

from coterie._util.text import quoted
from coterie.errors import StoreError
from coterie.graph import Floats, Graph, Look
from coterie.partition import Partition
from coterie.store.connection import Store
from coterie.store.crawls import get_crawl
from coterie.store.graphs import load_graph
from coterie.store.layouts import load_layout, save_layout

log = logging.getLogger(__name__)


def crawl_look(store: Store, name: str, graph: Graph, found: Partition | None, titles: Mapping[int, str]) -> Look:
    """Return how the map shows ``graph``, which is a part of a crawl or holds its frontier too."""
    from coterie.analysis import styling
    from coterie.analysis.layout import extended

    visited = load_graph(store, name)
    points = crawl_layout(store, name, visited)[0]
    sizes = dict(zip(visited.ids, styling.radii(visited).tolist(), strict=True))
    least = min(sizes.values(), default=0.1)
    labels = np.full(len(graph), -1) if found is None else found.labels_for(graph)
    coloured = [] if found is None else styling.patches(points, found.labels_for(visited))
    colours = styling.node_colours(labels, coloured)
    radii = [sizes.get(node, least) for node in graph.ids]
    return Look(extended(visited, points, graph).tolist(), radii, colours, labels.tolist(), titles)


def crawl_layout(store: Store, name: str, graph: Graph, random_seed: int | None = None) -> tuple[Floats, int]:
    """Return the places of the crawl's visited ``graph``, and the random seed that they came from.

    A stored layout is used unless it is stale or another ``random_seed`` is asked for. A new one is stored, except on a
    running crawl, whose writer must not wait for its nodes.
    """
    record = get_crawl(store, name)
    stored_seed = record.get("map_random_seed", 0)
    random_seed = stored_seed if random_seed is None else random_seed
    if random_seed == stored_seed and (points := load_layout(store, record, graph)) is not None:
        return points, random_seed
    from coterie.analysis.layout import layout

    points, record = layout(graph, random_seed), get_crawl(store, name)
    if record["status"] != "running" and record["visited"] == len(graph):
        try:
            save_layout(store, name, graph, points, random_seed)
        except StoreError as error:
            log.warning("The layout of %s could not be stored, and will be made again. %s", quoted(name), error)
    return points, random_seed
