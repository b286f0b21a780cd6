"""Run a crawl loop into Neo4j, and keep the crawl's status true whatever happens."""

from __future__ import annotations

import json
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from coterie import progress
from coterie._util.text import quoted, shell_line
from coterie.crawling.advice import Advice
from coterie.crawling.labels import Relabel
from coterie.crawling.loop import Crawler
from coterie.crawling.plan import Plan
from coterie.errors import CoterieError, InputError, StoreError
from coterie.services.crawl.changes import Changes
from coterie.services.crawl.recorder import Recorder
from coterie.services.naming.names import name_communities
from coterie.services.stored import StoredCrawl
from coterie.sources.memory import GraphSource
from coterie.sources.meter import CrawlPaused, Meter
from coterie.store import batches, crawls
from coterie.store.connection import Row, Store, is_full
from coterie.store.partitions import LIVE, nest


def record_steps(crawler: Crawler, changes: Changes, writer: batches.BatchWriter) -> None:
    """Crawl until the loop stops, writing as it goes. ``changes`` knows what is stored so far."""
    store, name, plan, meter = writer.store, writer.crawl, crawler.plan, crawler.source.meter
    create_live_partition(store, name, plan)
    advice = Advice(crawler)
    # A stop leaves its best labels in the store, and the crawl goes on from those that it had before.
    unsettling = changes.of_labels(Relabel(dict(crawler.labels.community), dict(crawler.labels.complete)))
    free = isinstance(crawler.source, GraphSource)
    recorder = Recorder(changes, writer, unsettling, free=free)
    total = min(filter(None, (plan.max_nodes, crawler.source.size())), default=None)
    with _pausing_on_signals(meter), progress.task("Crawling", total) as update:
        try:
            for count, step in enumerate(crawler.steps()):
                recorder.add(step)
                advice.observe(step)
                if count % 64 == 0 or not free:
                    detail = f"frontier {step.frontier:,}, communities {recorder.communities:,}, cost {step.cost:,.0f}"
                    update(step.visited, detail)
        finally:
            recorder.close()
        settle_labels(crawler, changes, writer)
        stop = crawler.stop
        status = "paused" if isinstance(stop, CrawlPaused) else "finished"
        ending = {"status": status, "stop_reason": stop.reason, "stop_message": stop.message}
        writer.write(batches.Batch(totals={**ending, **_spent(meter), "waiting": json.dumps(crawler.waiting_hosts())}))


def create_live_partition(store: Store, name: str, plan: Plan) -> None:
    """Store the partition that holds the live labels, if the crawl has any."""
    if plan.labels != "none":
        parameters = json.dumps({"random_seed": plan.random_seed})
        store.write("batches/create_live", crawl=name, method=plan.labels, parameters=parameters)


def settle_labels(crawler: Crawler, changes: Changes, writer: batches.BatchWriter) -> None:
    """Store the best live labels of a crawl that stops, and name them."""
    settled = crawler.labels.settled()
    for batch in changes.of_labels(settled):
        writer.write(batch)
    if settled.moves:
        nest(writer.store, writer.crawl, LIVE)
        name_communities(StoredCrawl(writer.store, writer.crawl), LIVE)


def require_not_deleting(name: str, record: Row) -> None:
    """Refuse a crawl whose deletion was begun."""
    if record.get("stop_reason") == "deleting":
        raise InputError(f"The crawl {quoted(name)} is partly deleted. Run `coterie delete` again to finish that.")


@contextmanager
def held(store: Store, name: str) -> Iterator[tuple[str, Row]]:
    """Be the one writer of a crawl, and yield the token and the record. Its status goes back if no run sets one."""
    before = crawls.get_crawl(store, name)
    require_not_deleting(name, before)
    with crawls.claimed(store, name) as writer:
        try:
            yield writer, crawls.get_crawl(store, name)
        finally:
            with suppress(CoterieError):
                now = crawls.get_crawl(store, name)
                if before["status"] != "interrupted" and now["status"] == "running" and now.get("stop_reason"):
                    crawls.update(store, name, writer, status=before["status"])


def _spent(meter: Meter) -> Row:
    return {"requests": meter.requests, "cost": meter.cost, "cache_hits": meter.cache_hits}


@contextmanager
def failure_noted(store: Store, name: str, writer: str, meter: Meter) -> Iterator[None]:
    """Store an error of the block as the reason why the crawl stopped."""
    try:
        yield
    except batches.DamagedError:
        raise
    except StoreError as error:
        # The server is away or full, so the crawl will read as interrupted.
        if is_full(error):
            raise StoreError(f"{error}\nWhat was written is safe, and can be analysed as it is.") from error
        raise StoreError(
            f"{error}\nWhat was written is safe. Go on with `{shell_line('coterie', 'resume', name)}`."
        ) from error
    except Exception as error:
        message = str(error) if isinstance(error, CoterieError) else f"of an unexpected {type(error).__name__}"
        with suppress(CoterieError):
            spent = _spent(meter)
            crawls.update(store, name, writer, status="failed", stop_reason="error", stop_message=message, **spent)
        raise


@contextmanager
def _pausing_on_signals(meter: Meter) -> Iterator[None]:
    """Let the first Ctrl-C or SIGTERM pause the crawl in good order; a second acts as usual."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}

    def restore() -> None:
        for number, handler in before.items():
            signal.signal(number, handler or signal.SIG_DFL)

    def pause(*_: object) -> None:
        restore()
        meter.interrupt()

    for number in before:
        signal.signal(number, pause)
    try:
        yield
    finally:
        restore()
