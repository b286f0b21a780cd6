"""The one layout of a stored crawl, which its report, its drawings and its exports share."""

from __future__ import annotations

import logging
from collections.abc import Mapping

import numpy as np

from coterie._util.text import quoted
from coterie.errors import StoreError
from coterie.graph import Floats, Graph, Look
from coterie.partition import Partition
from coterie.services.stored import StoredCrawl
from coterie.store.crawls import get_crawl
from coterie.store.kept import digest
from coterie.store.scores import save_node_scores

log = logging.getLogger(__name__)


def crawl_look(crawl: StoredCrawl, graph: Graph, found: Partition | None, names: Mapping[int, str]) -> Look:
    """Return how the map shows ``graph``, which is a part of a crawl or holds its frontier too."""
    from coterie.analysis.layout import styling
    from coterie.analysis.layout.places import extended

    visited = crawl.graph()
    points, _ = crawl_layout(crawl)
    sizes = dict(zip(visited.ids, styling.radii(visited).tolist(), strict=True))
    least = min(sizes.values(), default=0.1)
    labels = np.full(len(graph), -1) if found is None else found.labels_for(graph)
    coloured = [] if found is None else styling.patches(points, found.labels_for(visited))
    colours = styling.node_colours(labels, coloured)
    radii = [sizes.get(node, least) for node in graph.ids]
    return Look(extended(visited, points, graph).tolist(), radii, colours, labels.tolist(), names)


def crawl_layout(crawl: StoredCrawl, random_seed: int | None = None) -> tuple[Floats, int]:
    """Return the places of the crawl's visited nodes, and the random seed that they came from.

    The stored layout is used if it still holds, unless another ``random_seed`` is asked for. A new one is stored.
    """
    stored_seed = crawl.record.get("map_random_seed", 0)
    seed = stored_seed if random_seed is None else random_seed
    if seed == stored_seed and (points := _kept(crawl)) is not None:
        return points, seed
    from coterie.analysis.layout.places import layout

    points = layout(crawl.graph(), seed)
    try:
        _keep(crawl, points, seed)
    except StoreError as error:
        log.warning("The layout of %s could not be stored, and will be made again. %s", quoted(crawl.name), error)
    return points, seed


def _kept(crawl: StoredCrawl) -> Floats | None:
    if not crawl.record.get("map_digest"):
        return None
    graph, stored = crawl.graph(), crawl.properties("map_x", "map_y")
    try:
        points = np.array([(stored["map_x"][node], stored["map_y"][node]) for node in graph.ids], dtype=np.float64)
    except (KeyError, TypeError, ValueError):
        return None
    return points if digest(graph, points) == crawl.record["map_digest"] else None


def _keep(crawl: StoredCrawl, points: Floats, random_seed: int) -> None:
    # The writer of a running crawl must not wait for its nodes.
    if get_crawl(crawl.store, crawl.name)["status"] != "running":
        save_node_scores(crawl.store, crawl.name, crawl.graph(), {"map_x": points[:, 0], "map_y": points[:, 1]})
        made = {"digest": digest(crawl.graph(), points), "random_seed": random_seed}
        crawl.store.write("layout/finish", crawl=crawl.name, **made)
