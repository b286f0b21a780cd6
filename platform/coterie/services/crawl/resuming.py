"""Go on with a stored crawl."""

from __future__ import annotations

import json
from typing import Any

from coterie._util.text import listed, quoted
from coterie.crawling.history import is_import, limits
from coterie.crawling.loop import Crawler
from coterie.crawling.plan import Plan
from coterie.errors import InputError, UsageError
from coterie.reports.document import UNSTORED
from coterie.services.catalog import show
from coterie.services.crawl.changes import Changes
from coterie.services.crawl.fixed_settings import require_same_data, resumed_settings, source_again
from coterie.services.crawl.privacy import real_settings, stored_settings
from coterie.services.crawl.recording import failure_noted, held, record_steps, require_not_deleting
from coterie.services.crawl.repairing import rebuild
from coterie.services.crawl.replaying import earlier_snapshot, replay
from coterie.services.crawl.seeds import ids_in, listed_nodes
from coterie.services.exchange.importing import resume_import
from coterie.services.opening.sources import open_source
from coterie.services.scope import Scope
from coterie.services.stored import DEFAULT, StoredCrawl
from coterie.sources import Source
from coterie.store import answers, batches, crawls
from coterie.store.connection import Row, Store
from coterie.store.names import DESCRIBED
from coterie.store.partitions import LIVE, making_of


def resume(
    store: Store,
    name: str,
    *,
    source: Any = None,
    seeds: Any = None,
    exclude: Any = None,
    where: str | None = None,
    retry_unavailable: bool = False,
    community: int | str | None = None,
    partition: str = DEFAULT,
    **options: Any,
) -> Row:
    """Go on with a paused, interrupted, failed or limited crawl, and return its record.

    ``options`` are new limits, and options of the strategy or the source that do not shape the data. A call that is
    refused leaves the crawl as it was.
    """
    record = crawls.get_crawl(store, name)
    require_not_deleting(name, record)
    text, stored = real_settings(record, options)
    if is_import(record):
        steering = {"seeds": seeds, "exclude": exclude, "where": where, "retry_unavailable": retry_unavailable or None}
        return _finish_import(store, record, source, steering | {"community": community} | options)
    given = source_again(record, text, source, "resume")
    plan, source_options = resumed_settings(given, stored, options, moved=source is not None)
    finishing = _to_finish(Scope.of_nodes(StoredCrawl(store, name), partition, community, None), plan)
    with open_source(given, source_options, store) as opened:
        require_same_data(record, given, opened)
        crawler, meter = Crawler(opened, plan), opened.meter
        with held(store, name) as (writer, record):
            record = _made_whole(store, record, writer)
            batches.require_intact(store, record)
            meter.requests, meter.cost = record["requests"], record["cost"]
            meter.cache_hits = record.get("cache_hits", 0)
            replay(store, record, crawler)
            if "refreshed_from" in record and not crawler.schedule.history:
                raise InputError(f"{quoted(name)} ended before it had stored a node. Delete it and refresh again.")
            if crawler.schedule.revisiting:
                earlier = earlier_snapshot(store, record["refreshed_from"])
                opened.revisit(earlier.answers)
                crawler.earlier = earlier if crawler.schedule.checks_counts else None
            crawler.prepare()
            added, banned = _ids(opened, seeds), _ids(opened, exclude)
            crawler.steer(added, banned, where, retry_unavailable=retry_unavailable, before=limits(record), **finishing)
            settings = stored_settings(crawler, given, source_options, record) | {"fingerprint": opened.fingerprint()}
            settings["parameters"] = json.dumps(settings["parameters"], default=str)
            with failure_noted(store, name, writer, meter):
                writing = batches.BatchWriter(store, name, writer, record["batches"])
                changes = Changes(crawler.seen, store.stream("batches/live_labels", crawl=name), record["frontier"])
                opening = _opening(crawler, changes, settings)
                if added:
                    answers.confirm(store, record, crawler.schedule.history[-1]["seeds"])
                writing.write(opening)
                store.write("names/clear", crawl=name, partition=LIVE, named_by=DESCRIBED)
                store.write_in_batches("trust/clear", crawl=name)
                record_steps(crawler, changes, writing)
    return show(store, name)


def _opening(crawler: Crawler, changes: Changes, settings: Row) -> batches.Batch:
    """Take the steering, and return one batch with it and the new settings, so that a crash keeps both or neither."""
    steps = list(crawler.opening_steps())
    (batch,) = changes.of_steps(steps) if steps else [batches.Batch()]
    batch.settings = settings | {"stop_reason": None, "stop_message": None}
    return batch


def _made_whole(store: Store, record: Row, writer: str) -> Row:
    """Finish a batch that a crash cut in two, and return the record."""
    if record.get("part") is not None:
        rebuild(store, record, writer)
        record = crawls.get_crawl(store, record["name"])
    return record


def _to_finish(scope: Scope, plan: Plan) -> Row:
    """Return the members of the community that the crawl is to work on, if any, and what its history says of that."""
    if scope.community is None or scope.partition is None:
        return {}
    crawl = scope.crawl
    if scope.partition == UNSTORED:
        raise UsageError(f"The crawl {quoted(crawl.name)} has no partition yet: make one with `coterie detect`.")
    spent = [(plan.max_nodes, crawl.record["visited"]), (plan.budget, crawl.record["cost"]), (plan.max_time, 0)]
    room = [limit - used for limit, used in spent if limit is not None]
    if not room or min(room) <= 0:
        raise UsageError(
            "Say how much to spend on the community, with a higher --budget or --max-nodes. They count from the "
            f"crawl's start, and it has spent {crawl.record['cost']:,.0f} on {crawl.record['visited']:,} nodes."
        )
    chosen = {"community": scope.community, "partition": scope.partition}
    making = making_of(crawl.store, crawl.name, scope.partition)
    return {"members": scope.graph().ids, "community": {"finishing": chosen, "making": making}}


def _ids(source: Source, nodes: Any) -> list[str]:
    return [] if nodes is None else ids_in(source, listed_nodes(nodes))


def _finish_import(store: Store, record: Row, source: Any, others: Row) -> Row:
    generated = "model" in record["parameters"]
    unusable = others | {"source": source} if generated else others
    if extra := [key for key, value in unusable.items() if value is not None]:
        raise UsageError(f"{quoted(record['name'])} is an import, which takes no {listed(extra)}. Resume it as it is.")
    if generated:
        from coterie.services.lab.generating import resume_generate

        return resume_generate(store, record)
    return resume_import(store, record, source_again(record, record["source"], source, "resume"))
