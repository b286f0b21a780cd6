"""Change the course of a stored crawl without crawling."""

from __future__ import annotations

from collections.abc import Iterable

from coterie._util.text import quoted
from coterie.errors import UsageError
from coterie.services.crawl.changes import Changes
from coterie.services.crawl.recording import held
from coterie.services.crawl.replaying import replay, without_source
from coterie.services.crawl.resuming import intact_labels, made_whole
from coterie.store import crawls
from coterie.store.batches import BatchWriter
from coterie.store.connection import Store


def steer(store: Store, name: str, *, seeds: Iterable[object] = (), exclude: Iterable[object] = (), by: str) -> None:
    """Add seeds and exclude nodes, all of which the crawl has seen, for its next resume. ``by`` names the command."""
    if crawls.get_crawl(store, name)["strategy"] == crawls.IMPORT:
        raise UsageError(f"{quoted(name)} was imported whole, and has no course to change. Crawl crawl:{name} instead.")
    with held(store, name) as (writer, record):
        record = made_whole(store, record, writer)
        labels, crawler = intact_labels(store, record), without_source(record)
        replay(store, record, crawler)
        changes = Changes(crawler.seen, labels, record["frontier"])
        crawler.steer([*map(str, seeds)], [*map(str, exclude)], by=by)
        if steps := list(crawler.opening_steps()):
            batches = BatchWriter(store, name, writer, record["batches"])
            for batch in changes.of_steps(steps):
                batches.write(batch)
