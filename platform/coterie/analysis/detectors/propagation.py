"""Label propagation, plain (LPA) and guided by modularity (FNCA). A round takes time linear in the edges."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from coterie._util.options import require_range
from coterie.analysis.common.kernels import adjacency, frozen, kernel, weights_of
from coterie.analysis.detectors.base import Traits
from coterie.analysis.measures import modularity
from coterie.graph import Floats, Graph, Ints
from coterie.partition import Partition

_Edges = tuple[Ints, Ints, Floats]
_FEW_NEIGHBOURS = 12
_TIE = 1e-12
_SPARSE_BELOW, _SPARSE_FROM = 4, 1000


@Traits(weights=True)
def lpa(graph: Graph, random_seed: int, *, rounds: int = 50, levels: int | None = None) -> Partition:
    """In random order, each node takes the label that most of its neighbours have; chance settles a tie.

    A node is asked again only when a neighbour has moved to another label than the node's own. At the end, groups
    that are not connected are split. Each of the ``levels`` after the first merges communities, as in ``fnca``.
    """
    return _detect(graph, random_seed, rounds, levels, None, guided=False)


@Traits(weights=True)
def fnca(
    graph: Graph, random_seed: int, *, rounds: int = 50, levels: int | None = None, target: float | None = None
) -> Partition:
    """Each node takes the neighbouring label c with the highest ``links to c - degree * volume of c / 2m``.

    The volume leaves out the node itself, so every move raises modularity. A node sleeps until a neighbour moves to
    another label than its own. The rounds end early once modularity reaches ``target``. On a very sparse graph single
    moves get stuck in tiny communities: each of the ``levels`` after the first moves whole communities by that rule.
    One level is the published method, and the default unless a graph of 1,000 nodes or more has a mean degree below 4.
    """
    require_range("target", target, -0.5, 1)
    return _detect(graph, random_seed, rounds, levels, target, guided=True)


def _detect(
    graph: Graph, random_seed: int, rounds: int, levels: int | None, target: float | None, *, guided: bool
) -> Partition:
    require_range("rounds", rounds, 1)
    require_range("levels", levels, 1)
    if levels is None:
        sparse = len(graph) >= _SPARSE_FROM and len(graph.indices) < _SPARSE_BELOW * len(graph)
        levels = (4 if guided else 2) if sparse else 1
    random = np.random.default_rng(random_seed)
    edges, strengths = (*adjacency(graph), weights_of(graph)), graph.strengths if guided else np.empty(0)
    # Each node's place in the graph of this level, whose nodes are the communities of the level before.
    places: Any = slice(None)
    for level in range(1, levels + 1):
        reached = False
        for labels in islice(_rounds(edges, strengths, random), rounds):
            if reached := target is not None and modularity(graph, Partition(graph.ids, labels[places])) >= target:
                break
        pieces = _pieces(edges[0], edges[1], labels)
        places = pieces[places]
        if reached or level == levels or pieces.max() + 1 == len(pieces):
            break
        edges, strengths = _contracted(edges, pieces), np.bincount(places, graph.strengths).astype(np.float64)
    return Partition.from_labels(graph.ids, places)


def _rounds(edges: _Edges, strengths: Floats, random: np.random.Generator) -> Iterator[Ints]:
    """Yield the labels, always the same array, after each round, until no node moves."""
    count, widest = len(edges[0]) - 1, int(np.diff(edges[0]).max()) + 1
    labels, awake = np.arange(count, dtype=np.int32), np.ones(count, dtype=np.bool_)
    volumes = frozen(strengths, np.float64), strengths.copy(), float(strengths.sum())
    scratch = np.full(count, -1, dtype=np.int32), np.empty(widest, dtype=np.int32), np.empty(widest)
    # A large graph is shuffled in blocks of adjacent rows, and within each, so that a block is read from the cache.
    block, moves = min(256, 1 + count // 4096), 1
    while moves:
        starts, offsets = random.permutation(-(-count // block)) * block, random.permutation(block)
        moves = _round(*edges, labels, awake, *volumes, starts, offsets, int(random.integers(1 << 62)), *scratch)
        yield labels


def _contracted(edges: _Edges, pieces: Ints) -> _Edges:
    """Return the edges between the pieces, with their summed weights."""
    from scipy.sparse import csr_array

    indptr, indices, weights = edges
    tails, heads = np.repeat(pieces, np.diff(indptr)), pieces[indices]
    between, count = np.flatnonzero(tails != heads), int(pieces.max()) + 1
    values = weights[between] if len(weights) else np.ones(len(between))
    matrix = csr_array((values, (tails[between], heads[between])), shape=(count, count))
    return frozen(matrix.indptr, np.int64), frozen(matrix.indices, np.int32), frozen(matrix.data, np.float64)


@kernel
def _round(
    indptr: Ints,
    indices: Ints,
    weights: Floats,
    labels: Ints,
    awake: Any,
    strengths: Floats,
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
                strength = strengths[node]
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
    """Number the connected pieces of the groups, and return each node's."""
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
    count = 0
    for node in range(len(labels)):
        if parent[node] == node:
            parent[node] = count
            count += 1
        else:
            parent[node] = parent[parent[node]]
    return parent
