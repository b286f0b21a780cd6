"""Make igraph's random choices reproducible."""

from __future__ import annotations

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import igraph

_lock = threading.Lock()


@contextmanager
def seeded_igraph(random_seed: int) -> Iterator[None]:
    """Hold and seed igraph's one generator for the whole process, then give it back Python's own, its default."""
    with _lock:
        igraph.set_random_number_generator(random.Random(random_seed))
        try:
            yield
        finally:
            igraph.set_random_number_generator(random)
