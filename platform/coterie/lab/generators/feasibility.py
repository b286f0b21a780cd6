"""Decide before any wiring whether the slots can hold the links (van Kester's thesis, section 3-1-2)."""

from __future__ import annotations

import logging

import numpy as np

from coterie.analysis.common.kernels import kernel
from coterie.errors import UsageError
from coterie.graph import Ints
from coterie.lab.checks import require_at_most
from coterie.lab.generators.wiring import Seats

log = logging.getLogger(__name__)


def require_room(seats: Seats, slots: Ints, inside: int, between: int) -> None:
    """Refuse numbers of links that no graph with these slots has, and warn of those that the wiring may miss."""
    links, total = inside + between, int(slots.sum())
    require_at_most("links", links, total // 2, f"each takes two of the {total:,} slots. Give more slots")
    safe, most = inside_bounds(seats.starts, slots)
    if inside > most:
        raise UsageError(
            f"p_in asks for {inside:,} links inside clusters, but their sizes and slots allow at most {most:,}, "
            f"a p_in of {most / links:.3g}. Lower p_in or links, or give larger clusters or more slots."
        )
    outside = len(slots) - np.diff(seats.starts)
    ends = np.add.reduceat(np.minimum(slots, outside[seats.cluster]), seats.starts[:-1])
    if between > (room := int(min(ends.sum() // 2, ends.sum() - ends.max()))):
        raise UsageError(
            f"p_in leaves {between:,} links between clusters, but their sizes and slots allow at most {room:,}, "
            f"a p_in of at least {1 - room / links:.3g}. Raise p_in, lower links, or give more clusters."
        )
    if inside > safe:
        log.warning(
            f"p_in asks for {inside:,} links inside clusters. An unlucky wiring makes only {safe:,} and none makes "
            f"more than {most:,}, so it may fail."
        )


@kernel
def inside_bounds(starts: Ints, slots: Ints) -> tuple[int, int]:
    """Return the links inside clusters that an unlucky wiring makes, and a number that no wiring exceeds.

    >>> inside_bounds(np.array([0, 5]), np.array([4, 5, 2, 3, 2]))
    (5, 7)
    """
    safe = most = 0
    for cluster in range(len(starts) - 1):
        rising = np.sort(slots[starts[cluster] : starts[cluster + 1]])
        most += _most(rising)
        safe += _unlucky(rising)
    return safe, most


@kernel
def _unlucky(rising: Ints) -> int:
    """The thesis's LinksPossible: the poorest nodes spend their slots first, each on the nodes next in line."""
    links = 0
    for node in range(len(rising)):
        for other in range(node + 1, min(node + 1 + rising[node], len(rising))):
            if rising[other] > 0:
                rising[other] -= 1
                links += 1
    return links


@kernel
def _most(rising: Ints) -> int:
    """Bound the links for every r: the r richest nodes form a clique, and each other has at most r links to them.

    The thesis runs LinksPossible on falling slots for this, but graphs with more links than that exist.
    """
    size = len(rising)
    sums = np.zeros(size + 1, dtype=np.int64)
    sums[1:] = np.cumsum(rising)
    best, small = sums[size], 0
    for rich in range(size + 1):
        while small < size and rising[small] <= rich:
            small += 1
        rest = size - rich
        below = min(small, rest)
        best = min(best, rich * (rich - 1) + sums[rest] + sums[below] + (rest - below) * rich)
    return int(best // 2)
