"""The one layout of a stored crawl, which its report, its drawings and its exports share."""

from __future__ import annotations

import logging

from coterie._util.text import quoted
from coterie.errors import StoreError
from coterie.graph import Floats, Graph
from coterie.store.connection import Store
from coterie.store.crawls import get_crawl
from coterie.store.layouts import load_layout, save_layout

log = logging.getLogger(__name__)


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
