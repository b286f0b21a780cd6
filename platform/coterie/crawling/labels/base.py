"""What every live labelling offers."""

from __future__ import annotations

from dataclasses import dataclass, field

from coterie.seen import Seen, Visit


@dataclass(slots=True)
class Relabel:
    """The nodes whose community is new or changed, and the communities that became complete or ceased to be."""

    moves: dict[int, int]
    complete: dict[int, bool] = field(default_factory=dict)


class Labels:
    """Labels nothing; subclasses keep ``community`` up to date for the visited nodes."""

    def __init__(self, seen: Seen, random_seed: int) -> None:
        self.seen = seen
        self.random_seed = random_seed
        self.community: dict[int, int] = {}
        self.complete: dict[int, bool] = {}

    def observe(self, visit: Visit) -> Relabel | None:
        """Label the visited node, and perhaps move others."""
        return None

    def settled(self) -> Relabel:
        """Return the best labels for all visited nodes, for a crawl that stops here.

        This changes no state: a crawl that was paused must go on exactly as one that was not.
        """
        return Relabel(dict(self.community), dict(self.complete))
