"""Crawl into Neo4j, and resume."""

from __future__ import annotations

import json
import shlex
import signal
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from coterie import __version__, progress
from coterie._util.interpreter import quick_switches, rare_collections
from coterie._util.text import quoted
from coterie.crawling import journal
from coterie.crawling.labels import Relabel
from coterie.crawling.loop import Crawler
from coterie.crawling.plan import Plan
from coterie.errors import CoterieError, InputError, StoreError, UsageError
from coterie.services.catalog import show
from coterie.services.crawl.changes import Changes
from coterie.services.crawl.privacy import real_settings, stored_settings
from coterie.services.crawl.recorder import Recorder
from coterie.services.crawl.settings import open_crawl
from coterie.services.exchange.importing import resume_import
from coterie.services.opening.graphs import require_storable
from coterie.services.opening.inputs import IN_MEMORY, classify
from coterie.services.opening.sources import open_source
from coterie.sources.memory import GraphSource
from coterie.sources.meter import CrawlPaused, Meter
from coterie.store import batches, crawls
from coterie.store.connection import Row, Store


def crawl(
    store: Store,
    source: Any,
    name: str,
    seeds: Iterable[object] | None = None,
    strategy: str | None = None,
    **options: Any,
) -> Row:
    """Crawl ``source`` into Neo4j under ``name``, writing as it goes, and return the crawl's record.

    It takes the arguments of ``coterie.crawl``. Ctrl-C pauses it, and ``resume`` goes on.
    """
    source = classify(source)
    crawls.require_free(store, name)
    settings = {"seeds": seeds, "strategy": strategy, **options}
    with open_crawl(source, settings, store) as (opened, plan, source_options):
        if isinstance(opened, GraphSource):
            require_storable(opened.graph)
        crawler = Crawler(opened, plan)
        crawler.prepare()
        properties = {
            **stored_settings(crawler, source, source_options),
            "strategy": plan.strategy,
            "directed": opened.directed,
            "weighted": opened.weighted,
            "source_nodes": opened.size(),
            "fingerprint": opened.fingerprint(),
            "version": __version__,
        }
        with crawls.created(store, name, properties) as writer, _failure_noted(store, name, writer, opened.meter):
            _record(crawler, batches.BatchWriter(store, name, writer))
    return show(store, name)


def resume(
    store: Store,
    name: str,
    *,
    max_nodes: int | None = None,
    budget: float | None = None,
    max_depth: int | None = None,
    max_time: float | None = None,
    all_components: bool | None = None,
    source: Any = None,
    **options: Any,
) -> Row:
    """Go on with a paused, interrupted, failed or limited crawl, and return its record.

    The limits replace the stored ones, and count from the crawl's start (``max_time`` from now). ``source`` is needed
    if the file has moved or the graph was an object in memory. ``options`` replace options of the source.
    """
    record = crawls.get_crawl(store, name)
    if record.get("stop_reason") == "deleting":
        raise InputError(f"The crawl {quoted(name)} is partly deleted. Run `coterie delete` again to finish that.")
    if source is None and record["source"] == IN_MEMORY:
        raise UsageError(f"The source of {quoted(name)} was an object in memory. Pass it again: resume(source=...).")
    stored_source, stored = real_settings(record, options)
    source = classify(stored_source if source is None else source)
    if record["strategy"] == crawls.IMPORT and "model" in stored:
        from coterie.services.lab.generating import resume_generate

        return resume_generate(store, record)
    if record["strategy"] == crawls.IMPORT:
        return resume_import(store, record, source)
    source_options = stored.pop("source_options") | {key: value for key, value in options.items() if value is not None}
    limits: Row = {"max_nodes": max_nodes, "budget": budget, "max_depth": max_depth, "max_time": max_time}
    limits["all_components"] = all_components
    plan = replace(Plan(**stored), **{key: value for key, value in limits.items() if value is not None})
    with open_source(source, source_options, store) as opened:
        if opened.fingerprint() != record.get("fingerprint"):
            raise InputError(
                f"The source {source.text} has changed since {quoted(name)} began, and the two would not fit "
                "together. Restore it, or start a crawl under a new name."
            )
        with crawls.claimed(store, name) as writer, _failure_noted(store, name, writer, opened.meter):
            record = crawls.get_crawl(store, name)
            opened.meter.requests, opened.meter.cost = record["requests"], record["cost"]
            crawler = Crawler(opened, plan)
            settings = stored_settings(crawler, source, source_options, record)
            settings["parameters"] = json.dumps(settings["parameters"], default=str)
            crawls.update(store, name, writer, **settings, stop_reason=None, stop_message=None)
            with progress.task("Reading the crawl so far", record["visited"]) as update:
                for packed in list(batches.journal(store, name)):
                    crawler.replay(journal.unpack(packed))
                    update(len(crawler.seen.order))
            _record(crawler, batches.BatchWriter(store, name, writer, record["batches"]))
    return show(store, name)


@rare_collections()
@quick_switches()
def _record(crawler: Crawler, writer: batches.BatchWriter) -> None:
    store, name, plan, meter = writer.store, writer.crawl, crawler.plan, crawler.source.meter
    if plan.labels != "none":
        store.write(
            "live_create", crawl=name, method=plan.labels, parameters=json.dumps({"random_seed": plan.random_seed})
        )
    changes = Changes(crawler.seen, store.stream("live_labels", crawl=name))
    for batch in changes.of_labels(Relabel(crawler.labels.community, crawler.labels.complete)):
        writer.write(batch)
    recorder = Recorder(changes, writer)
    total = min(filter(None, (plan.max_nodes, crawler.source.size())), default=None)
    with _pausing_on_signals(meter), progress.task("Crawling", total) as update:
        try:
            for count, step in enumerate(crawler.steps()):
                recorder.add(step)
                if count % 64 == 0 or not isinstance(crawler.source, GraphSource):
                    detail = f"frontier {step.frontier:,}, communities {recorder.communities:,}, cost {step.cost:,.0f}"
                    update(step.visited, detail)
        finally:
            recorder.close()
        for batch in changes.of_labels(crawler.labels.settled()):
            writer.write(batch)
        stop = crawler.stop
        status = "paused" if isinstance(stop, CrawlPaused) else "finished"
        ending = {"status": status, "stop_reason": stop.reason, "stop_message": stop.message}
        writer.write(batches.Batch(totals={**ending, "requests": meter.requests, "cost": meter.cost}))


@contextmanager
def _failure_noted(store: Store, name: str, writer: str, meter: Meter) -> Iterator[None]:
    try:
        yield
    except StoreError as error:
        # The server is away or full, so the crawl will read as interrupted.
        raise StoreError(
            f"{error}\nWhat was written is safe. Go on with `coterie resume {shlex.quote(name)}`."
        ) from error
    except Exception as error:
        message = str(error) if isinstance(error, CoterieError) else f"of an unexpected {type(error).__name__}"
        with suppress(CoterieError):
            spent = {"requests": meter.requests, "cost": meter.cost}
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
