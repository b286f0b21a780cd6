"""Find where the seeds' community ends, among the nodes that a crawl fetched around them.

A set of nodes is a community if its border is sharp. The larger it is, and the smaller its share of all that the crawl
has seen, the less sharp the border need be. ``WEIGHTS`` says by how much.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from coterie.analysis.common.triangles import triangles
from coterie.graph import Floats, Ints

WEIGHTS = np.array([16.4, 1.8, -16.1, -17.2])
"""Turn a candidate's ``features`` into the log odds that the search should end with it.

They are the only fitted numbers of the rule. tests/benchmarks/test_identify_rule.py fits them, and prints them.
"""
JUDGED_FROM, JUDGED_TO = 0.25, 0.5
"""A size is judged while it is this share of the fetched nodes, so that as many outsiders as members are known."""
_MOST_WITH_BORDER = 0.7
"""Beyond this share of the fetched nodes, too few are left to show a border."""
_ROUNDS = 3
"""A candidate seldom changes after this many rounds."""
_SIZE_STEP, _FINER_SIZES = 1.06, 12
"""Sizes are tried 6% apart, and then this many more around the best one."""
_MOST_ALTERNATIVES, _ALTERNATIVE_SPACING = 6, 1.3
"""A reader can weigh a handful of borders, and only those that differ in size by this factor."""


@dataclass(frozen=True)
class Region:
    """The fetched nodes, numbered from the core outwards. The first ``seeds`` of them are the seeds.

    ``strengths`` count their links to the frontier too, and ``seen_volume`` adds the frontier's own degrees.
    """

    adjacency: Any
    strengths: Floats
    seen_volume: float
    seeds: int

    def __len__(self) -> int:
        return len(self.strengths)

    @cached_property
    def unit(self) -> float:
        """The weight of an ordinary link."""
        return float(self.adjacency.data.mean()) if self.adjacency.data.any() else 1.0

    @cached_property
    def with_triangles(self) -> Any:
        """The adjacency, with each weight multiplied by 1 + the triangles on its link."""
        links = self.adjacency.copy()
        links.data = links.data * (1 + triangles(links.indptr.astype(np.int64), links.indices.astype(np.int64)))
        return links

    def sizes(self, low: float = 0, high: float = np.inf) -> Ints:
        """Return the sizes between two bounds that are worth a try, or the nearest one that the region allows."""
        low = min(max(np.ceil(low), self.seeds, min(3, np.floor(high))), len(self))
        high = max(min(np.floor(high), len(self)), low)
        steps = np.arange(int(np.log(high) / np.log(_SIZE_STEP)) + 2)
        return np.unique(np.clip(np.round(_SIZE_STEP**steps), low, high).astype(np.int64))


@dataclass(frozen=True)
class Boundary:
    """Nodes from the core outwards, of which the first ``size`` are the community.

    ``confidence`` runs beside ``order``. ``alternatives`` are the nested sizes that also stand out, with their scores.
    """

    order: Ints
    size: int
    confidence: Floats
    alternatives: list[tuple[int, float]]


class Candidates:
    """One possible community of each of the ``sizes``. ``member`` has a row for a node and a column for a size.

    Each starts as the nodes of the lowest ``rank``, which by default is the region's own order. It is then replaced,
    ``rounds`` times, by as many nodes with the greatest share of their links in it. That drops the strays which a
    crawl picks up before it knows the community.
    """

    def __init__(self, region: Region, sizes: Ints, rank: Ints | None = None, rounds: int = _ROUNDS) -> None:
        self.region, self.sizes, self._rank, self._rounds = region, sizes, rank, rounds
        adjacency, padded = region.adjacency, region.strengths[:, None] + region.unit
        first = np.arange(len(region))[:, None] < sizes
        member = first.copy() if rank is None else first[rank]
        for _ in range(rounds):
            share = (adjacency @ member + region.unit / 2 * member) / padded
            share[: region.seeds] = np.inf
            # Rounding keeps ties as they are in whatever unit the weights come.
            np.put_along_axis(member, np.argsort(-share.round(12), axis=0, kind="stable"), first, axis=0)
        links = adjacency @ member
        self.member, self._share = member, links / padded
        self.inner, self.volume = (links * member).sum(axis=0), region.strengths @ member

    @cached_property
    def gap(self) -> Floats:
        """The share of links inside of each candidate's loosest members, less that of the closest outsiders.

        Each side counts a quarter of the set's size. It is 0 where too little beyond the border has been fetched.
        """
        closest = -self._mean_of_lowest(np.where(self.member, 0, -self._share))
        return np.where(self.sizes < _MOST_WITH_BORDER * len(self.region), self._loosest - closest, 0)

    @cached_property
    def features(self) -> Floats:
        """A row for each candidate: its sharpness, the logarithm of its size, its share of the links seen of, and 1.

        A share of d links varies by chance with 1 / sqrt(d), so the sharpness is the gap in that unit.
        """
        mean_degree = self.volume / self.region.unit / self.sizes
        sharpness = self.gap * np.sqrt(mean_degree)
        share_of_all = self.volume / (self.region.seen_volume or 1)
        return np.column_stack([sharpness, np.log(self.sizes), share_of_all, np.ones(len(self.sizes))])

    @cached_property
    def is_clique(self) -> Any:
        """Whether each candidate is a maximal clique of four or more, whose members have most links inside."""
        linked_to = self.region.adjacency.astype(bool).astype(np.int64) @ self.member
        knows_all = linked_to == self.sizes - self.member
        return (self.sizes >= 4) & (knows_all == self.member).all(axis=0) & (self._loosest > 0.5)

    @cached_property
    def odds(self) -> Floats:
        """The log odds that each candidate is the community."""
        return log_odds(self.features, self.is_clique)

    @cached_property
    def _loosest(self) -> Floats:
        return self._mean_of_lowest(np.where(self.member, self._share, 1))

    def _mean_of_lowest(self, values: Floats) -> Floats:
        """Return the mean of each column's lowest values, as many as a quarter of its candidate's size."""
        quarter = np.ceil(self.sizes / 4).astype(np.int64)
        sums = np.sort(values, axis=0).cumsum(axis=0)
        return np.asarray(sums[quarter - 1, np.arange(len(self.sizes))] / quarter)

    def boundary(
        self, column: int, weights: Floats, *, least: float = 0, answers: Mapping[int, bool] | None = None
    ) -> Boundary:
        """Describe a candidate, at its exact size of ``least`` or more, and corrected by ``answers``.

        ``weights`` say how likely each candidate is.
        """
        member = self.member.copy()
        member[:, column] = self._exact(column, least)
        inside = member[:, column].copy()
        for node, yes in (answers or {}).items():
            inside[node] = yes
        order, size = np.lexsort((-member.sum(axis=1), ~inside)), int(inside.sum())
        confidence = np.minimum(1, member @ weights / weights.sum())
        return Boundary(order, size, confidence[order], _alternatives(self.region, order, size))

    def _exact(self, column: int, least: float) -> Any:
        """Return the members at the likeliest size, among those that the steps around a candidate left out."""
        sizes = self.sizes
        low = max(sizes[column - 1] + 1 if column else sizes[0], int(np.ceil(least)))
        high = sizes[column + 1] - 1 if column + 1 < len(sizes) else sizes[-1]
        if low >= high:
            return self.member[:, column]
        between = np.unique(np.linspace(low, high, _FINER_SIZES).round().astype(np.int64))
        finer = Candidates(self.region, between, self._rank, self._rounds)
        return finer._exact(int(finer.odds.argmax()), least)


def log_odds(features: Floats, is_clique: Any, weights: Floats = WEIGHTS) -> Floats:
    """Weigh the features of candidates. A clique always convinces, though a small one has too few links to be sharp."""
    odds = (features @ weights).round(12)
    return np.where(is_clique, np.maximum(odds, 1), odds)


def cohesion(inner: Any, volume: Any, seen_volume: float) -> Floats:
    """Return the share of a set's links that stay inside it, less 1.5 times its share of all the links seen of.

    The first term alone would favour ever larger sets. A random set of that volume keeps its share of all links inside,
    and a cohesive one must keep half as much again.
    """
    return np.asarray(inner / np.where(volume > 0, volume, 1) - 1.5 * volume / (seen_volume or 1))


def is_complete(region: Region) -> bool:
    """Tell whether a candidate that holds a quarter to a half of the region is more likely than not."""
    sizes = region.sizes(JUDGED_FROM * len(region), JUDGED_TO * len(region))
    return bool(sizes[0] <= JUDGED_TO * len(region) and Candidates(region, sizes).odds.max() > 0)


def find_boundary(region: Region) -> Boundary:
    """Return the likeliest candidate that has a border, or the whole region.

    Those under a quarter of the region were judged when the crawl was smaller, and it went on as they did not convince.
    """
    least = JUDGED_FROM * len(region)
    sizes = np.union1d(region.sizes(), region.sizes(least, JUDGED_TO * len(region)))
    candidates = Candidates(region, sizes)
    allowed = (sizes >= least) & ((candidates.gap > 0) | (sizes == len(region)))
    return _best(candidates, np.where(allowed, candidates.odds, -np.inf), least)


def most_cohesive_prefix(region: Region) -> Boundary:
    """Cut the region's own order where cohesion is highest, or keep it all if no part does better than chance."""
    candidates = Candidates(region, region.sizes(), rounds=0)
    scores = cohesion(candidates.inner, candidates.volume, region.seen_volume)
    if scores.max() <= 0:
        scores = np.where(candidates.sizes == len(region), 0, -np.inf)
    return _best(candidates, scores / 0.03)  # For the confidence, cuts within .03 of the best count as likely.


def _best(candidates: Candidates, odds: Floats, least: float = 0) -> Boundary:
    return candidates.boundary(int(odds.argmax()), np.exp(odds - odds.max()), least=least)


def _alternatives(region: Region, order: Ints, chosen: int) -> list[tuple[int, float]]:
    rank, edges = np.argsort(order), region.adjacency.tocoo()
    inner = np.bincount(np.maximum(rank[edges.row], rank[edges.col]), edges.data, minlength=len(order)).cumsum()
    scores = cohesion(inner, region.strengths[order].cumsum(), region.seen_volume)
    padded = np.concatenate([[-np.inf], scores, [-np.inf]])
    peaks = np.flatnonzero((scores > padded[:-2]) & (scores >= padded[2:]) & (scores > 0)) + 1
    kept = [chosen]
    for size in sorted(peaks[peaks >= region.sizes()[0]].tolist(), key=lambda size: -scores[size - 1]):
        apart = all(max(size / other, other / size) >= _ALTERNATIVE_SPACING for other in kept)
        if apart and len(kept) < _MOST_ALTERNATIVES:
            kept.append(size)
    return [(size, float(scores[size - 1])) for size in sorted(kept)]
