"""Write a crawl's steps to Neo4j on a thread of their own, so that fetching and storing overlap."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator, Sequence

from coterie.crawling.step import Step
from coterie.services.crawl.changes import Changes
from coterie.store.batches import Batch, BatchWriter

_BATCH_SECONDS = 0.4
_GATHER_SECONDS = 0.15
_LEAST, _MOST = 2_000, 130_000
_PATIENCE = 5


class Recorder:
    """Commits whatever has gathered, several times a second.

    The crawl is held back once about ``_BATCH_SECONDS`` of writing is waiting. A visit thus waits for one batch and
    travels in the next, which keeps it within about a second of the fetch and bounds what a crash can lose.

    Where fetching is ``free``, as from a file, a crash loses nothing that was paid for. Both times are then five times
    as long, since Neo4j writes large batches with much less work. The batches ``first`` are written before any step.
    """

    def __init__(self, changes: Changes, writer: BatchWriter, first: Iterator[Batch], *, free: bool) -> None:
        self.communities = 0
        self._first, self._patience = first, _PATIENCE if free else 1
        self._begun = False
        self._changes, self._writer = changes, writer
        self._steps: list[Step] = []
        self._ready: tuple[list[Batch], int] | None = None
        self._load, self._capacity = 0, _LEAST * self._patience
        self._closed = False
        self._failure: BaseException | None = None
        self._turn = threading.Condition()
        self._thread = threading.Thread(target=self._run, name="coterie-writer", daemon=True)
        self._thread.start()

    def add(self, step: Step) -> None:
        """Queue a step. Raises the error that stopped the writing, if one has."""
        with self._turn:
            self._steps.append(step)
            self._load += 4 + len(step.edges) + len(step.degrees) + (3 * len(step.relabel.moves) if step.relabel else 0)
            if self._load >= self._capacity:
                self._turn.wait_for(lambda: self._begun or self._failure)
            if self._load >= self._capacity and not self._failure:
                # The crawl must wait anyway, so it prepares the next batch while Neo4j works on the last.
                self._ready = self._prepared()
                self._turn.notify_all()
                self._turn.wait_for(lambda: self._ready is None or self._failure)
        if self._failure:
            raise self._failure

    def close(self) -> None:
        """Write what is left, and wait for it."""
        with self._turn:
            self._closed = True
            self._turn.notify_all()
        self._thread.join()
        if self._failure:
            raise self._failure

    def _prepared(self) -> tuple[list[Batch], int] | None:
        steps, load, self._steps, self._load = self._steps, self._load, [], 0
        return (self._changes.of_steps(steps), load) if steps else None

    def _run(self) -> None:
        try:
            for batch in self._first:
                self._writer.write(batch)
            with self._turn:
                self._begun = True
                self._turn.notify_all()
            closed = False
            while not closed:
                with self._turn:
                    self._turn.wait_for(lambda: self._closed or self._ready, _GATHER_SECONDS * self._patience)
                    work, self._ready, closed = self._ready or self._prepared(), None, self._closed
                    self._turn.notify_all()
                if work:
                    self._write(*work)
        except BaseException as error:
            with self._turn:
                self._failure = error
                self._turn.notify_all()

    def _write(self, batches: Sequence[Batch], load: int) -> None:
        began = time.perf_counter()
        for batch in batches:
            self._writer.write(batch)
        self.communities = batches[-1].totals["communities"]
        if 2 * load >= self._capacity:
            affordable = load * _BATCH_SECONDS * self._patience / (time.perf_counter() - began)
            self._capacity = int(min(_MOST, max(_LEAST, (self._capacity + affordable) / 2)))
