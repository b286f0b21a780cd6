"""The contingency table of two partitions, from which every measure of agreement follows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coterie._util.text import quoted
from coterie.errors import InputError
from coterie.graph import Ints
from coterie.partition import Partition

Memberships = tuple[Sequence[int], Sequence[int], int]
"""Communities in the first partition and in the second, the main one first, and how many nodes have just these."""


@dataclass(frozen=True)
class Table:
    """Its cells that are not empty: ``counts[i]`` nodes are in both community ``rows[i]`` and ``columns[i]``.

    Rows and columns are places in ``row_numbers`` and ``column_numbers``, and in the two arrays of sizes.
    """

    rows: Ints
    columns: Ints
    counts: Ints
    row_numbers: Ints
    column_numbers: Ints
    row_sizes: Ints
    column_sizes: Ints
    nodes: int

    @classmethod
    def of(cls, first: ArrayLike, second: ArrayLike, counts: ArrayLike | None = None) -> Table:
        """Count pairs of labels, each ``counts`` times.

        >>> Table.of([7, 7, 9], [0, 0, 0]).counts.tolist()
        [2, 1]
        """
        row_numbers, rows = np.unique(first, return_inverse=True)
        column_numbers, columns = np.unique(second, return_inverse=True)
        cells, places = np.unique(rows * len(column_numbers) + columns, return_inverse=True)
        rows, columns = np.divmod(cells, len(column_numbers))
        summed = np.bincount(places, counts).astype(np.int64)
        row_sizes, column_sizes = (np.bincount(side, summed).astype(np.int64) for side in (rows, columns))
        return cls(rows, columns, summed, row_numbers, column_numbers, row_sizes, column_sizes, int(summed.sum()))

    def transposed(self) -> Table:
        """Return the table with the two partitions exchanged."""
        numbers, sizes = (self.column_numbers, self.row_numbers), (self.column_sizes, self.row_sizes)
        return Table(self.columns, self.rows, self.counts, *numbers, *sizes, self.nodes)


@dataclass(frozen=True)
class Contingency:
    """Two partitions on the nodes that they share: by ``main`` community, and with ``all`` memberships.

    ``coverage`` is the shared nodes' share of the nodes in either partition.
    """

    main: Table
    all: Table
    coverage: float = 1.0

    @classmethod
    def of(cls, first: Partition, second: Partition) -> Contingency:
        """Cross two partitions in memory."""
        a, b = first, second
        if a.ids != b.ids:
            a, b = a.among(b.ids), b.among(a.ids)
        if not a.ids:
            hint = (
                f" Their ids look like {quoted(first.ids[0])} and {quoted(second.ids[0])}." if first and second else ""
            )
            raise InputError(f"The two partitions share no node, so they cannot be compared.{hint}")
        either = len(first) + len(second) - len(a)
        if a.shares is None and b.shares is None:
            table = Table.of(a.labels, b.labels)
            return cls(table, table, len(a) / either)
        kinds = Counter(zip(_memberships(a), _memberships(b), strict=True))
        return cls.from_memberships([(*kind, count) for kind, count in kinds.items()], either)

    @classmethod
    def from_memberships(cls, kinds: Sequence[Memberships], either: int) -> Contingency:
        """Build from the shared nodes, counted by their memberships, and the number of nodes in either partition."""
        main = Table.of(*np.array([(a[0], b[0], count) for a, b, count in kinds]).T)
        if all(len(a) == len(b) == 1 for a, b, _ in kinds):
            return cls(main, main, main.nodes / either)
        pairs = Table.of(*np.array([(x, y, count) for a, b, count in kinds for x in a for y in b]).T)
        row_sizes = Table.of(*np.array([(x, 0, count) for a, _, count in kinds for x in a]).T).row_sizes
        column_sizes = Table.of(*np.array([(y, 0, count) for _, b, count in kinds for y in b]).T).row_sizes
        cells, numbers = (pairs.rows, pairs.columns, pairs.counts), (pairs.row_numbers, pairs.column_numbers)
        return cls(main, Table(*cells, *numbers, row_sizes, column_sizes, main.nodes), main.nodes / either)

    def transposed(self) -> Contingency:
        """Return the tables with the two partitions exchanged."""
        return Contingency(self.main.transposed(), self.all.transposed(), self.coverage)


def _memberships(partition: Partition) -> Iterable[tuple[int, ...]]:
    for node, main in zip(partition.ids, partition.labels.tolist(), strict=True):
        yield (main,) if partition.shares is None else (main, *(n for n in partition.shares[node] if n != main))
