"""Choose the colours and sizes of a map's nodes, and the places of its names."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.spatial import Delaunay, KDTree, QhullError

from coterie.graph import Floats, Graph, Ints

# Okabe and Ito's colours, with a deeper yellow and two dark ones. They stay apart in each kind of colour blindness.
PALETTE = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#E6D93A", "#661133")
GREY = "#C8C8C8"
MOST_COLOURED = 60
_NEAREST = 6


@dataclass(frozen=True)
class Patch:
    """A community that has a colour, with the middle of its densest part."""

    number: int
    size: int
    colour: str
    x: float
    y: float


def importance(graph: Graph) -> Ints:
    """Return how many links each node receives, which in an undirected graph is its degree."""
    return np.bincount(graph.indices, minlength=len(graph))


def radii(graph: Graph) -> Floats:
    """Return each node's radius in the layout's unit. Its area grows in step with its importance."""
    links = importance(graph)
    largest = np.clip(0.019 * np.sqrt(len(graph)), 0.28, 1.7)
    smallest = np.clip(0.025 * np.log(len(graph) + 1), 0.1, 0.27)
    sizes: Floats = np.sqrt(smallest**2 + (largest**2 - smallest**2) * links / max(links.max(initial=0), 1))
    return sizes


def patches(points: Floats, labels: Ints) -> list[Patch]:
    """Return the communities that get a colour, largest first. ``labels`` is negative for a node that is in none.

    Two that are side by side or mingle get different colours. Otherwise the colour follows from the number, so that
    it lasts from one partition to the next. Where there are more communities than colours, the tiny ones get none.
    """
    numbers, sizes = np.unique(labels[labels >= 0], return_counts=True)
    order = np.argsort(-sizes, kind="stable")[:MOST_COLOURED]
    if len(numbers) > len(PALETTE):
        order = order[sizes[order] >= min(max(3, sizes.sum() / 400), sizes.max())]
    if not len(order):
        return []
    members = [np.flatnonzero(labels == number) for number in numbers[order]]
    middles = np.array([_middle(points[rows]) for rows in members])
    closeness, chosen = _closeness(points, members, middles), np.full(len(order), -1)
    for at, number in enumerate(numbers[order].tolist()):
        costs = np.bincount(chosen[:at], closeness[at, :at], len(PALETTE))
        chosen[at] = np.argmin(costs + 1e-9 * ((np.arange(len(PALETTE)) - number) % len(PALETTE)))
    return [
        Patch(int(numbers[index]), int(sizes[index]), PALETTE[colour], *middle.tolist())
        for index, colour, middle in zip(order, chosen, middles, strict=True)
    ]


def node_colours(labels: Ints, coloured: list[Patch]) -> list[str]:
    """Return the colour of each node."""
    colours = {patch.number: patch.colour for patch in coloured}
    return [colours.get(label, GREY) for label in labels.tolist()]


def _middle(points: Floats) -> Floats:
    """Close in on the part that holds the most members, since the mean of a split community may lie outside it."""
    sample = points[:: len(points) // 300 + 1]
    distances, nearest = KDTree(sample).query(sample, list(range(1, len(sample) // 2 + 2)))
    middle: Floats = sample[nearest[np.argmin(distances.sum(axis=1))]].mean(axis=0)
    return middle


def _closeness(points: Floats, members: Sequence[Ints], middles: Floats) -> Floats:
    """Return how much it would mislead to give two communities one colour."""
    apart = np.hypot(*(middles[:, None] - middles).T)
    closeness: Floats = 1 / (1 + 10 * apart / max(apart.max(), 1e-9)) ** 2
    with suppress(QhullError):
        for corners in Delaunay(middles).simplices:
            closeness[np.ix_(corners, corners)] += 10
    owner = np.repeat(np.arange(len(members)), list(map(len, members)))
    places = points[np.concatenate(members)]
    nearest = KDTree(places).query(places, list(range(1, min(_NEAREST, len(places)) + 1)))[1]
    touching = np.zeros_like(closeness)
    np.add.at(touching, (owner[:, None], owner[nearest]), 1)
    sizes = np.bincount(owner)
    closeness += 200 * (touching + touching.T) / np.minimum(sizes, sizes[:, None])
    return closeness
