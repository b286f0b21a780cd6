"""Rejection sampling over a range of numeric ids."""

from __future__ import annotations

import math
import random
import re
from collections.abc import Iterable, Mapping
from typing import Any

from coterie._util.options import require_range
from coterie._util.text import quoted
from coterie.errors import UsageError
from coterie.seen import FRONTIER, Seen, Visit
from coterie.strategies.base import Pick, Strategy


class Uniform(Strategy):
    """Try ids drawn without replacement from ``id_range``, written ``LOW:HIGH`` with both ends included.

    The ids that exist form an unbiased sample of the network, and the others become unavailable nodes. It stops after
    ``patience`` misses in a row.

    >>> import coterie
    >>> run = coterie.crawl("example:karate", strategy="uniform", id_range="0:99")
    >>> run.sampling["hit_rate"], run.sampling["population"]
    (0.34, 34.0)
    """

    needs_seeds = False

    def __init__(self, seen: Seen, rng: random.Random, *, id_range: str, patience: int = 1000) -> None:
        super().__init__(seen, rng)
        require_range("patience", patience, 1)
        self._low, self._left = _parse(id_range)
        self._patience, self._misses = patience, 0
        self._swapped: dict[int, int] = {}

    def consider(self, nodes: Iterable[int]) -> None:
        """Links play no part in the choice."""

    def observe(self, visit: Visit) -> None:
        self._misses = 0

    def pick(self) -> Pick | None:
        self.stop = None
        if self._misses >= self._patience:
            self.stop = ("stuck", f"{self._patience:,} ids in a row did not exist; is the id range right?")
            return None
        while self._left:
            # A Fisher-Yates shuffle that remembers only the places it has disturbed.
            at, self._left = self.rng.randrange(self._left), self._left - 1
            drawn, self._swapped[at] = self._swapped.get(at, at), self._swapped.get(self._left, self._left)
            node = self.seen.add(str(self._low + drawn))
            if self.seen.state[node] == FRONTIER and node not in self.seen.excluded:
                self._misses += 1
                return node, 1.0
        self.stop = ("exhausted", "every id in the range was tried")
        return None


def estimate_population(options: Mapping[str, Any], hits: int, misses: int) -> dict[str, float] | None:
    """Return the hit rate of a uniform crawl, the number of nodes that it implies, and that number's standard error."""
    if "id_range" not in options or not hits + misses:
        return None
    span, tried = _parse(options["id_range"])[1], hits + misses
    rate = hits / tried
    error = span * math.sqrt(rate * (1 - rate) / tried * max(0, span - tried) / max(1, span - 1))
    return {"tried": tried, "hit_rate": rate, "population": span * hits / tried, "standard_error": error}


def _parse(id_range: str) -> tuple[int, int]:
    ends = re.fullmatch(r"(\d+):(\d+)", str(id_range))
    if not ends or int(ends[1]) > int(ends[2]):
        raise UsageError(f"id_range must be written LOW:HIGH, such as 1:500000, not {quoted(id_range)}.")
    return int(ends[1]), int(ends[2]) - int(ends[1]) + 1
