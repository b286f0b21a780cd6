"""Measure and name a partition once, when it is stored, so that listing its communities need not read the graph."""

from __future__ import annotations

import logging
from contextlib import suppress
from dataclasses import asdict, dataclass

import numpy as np

from coterie.analysis import quality
from coterie.errors import CoterieError, StoreError
from coterie.graph import Graph
from coterie.partition import Partition
from coterie.services.titles import is_quick, keep_names, name_communities, read_state
from coterie.store.connection import Row, Store
from coterie.store.coverage import Coverage, as_it_was, coverage_of
from coterie.store.crawls import get_crawl
from coterie.store.graphs import attribute_keys, load_graph
from coterie.store.measures import crawl_totals, keep_measures, kept_measures
from coterie.store.partitions import load_partition

_COUNTS = ("community", "size", "inner_links", "outer_links")

log = logging.getLogger(__name__)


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


@dataclass(frozen=True)
class Summary:
    """What is worked out about a partition while it is being stored. ``titles`` is None if they are to come later."""

    found: Partition
    measures: Measures
    basis: Row
    titles: dict[int, str] | None

    def keep_names(self, store: Store, revision: str = "") -> None:
        """Name the partition, which is now stored under ``revision``."""
        name, partition = self.measures.coverage.crawl, self.measures.coverage.partition
        with suppress(CoterieError):
            if self.titles is not None:
                state = read_state(store, name, partition)
                # The titles know nothing of other groups or users' names, nor of what came since.
                current = state.head["revision"] == revision and state.record["edges"] == self.basis["edges"]
                if current and not state.head["known"] and not state.record.get("given_names"):
                    keep_names(store, state, self.found, self.titles)
                    return
        name_communities(store, name, partition)

    def keep_measures(self, store: Store, batches: int, revision: str = "") -> None:
        """Keep the measures, which hold while the crawl has ``batches`` batches."""
        _keep(store, revision, self.found, self.basis | {"batches": batches}, self.measures)


def summarised(
    store: Store, record: Row, partition: str, graph: Graph, found: Partition, *, frontier: bool = False
) -> Summary:
    """Measure a new partition of all of ``graph``, which is that of the crawl ``record``.

    A large crawl is named too if its nodes have no attributes, whose description can take far longer than the rest.
    """
    from coterie.analysis.naming import titles

    name, visited = record["name"], record["visited"]
    basis = _basis(store, record, frontier, graph.weighted)
    measures = Measures.of(graph, found, Coverage(name, partition, min(visited, len(found)), visited, visited))
    bare = not is_quick(record) and not store.transact(lambda run: attribute_keys(run, name), write=False)
    return Summary(found, measures, basis, titles(graph, found) if bare else None)


def measured(store: Store, name: str, partition: str, *, frontier: bool, weighted: bool) -> Measures:
    """Return the measures of a stored partition: the kept ones if they still hold, or else new ones, which it keeps."""
    record = get_crawl(store, name)
    basis = _basis(store, record, frontier, weighted and record["weighted"]) | {"batches": record["batches"]}
    revision, kept = kept_measures(store, name, partition, basis)
    if kept is not None:
        return Measures.from_json(kept)
    found, coverage = load_partition(store, name, partition), coverage_of(store, name, partition)
    graph = load_graph(store, name, frontier=frontier)
    graph = graph if weighted else graph.unweighted()
    then = as_it_was(store, name, graph, found, coverage.visited_then) if coverage.stale else None
    measures = Measures.of(graph, found, coverage, then)
    if record["status"] != "running":
        _keep(store, revision, found, basis, measures)
    return measures


def _basis(store: Store, record: Row, frontier: bool, weighted: bool) -> Row:
    return crawl_totals(store, record) | {"with_frontier": frontier, "weighted": weighted}


def _keep(store: Store, revision: str, found: Partition, basis: Row, measures: Measures) -> None:
    name, partition = measures.coverage.crawl, measures.coverage.partition
    try:
        keep_measures(store, name, partition, revision, found.sizes, basis, measures.to_json())
    except StoreError as error:
        # An account that may only read still gets its answer.
        log.debug("The measures were not kept. %s", error)
