"""Random versions of a graph: with its links shuffled, or with some of them left out."""

from __future__ import annotations

import numpy as np

from coterie.graph import Floats, Graph, Ints

_ROUNDS = 12
"""Each round offers every link one swap. Where half of the offers fail, one link in 4,000 stays as it was."""


def thinned(graph: Graph, share: float, rng: np.random.Generator) -> Graph:
    """Return the graph without a random ``share`` of its links."""
    tails, heads, weights = graph.edge_arrays()
    kept = rng.random(len(tails)) >= share
    weights = None if weights is None else weights[kept]
    return Graph.from_arrays(graph.ids, tails[kept], heads[kept], weights, directed=graph.directed, in_order=True)


def shuffled(graph: Graph, rng: np.random.Generator) -> Graph:
    """Return a random graph in which each node has as many links as here: outgoing, incoming and mutual ones.

    Pairs of links swap their ends, unless that makes a loop or a repeat. A link keeps its weight.

    >>> ring = Graph.from_edges([(n, (n + 1) % 9) for n in range(9)])
    >>> other = shuffled(ring, np.random.default_rng(0))
    >>> other == ring, other.degrees.tolist() == ring.degrees.tolist()
    (False, True)
    """
    tails, heads, weights, back = _pairs(graph)
    mutual = ~np.isnan(back)
    for _ in range(_ROUNDS):
        turned = (rng.random(len(tails)) < 0.5) & (mutual | (not graph.directed))
        tails, heads = np.where(turned, heads, tails), np.where(turned, tails, heads)
        order = rng.permutation(len(tails))
        order = order[np.argsort(mutual[order], kind="stable")]
        first, second = order[: len(order) // 2 * 2].reshape(-1, 2).T
        allowed = (mutual[first] == mutual[second]) & _may_swap(tails, heads, first, second)
        first, second = first[allowed], second[allowed]
        heads[first], heads[second] = heads[second], heads[first]
    ends = np.concatenate([tails, heads[mutual]]), np.concatenate([heads, tails[mutual]])
    values = np.concatenate([weights, back[mutual]]) if graph.weighted else None
    return Graph.from_arrays(graph.ids, *ends, values, directed=graph.directed, in_order=True)


def _pairs(graph: Graph) -> tuple[Ints, Ints, Floats, Floats]:
    """Return each linked pair once: its ends, its weight, and that of the opposite arc or NaN."""
    tails, heads, given = graph.edge_arrays()
    tails, heads = tails.astype(np.int64), heads.astype(np.int64)
    weights = np.ones(len(tails)) if given is None else given
    keys = _keys(tails, heads)
    order = np.argsort(keys, kind="stable")
    repeats = np.flatnonzero(np.diff(keys[order]) == 0)
    back = np.full(len(tails), np.nan)
    back[order[repeats]] = weights[order[repeats + 1]]
    once = np.delete(order, repeats + 1)
    return tails[once], heads[once], weights[once], back[once]


def _may_swap(tails: Ints, heads: Ints, first: Ints, second: Ints) -> Ints:
    new = np.concatenate([_keys(tails[first], heads[second]), _keys(tails[second], heads[first])])
    _, which, counts = np.unique(np.concatenate([new, _keys(tails, heads)]), return_inverse=True, return_counts=True)
    is_new = (counts[which[: len(new)]] == 1).reshape(2, -1).all(axis=0)
    return np.asarray(is_new & (tails[first] != heads[second]) & (tails[second] != heads[first]))


def _keys(tails: Ints, heads: Ints) -> Ints:
    return np.minimum(tails, heads) << 32 | np.maximum(tails, heads)
