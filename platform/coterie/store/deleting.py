"""Delete in transactions that are bounded by relationships as well as nodes, so that no hub can fill the heap."""

from __future__ import annotations

from coterie import progress
from coterie.store.connection import Store

BATCH_LINKS = 25_000


def delete_in_batches(
    store: Store, crawl: str, *, nodes: bool = False, partition: str | None = None, everything: bool = False
) -> None:
    """Delete a crawl's ``nodes``, the communities of one ``partition``, or ``everything`` but its record."""
    chosen = {"nodes": nodes or everything, "partition": partition, "all": everything}
    done = 0
    with progress.task("Deleting nodes and links", None) as update:
        while gone := sum(store.write("crawls_delete_some", crawl=crawl, most=BATCH_LINKS, **chosen)[0].values()):
            done += gone
            update(done)
