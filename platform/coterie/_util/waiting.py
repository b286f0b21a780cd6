"""Wait in short steps. On Windows, Python before 3.14 does not hear Ctrl-C during one long wait."""

from __future__ import annotations

import time
from concurrent.futures import Future, wait
from threading import Event
from typing import TypeVar

T = TypeVar("T")

_STEP_SECONDS = 0.2


def wait_for(event: Event, seconds: float) -> None:
    """Wait until ``event`` is set, but no longer than ``seconds``."""
    end = time.monotonic() + seconds
    while (left := end - time.monotonic()) > 0 and not event.wait(min(left, _STEP_SECONDS)):
        pass


def result_of(future: Future[T]) -> T:
    """Return a future's result, or raise its error."""
    while not wait([future], _STEP_SECONDS).done:
        pass
    return future.result()
