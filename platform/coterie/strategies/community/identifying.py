"""Strategies that look for the seeds' community, and can say what it is."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np

from coterie.analysis.identification import find_boundary
from coterie.community import Alternative, Community
from coterie.strategies.base import Strategy
from coterie.strategies.seen import MERGED, VISITED, Seen

COMPLETE = ("complete", "the seeds' community is complete")


class Identifying(Strategy):
    """A strategy that ``identify`` can use."""

    @abstractmethod
    def community(self) -> Community:
        """Return the seeds' community, as far as the crawl has come."""


def cohesive_community(seen: Seen, *, refine: bool = True) -> Community:
    """Return the most cohesive set of visited nodes around the seeds."""
    if not seen.order:
        return Community.of({})
    seeds = [node for node in dict.fromkeys(seen.seeds) if seen.state[node] == VISITED]
    nodes = np.array(list(dict.fromkeys([*seeds, *seen.order])))
    rows = seen.matrix()[nodes]
    strengths, states = rows.sum(axis=1), seen.states()
    degrees = np.array(seen.degree, dtype=np.float64)[(states != VISITED) & (states != MERGED)]
    beyond = np.where(degrees > 0, degrees, rows.nnz / len(nodes)).sum() * (rows.data.mean() if rows.nnz else 1)
    found = find_boundary(rows[:, nodes], strengths, strengths.sum() + beyond, len(seeds), refine=refine)
    ids = [seen.ids[node] for node in nodes[found.order].tolist()]
    alternatives = [Alternative(frozenset(ids[:size]), score) for size, score in found.alternatives]
    return Community.of(dict(zip(ids[: found.size], found.confidence.tolist(), strict=False)), alternatives)
