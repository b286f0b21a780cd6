"""The contract of a detector."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from coterie.analysis.common.limits import Limit
from coterie.partition import Partition

Detector = Callable[..., Partition]
"""``detector(graph, random_seed, *, option=default) -> Partition``. The graph has at least one edge."""

D = TypeVar("D", bound=Detector)


@dataclass(frozen=True)
class Traits:
    """Decorates a detector with what it can use, and with the largest graph that it takes unless forced.

    ``limit`` may be a function of the options. With ``start``, the detector may get a third argument: a label from 0
    up for each node to begin with. An undecorated detector is given every graph as it is.
    """

    weights: bool = False
    direction: bool = False
    limit: Limit | Callable[[Mapping[str, Any]], Limit | None] | None = None
    instead: str = "leiden"
    start: bool = False

    def __call__(self, detector: D) -> D:
        vars(detector)["traits"] = self
        return detector


def traits_of(detector: Detector) -> Traits:
    """Return what ``detector`` declares."""
    return getattr(detector, "traits", Traits(weights=True, direction=True))
