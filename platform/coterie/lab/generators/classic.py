"""The classic random graphs, by igraph. They have no groups."""

from __future__ import annotations

from numpy.random import Generator

from coterie._util.options import require_range
from coterie.errors import UsageError
from coterie.graph import Graph
from coterie.lab.checks import require_at_most, require_whole
from coterie.lab.generators.parts import assemble, igraph_edges
from coterie.partition import Partition


def erdos_renyi(
    rng: Generator, *, nodes: int = 1000, links: int | None = None, p: float | None = None, directed: bool = False
) -> tuple[Graph, Partition]:
    """Place ``links`` edges uniformly (by default five a node), or link each pair with probability ``p``."""
    require_whole(1, nodes=nodes)
    require_whole(0, links=links)
    require_range("p", p, 0, 1)
    if links is not None and p is not None:
        raise UsageError("Give links or p, not both.")
    pairs = nodes * (nodes - 1) // (1 if directed else 2)
    require_at_most("links", links or 0, pairs, f"{nodes:,} nodes have no more pairs")
    size = {"p": p} if p is not None else {"m": min(5 * nodes, pairs) if links is None else links}
    edges = igraph_edges(rng, lambda graphs: graphs.Erdos_Renyi(nodes, **size, directed=directed))
    return assemble(nodes, *edges, directed=directed)


def watts_strogatz(rng: Generator, *, nodes: int = 1000, degree: int = 10, p: float = 0.1) -> tuple[Graph, Partition]:
    """Link each node of a ring to its ``degree`` nearest, and move each end of an edge with probability ``p``."""
    require_whole(2, nodes=nodes, degree=degree)
    require_range("p", p, 0, 1)
    require_at_most("degree", degree, nodes - 1, "a node has no more others to link to")
    if degree % 2:
        raise UsageError(f"degree must be even, not {degree}: a node has as many neighbours on each side of the ring.")
    return assemble(nodes, *igraph_edges(rng, lambda graphs: graphs.Watts_Strogatz(1, nodes, degree // 2, p)))


def preferential(
    rng: Generator, *, nodes: int = 1000, out_degree: int = 5, directed: bool = False
) -> tuple[Graph, Partition]:
    """Add nodes one by one, each linking to ``out_degree`` older ones in proportion to their degrees."""
    require_whole(1, nodes=nodes, out_degree=out_degree)
    require_at_most("out_degree", out_degree, nodes - 1, "a node has no more others to link to")
    edges = igraph_edges(rng, lambda graphs: graphs.Barabasi(nodes, out_degree, outpref=True, directed=directed))
    return assemble(nodes, *edges, directed=directed)
