"""What any reader may do last to its graph: thin the edges, and choose the nodes' readable names."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from coterie._util.text import counted, did_you_mean, listed, quoted
from coterie.columns import Unclear
from coterie.columns.names import spelled
from coterie.graph import Graph


def finished(graph: Graph, min_weight: float | None, label_column: str | int | None) -> Graph:
    """Return ``graph`` as these two options ask for it."""
    if label_column is not None:
        graph = replace(graph, attributes={**graph.attributes, "label": _labels(graph, str(label_column))})
    return graph if min_weight is None else without_light_edges(graph, min_weight)


def without_light_edges(graph: Graph, min_weight: float) -> Graph:
    """Drop the edges that weigh less than ``min_weight``, and the nodes that have no edge then."""
    tails, heads, weights = graph.edge_arrays()
    if weights is None:
        raise Unclear("its edges have no weights, so min_weight has no use. Leave it out, or name the weights.")
    heavy = weights >= min_weight
    if not heavy.any():
        raise Unclear(f"no edge weighs {min_weight:g} or more. Lower min_weight.")
    tails, heads = tails[heavy], heads[heavy]
    kept = Graph.from_arrays(graph.ids, tails, heads, weights[heavy], directed=graph.directed, in_order=True)
    kept = replace(kept, attributes=graph.attributes, own_nodes=graph.own_nodes)
    kept = kept.subgraph(graph.ids[at] for at in np.union1d(tails, heads).tolist())
    note = f"edges lighter than {min_weight:g} dropped"
    if len(kept) < len(graph):
        note += f", and {counted(len(graph) - len(kept), 'node')} left without an edge"
    return replace(kept, notes=(*graph.notes, note))


def with_labels(attributes: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """Give nodes that have no label that of their name or title. Text that most nodes share, as a job's title, is none.

    >>> with_labels({"Title": {"7": "Gears"}})["label"]
    {'7': 'Gears'}
    """
    if "label" in attributes:
        return attributes
    exact = [name for word in ("name", "title") for name in attributes if spelled(name) == word]
    loose = [name for name in attributes if spelled(name).endswith(("name", "title"))]
    # Of first_name and last_name, neither is the name.
    for name in exact or (loose if len(loose) == 1 else []):
        if tells_apart(attributes[name]):
            return attributes | {"label": dict(attributes[name])}
    return attributes


def tells_apart(values: Mapping[str, Any]) -> bool:
    """Say whether values are text that mostly differs from node to node."""
    return all(isinstance(value, str) for value in values.values()) and 2 * len({*values.values()}) > len(values)


def _labels(graph: Graph, wanted: str) -> dict[str, str]:
    folded = {name.casefold(): name for name in graph.attributes}
    name = wanted if wanted in graph.attributes else folded.get(wanted.casefold(), folded.get(f"column {wanted}"))
    if name is None:
        offer = did_you_mean(wanted, graph.attributes) or f" They have: {listed(graph.attributes) or 'no attributes'}."
        raise Unclear(f"the nodes have no {quoted(wanted)} to take their labels from.{offer}")
    return {node: str(value) for node, value in graph.attributes[name].items()}
