"""Find where the seeds' community ends, among the nodes that a crawl fetched around them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from coterie.graph import Floats, Ints

_CHANCE_WEIGHT = 1.5
_ROUNDS = 3
_SIZE_STEP = 1.07
_TEMPERATURE = 0.03
_ALTERNATIVE_SPACING = 1.3


@dataclass(frozen=True)
class Boundary:
    """Nodes from the core outwards, of which the first ``size`` are the community.

    ``confidence`` runs beside ``order``. ``alternatives`` are the nested sizes that also stand out, with their scores.
    """

    order: Ints
    size: int
    confidence: Floats
    alternatives: list[tuple[int, float]]


def cohesion(inner: Any, volume: Any, seen_volume: float) -> Floats:
    """Return the share of a set's links that stay inside it, less 1.5 times its share of all the links seen of.

    The first term alone would favour ever larger sets; the second is what a random set of that volume keeps inside.
    """
    return np.asarray(inner / np.maximum(volume, 1e-12) - _CHANCE_WEIGHT * volume / max(seen_volume, 1e-12))


def find_boundary(
    adjacency: Any, strengths: Floats, seen_volume: float, seeds: int, *, refine: bool = True
) -> Boundary:
    """Return the most cohesive set around the seeds.

    ``adjacency`` links the fetched nodes in the order of their fetching, which starts with the ``seeds``.
    ``strengths`` count their links to the frontier too, and ``seen_volume`` adds the frontier's own degrees.

    Each prefix of the order is a candidate. With ``refine`` it is replaced, three times, by as many nodes with the
    greatest share of their links in it, which drops the strays that a crawl picks up before it knows the community.
    A node's confidence is the share of the candidates that hold it, each weighed by how near it comes to the best.
    """
    count = len(strengths)
    steps = np.arange(int(np.log(count) / np.log(_SIZE_STEP)) + 2)
    sizes = np.unique(np.clip(np.round(_SIZE_STEP**steps).astype(np.int64), min(count, max(seeds, 3)), count))
    turn = np.arange(count)[:, None]
    member = turn < sizes
    unit = adjacency.data.mean() if adjacency.nnz else 1.0
    for _ in range(_ROUNDS if refine else 0):
        share = (adjacency @ member + unit / 2 * member) / (strengths[:, None] + (unit or 1))
        share[:seeds] = np.inf
        member = np.argsort(np.argsort(-share, axis=0, kind="stable"), axis=0) < sizes
    scores = cohesion(((adjacency @ member) * member).sum(axis=0), strengths @ member, seen_volume)
    if scores.max() <= 0:
        # No part holds together better than chance, so all that was fetched is one community.
        return Boundary(np.arange(count), count, np.ones(count), [(count, float(scores[-1]))])
    best = int(scores.argmax())
    weights = np.exp((scores - scores[best]) / _TEMPERATURE)
    confidence = np.minimum(1, member @ weights / weights.sum())
    order = np.lexsort((-member.sum(axis=1), ~member[:, best]))
    size = int(sizes[best])
    return Boundary(
        order, size, confidence[order], _alternatives(adjacency, strengths, seen_volume, order, size, sizes[0])
    )


def _alternatives(
    adjacency: Any, strengths: Floats, seen_volume: float, order: Ints, chosen: int, least: int
) -> list[tuple[int, float]]:
    rank, edges = np.argsort(order), adjacency.tocoo()
    inner = np.bincount(np.maximum(rank[edges.row], rank[edges.col]), edges.data, minlength=len(order)).cumsum()
    scores = cohesion(inner, strengths[order].cumsum(), seen_volume)
    padded = np.concatenate([[-np.inf], scores, [-np.inf]])
    peaks = np.flatnonzero((scores > padded[:-2]) & (scores >= padded[2:]) & (scores > 0)) + 1
    kept = [chosen]
    for size in sorted(peaks[peaks >= least].tolist(), key=lambda size: -scores[size - 1]):
        if len(kept) < 6 and all(max(size / other, other / size) >= _ALTERNATIVE_SPACING for other in kept):
            kept.append(size)
    return [(size, float(scores[size - 1])) for size in sorted(kept)]
