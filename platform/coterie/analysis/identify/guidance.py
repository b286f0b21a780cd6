"""Place the border with what the user knows: a rough size, and answers to "is this node a member?"."""

from __future__ import annotations

from collections.abc import Collection, Mapping

import numpy as np

from coterie.analysis.common.pagerank import spread
from coterie.analysis.identify.borders import Boundary, Candidates, Region
from coterie.graph import Floats, Ints

SIZE_FACTOR = 1.5
"""A stated size is taken to be right within this factor."""
FETCHES_A_MEMBER = 2.5
# The deviation of the logarithm of the size, and how far the candidates' own odds are trusted beside it.
_STATED, _GUESSED = (0.3, 1.0), (1.5, 0.16)
_YES_OUTSIDE, _YES_INSIDE = 0.05, 0.93
_RESTART, _ROUNDS = 0.1, 21
_SEED_WEIGHT = 1.5
_CRAWL_ORDER_WEIGHT = 0.25


class GuidedBorder:
    """A probability for each candidate community in ``region``.

    It starts from the candidates' odds and their nearness to ``size``, which the user ``stated`` or the crawl guessed.
    Each of the ``answers`` then favours the candidates that agree with it, and none rules a candidate out, as it may be
    wrong. Answers also draw the candidates towards the members and away from the others.
    """

    def __init__(self, region: Region, answers: Mapping[int, bool], size: int, *, stated: bool) -> None:
        rank = _ranks(region, answers)
        sizes = region.sizes(size / SIZE_FACTOR, size * SIZE_FACTOR) if stated else region.sizes()
        self._answers, self._candidates = answers, Candidates(region, sizes, rank)
        # True groups follow the links only roughly, so half of a node's chance fades with its rank.
        fading = 1 / (1 + ((rank[:, None] + 0.5) / sizes) ** 3)
        self._yes = _YES_OUTSIDE + (_YES_INSIDE - _YES_OUTSIDE) * (self._candidates.member + fading) / 2
        deviation, trust = _STATED if stated else _GUESSED
        odds = trust * self._candidates.odds
        odds -= (np.log(sizes / size) / deviation) ** 2 / 2
        for node, yes in answers.items():
            odds += np.log(self._yes[node] if yes else 1 - self._yes[node])
        weights = np.exp(odds - odds.max())
        self._weights = weights / weights.sum()

    @property
    def size(self) -> int:
        """The median size."""
        return int(self._candidates.sizes[np.searchsorted(self._weights.cumsum(), 0.5)])

    def question(self, skipped: Collection[int] = ()) -> int | None:
        """Return the node whose answer would tell most about which candidate is right, or None if none is left."""
        gain = _entropy(self._yes @ self._weights) - _entropy(self._yes) @ self._weights
        gain[[*range(self._candidates.region.seeds), *self._answers, *skipped]] = -np.inf
        return int(gain.round(12).argmax()) if gain.max() > -np.inf else None

    def boundary(self) -> Boundary:
        """Return the candidate with the highest expected F1, corrected by the answers."""
        member, sizes = self._candidates.member, self._candidates.sizes
        shared = member.T @ (member + self._yes) / 2
        expected = 2 * shared / (sizes[:, None] + sizes) @ self._weights
        return self._candidates.boundary(int(expected.argmax()), self._weights, answers=self._answers)


def _entropy(chance: Floats) -> Floats:
    return np.asarray(-chance * np.log(chance) - (1 - chance) * np.log(1 - chance))


def _ranks(region: Region, answers: Mapping[int, bool]) -> Ints:
    """Rank the nodes by personalised PageRank from the known members, discounted by that from the known others.

    A node's own answer is left out of its rank, so that the answer still says how far the community reaches.
    """
    turn = np.arange(len(region))
    if not answers:
        return turn
    links, columns = region.with_triangles, np.arange(1, len(answers) + 1)
    totals = region.strengths + links.sum(axis=1) - region.adjacency.sum(axis=1)
    start = np.zeros((len(region), len(answers) + 1))
    start[: region.seeds, 0], start[list(answers), columns] = _SEED_WEIGHT, 1
    mass = np.column_stack([spread(links, totals, column, 1 - _RESTART, _ROUNDS) for column in start.T])
    mass[list(answers), columns] = 0
    mass /= region.strengths[:, None] / region.unit + 1
    members = mass @ np.array([True, *answers.values()])
    key = (1 - _CRAWL_ORDER_WEIGHT) * np.log1p(_places(-(members**2) / (mass.sum(axis=1) + 1e-300)))
    key += _CRAWL_ORDER_WEIGHT * np.log1p(turn)
    key[: region.seeds] = -1
    return _places(key)


def _places(keys: Floats) -> Ints:
    return np.argsort(np.argsort(keys.round(12), kind="stable"))
