"""How far a community stands apart, on a scale that is the same for small and large ones."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.special import gammaln, xlogy

from coterie.graph import Floats, Graph


def separation(graph: Graph, members: Any) -> Floats:
    """Return for each column of the sparse matrix ``members`` what its links tell, over what it takes to name it.

    The first is the log-likelihood ratio of the community's inner, outer and other links against a random graph with
    the same degrees. The second is the logarithm of the number of sets of its size. A search through all those sets
    reaches a ratio of up to about 1 by luck. So a branch of a tree scores no better for having few outer links, and a
    small clique scores well. Weights share out the links, and direction plays no part.

    >>> from scipy.sparse import csr_array
    >>> cliques = Graph.from_edges([(a, b) for a in range(10) for b in range(a) if a // 5 == b // 5])
    >>> separation(cliques, csr_array(np.repeat(np.eye(2), 5, axis=0))).round(1).tolist()
    [2.5, 2.5]
    """
    graph = graph.undirected()
    links, total = graph.to_scipy(), graph.strengths.sum() or 1
    volume = graph.strengths @ members / total
    inner = (links @ members).multiply(members).sum(axis=0) / total
    outer = np.maximum(volume - inner, 0)
    information = _plogp(inner) + 2 * _plogp(outer) + _plogp(1 - volume - outer)
    information -= 2 * _plogp(volume) + 2 * _plogp(1 - volume)
    sizes = members.sum(axis=0)
    choices = gammaln(len(graph) + 1) - gammaln(sizes + 1) - gammaln(len(graph) - sizes + 1)
    return np.where(inner > volume**2, graph.edge_count * information / np.maximum(choices, 1), 0.0)


def _plogp(shares: Floats) -> Floats:
    shares = np.maximum(shares, 0)
    return np.asarray(xlogy(shares, shares))
