"""What one host has served and refused, from which follows when its refusals need a check."""

from __future__ import annotations

import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager

KEPT = 3
"""How many witnesses a host has, so that one which has just been deleted does not pass for an outage."""
COVERED = 24
"""For how many of a host's next answers a check holds. Checks then make up less than 4% of its requests."""
_LONGEST_TURN = 2.0
"""The seconds for which a worker waits for another's check, which may itself be waiting for a share of the budget."""

Kind = int | str
"""What refusals have in common if one check holds for them all: a status, or the page that a redirect leads to."""


class Witnesses:
    """``nodes`` are the last that a host has served, the newest first.

    Since it last served one, ``unclear`` nodes have failed in a way that does not say that they are gone. Since then or
    since its last check, the refusals in ``unchecked`` were believed without one. Each is given by its cache keys.

    >>> host = Witnesses()
    >>> host.note_check(404)
    >>> for _ in range(COVERED - 1):
    ...     host.note_served()
    >>> host.covers(404), host.covers(403)
    (True, False)
    >>> host.note_unchecked(["a key"])
    >>> host.covers(404)
    False
    """

    def __init__(self) -> None:
        self.nodes: list[str] = []
        self.unclear = 0
        self.unchecked: list[Collection[str]] = []
        self._answers = 0
        self._covered_until: dict[Kind, int] = {}
        self._checking = threading.RLock()

    def add(self, node: str) -> None:
        """Take a node as the newest witness."""
        if node not in self.nodes:
            self.nodes = [node, *self.nodes][:KEPT]

    def covers(self, kind: Kind) -> bool:
        """Say whether a check of this kind of refusal still holds."""
        return self._answers < self._covered_until.get(kind, 0)

    def note_served(self) -> None:
        """Note that the host has just served something new, which shows that it works."""
        self._answers += 1
        self.unclear, self.unchecked = 0, []

    def note_unchecked(self, keys: Collection[str]) -> None:
        """Note that a refusal was believed because an earlier check covers it."""
        self._answers += 1
        self.unchecked.append(keys)

    def note_check(self, kind: Kind) -> None:
        """Note that the host served a witness right after a refusal of this kind."""
        self._covered_until[kind] = self._answers + COVERED
        self.unchecked = []

    def note_outage(self) -> list[Collection[str]]:
        """Let no check hold any longer, and hand over the refusals that may have been part of the outage."""
        unchecked, self.unchecked = self.unchecked, []
        self._covered_until.clear()
        return unchecked

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Wait for another worker's check, which may make this one's needless."""
        held = self._checking.acquire(timeout=_LONGEST_TURN)
        try:
            yield
        finally:
            if held:
                self._checking.release()
