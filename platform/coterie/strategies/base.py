"""The Strategy contract."""

from __future__ import annotations

import random
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence
from typing import ClassVar

from coterie.seen import Seen, Visit

Pick = tuple[int, float]
"""A node's number in ``Seen``, and the score for which it was chosen."""


class Strategy(ABC):
    """Is told each visit and names the next node. It does no I/O, and draws only on ``rng``.

    Options are keyword-only parameters of ``__init__``. A crawl resumes by telling a new strategy the same things
    again, so a strategy never has to save its state.
    """

    stop: tuple[str, str] | None = None
    """Set to ``(reason, message)`` before ``pick`` returns None to end the crawl while nodes remain."""
    needs_seeds = True
    """False for a strategy that finds nodes of its own, through ``seen.add``."""
    attributes_wanted: Collection[str] = ()
    """The attributes that it reads from ``seen.attributes``, which the source is asked to tell early."""
    changeable_options: ClassVar[Collection[str]] = ("patience", "until_complete")
    """The options that say only when to stop. A resumed crawl can change these, and no others."""
    replays_in_bulk: ClassVar[bool] = False
    """Has no effect: a replay tells a strategy of every visit. Extensions for release 0.2.0 may set it."""

    def __init__(self, seen: Seen, rng: random.Random) -> None:
        self.seen = seen
        self.rng = rng
        self._listed = 0

    def check(self, seeds: Sequence[str]) -> None:  # noqa: B027
        """Refuse a crawl that cannot work from these seeds, before it starts."""

    @abstractmethod
    def consider(self, nodes: Iterable[int]) -> None:
        """Take note of nodes that are new, or whose links or degree changed. Some may not be open."""

    @abstractmethod
    def pick(self) -> Pick | None:
        """Name the best node for which ``seen.open`` holds, or None. With several workers, it is asked repeatedly."""

    def observe(self, visit: Visit) -> None:
        """Take note of a visit, which ``seen`` already includes."""
        self.consider(visit.neighbours)

    def steered(self) -> None:  # noqa: B027
        """Take note that the user changed the seeds or the exclusions. The nodes concerned were considered already."""

    def put_back(self, nodes: Sequence[int]) -> None:
        """Take back picks, best first, that cannot be fetched yet and are open again."""
        self.consider(nodes)

    def degrees_wanted(self, batch: int) -> list[int]:
        """Name nodes whose degree is worth buying before the next pick; one request buys ``batch`` of them.

        It is asked again until it names none. ``seen.profiled`` marks the nodes that were asked about already.
        """
        return []

    def new_without_degree(self) -> list[int]:
        """Return the nodes discovered since the last call whose degree is unknown, for a strategy that needs all."""
        seen, start, self._listed = self.seen, self._listed, len(self.seen.ids)
        new = range(start, self._listed)
        return [node for node in new if seen.matching_degree(node) is None and not seen.profiled[node]]
