"""Delete in transactions that are bounded by relationships as well as nodes, so that no hub can fill the heap."""

from __future__ import annotations

from coterie import progress
from coterie.store.connection import Store

BATCH_LINKS = 25_000


def delete_in_batches(store: Store, crawl: str, *, partition: str | None = None) -> None:
    """Delete all of a crawl but its record, or only the communities of one ``partition``."""
    done = 0
    with progress.task("Deleting nodes and links", None) as update:
        while gone := sum(
            store.write("crawls/delete_some", crawl=crawl, most=BATCH_LINKS, partition=partition)[0].values()
        ):
            done += gone
            update(done)
