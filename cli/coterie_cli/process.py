"""Keep the command's process small, in ways that a library must not impose on its caller."""

from __future__ import annotations

import ctypes
import os
import sys

_MMAP_THRESHOLD, _ARENA_MAX = -3, -8
"""The numbers of two settings of the GNU C library."""


class _NoPlotsForIgraph:
    """igraph loads matplotlib if it can, which costs 35 MB and half a second. No command draws with igraph."""

    @staticmethod
    def find_spec(name: str, *_: object) -> None:
        if name == "matplotlib" and "igraph" in sys.modules and not hasattr(sys.modules["igraph"], "Graph"):
            raise ModuleNotFoundError(name=name)


def keep_small() -> None:
    """Call this before any work."""
    # What Arrow's own allocator frees after parsing a file, the rest of the process cannot use.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        # Freed arrays then go back to the system, and threads share one heap. That saves a large crawl a seventh.
        mallopt(_MMAP_THRESHOLD, 256 * 1024)
        mallopt(_ARENA_MAX, 1)
    if _NoPlotsForIgraph not in sys.meta_path:
        sys.meta_path.insert(0, _NoPlotsForIgraph)
