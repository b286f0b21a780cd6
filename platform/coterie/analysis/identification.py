"""Find where the seeds' community ends, among the nodes that a crawl fetched around them.

The constants were fitted on the tuning graphs that docs/strategies.md names.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from coterie.analysis.triangles import triangles
from coterie.graph import Floats, Ints

MOST_FETCHES_A_MEMBER = 4
_LEAST_FETCHES_A_MEMBER = 2.9
SIZE_CHARGE = 0.11
_ROUNDS = 3
_SIZE_STEP = 1.06
_FINER_SIZES = 12
_TEMPERATURE = 0.03
_ALTERNATIVE_SPACING = 1.3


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
    def degree(self) -> float:
        """How many ordinary links a node has, on average."""
        return float(self.strengths.mean() / self.unit)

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
        """How sharp each border is: the share of links inside of the loosest members, less that of the closest others.

        Each side counts a quarter of the set's size. It is 0 where too little beyond the border has been fetched.
        """
        quarter, columns = -(-self.sizes // 4), np.arange(len(self.sizes))
        loosest = np.sort(np.where(self.member, self._share, 1), axis=0).cumsum(axis=0)
        closest = np.sort(np.where(self.member, 0, -self._share), axis=0).cumsum(axis=0)
        return np.where(self.sizes < 0.7 * len(self.region), (loosest + closest)[quarter - 1, columns] / quarter, 0)

    @cached_property
    def merit(self) -> Floats:
        """The share of links that stay inside, with a reward for a sharp border and a charge for size.

        Where nodes have more than ten links, even a good community keeps few inside, so its density counts as well.
        """
        region, sizes = self.region, self.sizes
        inside = cohesion(self.inner, self.volume, region.seen_volume, chance=0.2)
        crowding = np.log(np.clip(region.degree / 10, 1, 4.5))
        shape = 1.1 * self.gap + 1.5 * crowding * self.density + 0.25 * self.is_clique
        return np.asarray(inside + shape - SIZE_CHARGE * np.log(sizes)).round(12)

    @cached_property
    def density(self) -> Floats:
        """The share of the pairs of members that are linked."""
        return np.asarray(np.minimum(1, self.inner / self.region.unit / np.maximum(self.sizes * (self.sizes - 1), 1)))

    @cached_property
    def is_clique(self) -> Any:
        """Whether each candidate is a clique of four or more, or nearly one, with few links out."""
        return (self.sizes >= 4) & (self.density > 0.82) & (self.inner >= 0.74 * self.volume) & (self.gap > 0.25)

    def convincing(self, column: int) -> bool:
        """Tell whether a candidate is a community, and not just a knot in one: the smaller, the better it must be.

        It counts against a candidate if the whole region keeps a far greater share of its links inside. Less is asked
        where nodes have many links: borders are blunt there, and a search for a sharper one would cover the graph.
        """
        region, gap = self.region, self.gap[column]
        inner, volume = [self.inner[column], region.adjacency.sum()], [self.volume[column], region.strengths.sum()]
        own, whole = np.log(cohesion(np.array(inner), np.array(volume), region.seen_volume, chance=0) + 0.01)
        # Any part of a large clique has the merit of being dense, so merit counts only where there is a border.
        merit = self.merit[column] if gap > 0 else 0
        evidence = np.log(self.sizes[column]) + 12 * gap + 0.8 * (merit + own - whole)
        return bool(self.is_clique[column] or evidence + 1.25 * np.log(np.clip(region.degree, 5, 60)) > 9.2)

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
        """Return the members at the size of most merit, among those that the steps around a candidate left out."""
        sizes = self.sizes
        low = max(sizes[column - 1] + 1 if column else sizes[0], int(np.ceil(least)))
        high = sizes[column + 1] - 1 if column + 1 < len(sizes) else sizes[-1]
        if low >= high:
            return self.member[:, column]
        between = np.unique(np.linspace(low, high, _FINER_SIZES).round().astype(np.int64))
        finer = Candidates(self.region, between, self._rank, self._rounds)
        return finer._exact(int(finer.merit.argmax()), least)


def cohesion(inner: Any, volume: Any, seen_volume: float, chance: float = 1.5) -> Floats:
    """Return the share of a set's links that stay inside it, less ``chance`` times its share of all the links seen of.

    The first term alone would favour ever larger sets; the second is what a random set of that volume keeps inside.
    """
    return np.asarray(inner / np.where(volume > 0, volume, 1) - chance * volume / (seen_volume or 1))


def is_complete(region: Region) -> bool:
    """Tell whether the best candidate that holds a quarter to a third of the region convinces."""
    sizes = region.sizes(len(region) / MOST_FETCHES_A_MEMBER, len(region) / _LEAST_FETCHES_A_MEMBER)
    candidates = Candidates(region, sizes)
    best = int(candidates.merit.argmax())
    return sizes[best] * _LEAST_FETCHES_A_MEMBER <= len(region) and candidates.convincing(best)


def find_boundary(region: Region) -> Boundary:
    """Return the candidate of most merit among those that hold a quarter of the region or more.

    Smaller ones were judged when the crawl was smaller, and it went on because they did not convince.
    """
    least = len(region) / MOST_FETCHES_A_MEMBER
    candidates = Candidates(region, np.union1d(region.sizes(), region.sizes(least)))
    return _best(candidates, np.where(candidates.sizes >= least, candidates.merit, -np.inf), least)


def most_cohesive_prefix(region: Region) -> Boundary:
    """Cut the region's own order where cohesion is highest, or keep it all if no part does better than chance."""
    candidates = Candidates(region, region.sizes(), rounds=0)
    scores = cohesion(candidates.inner, candidates.volume, region.seen_volume)
    return _best(candidates, scores if scores.max() > 0 else np.where(candidates.sizes == len(region), 0, -np.inf))


def _best(candidates: Candidates, scores: Floats, least: float = 0) -> Boundary:
    return candidates.boundary(int(scores.argmax()), np.exp((scores - scores.max()) / _TEMPERATURE), least=least)


def _alternatives(region: Region, order: Ints, chosen: int) -> list[tuple[int, float]]:
    rank, edges = np.argsort(order), region.adjacency.tocoo()
    inner = np.bincount(np.maximum(rank[edges.row], rank[edges.col]), edges.data, minlength=len(order)).cumsum()
    scores = cohesion(inner, region.strengths[order].cumsum(), region.seen_volume)
    padded = np.concatenate([[-np.inf], scores, [-np.inf]])
    peaks = np.flatnonzero((scores > padded[:-2]) & (scores >= padded[2:]) & (scores > 0)) + 1
    kept = [chosen]
    for size in sorted(peaks[peaks >= region.sizes()[0]].tolist(), key=lambda size: -scores[size - 1]):
        if len(kept) < 6 and all(max(size / other, other / size) >= _ALTERNATIVE_SPACING for other in kept):
            kept.append(size)
    return [(size, float(scores[size - 1])) for size in sorted(kept)]
