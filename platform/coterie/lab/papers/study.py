"""One published result, and how to measure it again."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from coterie.graph import Graph
from coterie.partition import Partition

Dataset = tuple[Graph, Partition]
_RELATIVE, _ABSOLUTE = 0.1, 0.02


@dataclass(frozen=True)
class Figure:
    """The ``values`` that we measured for one ``published`` number, whose ``claim`` may be above or exactly.

    It is a ``fact`` if it describes a data set, and so tests no method.
    """

    case: str
    measure: str
    published: float | None
    values: Sequence[float]
    claim: str | None = None
    fact: bool = False

    @property
    def agrees(self) -> bool | None:
        """Whether the mean keeps the claim, or lies within a tenth of the published number or within 0.02 of it.

        >>> Figure("karate", "modularity", 0.36, [0.37]).agrees, Figure("DFS", "f", 5, [4.9], "above").agrees
        (True, False)
        """
        if self.published is None:
            return None
        gap = float(np.mean(self.values)) - self.published
        if self.claim:
            return gap > 0 if self.claim == "above" else gap == 0
        return abs(gap) <= max(_RELATIVE * self.published, _ABSOLUTE)


@dataclass(frozen=True)
class Setting:
    """What a study runs with. ``graph`` and ``truth`` are empty for one that generates its own."""

    graph: Graph
    truth: Partition
    quick: bool
    random_seed: int

    def seeds(self, full: int, quick: int = 1) -> range:
        """Return the random seeds of as many runs as the mode asks for."""
        return range(self.random_seed, self.random_seed + (quick if self.quick else full))


@dataclass(frozen=True)
class Study:
    """A table or figure, or a part of one that can run alone, on the data set named ``data``.

    ``mode`` is the least that runs it: ``quick``, ``full`` or ``slow``.
    """

    item: str
    measure: Callable[[Setting], list[Figure]]
    data: str | None = None
    mode: str = "quick"
    paper: str = ""
