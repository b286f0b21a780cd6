"""Guess the degrees that a source has not told, and decide when it pays to buy them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from coterie.graph import Floats
from coterie.seen import Seen

_USUAL_SLOPE = 0.7
"""In most networks, a node with many links seen is a hub rather than a close member."""
_SLOPE_TRUST = 20
"""How much spread in the logarithms of the links seen it takes to outweigh the usual slope: that of some 40 nodes."""
_NEXT_PICKS = 5
"""How many picks a purchase is judged by. Five is about how many are made before the next."""
_FIRST_WASTE = 0.25
"""The waste that is assumed before any degree is bought."""


@dataclass(frozen=True)
class Guess:
    """A node's degree is about ``scale * links seen ** slope``.

    The slope is near 0 where all nodes have one degree, as in a league, and near 1 among hubs.
    """

    scale: float = 1.0
    slope: float = _USUAL_SLOPE

    @classmethod
    def fitted(cls, seen: Seen) -> Guess:
        """Fit the guess to the visited nodes, by least squares on the logarithms."""
        pairs = ((seen.links[node], seen.matching_degree(node) or len(seen.adjacent[node])) for node in seen.order)
        known = [(links, max(links, degree)) for links, degree in pairs if links]
        if not known:
            return cls(len(seen.adjacent[seen.order[0]]) or 1.0)
        links, degrees = np.log(known).T
        spread = links - links.mean()
        slope = (spread @ degrees + _SLOPE_TRUST * _USUAL_SLOPE) / (spread @ spread + _SLOPE_TRUST)
        slope = float(np.clip(slope, 0, 1))
        return cls(float(np.exp(degrees.mean() - slope * links.mean())), slope)

    def degree(self, links: int, told: int | None) -> float:
        """Return the degree that was ``told``, or a guess if that is missing or impossible.

        >>> Guess(4, 0.5).degree(9, 20), Guess(4, 0.5).degree(9, None), Guess(4, 0.5).degree(25, 3)
        (20, 12.0, 25)
        """
        if told and told >= links:
            return told
        return max(links, self.scale * float(links**self.slope), 1)

    def degrees(self, links: Floats, told: Floats) -> Floats:
        """Return ``degree`` for many nodes. NaN stands for a degree that was not told."""
        guessed = np.maximum(links, self.scale * links**self.slope)
        return np.maximum(np.where(told >= np.maximum(links, 1), told, guessed), 1)


class Waste:
    """Counts the fetches that guessed degrees have wasted. A request for degrees is due once that comes to one.

    After each purchase, the picks that the guesses would have made are set against the best of the batch, both at their
    true scores. The share by which they fall short is what a fetch is taken to waste from then on, averaged with the
    earlier estimate. Where degrees change nothing, the purchases therefore die out.

    >>> waste = Waste()
    >>> for _ in range(3):
    ...     waste.judge([6, 5, 4, 3, 2, 1])
    >>> waste.due, waste.share
    (False, 0.03125)
    """

    def __init__(self) -> None:
        self.share = _FIRST_WASTE
        self._total = 1.0  # Only a first purchase can show what degrees are worth.

    @property
    def due(self) -> bool:
        """Whether the guesses have wasted a request since the last purchase."""
        return self._total >= 1

    def note_fetch(self) -> None:
        """Take note of a fetch."""
        self._total += self.share

    def judge(self, scores: Sequence[float]) -> None:
        """Take note of a purchase, by the true scores of its nodes in the order of their guessed ones."""
        best = sum(sorted(scores, reverse=True)[:_NEXT_PICKS])
        shortfall = 1 - sum(scores[:_NEXT_PICKS]) / best if best else 0.0
        self.share = (self.share + shortfall) / 2
        self._total = 0.0
