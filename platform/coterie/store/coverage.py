"""Say what a figure was measured on: which nodes a partition covers, and what a partial crawl lacks."""

from __future__ import annotations

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from coterie._util.text import counted, quoted
from coterie.errors import NotFoundError
from coterie.graph import Graph
from coterie.partition import Partition
from coterie.store.connection import Row, Store
from coterie.store.crawls import get_crawl, unavailable
from coterie.store.graphs import node_rows
from coterie.store.partitions import LIVE, describe_partition, list_partitions, require_partition

_TOP = 20
_NAMED = 5

log = logging.getLogger(__name__)


class _Unnamed(str):
    """Tells a default from the same name given on purpose."""


USUAL: str = _Unnamed(LIVE)
"""The default partition: the live one, or else the only one that a crawl has."""


@dataclass(frozen=True)
class Coverage:
    """A partition covers ``nodes`` of the crawl's ``visited`` ones. When it was made, there were ``visited_then``."""

    crawl: str
    partition: str
    nodes: int
    visited: int
    visited_then: int

    @property
    def stale(self) -> bool:
        """Whether the crawl has grown since the partition was made."""
        return self.visited_then < self.visited

    def warn(self) -> None:
        """Log a warning, unless the partition is current and covers every visited node."""
        subject = f"The partition {quoted(self.partition)} of {quoted(self.crawl)}"
        covers = f"covers {self.nodes:,} of {counted(self.visited, 'visited node')}"
        if self.stale:
            grown = f"the crawl has grown from {self.visited_then:,} nodes since it was made"
            log.warning("%s is stale: %s. It %s. Make it again to include the rest.", subject, grown, covers)
        elif self.nodes < self.visited:
            log.warning("%s %s, and says nothing of the rest.", subject, covers)


def coverage_of(store: Store, crawl: str, partition: str) -> Coverage:
    """Return what a stored partition covers."""
    visited = get_crawl(store, crawl)["visited"]
    then = describe_partition(store, crawl, partition)["visited"]
    nodes = store.read("partitions_covered", crawl=crawl, name=partition, visited=visited)[0]["nodes"]
    return Coverage(crawl, partition, nodes, visited, then)


def as_it_was(store: Store, name: str, graph: Graph, found: Partition, visited: int) -> Graph:
    """Return the part of a crawl's ``graph`` that a partition knew: its members, and the first ``visited`` nodes."""
    known = {*node_rows(store, name, visited, ()), *found.ids}
    return graph.subgraph(node for node in graph.ids if node in known)


def chosen_partition(store: Store, crawl: str, partition: str) -> str:
    """Return the name of the stored partition that ``partition``, which may be ``USUAL``, stands for."""
    try:
        require_partition(store, crawl, partition)
    except NotFoundError:
        stored = list_partitions(store, crawl)
        if partition is not USUAL or len(stored) != 1:
            raise
        partition = stored[0]["name"]
        log.info("Using %s, the crawl's only partition.", quoted(partition))
    return str(partition)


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
    if record.get("stop_reason") != "exhausted":
        return "it has not come to the end of its source"
    if record.get("source_nodes") is None:
        return "it holds only what its seeds lead to"
    unreached = record["source_nodes"] - record["visited"]
    return f"its seeds do not lead to {counted(unreached, 'node')} of the source" if unreached > 0 else None


def outranking(store: Store, crawl: str, ids: Sequence[str]) -> list[Row]:
    """Return the ``id``, ``label`` and ``degree`` of the first unfetched nodes with more links than one of ``ids``."""
    return store.read("nodes_outranking", crawl=crawl, ids=list(ids), limit=_NAMED) if ids else []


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
