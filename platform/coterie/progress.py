"""Report the progress of long work without knowing who watches. The library is silent unless a display is set."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Protocol


class Update(Protocol):
    """Says how much is done so far, with a few words on the state of the work."""

    def __call__(self, done: float, detail: str = "") -> None: ...


Display = Callable[[str, float | None], AbstractContextManager[Update]]


@contextmanager
def _silent(description: str, total: float | None) -> Iterator[Update]:
    yield lambda done, detail="": None


_display: Display = _silent


def set_display(display: Display | None) -> None:
    """Choose how tasks are shown in this process; None shows nothing."""
    global _display
    _display = display or _silent


def task(description: str, total: float | None = None) -> AbstractContextManager[Update]:
    """Open a task: ``with task("Reading", 100) as update: update(40)``. Only the main thread's are shown."""
    return (_display if threading.current_thread() is threading.main_thread() else _silent)(description, total)
