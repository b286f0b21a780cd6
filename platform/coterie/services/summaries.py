"""Measure and name a partition once, when it is stored, so that listing its communities need not read the graph."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import partial

import numpy as np

from coterie._util.background import meanwhile
from coterie.analysis import quality
from coterie.errors import CoterieError, StoreError
from coterie.graph import Graph
from coterie.partition import Partition
from coterie.services.titles import is_quick, keep_names, name_communities, read_state
from coterie.store.connection import Row, Store
from coterie.store.coverage import Coverage, as_it_was, coverage_of
from coterie.store.crawls import get_crawl
from coterie.store.graphs import attribute_keys, load_graph
from coterie.store.measures import Kept, graph_checksum
from coterie.store.partitions import load_partition

_COUNTS = ("community", "size", "inner_links", "outer_links")


@dataclass(frozen=True)
class Measures:
    """The ``columns`` of ``community_quality``, the ``whole`` of ``partition_quality``, and what they cover."""

    columns: Row
    whole: Row
    coverage: Coverage

    @classmethod
    def of(cls, graph: Graph, found: Partition, coverage: Coverage, then: Graph | None = None) -> Measures:
        """Measure a partition of ``graph``, or its communities on the graph as it was ``then``."""
        columns = quality.community_quality(graph if then is None else then, found)
        return cls(columns, quality.partition_quality(graph, found), coverage)

    def to_json(self) -> Row:
        """Return it as JSON values."""
        columns = {key: values.tolist() for key, values in self.columns.items()}
        return {"columns": columns, "whole": self.whole, "coverage": asdict(self.coverage)}

    @classmethod
    def from_json(cls, kept: Row) -> Measures:
        """Undo ``to_json``."""
        columns = {key: np.array(of, np.int64 if key in _COUNTS else np.float64) for key, of in kept["columns"].items()}
        larger = {int(scale): count for scale, count in kept["whole"]["larger_than"].items()}
        return cls(columns, kept["whole"] | {"larger_than": larger}, Coverage(**kept["coverage"]))


class Summary:
    """The measures of a new partition of the crawl ``record``, which are worked out while the partition is stored.

    A large crawl's names are worked out too if its nodes have no attributes, which could take far longer than the rest.
    """

    def __init__(
        self, store: Store, record: Row, partition: str, graph: Graph, found: Partition, *, frontier: bool = False
    ) -> None:
        from coterie.analysis.naming import titles

        self._store, self._record, self._partition, self._found = store, record, partition, found
        name, visited = record["name"], record["visited"]
        summing = meanwhile(lambda: _basis(store, record, frontier, graph.weighted))
        bare = meanwhile(
            lambda: not (is_quick(record) or store.transact(partial(attribute_keys, crawl=name), write=False))
        )
        coverage = Coverage(name, partition, min(visited, len(found)), visited, visited)
        self.measures = Measures.of(graph, found, coverage)
        self._titles = titles(graph, found) if bare.result() else None
        self._basis = summing.result()

    def keep_names(self, revision: str = "") -> None:
        """Name the partition, which is now stored under ``revision``."""
        with suppress(CoterieError):
            if self._titles is not None:
                state = read_state(self._store, self._record["name"], self._partition)
                # The titles know nothing of other groups or users' names, nor of what came since.
                current = state.head["revision"] == revision and state.record["visited"] == self._record["visited"]
                if current and not state.head["known"] and not state.record.get("given_names"):
                    keep_names(self._store, state, self._found, self._titles)
                    return
        name_communities(self._store, self._record["name"], self._partition)

    def keep_measures(self, batches: int, revision: str = "") -> None:
        """Keep the measures of the partition stored under ``revision``, for as long as the crawl has ``batches``."""
        with suppress(StoreError):
            kept = Kept.read(self._store, self._record["name"], self._partition)
            if kept.revision == revision:
                kept.replace(self._store, self._basis | {"batches": batches}, self.measures.to_json())


def measured(store: Store, name: str, partition: str, *, frontier: bool, weighted: bool) -> Measures:
    """Return the measures of a stored partition: the kept ones if they still hold, or else new ones, which it keeps."""
    record = get_crawl(store, name)
    summing = meanwhile(lambda: _basis(store, record, frontier, weighted and record["weighted"]))
    kept, basis = Kept.read(store, name, partition), summing.result() | {"batches": record["batches"]}
    if (values := kept.measures(basis)) is not None:
        return Measures.from_json(values)
    found, coverage = load_partition(store, name, partition), coverage_of(store, name, partition)
    graph = load_graph(store, name, frontier=frontier)
    graph = graph if weighted else graph.unweighted()
    then = as_it_was(store, name, graph, found, coverage.visited_then) if coverage.stale else None
    measures = Measures.of(graph, found, coverage, then)
    # An account that may only read still gets its answer.
    with suppress(StoreError):
        if record["status"] != "running":
            kept.replace(store, basis, measures.to_json())
    return measures


def _basis(store: Store, record: Row, frontier: bool, weighted: bool) -> Row:
    return graph_checksum(store, record) | {"frontier": frontier, "weighted": weighted}
