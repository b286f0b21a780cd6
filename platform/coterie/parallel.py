"""Run independent tasks on all cores, or on any executor."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import contextmanager
from importlib import import_module
from typing import TypeVar

from coterie import progress
from coterie._util.options import require_range
from coterie.errors import UsageError

T = TypeVar("T")
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def run_tasks(
    description: str, tasks: Sequence[Callable[[], T]], *, workers: int | None = None, executor: Executor | None = None
) -> list[T]:
    """Call the picklable ``tasks``, and return their results in order.

    They run on ``executor``, which stays open, or else on ``workers`` processes: by default one for each core. One
    worker means this process. No ``__main__`` guard is needed.

    >>> run_tasks("Counting", [int, list], workers=1)
    [0, []]
    """
    require_range("workers", workers, 1)
    if workers is not None and workers % 1:
        raise UsageError(f"workers must be a whole number, not {workers:g}.")
    # loky starts workers without importing __main__, and sends them what a notebook has defined.
    loky = import_module("joblib.externals.loky")
    workers = min(workers or loky.cpu_count(), len(tasks))
    with progress.task(description, len(tasks)) as update:
        if executor is None and workers <= 1:
            results = []
            for task in tasks:
                results.append(_quietly(task))
                update(len(results))
            return results
        with _borrowed(executor, workers) as pool:
            futures = [pool.submit(_quietly, task) if executor is None else pool.submit(task) for task in tasks]
            try:
                for done, future in enumerate(as_completed(futures), 1):
                    future.result()
                    update(done)
            finally:
                if executor is not None:
                    for future in futures:
                        future.cancel()
            return [future.result() for future in futures]


def _quietly(task: Callable[[], T]) -> T:
    """Call ``task`` without the notes that every other task would repeat."""
    logger = logging.getLogger("coterie")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        return task()
    finally:
        logger.setLevel(level)


@contextmanager
def _borrowed(executor: Executor | None, workers: int) -> Iterator[Executor]:
    if executor is not None:
        yield executor
        return
    pool = import_module("joblib.externals.loky").ProcessPoolExecutor(workers, env=_ONE_THREAD)
    try:
        yield pool
    except BaseException:
        pool.shutdown(kill_workers=True)
        raise
    pool.shutdown()
