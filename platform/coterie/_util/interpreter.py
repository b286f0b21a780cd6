"""Tune the interpreter for the length of a crawl."""

from __future__ import annotations

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_THRESHOLD = 200_000
_SWITCH_SECONDS = 0.0002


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


@contextmanager
def quick_switches() -> Iterator[None]:
    """Let threads take turns sooner. Otherwise one that writes to a socket waits 5 ms for a busy one at every call."""
    before = sys.getswitchinterval()
    if before < 2 * _SWITCH_SECONDS:
        yield
        return
    sys.setswitchinterval(_SWITCH_SECONDS)
    try:
        yield
    finally:
        sys.setswitchinterval(before)
