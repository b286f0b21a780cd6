"""Refuse work that would not end in reasonable time, and say what a method leaves out."""

from __future__ import annotations

import logging
from dataclasses import dataclass

from coterie.errors import InputError
from coterie.graph import Graph

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Limit:
    """Holds while ``nodes ** node_power * edges ** edge_power`` is at most ``most``: a few minutes, or gigabytes."""

    node_power: int
    edge_power: int
    most: float

    def check(self, graph: Graph, what: str, instead: str) -> None:
        """Raise an error if ``graph`` is too large for ``what``. ``instead`` names something that fits."""
        if len(graph) ** self.node_power * graph.edge_count**self.edge_power > self.most:
            powers = (("nodes", self.node_power), ("edges", self.edge_power))
            growth = " x ".join(name if power == 1 else f"{name}^{power}" for name, power in powers if power)
            raise InputError(
                f"A graph of {len(graph):,} nodes and {graph.edge_count:,} edges is too large for {what}, whose cost "
                f"grows with {growth}. Use {instead}, or run it anyway with --force (force=True)."
            )


def simplified(graph: Graph, what: str, *, weights: bool = False, direction: bool = False) -> Graph:
    """Return ``graph`` without what the method ``what`` cannot use, and log a note of that.

    Where weights count, an edge of weight 0 is no edge.
    """
    ignored = []
    if graph.weighted and not weights:
        graph = graph.unweighted()
        ignored.append("weights")
    if graph.directed and not direction:
        graph = graph.undirected()
        ignored.append("direction")
    if ignored:
        _log.info("%s ignores the edges' %s.", what, " and ".join(ignored))
    if graph.weights is not None and not graph.weights.all():
        tails, heads, values = graph.edge_arrays()
        assert values is not None
        edges = tails[values > 0], heads[values > 0], values[values > 0]
        graph = Graph.from_arrays(
            graph.ids, *edges, directed=graph.directed, attributes=graph.attributes, in_order=True
        )
    return graph
