"""Strategies that look for the seeds' community, and can say what it is."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable

import numpy as np

from coterie.analysis.identify.borders import Boundary, Region
from coterie.community import Alternative, Community
from coterie.graph import Ints
from coterie.seen import MERGED, VISITED, Seen
from coterie.strategies.base import Strategy

COMPLETE = ("complete", "the seeds' community is complete")


class Identifying(Strategy):
    """A strategy that ``identify`` can use."""

    @abstractmethod
    def community(self) -> Community:
        """Return the seeds' community, as far as the crawl has come."""


def fetched_region(seen: Seen, visits: int | None = None) -> tuple[Ints, Region]:
    """Return the nodes of the first ``visits`` that are not excluded, seeds first, and the region that they form."""
    seeds = [node for node in dict.fromkeys(seen.seeds) if seen.state[node] == VISITED and node not in seen.excluded]
    visited = (node for node in seen.order[:visits] if node not in seen.excluded)
    nodes = np.array(list(dict.fromkeys([*seeds, *visited])), dtype=np.int64)
    rows = seen.matrix()[nodes]
    strengths, states = rows.sum(axis=1), seen.states()
    outside = (states != VISITED) & (states != MERGED)
    outside[list(seen.excluded)] = False
    degrees = seen.matching_degrees()[outside]
    beyond = np.where(degrees > 0, degrees, rows.nnz / max(len(nodes), 1)).sum() * (rows.data.mean() if rows.nnz else 1)
    return nodes, Region(rows[:, nodes], strengths, strengths.sum() + beyond, len(seeds))


def bounded_community(seen: Seen, rule: Callable[[Region], Boundary], visits: int | None = None) -> Community:
    """Return the community that ``rule`` finds in the first ``visits``."""
    nodes, region = fetched_region(seen, visits)
    return community_within(seen, nodes, rule(region)) if len(nodes) else Community.of({})


def community_within(seen: Seen, nodes: Ints, found: Boundary) -> Community:
    """Put a boundary in the region of ``nodes`` into ids."""
    ids = [seen.ids[node] for node in nodes[found.order].tolist()]
    members = list(zip(ids, found.confidence.tolist(), strict=True))
    alternatives = [Alternative.of(dict(members[:size]), cohesion) for size, cohesion in found.alternatives]
    return Community.of(dict(members[: found.size]), alternatives)
