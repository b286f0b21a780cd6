"""Find the communities of a stored crawl, and score stored partitions."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import pandas as pd

from coterie._util.background import meanwhile
from coterie._util.interpreter import rare_collections
from coterie.errors import NotFoundError
from coterie.partition import Partition
from coterie.services.summaries import Summary, measured
from coterie.services.titles import community_titles
from coterie.store.connection import Row, Store
from coterie.store.coverage import USUAL, chosen_partition
from coterie.store.crawls import get_crawl
from coterie.store.graphs import load_graph
from coterie.store.partitions import check_partition_name, load_partition, save_partition

__all__ = ["USUAL", "communities", "detect", "partition_quality"]


@rare_collections()
def detect(
    store: Store,
    name: str,
    method: str = "leiden",
    partition: str | None = None,
    *,
    random_seed: int = 0,
    frontier: bool = False,
    weighted: bool = True,
    force: bool = False,
    start_from: str | None = None,
    **options: Any,
) -> Row:
    """Run ``method`` on the crawl's visited nodes, store the result as ``partition``, and return a summary.

    The partition takes the method's name by default, and replaces one of the same name. The crawl may be running.
    It keeps the numbers of the partition ``start_from``.
    """
    from coterie.analysis import detectors

    options = detectors.settings(method, options)
    partition = method if partition is None else partition
    check_partition_name(partition)
    record = get_crawl(store, name)
    earlier = None if start_from is None else _earlier(store, name, start_from)
    graph = load_graph(store, name, frontier=frontier, attributes=bool(options.get("coordinates")))
    graph = graph if weighted else graph.unweighted()
    found = detectors.detect(graph, method, random_seed=random_seed, force=force, start_from=earlier, **options)
    parameters = {**options, "random_seed": random_seed, "frontier": frontier, "weighted": graph.weighted}
    parameters |= {} if start_from is None else {"start_from": start_from}
    visited = record["visited"] if frontier else len(graph)
    summing = meanwhile(lambda: Summary(store, record, partition, graph, found, frontier=frontier))
    revision = save_partition(store, name, partition, found, method, parameters, visited=visited)
    summary = summing.result()
    keeping = meanwhile(lambda: summary.keep_measures(record["batches"], revision))
    summary.keep_names(revision)
    keeping.result()
    return {
        "crawl": name,
        "partition": partition,
        "method": method,
        "parameters": parameters,
        "nodes": len(graph),
        "edges": graph.edge_count,
        **{key: summary.measures.whole[key] for key in ("communities", "largest", "modularity", "p_in")},
        "details": {key: value for key, value in found.details.items() if key != "dendrogram"},
    }


def _earlier(store: Store, name: str, partition: str) -> Partition:
    """Read a partition of the crawl, or else of the one that it is a refresh of."""
    try:
        return load_partition(store, name, partition)
    except NotFoundError:
        if source := get_crawl(store, name).get("refreshed_from"):
            with suppress(NotFoundError):
                return load_partition(store, source, partition)
        raise


def communities(
    store: Store, name: str, partition: str = USUAL, *, frontier: bool = False, weighted: bool = True
) -> pd.DataFrame:
    """Return a row for each community, largest first: its size, inner and outer links, density and conductance.

    The table's ``attrs["quality"]`` describes the partition as a whole, as ``partition_quality`` does. A stale
    partition is measured without the nodes that came after it.
    """
    partition = chosen_partition(store, name, partition)
    rows, titles = _measured(store, name, partition, frontier, weighted), community_titles(store, name, partition)
    rows.insert(1, "name", pd.Series([titles.get(number) for number in rows["community"].tolist()], dtype=object))
    return rows


def _measured(store: Store, name: str, partition: str, frontier: bool, weighted: bool) -> pd.DataFrame:
    measures = measured(store, name, partition, frontier=frontier, weighted=weighted)
    measures.coverage.warn()
    rows = pd.DataFrame(measures.columns).sort_values("size", ascending=False, kind="stable", ignore_index=True)
    rows.attrs["quality"] = {"crawl": name, "partition": partition, "stale": measures.coverage.stale} | measures.whole
    return rows


def partition_quality(
    store: Store, name: str, partition: str = USUAL, *, frontier: bool = False, weighted: bool = True
) -> Row:
    """Return a partition's modularity, Pin, size distribution with a power-law fit, and out-of-scale communities."""
    return dict(_measured(store, name, chosen_partition(store, name, partition), frontier, weighted).attrs["quality"])
