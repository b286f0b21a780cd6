"""Label propagation, plain (LPA) and guided by modularity (FNCA). A round takes time linear in the edges."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from coterie.analysis.detectors.base import Traits
from coterie.analysis.kernels import adjacency, kernel, weights_of
from coterie.analysis.measures import modularity
from coterie.graph import Floats, Graph, Ints
from coterie.options import require_range
from coterie.partition import Partition

_FEW_NEIGHBOURS = 12
_TIE = 1e-12


@Traits(weights=True)
def lpa(graph: Graph, random_seed: int, *, rounds: int = 50) -> Partition:
    """In random order, each node takes the label that most of its neighbours have; chance settles a tie.

    A node is asked again only when a neighbour has moved to another label than the node's own. At the end, groups
    that are not connected are split.
    """
    *_, labels = _propagate(graph, random_seed, rounds, np.empty(0))
    return Partition.from_labels(graph.ids, _pieces(*adjacency(graph), labels))


@Traits(weights=True)
def fnca(graph: Graph, random_seed: int, *, rounds: int = 50, target: float | None = None) -> Partition:
    """Each node takes the neighbouring label c with the highest ``links to c - degree * volume of c / 2m``.

    The volume leaves out the node itself, so every move raises modularity. A node sleeps until a neighbour moves to
    another label than its own. The rounds end early once modularity reaches ``target``.
    """
    require_range("target", target, -0.5, 1)
    for labels in _propagate(graph, random_seed, rounds, graph.strengths.copy()):
        if target is not None and modularity(graph, Partition(graph.ids, labels.view())) >= target:
            break
    return Partition.from_labels(graph.ids, _pieces(*adjacency(graph), labels))


def _propagate(graph: Graph, random_seed: int, rounds: int, volumes: Floats) -> Iterator[Ints]:
    """Yield the labels, always the same array, after each round."""
    require_range("rounds", rounds, 1)
    random, count = np.random.default_rng(random_seed), len(graph)
    labels, awake = np.arange(count, dtype=np.int32), np.ones(count, dtype=np.bool_)
    widest = int(graph.degrees.max()) + 1
    scratch = np.full(count, -1, dtype=np.int32), np.empty(widest, dtype=np.int32), np.empty(widest)
    edges, total = (*adjacency(graph), weights_of(graph)), float(volumes.sum())
    # A large graph is shuffled in blocks of adjacent rows, and within each, so that a block is read from the cache.
    block = min(256, 1 + count // 4096)
    for _ in range(rounds):
        starts, offsets = random.permutation(-(-count // block)) * block, random.permutation(block)
        state = int(random.integers(1 << 62))
        moves = _round(*edges, labels, awake, volumes, total, starts, offsets, state, *scratch)
        yield labels
        if not moves:
            return


@kernel
def _round(
    indptr: Ints,
    indices: Ints,
    weights: Floats,
    labels: Ints,
    awake: Any,
    volumes: Floats,
    total: float,
    starts: Ints,
    offsets: Ints,
    state: int,
    places: Ints,
    candidates: Ints,
    links: Floats,
) -> int:
    """Ask every node that is awake, and return the number of moves. Without ``volumes`` it is a round of LPA."""
    count, guided, weighted = len(labels), len(volumes) > 0, len(weights) > 0
    moves = 0
    for start in starts:
        # These reads do not wait for each other, so the processor fetches what the block needs all at once.
        touched = 0
        for node in range(start, min(start + len(offsets), count)):
            if awake[node]:
                for entry in range(indptr[node], indptr[node + 1]):
                    touched += labels[indices[entry]]
        links[0] = touched
        for offset in offsets:
            node = start + offset
            if node >= count or not awake[node]:
                continue
            awake[node] = False
            first, last, own = indptr[node], indptr[node + 1], labels[node]
            many = last - first > _FEW_NEIGHBOURS
            candidates[0], links[0], found, strength = own, 0.0, 1, 0.0
            if many:
                places[own] = 0
            for entry in range(first, last):
                label = labels[indices[entry]]
                if many:
                    place = places[label]
                    if place < 0:
                        place = places[label] = found
                else:
                    place, candidates[found] = 0, label
                    while candidates[place] != label:
                        place += 1
                if place == found:
                    candidates[found], links[found] = label, 0.0
                    found += 1
                weight = weights[entry] if weighted else 1.0
                links[place] += weight
                strength += weight
            if many:
                for place in range(found):
                    places[candidates[place]] = -1
            if found == 1:
                continue
            best, top, ties = own, links[0], 1
            if guided:
                top -= strength * (volumes[own] - strength) / total
            for place in range(1, found):
                score = links[place]
                if guided and score >= top:
                    score -= strength * volumes[candidates[place]] / total
                if score > top + _TIE * strength:
                    best, top, ties = candidates[place], score, 1
                elif score >= top - _TIE * strength and not (guided and best == own):
                    ties += 1
                    state = state * 6364136223846793005 + 1442695040888963407
                    if ((state >> 33) & 0x7FFFFFFF) * ties < 0x80000000:
                        best = candidates[place]
            if best != own:
                labels[node] = best
                moves += 1
                if guided:
                    volumes[own] -= strength
                    volumes[best] += strength
                for entry in range(first, last):
                    if labels[indices[entry]] != best:
                        awake[indices[entry]] = True
    return moves


@kernel
def _pieces(indptr: Ints, indices: Ints, labels: Ints) -> Ints:
    """Return for each node the first node of the connected piece of its group."""
    parent = np.empty_like(labels)
    for node in range(len(labels)):
        parent[node] = root = node
        for entry in range(indptr[node], indptr[node + 1]):
            other = indices[entry]
            if other > node:
                break
            if labels[other] == labels[node]:
                while parent[other] != other:
                    parent[other] = parent[parent[other]]
                    other = parent[other]
                parent[max(root, other)] = min(root, other)
                root = min(root, other)
    for node in range(len(labels)):
        parent[node] = parent[parent[node]]
    return parent
