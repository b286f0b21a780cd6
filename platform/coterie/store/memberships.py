"""Cut a partition into the batches that store it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from coterie.partition import Partition
from coterie.store.connection import Row


def membership_batches(partition: Partition, most: int) -> Iterator[Row]:
    """Yield the parameters of ``partitions/members``, for ``most`` memberships at a time.

    A community is created together with its members. Communities go in the order of their first members, and the ids
    of a batch are sorted, because Neo4j finds ids that lie together in its index sooner.
    """
    (nodes, numbers), shares = partition.memberships(), None
    if partition.shares is not None:
        shares = np.array([share for node in partition.ids for share in partition.shares[node].values()], np.float64)
    _, first, group = np.unique(numbers, return_index=True, return_inverse=True)
    order = np.argsort(first[group], kind="stable")
    for start in range(0, len(order), most):
        some = order[start : start + most]
        rows, places = np.unique(nodes[some], return_inverse=True)
        columns = [places.tolist()]
        if shares is not None:
            columns += [shares[some].tolist(), (numbers[some] == partition.labels[nodes[some]]).tolist()]
        cuts = np.flatnonzero(np.diff(numbers[some], prepend=-1)).tolist()
        groups: list[list[Any]] = [
            [number, partition.sizes[number], partition.names.get(number), *(column[begin:end] for column in columns)]
            for number, begin, end in zip(numbers[some][cuts].tolist(), cuts, [*cuts[1:], len(some)], strict=True)
        ]
        begun = int(start > 0 and numbers[order[start - 1]] == groups[0][0])
        yield {"ids": [partition.ids[row] for row in rows.tolist()], "begun": groups[:begun], "groups": groups[begun:]}
