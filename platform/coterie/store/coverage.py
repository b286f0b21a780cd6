"""Say what a figure was measured on: which nodes a partition covers, and what a partial crawl lacks."""

from __future__ import annotations

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from coterie._util.text import counted, quoted
from coterie.crawling.history import is_import
from coterie.store.connection import Row, Store
from coterie.store.crawls import get_crawl, unavailable
from coterie.store.partitions import describe_partition, require_partition

_TOP = 20
_NAMED = 5

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Coverage:
    """A partition covers ``nodes`` of the ``visited`` ones that its crawl now holds.

    It was made after ``visits_then`` visits, and is ``stale`` if the crawl has made more since.
    """

    crawl: str
    partition: str
    nodes: int
    visited: int
    visits_then: int
    stale: bool

    def warn(self) -> None:
        """Log a warning, unless the partition is current and covers every visited node."""
        subject = f"The partition {quoted(self.partition)} of {quoted(self.crawl)}"
        covers = f"covers {self.nodes:,} of {counted(self.visited, 'visited node')}"
        if self.stale:
            grown = f"the crawl has grown from {self.visits_then:,} nodes since it was made"
            log.warning("%s is stale: %s. It %s. Make it again to include the rest.", subject, grown, covers)
        elif self.nodes < self.visited:
            log.warning("%s %s, and says nothing of the rest.", subject, covers)


def coverage_of(store: Store, record: Row, partition: str) -> Coverage:
    """Count what a stored partition covers of the crawl whose record this is."""
    crawl, visits = record["name"], record["visited"]
    then = describe_partition(store, crawl, partition)["visited"]
    while not (counts := store.read("partitions/covered", crawl=crawl, name=partition, visited=visits)):
        require_partition(store, crawl, partition)
    return Coverage(crawl, partition, counts[0]["covered"], counts[0]["visited"], then, then < visits)


def why_partial(store: Store, name: str) -> str | None:
    """Say what a crawl is known to lack of its network."""
    record = get_crawl(store, name)
    return what_it_lacks(record, unavailable(store, record))


def what_it_lacks(record: Row, missing: Mapping[str, int]) -> str | None:
    """Return ``why_partial`` for a crawl whose record has been read, with its unavailable nodes counted by reason."""
    counts = {
        "seen and not fetched": record.get("frontier"),
        "unavailable": sum(missing.values()),
        "excluded": record.get("excluded"),
    }
    found = [f"{counted(count, 'node was', 'nodes were')} {state}" for state, count in counts.items() if count]
    if record["parameters"].get("max_neighbours"):
        found.append("the links of hubs were sampled")
    if found or record.get("stop_reason") == "imported":
        return "; ".join(found) or None
    known_size = record.get("source_nodes") is not None
    if known_size and record["visited"] >= record["source_nodes"]:
        return None
    if is_import(record) or record["strategy"] == "uniform":
        return "it has not come to the end of its source"
    if not known_size:
        return "it holds only what its seeds lead to"
    return f"its seeds do not lead to {counted(record['source_nodes'] - record['visited'], 'node')} of the source"


def outranking(store: Store, crawl: str, ids: Sequence[str]) -> list[Row]:
    """Return the ``id``, ``label`` and ``degree`` of the first unfetched nodes with more links than one of ``ids``."""
    return store.read("nodes/outranking", crawl=crawl, ids=list(ids), limit=_NAMED) if ids else []


def warn_of_ranking(store: Store, crawl: str, ranked: Sequence[str] = ()) -> Row:
    """Warn if a ranking comes from a partial crawl, and name unfetched nodes with more links than its first ``ranked``.

    Returns why the crawl is ``partial``, or None, and those ``unfetched`` nodes.
    """
    partial, unfetched = why_partial(store, crawl), []
    if partial:
        log.warning("The crawl %s is partial (%s), so this ranks only what it has fetched.", quoted(crawl), partial)
        unfetched = outranking(store, crawl, ranked[:_TOP])
    if unfetched:
        names = ", ".join(f"{quoted(row['label'] or row['id'])} ({row['degree']:,})" for row in unfetched)
        log.warning("Unfetched nodes have more links than some at its top, above all %s.", names)
    return {"partial": partial, "unfetched": unfetched}
