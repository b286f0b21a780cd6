"""Crawl into Neo4j."""

from __future__ import annotations

from typing import Any

from coterie import __version__
from coterie.crawling.loop import Crawler
from coterie.services.catalog import show
from coterie.services.crawl.changes import Changes
from coterie.services.crawl.privacy import stored_settings
from coterie.services.crawl.recording import failure_noted, record_steps
from coterie.services.crawl.settings import open_crawl
from coterie.services.opening.graphs import require_storable
from coterie.services.opening.inputs import Input, classify
from coterie.sources.memory import GraphSource
from coterie.store import batches, crawls
from coterie.store.connection import Row, Store


def crawl(store: Store, source: Any, name: str, **settings: Any) -> Row:
    """Crawl ``source`` into Neo4j under ``name``, writing as it goes, and return the crawl's record.

    The ``settings`` are the arguments of ``coterie.crawl``. Ctrl-C pauses it, and ``resume`` goes on.
    """
    source = classify(source)
    crawls.require_free(store, name)
    with open_crawl(source, settings, store) as (opened, plan, source_options):
        return store_crawl(store, name, Crawler(opened, plan), source, source_options)


def store_crawl(store: Store, name: str, crawler: Crawler, source: Input, options: Row, **more: Any) -> Row:
    """Run a new loop into Neo4j under ``name``, and return the record. ``more`` are further properties of it."""
    opened = crawler.source
    if isinstance(opened, GraphSource):
        require_storable(opened.graph)
    crawler.prepare()
    properties = {
        **stored_settings(crawler, source, options),
        "strategy": crawler.plan.strategy,
        "directed": opened.directed,
        "direction": opened.direction,
        "weighted": opened.weighted,
        "source_nodes": opened.size(),
        "fingerprint": opened.fingerprint(),
        "version": __version__,
        **more,
    }
    with crawls.created(store, name, properties) as writer, failure_noted(store, name, writer, opened.meter):
        record_steps(crawler, Changes(crawler.seen), batches.BatchWriter(store, name, writer))
    return show(store, name)
