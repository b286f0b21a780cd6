"""Carry numbers and names from one partition to the next, by the members that their communities share."""

from __future__ import annotations

import hashlib
import heapq
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import numpy as np

from coterie.graph import Graph
from coterie.partition import Partition, as_partition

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
    found: dict[int, GivenName] = {}
    used = set()
    for (*_, number), given in sorted(offers, key=lambda offer: (offer[0], -offer[1].at)):
        if number not in found and given.name.casefold() not in used:
            found[number] = given
            used.add(given.name.casefold())
    return found


def renumbered(found: Partition, earlier: Partition) -> Partition:
    """Return ``found`` with the numbers of ``earlier``. The pairs that share most go first, and the rest get new ones.

    >>> dict(renumbered(Partition.from_groups(["abc", "de", "f"]), Partition.from_numbers({"a": 7, "d": 2, "e": 2})))
    {'a': 7, 'b': 7, 'c': 7, 'd': 2, 'e': 2, 'f': 8}
    """
    before = dict(zip(earlier.ids, earlier.labels.tolist(), strict=True))
    shared = Counter((new, before[n]) for n, new in zip(found.ids, found.labels.tolist(), strict=True) if n in before)
    numbers: dict[int, int] = {}
    used = set()
    for new, old in sorted(shared, key=lambda pair: (-shared[pair], pair)):
        if new not in numbers and old not in used:
            numbers[new] = old
            used.add(old)
    fresh = count(max(earlier.sizes, default=-1) + 1)
    numbers |= {new: next(fresh) for new in found.sizes if new not in numbers}
    return _with_numbers(found, numbers)


def as_numbered(given: Any, graph: Graph) -> Partition:
    """Return what ``as_partition`` does, but take whole numbers in a mapping for numbers, and not for names."""
    found = as_partition(given, graph)
    if found is given or not found.names or not all(re.fullmatch(r"0|[1-9]\d{0,17}", n) for n in found.names.values()):
        return found
    own = {number: int(name) for number, name in found.names.items()}
    return _with_numbers(replace(found, names={}), own)


def _with_numbers(found: Partition, numbers: Mapping[int, int]) -> Partition:
    """Return ``found`` with a new number for each of its own."""
    shares = found.shares and {n: {numbers[new]: share for new, share in of.items()} for n, of in found.shares.items()}
    labels = np.array([numbers[new] for new in found.labels.tolist()], dtype=np.int64)
    return replace(found, labels=labels, shares=shares, names={numbers[n]: name for n, name in found.names.items()})
