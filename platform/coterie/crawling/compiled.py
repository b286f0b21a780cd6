"""Mutual Friend Crawling of a graph in memory, compiled. A test holds its order and scores equal to the loop's."""

from __future__ import annotations

from heapq import heappop, heappush

import numpy as np

from coterie.analysis.common.kernels import frozen, kernel
from coterie.analysis.common.reference import reference_score
from coterie.graph import Floats, Ints
from coterie.sources.memory import GraphSource

_score = kernel(reference_score)


def mutual_friend_order(source: GraphSource, seeds: list[str], limit: int) -> tuple[list[str], list[float]]:
    """Return the first ``limit`` nodes that ``mfc`` visits, with their scores."""
    one_way = source.reverse_degrees is not None
    degrees = source.reverse_degrees if one_way else source.degrees
    strengths = source.reverse_strengths if one_way else source.strengths
    order, scores = _order(
        frozen(source.indptr, np.int64),
        frozen(source.indices, np.int32),
        frozen([] if source.weights is None else source.weights, np.float64),
        frozen(degrees, np.int64),
        frozen([] if strengths is None else strengths, np.float64),
        frozen([source.graph.position(seed) for seed in seeds], np.int64),
        limit,
    )
    return list(map(source.graph.ids.__getitem__, order.tolist())), scores.tolist()


@kernel
def _order(
    indptr: Ints, indices: Ints, weights: Floats, degrees: Ints, strengths: Floats, seeds: Ints, limit: int
) -> tuple[Ints, Floats]:
    count = len(indptr) - 1
    # A node's turn is its place in the order of discovery. Named nodes have the score -1, which no entry matches.
    turn, by_turn = np.full(count, -1), np.empty(count, dtype=np.int64)
    links, weight, score = np.zeros(count), np.zeros(count), np.zeros(count)
    order, scores = np.empty(limit, dtype=np.int64), np.ones(limit)
    for found in range(len(seeds)):
        turn[seeds[found]], by_turn[found], score[seeds[found]] = found, seeds[found], -1.0
    found, heap = len(seeds), [(0.0, 0)][:0]
    for visit in range(limit):
        node = seeds[visit] if visit < len(seeds) else -1
        while node < 0 and heap:
            negated, place = heappop(heap)
            if score[by_turn[place]] == -negated:
                node, scores[visit] = by_turn[place], -negated
        if node < 0:
            return order[:visit], scores[:visit]
        order[visit], score[node] = node, -1.0
        for entry in range(indptr[node], indptr[node + 1]):
            other = indices[entry]
            if score[other] < 0:
                continue
            if turn[other] < 0:
                turn[other], by_turn[found] = found, other
                found += 1
            links[other] += 1
            strength = 0.0
            if len(weights):
                weight[other] += weights[entry]
                strength = strengths[other]
            score[other] = _score(links[other], weight[other], degrees[other], strength)
            heappush(heap, (-score[other], turn[other]))
    return order, scores
