"""Overlapping communities by the expectation-maximisation of Ball, Karrer and Newman."""

from __future__ import annotations

from typing import Any

import numpy as np

from coterie import progress
from coterie._util.options import require_range
from coterie.analysis.common.limits import Limit
from coterie.analysis.detectors.base import Traits
from coterie.analysis.detectors.propagation import fnca
from coterie.graph import Floats, Graph
from coterie.partition import Partition

_MOST_CHOSEN = 20
_SETTLED = 1e-6


@Traits(weights=True, limit=lambda options: Limit(0, 1, 1e7 / max(options["k"] or _MOST_CHOSEN, 1)))
def bkn(
    graph: Graph,
    random_seed: int,
    *,
    k: int | None = None,
    restarts: int = 5,
    rounds: int = 300,
    min_share: float = 0.1,
) -> Partition:
    """Give each edge one of ``k`` colours, so that u and v have ``theta[u, z] * theta[v, z]`` edges of colour z.

    A node's share in a community is the share of its edges with that colour. Shares below ``min_share`` are dropped,
    and the rest scaled to sum to 1. The most likely of ``restarts`` runs wins: the first starts from the communities
    of best modularity, the others by chance. Without ``k``, those communities also give the number, at most 20.
    A node without edges is alone, beside the ``k`` communities.
    """
    require_range("restarts", restarts, 1)
    require_range("rounds", rounds, 1)
    require_range("min_share", min_share, 0, 1)
    random, guess = np.random.default_rng(random_seed), fnca(graph, random_seed, levels=10)
    k = k or max(1, min(_MOST_CHOSEN, sum(size > 1 for size in guess.sizes.values())))
    hint = 10.0 * (guess.labels[:, None] == np.arange(k))
    likelihood, colours = -np.inf, hint
    with progress.task("Fitting", restarts) as update:
        for run in range(restarts):
            fit = _fit(graph, random.random((len(graph), k)) + (0 if run else hint), rounds)
            likelihood, colours = fit if fit[0] > likelihood else (likelihood, colours)
            update(run + 1)
    return _shared(graph, colours, min_share, {"k": k, "log_likelihood": likelihood})


def _fit(graph: Graph, colours: Floats, rounds: int) -> tuple[float, Floats]:
    """Return the log-likelihood, and each node's weight of edges in each colour."""
    from scipy.sparse import triu

    upper, likelihood, total = triu(graph.to_scipy(), format="csr"), -np.inf, graph.strengths.sum()
    tails, heads, weights = np.repeat(np.arange(len(graph)), np.diff(upper.indptr)), upper.indices, upper.data
    for _ in range(rounds):
        theta = colours / np.sqrt(np.maximum(colours.sum(axis=0), 1e-300))
        expected = np.maximum(np.einsum("ij,ij->i", theta[tails], theta[heads]), 1e-300)
        before, likelihood = likelihood, float(2 * weights @ np.log(expected) - colours.sum())
        upper.data = weights / expected
        colours = theta * (upper @ theta + upper.T @ theta)
        # Arithmetic on numbers that are nearly zero is slow.
        colours[colours < 1e-60 * total] = 0
        if abs(likelihood - before) < _SETTLED * total:
            break
    return likelihood, colours


def _shared(graph: Graph, colours: Floats, min_share: float, details: dict[str, Any]) -> Partition:
    linked = colours.sum(axis=1) > 0
    shares = colours / np.where(linked, colours.sum(axis=1), 1)[:, None]
    kept: Any = (shares >= np.minimum(max(min_share, 1e-6), shares.max(axis=1))[:, None]) & linked[:, None]
    number = np.argsort(np.lexsort((kept.argmax(axis=0), -kept.sum(axis=0))))
    alone = kept.any(axis=0).sum() + np.cumsum(~linked) - 1
    labels = np.where(linked, number[shares.argmax(axis=1)], alone)
    by_node = {}
    for node in range(len(graph)):
        own = shares[node, kept[node]]
        pairs = zip(number[kept[node]].tolist(), (own / own.sum()).tolist(), strict=True)
        by_node[graph.ids[node]] = dict(sorted(pairs)) or {int(labels[node]): 1.0}
    return Partition(graph.ids, labels, by_node, details=details)
