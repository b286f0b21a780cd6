"""The names of communities: what they depend on, and the copy that Cypher sees."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from coterie.store.connection import Row, Store
from coterie.store.partitions import require_partition

USER, DESCRIBED = "user", "describe"
_BATCH_ROWS = 20_000


def read_head(store: Store, crawl: str, partition: str) -> Row:
    """Return a partition's ``revision``, its count of ``members``, and the ``digest`` of its stored names."""
    while not (heads := store.read("names/head", crawl=crawl, partition=partition)):
        require_partition(store, crawl, partition)
    return heads[0]


def homes(store: Store, crawl: str, partition: str, ids: Iterable[str]) -> dict[str, list[tuple[int, int]]]:
    """Return the number and size of the communities of each of ``ids``."""
    rows = store.stream("names/homes", crawl=crawl, partition=partition, ids=sorted(set(ids)))
    return {node: [(number, size) for number, size in found] for node, found in rows}


def stored_names(store: Store, crawl: str, partition: str) -> dict[int, str | None]:
    """Return the name that stands on each community."""
    return dict(store.read("names/read", crawl=crawl, partition=partition)[0]["names"])


def write_names(store: Store, head: Row, rows: Sequence[tuple[int, str, str]], digest: str | None) -> None:
    """Put ``(number, name, who named it)`` on the communities, unless they have changed since ``head`` was read.

    Users' names that are not among them go. A ``digest`` comes with them if these are all the names.
    """
    place = {key: head[key] for key in ("crawl", "partition", "revision", "batches")}
    store.write("names/clear", crawl=head["crawl"], partition=head["partition"], named_by=USER)
    for start in range(0, len(rows), _BATCH_ROWS):
        last = start + _BATCH_ROWS >= len(rows)
        some = [list(row) for row in rows[start : start + _BATCH_ROWS]]
        store.write("names/write", **place, rows=some, digest=digest if last else None)
