"""Read a whole graph from Neo4j."""

from __future__ import annotations

from array import array
from collections import defaultdict
from itertools import count
from typing import Any

import numpy as np

from coterie._util.interpreter import rare_collections
from coterie.graph import Graph
from coterie.store.connection import Store
from coterie.store.crawls import get_crawl
from coterie.store.properties import to_attributes

_ROW_LINKS = 100_000


@rare_collections()
def load_graph(store: Store, crawl: str, *, frontier: bool = False, attributes: bool = False) -> Graph:
    """Read a crawl's visited nodes and the edges among them; with ``frontier``, every node that it has seen.

    The crawl may be running: the graph then holds the visits that were committed when the read began.
    """
    record = get_crawl(store, crawl)
    visited = None if frontier else record["visited"]
    scope = {"crawl": crawl, "visited": visited}
    rows = store.stream("graph_read", **scope, weighted=record["weighted"], attributes=attributes, most=_ROW_LINKS)
    # Ids are numbered as they arrive, so that the text of each is held once and not once for every edge.
    numbers: dict[str, int] = defaultdict(count().__next__)
    read, degrees, ends = array("i"), array("i"), array("i")
    weights: list[float] = []
    columns: dict[str, dict[str, Any]] = {}
    for node, neighbours, values, properties in rows:
        if neighbours is None and values is None:
            values = [tuple(link) for link in store.stream("graph_read_hub", **scope, id=node)]
        if values is not None:
            weights += [weight for _, weight in values]
            neighbours = [other for other, _ in values]
        read.append(numbers[node])
        degrees.append(len(neighbours))
        ends.extend(map(numbers.__getitem__, neighbours))
        if properties is not None:
            for name, value in to_attributes(properties).items():
                columns.setdefault(name, {})[node] = value
    met = np.array(list(numbers), dtype=object)
    del numbers
    position = np.full(len(met), -1, dtype=np.int32)
    position[read] = np.arange(len(read))
    tails, heads = np.repeat(position[read], degrees), position[ends]
    inside = heads >= 0
    kept = np.array(weights)[inside] if record["weighted"] else None
    ids, directed = met[read].tolist(), record["directed"]
    return Graph.from_arrays(ids, tails[inside], heads[inside], kept, directed=directed, attributes=columns)
