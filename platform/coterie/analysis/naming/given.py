"""Carry the names that users gave from one partition to the next, by the members that their communities share."""

from __future__ import annotations

import hashlib
import heapq
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from coterie.analysis.common.matching import one_to_one

_SAMPLE = 200


@dataclass(frozen=True)
class GivenName:
    """A name that a user gave, at the time ``at``, to the community ``number`` of ``partition``.

    ``members`` is a sample of its ``size`` members, and ``covered`` is how many the whole partition had.
    """

    name: str
    partition: str
    number: int
    size: int
    covered: int
    members: list[str]
    at: int


def sample(ids: Iterable[str]) -> list[str]:
    """Return enough of ``ids`` to know their community again. The choice is even, and always the same."""
    return heapq.nsmallest(_SAMPLE, ids, key=lambda node: hashlib.md5(node.encode(), usedforsecurity=False).digest())


def placed(
    names: Sequence[GivenName], partition: str, homes: Mapping[str, Sequence[tuple[int, int]]], covered: int
) -> dict[int, GivenName]:
    """Return the given name of each community that has one, in a partition with ``covered`` members.

    ``homes`` has the number and size of the communities that each sampled member is in now. A name goes to the one
    that is most like the community that it was given to. That must hold a third of the members, who must make up a
    third of it, apart from what new nodes explain. For a name from another partition, both shares are a half.
    """
    offers = []
    for given in names:
        present = [homes[node] for node in given.members if homes.get(node)]
        least = 1 / 3 if given.partition == partition else 1 / 2
        for (number, size), hits in Counter(home for each in present for home in each).items():
            shared = given.size * hits / len(given.members)
            if hits >= least * len(present) and shared >= least * (size - max(covered - given.covered, 0)):
                likeness = shared / (given.size + size - min(shared, size))
                offers.append(((given.partition != partition, -likeness, number != given.number, number), given))
    offers.sort(key=lambda offer: (offer[0], -offer[1].at))
    best: dict[tuple[int, str], GivenName] = {}
    for (*_, number), given in offers:
        best.setdefault((number, given.name.casefold()), given)
    return {number: best[number, name] for number, name in one_to_one(best).items()}
