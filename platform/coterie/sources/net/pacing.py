"""Keep requests to each host apart."""

from __future__ import annotations

import math
import threading
import time


class Pacer:
    """All that a source knows about when it may send. It never sleeps, so processes can share one by proxy."""

    def __init__(self) -> None:
        self._last: dict[str, float] = {}
        self._held: dict[str, float] = {}
        self._lock = threading.Lock()

    def reserve(self, host: str, gap: float) -> float:
        """Return 0 and note a request to ``host`` if one may go now; else the seconds after which to ask again.

        >>> pacer = Pacer()
        >>> pacer.reserve("a", 60), pacer.reserve("a", 60) > 0, pacer.reserve("b", 60)
        (0.0, True, 0.0)
        """
        with self._lock:
            now = time.monotonic()
            wait = max(self._last.get(host, -math.inf) + gap, self._held.get(host, -math.inf)) - now
            if wait > 0:
                return wait
            self._last[host] = now
            return 0.0

    def hold(self, host: str, seconds: float) -> None:
        """Let no request go to ``host`` for ``seconds``."""
        with self._lock:
            self._held[host] = max(self._held.get(host, -math.inf), time.monotonic() + seconds)
