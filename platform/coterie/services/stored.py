"""One reading of a stored crawl, from which a command computes all that it says."""

from __future__ import annotations

import logging
from dataclasses import replace
from functools import cached_property

from coterie._util.text import quoted
from coterie.crawling.history import is_import
from coterie.errors import NotFoundError
from coterie.graph import Graph
from coterie.partition import Partition
from coterie.reports.document import UNSTORED
from coterie.store.connection import Row, Store
from coterie.store.coverage import Coverage, coverage_of
from coterie.store.crawls import check_name, get_crawl
from coterie.store.graphs import load_attributes, load_graph, node_rows
from coterie.store.names import read_head
from coterie.store.partitions import LIVE, by_precedence, list_partitions, load_partition, require_partition

log = logging.getLogger(__name__)


class _Unnamed(str):
    """Tells a default from the same name given on purpose."""


DEFAULT: str = _Unnamed(LIVE)
"""Stands for the default partition, which ``StoredCrawl.choose`` picks."""


class StoredCrawl:
    """Reads each part of a crawl when it is first asked for, and only once.

    The crawl may be running. Its visited nodes are then those that the ``record`` counted.
    """

    def __init__(self, store: Store, name: str) -> None:
        self.store, self.name = store, name
        self.record = get_crawl(store, name)
        self._graphs: dict[tuple[bool, bool], Graph] = {}
        self._heads: dict[str, Row] = {}
        self._partitions: dict[str, Partition] = {}
        self._coverages: dict[str, Coverage] = {}

    @property
    def is_running(self) -> bool:
        """Whether a process is writing the crawl."""
        return bool(self.record["status"] == "running")

    @property
    def is_whole(self) -> bool:
        """Whether it has visited every node of its source."""
        size = self.record.get("source_nodes")
        return is_import(self.record) or (size is not None and self.record["visited"] >= size)

    @cached_property
    def partitions(self) -> list[Row]:
        """A row for each stored partition, as ``list_partitions`` gives it."""
        return list_partitions(self.store, self.name)

    def graph(self, *, frontier: bool = False, attributes: bool = False) -> Graph:
        """Return the visited nodes and the edges among them; with ``frontier``, every node that the crawl has seen."""
        if (frontier, attributes) not in self._graphs:
            if attributes:
                told = load_attributes(self.store, self.name, self._bound(frontier))
                graph = replace(self.graph(frontier=frontier), attributes=told)
            else:
                graph = load_graph(self.store, self.record, frontier=frontier)
            self._graphs[frontier, attributes] = graph
        return self._graphs[frontier, attributes]

    def properties(self, *keys: str, frontier: bool = False) -> dict[str, Row]:
        """Return for each of the node properties ``keys`` its values by id, where it has one."""
        rows = node_rows(self.store, self.name, self._bound(frontier), keys)
        return {
            key: {node: values[at] for node, values in rows.items() if values[at] is not None}
            for at, key in enumerate(keys)
        }

    @staticmethod
    def is_named(partition: str | None) -> bool:
        """Say whether the user named a partition."""
        return partition is not None and partition is not DEFAULT

    def choose(self, partition: str | None, *, stored: bool = False) -> str:
        """Return the name of the partition to use, and warn if that does not cover the crawl.

        This is the one rule for the default: the live labels, or else a detected partition, known groups, parts
        or one identified community. A crawl that has none gets Leiden's communities, unless it must be ``stored``.
        """
        if partition is not None and self.is_named(partition):
            check_name("partition", partition)
            require_partition(self.store, self.name, partition)
        elif rows := by_precedence(self.partitions) or self.partitions:
            partition = rows[0]["name"]
            if partition != LIVE:
                which = "only" if len(self.partitions) == 1 else "default"
                log.info("Using %s, the crawl's %s partition.", quoted(partition), which)
        elif stored:
            raise NotFoundError(f"The crawl {quoted(self.name)} has no partition yet: make one with `coterie detect`.")
        else:
            log.info("The crawl has no partition, so these are Leiden's communities. `coterie detect` stores them.")
            return UNSTORED
        self.coverage(str(partition)).warn()
        return str(partition)

    def head(self, partition: str) -> Row:
        """Return the state that a stored partition was in before it was read."""
        if partition not in self._heads:
            self._heads[partition] = read_head(self.store, self.name, partition)
        return self._heads[partition]

    def partition(self, partition: str) -> Partition:
        """Return the partition that ``choose`` has named."""
        if partition not in self._partitions:
            if partition == UNSTORED:
                self._partitions[partition] = detected(self.graph())
            else:
                self.head(partition)
                self._partitions[partition] = load_partition(self.store, self.name, partition)
        return self._partitions[partition]

    def coverage(self, partition: str) -> Coverage:
        """Return what a partition covers."""
        if partition == UNSTORED:
            return Coverage(self.name, partition, len(self.graph()), len(self.graph()), self.record["visited"], False)
        if partition not in self._coverages:
            self._coverages[partition] = coverage_of(self.store, self.record, partition)
        return self._coverages[partition]

    def as_it_was(self, graph: Graph, partition: str) -> Graph:
        """Return the part of ``graph`` that a partition knew: its members, and the nodes that were visited by then."""
        coverage = self.coverage(partition)
        if not coverage.stale:
            return graph
        known = {*node_rows(self.store, self.name, coverage.visits_then, ()), *self.partition(partition).ids}
        return graph.subgraph(node for node in graph.ids if node in known)

    def _bound(self, frontier: bool) -> int | None:
        return None if frontier else self.record["visited"]


def detected(graph: Graph) -> Partition:
    """Return the communities to show where no others are at hand."""
    from coterie.analysis.detectors import detect

    return detect(graph, "leiden", random_seed=0)
