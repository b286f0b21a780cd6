"""Let communities keep their numbers when they are computed anew."""

from __future__ import annotations

import numpy as np

from coterie.graph import Ints


def keep_numbers(old: Ints, new: Ints, unused: int) -> Ints:
    """Renumber ``new`` so that each community takes the old number with which it shares most nodes, if that is free.

    The others are numbered from ``unused``, largest first. An old label of -1 means none.

    >>> keep_numbers(np.array([7, 7, 7, 4]), np.array([0, 1, 1, 2]), unused=9).tolist()
    [9, 7, 7, 4]
    """
    width = int(new.max()) + 1
    pairs, shared = np.unique((old * width + new)[old >= 0], return_counts=True)
    numbers, taken = np.full(width, -1), set()
    for pair in pairs[np.argsort(-shared, kind="stable")].tolist():
        number, community = divmod(pair, width)
        if numbers[community] < 0 and number not in taken:
            numbers[community] = number
            taken.add(number)
    sizes = np.bincount(new)
    fresh = np.flatnonzero((numbers < 0) & (sizes > 0))
    numbers[fresh[np.argsort(-sizes[fresh], kind="stable")]] = np.arange(unused, unused + len(fresh))
    return numbers[new]
