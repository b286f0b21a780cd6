"""Go on with a stored crawl."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from typing import Any

from coterie._util.background import meanwhile
from coterie._util.text import listed, quoted
from coterie.crawling.loop import Crawler
from coterie.errors import InputError, UsageError
from coterie.services.catalog import show
from coterie.services.crawl.meaning import require_same_data, require_same_source, resumed_settings
from coterie.services.crawl.privacy import real_settings, stored_settings
from coterie.services.crawl.recording import failure_noted, held, record_steps, require_not_deleting
from coterie.services.crawl.repairing import rebuild
from coterie.services.crawl.replaying import earlier_snapshot, replay
from coterie.services.crawl.settings import listed_nodes
from coterie.services.exchange.importing import resume_import
from coterie.services.opening.inputs import IN_MEMORY, Input, classify
from coterie.services.opening.sources import open_source
from coterie.store import batches, crawls
from coterie.store.connection import Row, Store


def resume(
    store: Store,
    name: str,
    *,
    source: Any = None,
    seeds: Any = None,
    exclude: Any = None,
    where: str | None = None,
    retry_unavailable: bool = False,
    **options: Any,
) -> Row:
    """Go on with a paused, interrupted, failed or limited crawl, and return its record.

    ``options`` are new limits, and options of the strategy or the source that do not shape the data. A call that is
    refused leaves the crawl as it was.
    """
    record = crawls.get_crawl(store, name)
    require_not_deleting(name, record)
    text, stored = real_settings(record, options)
    given = classify(text if source is None else source)
    if record["strategy"] == crawls.IMPORT:
        steering = {"seeds": seeds, "exclude": exclude, "where": where, "retry_unavailable": retry_unavailable or None}
        unused = {"source": source} if "model" in stored else {}
        if extra := [key for key, value in (steering | options | unused).items() if value is not None]:
            raise UsageError(f"{quoted(name)} is an import, which takes no {listed(extra)}. Resume it as it is.")
    if source is None and text == IN_MEMORY:
        raise UsageError(f"The source of {quoted(name)} was an object in memory. Pass it again: resume(source=...).")
    if record["strategy"] == crawls.IMPORT:
        return _finish_import(store, record, given)
    require_same_source(name, text, given)
    plan, source_options = resumed_settings(given, stored, options, moved=source is not None)
    with open_source(given, source_options, store) as opened:
        require_same_data(record, given, opened)
        crawler, meter = Crawler(opened, plan), opened.meter
        with held(store, name) as (writer, record):
            record = made_whole(store, record, writer)
            reading = meanwhile(lambda: intact_labels(store, record))
            meter.requests, meter.cost = record["requests"], record["cost"]
            meter.cache_hits = record.get("cache_hits", 0)
            replay(store, record, crawler)
            labels = reading.result()
            added, banned = ([] if of is None else [*map(opened.id_of, listed_nodes(of))] for of in (seeds, exclude))
            if "refreshed_from" in record and not crawler.schedule.history:
                raise InputError(f"{quoted(name)} ended before it had stored a node. Delete it and refresh again.")
            if crawler.schedule.revisiting:
                earlier = earlier_snapshot(store, record["refreshed_from"])
                opened.revisit(earlier.answers)
                crawler.earlier = earlier if crawler.schedule.checks_counts else None
            crawler.prepare()
            crawler.steer(added, banned, where, retry_unavailable=retry_unavailable)
            settings = stored_settings(crawler, given, source_options, record) | {"fingerprint": opened.fingerprint()}
            settings["parameters"] = json.dumps(settings["parameters"], default=str)
            crawls.update(store, name, writer, **settings, stop_reason=None, stop_message=None)
            with failure_noted(store, name, writer, meter):
                writing = batches.BatchWriter(store, name, writer, record["batches"])
                record_steps(crawler, writing, record["frontier"], labels)
    return show(store, name)


def made_whole(store: Store, record: Row, writer: str) -> Row:
    """Finish a batch that a crash cut in two, and return the record."""
    if record.get("part") is not None:
        rebuild(store, record, writer)
        record = crawls.get_crawl(store, record["name"])
    return record


def intact_labels(store: Store, record: Row) -> Iterator[Sequence[Any]]:
    """Refuse a crawl that was changed by hand, and return its live communities, each of which is let go once read."""
    batches.require_intact(store, record)
    rows = list(store.stream("live_labels", crawl=record["name"]))
    return (rows.pop() for _ in range(len(rows)))


def _finish_import(store: Store, record: Row, source: Input) -> Row:
    if "model" in record["parameters"]:
        from coterie.services.lab.generating import resume_generate

        return resume_generate(store, record)
    return resume_import(store, record, source)
