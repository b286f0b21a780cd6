"""Give the communities of a partition other numbers."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from coterie.analysis.common.matching import one_to_one, overlaps
from coterie.graph import Graph
from coterie.partition import Partition, as_partition


def renumbered(found: Partition, earlier: Partition) -> Partition:
    """Return ``found`` with the numbers of ``earlier``. The pairs that share most go first, and the rest get new ones.

    >>> dict(renumbered(Partition.from_groups(["abc", "de", "f"]), Partition.from_numbers({"a": 7, "d": 2, "e": 2})))
    {'a': 7, 'b': 7, 'c': 7, 'd': 2, 'e': 2, 'f': 8}
    """
    before = dict(zip(earlier.ids, earlier.labels.tolist(), strict=True))
    now = zip(found.ids, found.labels.tolist(), strict=True)
    numbers = one_to_one(overlaps((new, before[node]) for node, new in now if node in before))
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
