"""Find the communities of a stored crawl, and score stored partitions."""

from __future__ import annotations

from typing import Any

import pandas as pd

from coterie.analysis import detectors, quality
from coterie.analysis.measures import modularity, p_in
from coterie.store.connection import Row, Store
from coterie.store.graphs import load_graph
from coterie.store.partitions import LIVE, check_partition_name, load_partition, save_partition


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
    **options: Any,
) -> Row:
    """Run ``method`` on the crawl's visited nodes, store the result as ``partition``, and return a summary.

    The partition takes the method's name by default, and replaces one of the same name. The crawl may be running.
    """
    options = detectors.settings(method, options)
    partition = method if partition is None else partition
    check_partition_name(partition)
    graph = load_graph(store, name, frontier=frontier, attributes=bool(options.get("coordinates")))
    graph = graph if weighted else graph.unweighted()
    found = detectors.detect(graph, method, random_seed=random_seed, force=force, **options)
    parameters = {**options, "random_seed": random_seed, "frontier": frontier, "weighted": graph.weighted}
    save_partition(store, name, partition, found, method, parameters)
    return {
        "crawl": name,
        "partition": partition,
        "method": method,
        "parameters": parameters,
        "nodes": len(graph),
        "edges": graph.edge_count,
        "communities": found.count,
        "largest": max(found.sizes.values(), default=0),
        "modularity": modularity(graph, found),
        "p_in": p_in(graph, found),
        "details": {key: value for key, value in found.details.items() if key != "dendrogram"},
    }


def communities(
    store: Store, name: str, partition: str = LIVE, *, frontier: bool = False, weighted: bool = True
) -> pd.DataFrame:
    """Return a row for each community, largest first: its size, inner and outer links, density and conductance.

    The table's ``attrs["quality"]`` describes the partition as a whole, as ``partition_quality`` does.
    """
    found = load_partition(store, name, partition)
    graph = load_graph(store, name, frontier=frontier)
    graph = graph if weighted else graph.unweighted()
    rows = pd.DataFrame(quality.community_quality(graph, found))
    rows.insert(1, "name", pd.Series([found.names.get(number) for number in rows["community"].tolist()], dtype=object))
    rows = rows.sort_values("size", ascending=False, kind="stable", ignore_index=True)
    rows.attrs["quality"] = {"crawl": name, "partition": partition, **quality.partition_quality(graph, found)}
    return rows


def partition_quality(
    store: Store, name: str, partition: str = LIVE, *, frontier: bool = False, weighted: bool = True
) -> Row:
    """Return a partition's modularity, Pin, size distribution with a power-law fit, and out-of-scale communities."""
    return dict(communities(store, name, partition, frontier=frontier, weighted=weighted).attrs["quality"])
