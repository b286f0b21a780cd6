"""The one layout of a stored crawl, which its report, its drawings and its exports share."""

from __future__ import annotations

import logging
from collections.abc import Iterator, Mapping
from concurrent.futures import wait
from contextlib import contextmanager

import numpy as np

from coterie import progress
from coterie._util.background import meanwhile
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
    with crawl_layout(store, name, visited) as (points, _):
        sizes = dict(zip(visited.ids, styling.radii(visited).tolist(), strict=True))
    least = min(sizes.values(), default=0.1)
    labels = np.full(len(graph), -1) if found is None else found.labels_for(graph)
    coloured = [] if found is None else styling.patches(points, found.labels_for(visited))
    colours = styling.node_colours(labels, coloured)
    radii = [sizes.get(node, least) for node in graph.ids]
    return Look(extended(visited, points, graph).tolist(), radii, colours, labels.tolist(), titles)


@contextmanager
def crawl_layout(store: Store, name: str, graph: Graph, random_seed: int | None = None) -> Iterator[tuple[Floats, int]]:
    """Yield the places of the crawl's visited ``graph``, and the random seed that they came from.

    A stored layout is used unless it is stale or another ``random_seed`` is asked for. A new one is stored while the
    block runs, except on a running crawl, whose writer must not wait for its nodes.
    """
    record = get_crawl(store, name)
    stored_seed = record.get("map_random_seed", 0)
    seed = stored_seed if random_seed is None else random_seed
    if seed == stored_seed and (stored := load_layout(store, record, graph)) is not None:
        yield stored, seed
        return
    from coterie.analysis.layout import layout

    points, record = layout(graph, seed), get_crawl(store, name)
    keep = record["status"] != "running" and record["visited"] == len(graph)
    saving = meanwhile(lambda: save_layout(store, name, graph, points, seed) if keep else None)
    try:
        yield points, seed
    except Exception:
        wait([saving])
        raise
    try:
        with progress.task("Storing the layout"):
            saving.result()
    except StoreError as error:
        log.warning("The layout of %s could not be stored, and will be made again. %s", quoted(name), error)
