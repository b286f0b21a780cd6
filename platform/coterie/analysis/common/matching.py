"""Match the communities of two partitions by the members that they share."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TypeVar

import numpy as np

from coterie.graph import Ints

A = TypeVar("A", bound=Hashable)
B = TypeVar("B", bound=Hashable)


def overlaps(pairs: Iterable[tuple[int, int]] | Ints) -> dict[tuple[int, int], int]:
    """Count ``(old, new)`` pairs of numbers, one for each shared member. The commonest come first, and then the lowest.

    >>> overlaps([(7, 0), (7, 1), (7, 1), (4, 2)])
    {(7, 1): 2, (4, 2): 1, (7, 0): 1}
    """
    table = pairs if isinstance(pairs, np.ndarray) else np.array(list(pairs), dtype=np.int64).reshape(-1, 2)
    table = table[np.lexsort(table.T[::-1])]
    starts = np.flatnonzero(np.diff(table, axis=0, prepend=-1).any(axis=1))
    counts = np.diff(starts, append=len(table))
    order = np.argsort(-counts, kind="stable")
    return dict(zip(map(tuple, table[starts[order]].tolist()), counts[order].tolist(), strict=True))


def one_to_one(offers: Iterable[tuple[A, B]]) -> dict[A, B]:
    """Take each offer, in the order given, whose two sides are both still free.

    >>> one_to_one([(7, 1), (7, 0), (4, 1), (4, 2)])
    {7: 1, 4: 2}
    """
    matched: dict[A, B] = {}
    taken: set[B] = set()
    for first, second in offers:
        if first not in matched and second not in taken:
            matched[first] = second
            taken.add(second)
    return matched


def keep_numbers(old: Ints, new: Ints, unused: int) -> Ints:
    """Renumber ``new`` so that each community takes the old number with which it shares most nodes, if that is free.

    The others are numbered from ``unused``, largest first. An old label of -1 means none.

    >>> keep_numbers(np.array([7, 7, 7, 4]), np.array([0, 1, 1, 2]), unused=9).tolist()
    [9, 7, 7, 4]
    """
    sizes = np.bincount(new)
    numbers = np.full(len(sizes), -1)
    for number, community in one_to_one(overlaps(np.column_stack([old, new])[old >= 0])).items():
        numbers[community] = number
    fresh = np.flatnonzero((numbers < 0) & (sizes > 0))
    by_size = fresh[np.argsort(-sizes[fresh], kind="stable")]
    numbers[by_size] = np.arange(unused, unused + len(fresh))
    return numbers[new]
