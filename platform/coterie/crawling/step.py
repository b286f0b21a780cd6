"""What the crawl loop yields."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from coterie.answers import Event
from coterie.crawling.labels import Relabel
from coterie.seen import Degree, Edge


@dataclass(slots=True)
class Step:
    """One answer from the source with all that follows from it, and the crawl's totals after it.

    ``node`` is the number in ``Seen`` of the fetched node (-1 for profiles), and ``known`` is how many are numbered.
    ``exclusions`` gives the nodes that were excluded with the reason, or let in again with None, and
    ``reopened`` those that are to be fetched once more. ``totals`` holds the rarer totals, if the step changed them.
    """

    answer: Event
    node: int
    score: float
    edges: Sequence[Edge]
    degrees: Sequence[Degree]
    relabel: Relabel | None
    known: int
    visited: int
    frontier: int
    edge_count: int
    requests: int
    cost: float
    is_visit: bool = False
    exclusions: Sequence[tuple[int, str | None]] = ()
    reopened: Sequence[int] = ()
    totals: Mapping[str, Any] = field(default_factory=dict)
