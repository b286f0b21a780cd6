"""How much of each community a crawl has fetched, judged by where its members' links lead."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from coterie.analysis.common.families import member_matrix
from coterie.graph import Floats, Graph
from coterie.partition import Partition

FRAGMENT, UNKNOWN = "a fragment", "an unknown part"
READINGS = ((0.95, "nearly all"), (0.85, "most"), (0.6, "a part"), (0.0, FRAGMENT))
"""From which share of links on a reading holds. tests/benchmarks/test_trust.py measures what each means."""


@dataclass(frozen=True)
class Fetched:
    """The ``share`` of a community's links whose other end was visited, and its plain ``reading``.

    ``lacking`` has the unfetched nodes with most links to it, each with that count.
    """

    share: float
    reading: str
    lacking: Sequence[tuple[str, int]] = ()


@dataclass(frozen=True)
class OneWay:
    """A crawl follows links in one ``direction``. The source has told some nodes' degrees in the other."""

    direction: str
    reverse_degrees: Mapping[str, int]

    def unseen(self, seen: Graph, members: Any) -> Floats:
        """Return how many links of each community the crawl has not seen, or NaN if most degrees are unknown."""
        degrees = np.array([self.reverse_degrees.get(node, np.nan) for node in seen.ids], dtype=np.float64)
        shown = (seen.reversed() if self.direction == "out" else seen).degrees
        told = np.isfinite(degrees).astype(float) @ members / members.sum(axis=0)
        unseen = np.nan_to_num(np.maximum(degrees - shown, 0)) @ members
        return np.where(told >= 0.5, unseen / np.maximum(told, 0.5), np.nan)


def completeness(
    seen: Graph,
    visited: Collection[str],
    found: Partition,
    *,
    one_way: OneWay | None = None,
    most_lacking: int = 0,
) -> dict[int, Fetched]:
    """Judge each community by the links of its visited members, in the graph of all that a crawl has ``seen``.

    A link counts for each end that is a member, whatever its direction and weight. A crawl that follows links
    ``one_way`` sees none from the nodes that only link back, such as the works that cite a member. The reading counts
    those as unfetched, and is not to be had if their number is unknown and it would be high without them.

    >>> seen, found = Graph.from_edges(["ab", "bc"]), Partition.from_groups(["ab"])
    >>> completeness(seen, {"a", "b"}, found, most_lacking=1)
    {0: Fetched(share=0.6666666666666666, reading='a part', lacking=[('c', 1)])}
    """
    is_visited = np.array([node in visited for node in seen.ids], dtype=bool)
    numbers, members = member_matrix(seen, found.restricted(visited))
    links = seen.unweighted().to_scipy()
    links = links + links.T if seen.directed else links
    ends = links.sum(axis=1) @ members
    unfetched = np.flatnonzero(~is_visited)
    missing = (members.T @ links[:, unfetched]).tocsr()
    reached = ends - missing.sum(axis=1)
    unseen = np.zeros(len(numbers)) if one_way is None else one_way.unseen(seen, members)
    result = {}
    for row, number in enumerate(numbers.tolist()):
        lacking = []
        if most_lacking and reached[row] < ends[row]:
            span = slice(missing.indptr[row], missing.indptr[row + 1])
            nodes, counts = unfetched[missing.indices[span]], missing.data[span]
            lacking = [(seen.ids[nodes[at]], int(counts[at])) for at in np.lexsort((nodes, -counts))[:most_lacking]]
        result[number] = Fetched(
            _share(reached[row], ends[row]), _reading(reached[row], ends[row], unseen[row]), lacking
        )
    return result


def _share(part: float, whole: float) -> float:
    return float(part / whole) if whole else 1.0


def _reading(reached: float, ends: float, unseen: float) -> str:
    if np.isnan(unseen):
        # The unseen links can only lower the reading, so the lowest holds without them.
        return FRAGMENT if _reading(reached, ends, 0) == FRAGMENT else UNKNOWN
    return next(words for least, words in READINGS if _share(reached, ends + unseen) >= least)
