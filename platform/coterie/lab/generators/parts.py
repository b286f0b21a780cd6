"""What the models share: naming the nodes, drawing from a power law, and calling igraph with a seed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator

from coterie.graph import Graph, Ints
from coterie.partition import Partition


def assemble(
    nodes: int,
    tails: Ints,
    heads: Ints,
    groups: Ints | None = None,
    *,
    directed: bool = False,
    owner: Ints | None = None,
) -> tuple[Graph, Partition]:
    """Return the graph on the nodes 0, 1, ... and its groups. A node whose group is negative is in none.

    If ``owner`` is given, ``tails`` and ``heads`` are places in it, and not yet nodes.
    """
    order = _text_order(nodes)
    rank = np.empty(nodes, dtype=np.int32)
    rank[order] = np.arange(nodes)
    if owner is not None:
        rank = rank[owner]
    graph = Graph.from_arrays(
        tuple(map(str, order.tolist())), rank[tails], rank[heads], directed=directed, in_order=True
    )
    labels = np.full(nodes, -1) if groups is None else groups[order]
    grouped = np.flatnonzero(labels >= 0)
    ids = graph.ids if len(grouped) == nodes else [graph.ids[row] for row in grouped.tolist()]
    return graph, Partition.from_labels(ids, labels[grouped])


def even_sizes(nodes: int, groups: int) -> Ints:
    """Return the sizes of ``groups`` groups that differ by at most one.

    >>> even_sizes(10, 3).tolist()
    [4, 3, 3]
    """
    return np.full(groups, nodes // groups) + (np.arange(groups) < nodes % groups)


def power_law(rng: Generator, count: int, exponent: float, low: int, high: int) -> Ints:
    """Draw whole numbers from ``low`` to ``high``, each with a probability proportional to k ** -exponent."""
    values = np.arange(low, high + 1)
    weights = (values / low) ** -float(exponent)
    return rng.choice(values, count, p=weights / weights.sum())


def igraph_edges(rng: Generator, build: Callable[[Any], Any]) -> tuple[Ints, Ints]:
    """Return the edges of ``build(igraph.Graph)``, which draws on ``rng`` alone."""
    import igraph

    from coterie.analysis.common.seeding import seeded_igraph

    with seeded_igraph(int(rng.integers(2**31))):
        built = build(igraph.Graph)
    edges = np.array(built.get_edgelist(), dtype=np.int64).reshape(-1, 2)
    return edges[:, 0], edges[:, 1]


def _text_order(count: int) -> Ints:
    """Return 0 to ``count - 1`` in the order of their decimal texts, without making the texts."""
    numbers = np.arange(count)
    digits = np.searchsorted(10 ** np.arange(1, 18), numbers, side="right")
    return np.argsort(numbers * 10 ** (digits[-1] - digits), kind="stable")
