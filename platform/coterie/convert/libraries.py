"""A Graph from the graph of networkx or igraph."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from coterie._util.text import counted, listed, quoted
from coterie.errors import InputError
from coterie.graph import Graph
from coterie.nodes import OwnNodes


def from_networkx(graph: Any, weight: str | None = "weight") -> Graph:
    """Convert a networkx graph. Nodes are named by ``str(node)``, and parallel edges add up.

    With ``weight=None`` each edge counts 1.
    """
    attributes: dict[str, dict[str, Any]] = {}
    for node, data in graph.nodes(data=True):
        for name, value in data.items():
            attributes.setdefault(str(name), {})[str(node)] = value
    if weight not in ("weight", None) and graph.number_of_edges():
        _require_attribute(weight, {name for *_, data in graph.edges(data=True) for name in data})
    parallel = graph.is_multigraph() and any(len(graph[a][b]) > 1 for a, b in graph.edges() if a != b)
    if weight is None:
        edges = ((a, b, 1.0 if parallel else None) for a, b in graph.edges())
    else:
        edges = graph.edges(data=weight, default=1.0 if parallel else None)
    result = Graph.from_edges(edges, nodes=graph, directed=graph.is_directed(), attributes=attributes)
    return replace(result, notes=_notes(sum(node in near for node, near in graph.adjacency()), parallel))


def from_igraph(graph: Any, weight: str | None = "weight") -> Graph:
    """Convert an igraph graph. Nodes go by the attribute ``name`` if there is one, and else by index.

    >>> import igraph
    >>> from_igraph(igraph.Graph.Famous("Zachary"))
    <Graph: 34 nodes, 78 edges, undirected>
    """
    columns = {name: graph.vs[name] for name in graph.vs.attributes()}
    names = columns.pop("name", range(graph.vcount()))
    if len(set(names)) < len(names) or None in names:
        raise InputError("The igraph graph has missing or repeated vertex names. Rename them, or delete the attribute.")
    ids, own_nodes = OwnNodes.of(names)
    if "attr_name" in columns:
        columns["name"] = columns.pop("attr_name")
    pairs = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2)
    if weight not in ("weight", None) and len(pairs):
        _require_attribute(weight, graph.es.attributes())
    loops = pairs[:, 0] == pairs[:, 1]
    parallel = graph.has_multiple() and bool((np.array(graph.is_multiple()) & ~loops).any())
    weights = [1.0] * len(pairs) if parallel else None
    if weight in graph.es.attributes():
        weights = [1.0 if value is None else value for value in graph.es[weight]]
    attributes = {
        name: {node: value for node, value in zip(ids, values, strict=True) if value is not None}
        for name, values in columns.items()
    }
    result = Graph.from_arrays(
        ids, pairs[:, 0], pairs[:, 1], weights, directed=graph.is_directed(), attributes=attributes
    )
    return replace(result, own_nodes=own_nodes, notes=_notes(int(loops.sum()), parallel))


def _require_attribute(weight: str | None, names: Collection[Any]) -> None:
    if weight not in names:
        offer = f"They have: {listed(sorted(map(str, names)))}." if names else "They have none, so leave out weight."
        raise InputError(f"The edges have no attribute {quoted(weight)}. {offer}")


def _notes(loops: int, parallel: bool) -> tuple[str, ...]:
    notes = {f"{counted(loops, 'self-loop')} dropped": loops, "parallel edges were added up as weights": parallel}
    return tuple(note for note, holds in notes.items() if holds)
