"""Score one crawl against known communities."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from coterie.crawling.run import Run
from coterie.graph import Floats, Graph, Ints
from coterie.partition import Partition

MEASURES = ("recall", "recall_at_requests", "f_first", "f_own", "own_complete", "completed", "nodes", "requests")
_POINTS_A_DECADE = 24


@dataclass(frozen=True)
class Communities:
    """Community c has the ``sizes[c]`` nodes from ``members[starts[c]]`` on, among ``reachable`` nodes."""

    members: Ints
    starts: Ints
    sizes: Ints
    reachable: int

    @classmethod
    def within(cls, graph: Graph, truth: Partition, reachable: NDArray[np.bool_], low: int, high: int) -> Communities:
        """Keep the ``reachable`` members, and the communities that have from ``low`` to ``high`` of them."""
        rows = {graph.ids[row]: row for row in np.flatnonzero(reachable).tolist()}
        groups = ([rows[node] for node in members if node in rows] for members in truth.communities().values())
        kept = [group for group in groups if low <= len(group) <= high]
        sizes = np.array([len(group) for group in kept], dtype=np.int64)
        return cls(np.array([r for group in kept for r in group], np.int64), np.cumsum(sizes) - sizes, sizes, len(rows))

    def own(self, row: int) -> Ints:
        """Return the members of the smallest community that holds the node ``row``."""
        holding = np.searchsorted(self.starts, np.flatnonzero(self.members == row), side="right") - 1
        smallest = holding[self.sizes[holding].argmin()]
        return self.members[self.starts[smallest] :][: self.sizes[smallest]]


@dataclass(frozen=True)
class Scores:
    """A crawl's figures, its completion curve, and the nodes and requests spent as each own member was fetched."""

    row: dict[str, Any]
    completion: dict[str, Any]
    spent: dict[str, Floats]

    def recall(self, axis: str, points: Ints) -> Floats:
        """Return the share of the seed's community that was fetched after so many ``nodes`` or ``requests``."""
        return np.searchsorted(self.spent[axis], points, side="right") / len(self.spent[axis])


def score(graph: Graph, communities: Communities, seed: str, crawled: Run) -> Scores:
    """Measure a crawl from ``seed``, whose own community C is the smallest that holds it.

    ``recall`` is the share of C among the first |C| nodes, and ``recall_at_requests`` its share after |C| requests.
    f is the number of nodes fetched when a community is complete, divided by the summed sizes of those complete by
    then. ``f_first`` is that of the first one, and ``f_own`` is the nodes fetched when C is complete, divided by |C|.
    Either is NaN if the crawl stopped before.
    """
    nodes, requests = np.full(len(graph), np.inf), np.full(len(graph), np.inf)
    rows = [graph.position(node) for node in crawled.order]
    nodes[rows], requests[rows] = np.arange(1, len(rows) + 1), crawled.costs
    ends = np.maximum.reduceat(nodes[communities.members], communities.starts)
    done = np.argsort(ends, kind="stable")[: np.isfinite(ends).sum()]
    f = ends[done] / np.cumsum(communities.sizes[done])
    own = communities.own(graph.position(seed))
    spent = {"nodes": np.sort(nodes[own]), "requests": np.sort(requests[own])}
    complete = bool(np.isfinite(spent["nodes"][-1]))
    row = {
        "size": len(own),
        "recall": np.mean(spent["nodes"] <= len(own)),
        "recall_at_requests": np.mean(spent["requests"] <= len(own)),
        "f_first": f[0] if len(f) else np.nan,
        "f_own": spent["nodes"][-1] / len(own) if complete else np.nan,
        "own_complete": complete,
        "completed": len(done),
        "nodes": len(rows),
        "requests": crawled.requests,
        "stop_reason": crawled.stop_reason,
    }
    curve = {"communities": np.arange(1, len(done) + 1), "share_crawled": ends[done] / communities.reachable, "f": f}
    return Scores(row, curve, spent)


def grid(last: int) -> Ints:
    """Return whole numbers from 1 to ``last``, evenly spread on a logarithmic axis.

    >>> grid(5).tolist()
    [1, 2, 3, 4, 5]
    """
    steps = np.round(10 ** np.arange(0, 12, 1 / _POINTS_A_DECADE)).astype(np.int64)
    return np.unique(np.minimum(steps, max(last, 1)))
