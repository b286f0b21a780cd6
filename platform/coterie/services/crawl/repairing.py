"""Rebuild what is stored for a crawl from its journal, or an import from its source."""

from __future__ import annotations

import json
import logging
import zlib
from collections.abc import Iterator

from coterie._util.text import counted, quoted
from coterie.crawling.history import is_import
from coterie.crawling.loop import Crawler
from coterie.errors import InputError
from coterie.graph import Graph
from coterie.lab.generators import generate
from coterie.services.crawl.changes import Changes
from coterie.services.crawl.recording import create_live_partition, held, settle_labels
from coterie.services.crawl.replaying import replayed, without_source
from coterie.services.exchange.importing import require_unchanged
from coterie.services.opening.graphs import open_graph
from coterie.services.opening.inputs import IN_MEMORY
from coterie.store import crawls, restoring
from coterie.store.batches import Batch, BatchWriter
from coterie.store.connection import Row, Store
from coterie.store.imports import import_batches

log = logging.getLogger(__name__)


def repair(store: Store, name: str) -> None:
    """Make a crawl's nodes, edges and live labels what its journal says. Nothing is fetched.

    Nodes are mended in place, so other partitions, stored scores and a user's own properties stay. It can be run again
    if it is interrupted.
    """
    with held(store, name) as (writer, record):
        rebuild(store, record, writer)


def rebuild(store: Store, record: Row, writer: str) -> None:
    """Repair a crawl that ``writer`` holds."""
    name, wanted = record["name"], restoring.Contents()
    crawler = None if is_import(record) else without_source(record)
    for batch, written_at in _imported(store, record) if crawler is None else _journalled(store, record, crawler):
        wanted.add(batch, written_at)
    if wanted.totals.get("visited", 0) < record["visited"] or wanted.totals.get("edges", 0) < record["edges"]:
        raise InputError(
            f"The journal of {quoted(name)} lacks a part of the crawl, so nothing was changed. Restore the database "
            "from a dump, or export what is left and import it."
        )
    mended = restoring.restore(store, name, wanted)
    # A batch in parts that was cut off is now whole.
    number = record["batches"] + (record.get("part") is not None and crawler is not None)
    totals = {key: value for key, value in wanted.totals.items() if key not in ("requests", "cost")}
    spent = {key: max(record[key], wanted.totals.get(key, 0)) for key in ("requests", "cost")}
    if crawler is None:
        number, totals = max(number, wanted.batches), totals | {"visited": len(wanted.nodes)}
    crawls.update(store, name, writer, **totals | spent | {"batches": number, "part": None, "communities": 0})
    if crawler is not None:
        batches = BatchWriter(store, name, writer, number)
        create_live_partition(store, name, crawler.plan)
        settle_labels(crawler, Changes(crawler.seen), batches)
        crawls.update(store, name, writer, waiting=json.dumps(crawler.waiting_hosts()))
    changed = ", ".join(f"{what} {counted(count, noun)}" for (what, noun), count in mended.items() if count)
    log.info("Rebuilt %s: %s.", quoted(name), changed or "no node or edge was missing")
    if mended["restored", "node"]:
        log.warning("The restored nodes are in no partition but the live one. Run `coterie detect` again for others.")


def _journalled(store: Store, record: Row, crawler: Crawler) -> Iterator[tuple[Batch, object]]:
    changes, at = Changes(crawler.seen), record["started_at"]
    try:
        for entry, steps in replayed(store, record, crawler):
            at = entry["written_at"]
            yield from ((batch, at) for batch in changes.of_steps(steps))
    except (KeyError, ValueError, zlib.error) as error:
        raise InputError(
            f"The journal of {quoted(record['name'])} is damaged ({type(error).__name__}), so nothing was changed."
        ) from error


def _imported(store: Store, record: Row) -> Iterator[tuple[Batch, object]]:
    return ((batch, record["started_at"]) for batch in import_batches(_source_graph(store, record)))


def _source_graph(store: Store, record: Row) -> Graph:
    name, parameters = record["name"], record["parameters"]
    if record["source"] == IN_MEMORY:
        raise InputError(f"{quoted(name)} was imported from memory, and has no journal. Delete it and import again.")
    if "model" in parameters:
        graph = generate(**parameters)[0]
    else:
        graph = open_graph(record["source"], parameters["source_options"], store)
    require_unchanged(record, graph)
    return graph
