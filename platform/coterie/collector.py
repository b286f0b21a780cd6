"""Keep Python's cycle collector from slowing work that builds millions of small containers."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_THRESHOLD = 200_000


@contextmanager
def rare_collections() -> Iterator[None]:
    """Collect cycles seldom inside the block. A crawl makes almost none, and each full pass reads all that it holds."""
    before = gc.get_threshold()
    if not 0 < before[0] < _THRESHOLD:
        yield
        return
    gc.set_threshold(_THRESHOLD, *before[1:])
    try:
        yield
    finally:
        gc.set_threshold(*before)
