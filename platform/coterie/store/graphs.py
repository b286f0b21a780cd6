"""Whole graphs into and out of Neo4j."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np

from coterie._util.interpreter import rare_collections
from coterie.graph import Graph
from coterie.store.batches import Batch
from coterie.store.connection import Store
from coterie.store.crawls import get_crawl
from coterie.store.properties import to_attributes, to_properties

_BATCH_ENTITIES = 40_000


@rare_collections()
def load_graph(store: Store, crawl: str, *, frontier: bool = False, attributes: bool = False) -> Graph:
    """Read a crawl's visited nodes and the edges among them; with ``frontier``, every node that it has seen.

    The crawl may be running: the graph then holds the visits that were committed when the read began.
    """
    record = get_crawl(store, crawl)
    visited = None if frontier else record["visited"]
    rows = store.stream("graph_read", crawl=crawl, visited=visited, weighted=record["weighted"], attributes=attributes)
    # Ids are numbered as they arrive, so that the text of each is held once and not once for every edge.
    numbers: dict[str, int] = defaultdict(count().__next__)
    read, degrees, ends = array("i"), array("i"), array("i")
    weights: list[float] = []
    columns: dict[str, dict[str, Any]] = {}
    for node, neighbours, values, properties in rows:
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


def import_batches(graph: Graph) -> Iterator[Batch]:
    """Cut ``graph`` into the batches of a crawl that visits every node in id order. The cuts never vary."""
    tails, heads, weights = graph.edge_arrays()
    degrees = np.bincount(tails, minlength=len(graph)) + np.bincount(heads, minlength=len(graph))
    # An edge is written with the later of its two nodes.
    later = np.maximum(tails, heads)
    order = np.argsort(later, kind="stable")
    edges_before = np.searchsorted(later[order], np.arange(len(graph) + 1))
    load = edges_before + 2 * np.arange(len(graph) + 1)
    start = 0
    while start < len(graph):
        end = min(len(graph), max(start + 1, int(np.searchsorted(load, load[start] + _BATCH_ENTITIES))))
        edges = order[edges_before[start] : edges_before[end]]
        ends = np.stack([tails[edges], heads[edges]])
        old = np.unique(ends[ends < start])
        places = np.where(ends >= start, ends - start, end - start + np.searchsorted(old, ends))
        yield Batch(
            new=[_properties(graph, row, degree) for row, degree in enumerate(degrees[start:end].tolist(), start)],
            old=[graph.ids[row] for row in old.tolist()],
            tails=places[0].tolist(),
            heads=places[1].tolist(),
            weights=[1.0] * len(edges) if weights is None else weights[edges].tolist(),
            visited=list(range(end - start)),
            totals={"visited": end, "edges": int(edges_before[end])},
        )
        start = end


def _properties(graph: Graph, row: int, degree: int) -> dict[str, Any]:
    node = graph.ids[row]
    properties = {"id": node, "label": node, "state": "visited", "degree": degree, "visit_order": row}
    if graph.attributes:
        properties |= to_properties({name: values.get(node) for name, values in graph.attributes.items()})
    return properties
