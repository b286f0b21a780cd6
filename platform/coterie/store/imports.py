"""Cut a whole graph into the batches that store it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from coterie.graph import Graph
from coterie.store.batches import Batch
from coterie.store.properties import to_properties

_BATCH_ENTITIES = 40_000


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
            totals={"visited": end, "edges": int(edges_before[end])},
        )
        start = end


def _properties(graph: Graph, row: int, degree: int) -> dict[str, Any]:
    node = graph.ids[row]
    properties = {"id": node, "label": node, "state": "visited", "degree": degree, "visit_order": row}
    if graph.attributes:
        properties |= to_properties({name: values.get(node) for name, values in graph.attributes.items()})
    return properties
