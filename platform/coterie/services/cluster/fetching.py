"""Send a crawl's HTTP requests from a cluster's workers, and parse the replies there.

The frontier, the writer, the pacing and the budget stay in the crawl's own process, which releases each request only
when its turn has come. Rate limits and budgets therefore hold however many workers there are.
"""

from __future__ import annotations

import asyncio
import itertools
import logging
import pickle
import threading
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

import httpx

from coterie.errors import ClusterError
from coterie.services.cluster.connection import await_workers, connect_cluster
from coterie.sources import Source
from coterie.sources.meter import CrawlPaused
from coterie.sources.net.reply import Parser, Reply
from coterie.sources.net.source import HttpSource
from coterie.sources.net.wire import Call, Wire, certificates

_REFRESH_SECONDS = 5
_THREADS_A_WORKER = 64

Failure = tuple[type[Exception], tuple[Any, ...]]

log = logging.getLogger(__name__)


def spread_requests(source: Source, address: str) -> None:
    """Make ``source`` send its requests from the cluster at ``address``."""
    wire = ClusterWire(address, getattr(source, "timeout", 0.0))
    if isinstance(source, HttpSource):
        source.wire = wire
    else:
        wire.close()
        log.warning("This source makes no HTTP requests, so the cluster has nothing to do.")


class ClusterWire(Wire):
    """Hands each request to the next worker in turn.

    A request is a direct call and not a dask task, which the scheduler would repeat unpaced and uncounted if its
    worker died. Here that death is a broken connection, and the source retries it as it does any other.

    A parser is only ever tried there. If it cannot travel, fails, or gives a result that cannot travel, the body comes
    back instead, and the parser runs or fails in the crawl's process as it does without a cluster.
    """

    def __init__(self, address: str, timeout: float) -> None:
        super().__init__(timeout)
        self._client = connect_cluster(address)
        self._workers: list[str] = []
        self._listed_at, self._turns, self._listing = 0.0, itertools.count(), threading.Lock()
        self._next_worker()

    def send(self, call: Call, url: httpx.URL, headers: Mapping[str, str], addresses: Sequence[str] = ()) -> Reply:
        worker = self._next_worker()
        parser = _pickled(call.parser) if call.parser else None
        arguments = self._timeout, parser, replace(call, parser=None), str(url), dict(headers), tuple(addresses)
        try:
            outcome = self._client.run(_send, Sealed(arguments), workers=[worker])[worker]
        except (OSError, KeyError):
            self._listed_at = 0.0
            raise httpx.ReadError("the worker died") from None
        if not isinstance(outcome, bytes):
            kind, details = outcome
            raise kind(*details)
        reply: Reply = pickle.loads(outcome)
        return reply

    def close(self) -> None:
        self._client.close()

    def _next_worker(self) -> str:
        with self._listing:
            if time.monotonic() - self._listed_at > _REFRESH_SECONDS:
                try:
                    listed = await_workers(self._client)
                except ClusterError:
                    raise CrawlPaused("outage", "the cluster has no workers; resume when it has") from None
                # A worker's first request would start late, and so come too close to the next one.
                if fresh := [worker for worker in listed if worker not in self._workers]:
                    self._client.run(_warm, self._timeout, workers=fresh, on_error="ignore")
                self._workers, self._listed_at = listed, time.monotonic()
            return self._workers[next(self._turns) % len(self._workers)]


class Sealed:
    """Arguments that dask may log by their ``repr``, which shows nothing."""

    def __init__(self, values: tuple[Any, ...]) -> None:
        self.values = values


@cache
def _wire_and_threads(timeout: float) -> tuple[Wire, ThreadPoolExecutor]:
    return Wire(timeout), ThreadPoolExecutor(_THREADS_A_WORKER, thread_name_prefix="coterie-fetch")


def _warm(timeout: float) -> None:
    _wire_and_threads(timeout)
    httpx.HTTPTransport(verify=certificates()).close()


async def _send(arguments: Sealed) -> bytes | Failure:
    timeout, parser, call, url, headers, addresses = arguments.values
    wire, threads = _wire_and_threads(timeout)

    def work() -> bytes | Failure:
        try:
            reply = wire.send(call, httpx.URL(url), headers, addresses)
        except Exception as error:
            # An error comes back as a value, so that no URL or token reaches a worker's log in a traceback.
            return type(error), error.args
        if parser and reply.succeeded:
            with suppress(Exception):
                return pickle.dumps(_parsed(reply, pickle.loads(parser), call.needs_body))
        return pickle.dumps(reply)

    return await asyncio.get_running_loop().run_in_executor(threads, work)


def _parsed(reply: Reply, parser: Parser, with_body: bool) -> Reply:
    """Return a copy of ``reply`` that holds the parser's result."""
    copy = replace(reply)
    copy.parsed = parser(copy)
    copy.body = reply.body if with_body else b""
    return copy


def _pickled(parser: Parser) -> bytes | None:
    try:
        return pickle.dumps(parser)
    except (pickle.PicklingError, AttributeError, TypeError):
        return None
