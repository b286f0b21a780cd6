"""The names of communities: what they depend on, and the copy that Cypher sees."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from coterie.store.connection import Row, Store

USER, DESCRIBED = "user", "describe"
_BATCH_ROWS = 20_000


def homes(store: Store, crawl: str, partition: str, ids: Iterable[str]) -> dict[str, list[tuple[int, int]]]:
    """Return the number and size of the communities of each of ``ids``."""
    rows = store.stream("names_homes", crawl=crawl, partition=partition, ids=sorted(set(ids)))
    return {node: [(number, size) for number, size in found] for node, found in rows}


def stored_names(store: Store, crawl: str, partition: str) -> dict[int, str | None]:
    """Return the name that stands on each community."""
    return dict(store.read("names_read", crawl=crawl, partition=partition)[0]["names"])


def write_names(store: Store, head: Row, rows: Sequence[tuple[int, str, str]], stamp: str | None) -> None:
    """Put ``(number, name, who named it)`` on the communities, unless they have changed since ``head`` was read.

    Users' names that are not among them go. ``stamp`` says what all the names were made from, if these are all.
    """
    place = {key: head[key] for key in ("crawl", "partition", "revision", "batches")}
    store.write("names_clear", crawl=head["crawl"], partition=head["partition"], named_by=USER)
    for start in range(0, len(rows), _BATCH_ROWS):
        last = start + _BATCH_ROWS >= len(rows)
        some = [list(row) for row in rows[start : start + _BATCH_ROWS]]
        store.write("names_write", **place, rows=some, stamp=stamp if last else None)
