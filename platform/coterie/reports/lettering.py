"""Find room on a map for the communities' names and the nodes' labels. All lengths are in points."""

from __future__ import annotations

from typing import Any

import numpy as np

from coterie.graph import Floats, Ints

_CELL = 2.0
"""The ink of the nodes is summed on a grid this fine."""
_HIDDEN = 0.004
"""A name may hide this share of the ink of its own community, whoever it belongs to."""
_REACH = 0.14
"""How far a name may lie from the core of its community, as a share of the map's width."""


class Sheet:
    """A map of a given ``size``, with the nodes at ``points`` and the boxes that text has taken so far."""

    def __init__(self, size: Floats, points: Floats, radii: Floats) -> None:
        self.size, self.points, self.radii = size, points, radii
        self._lows, self._highs = np.empty((0, 2)), np.empty((0, 2))
        shape = np.ceil(size / _CELL).astype(int) + 1
        ink = np.zeros(shape)
        # A disc counts at its middle, and at eight places on its rim.
        turns = np.arange(8) * np.pi / 4
        for step in [np.zeros(2), *np.column_stack([np.cos(turns), np.sin(turns)])]:
            cells = np.clip((points + step * radii[:, None]) / _CELL, 0, shape - 1).astype(int)
            np.add.at(ink, tuple(cells.T), radii**2 / 9)
        self._ink_before = np.pad(ink.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))

    def take(self, middle: Floats, half: Floats) -> None:
        """Keep other text out of a box."""
        self._lows, self._highs = np.vstack([self._lows, middle - half]), np.vstack([self._highs, middle + half])

    def are_free(self, middles: Floats, half: Floats) -> Any:
        """Say for each of ``middles`` whether a box there lies on the sheet and covers no text."""
        lows, highs = middles - half, middles + half
        free = np.all((lows >= 0) & (highs <= self.size), axis=1)
        apart: Any = np.any((lows[:, None] >= self._highs) | (highs[:, None] <= self._lows), axis=2)
        return free & apart.all(axis=1)

    def beside_community(self, members: Ints, middle: Floats, half: Floats) -> tuple[Floats, Floats] | None:
        """Return a place for a name that hides next to nothing, and the member that it lies closest to."""
        own = self.points[members]
        # Stragglers lie among other communities, where a name would mislead.
        core = own[np.argsort(np.hypot(*(own - middle).T), kind="stable")[: max(1, len(own) * 3 // 4)]]
        core = core[:: len(core) // 60 + 1]
        reach = _REACH * self.size[0]
        low, high = core.min(axis=0) - reach - half, core.max(axis=0) + reach + half
        places = np.mgrid[low[0] : high[0] : 2 * _CELL, low[1] : high[1] : 2 * _CELL].reshape(2, -1).T
        places = places[self.are_free(places, half)]
        hidden = self._ink(places - half, places + half) / (self.radii[members] ** 2).sum()
        places, hidden = places[hidden <= _HIDDEN], hidden[hidden <= _HIDDEN]
        if not len(places):
            return None
        gaps = np.linalg.norm(np.maximum(np.abs(places[:, None] - core) - half, 0), axis=2)
        cost = gaps.min(axis=1) + 0.25 * np.hypot(*(places - middle).T) + reach * hidden / _HIDDEN / 4
        cost[gaps.min(axis=1) > reach] = np.inf
        best = int(np.argmin(cost))
        return (places[best], core[np.argmin(gaps[best])]) if np.isfinite(cost[best]) else None

    def at_node(self, node: int, half: Floats, air: float) -> Floats | None:
        """Return a free place for a node's label: on it if it is large enough to show around the text, or beside it."""
        across, up = half + self.radii[node] * 0.8
        steps = [(0, 0)] * bool(self.radii[node] > 1.2 * half[1]) + [(0, up), (0, -up), (across, 0), (-across, 0)]
        steps += [(x * 0.8, y * 0.9) for y in (up, -up) for x in (across, -across)]
        places = self.points[node] + np.array(steps)
        return next(iter(places[self.are_free(places, half + air)]), None)

    def _ink(self, lows: Floats, highs: Floats) -> Floats:
        (left, bottom), (right, top) = (lows / _CELL).astype(int).T, (highs / _CELL).astype(int).T + 1
        before = self._ink_before
        ink: Floats = before[right, top] - before[left, top] - before[right, bottom] + before[left, bottom]
        return ink
