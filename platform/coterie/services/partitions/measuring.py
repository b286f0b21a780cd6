"""Measure a stored partition and its communities."""

from __future__ import annotations

import pandas as pd

from coterie.graph import Graph
from coterie.services.naming.names import community_names
from coterie.services.stored import DEFAULT, StoredCrawl
from coterie.services.trust.fetched import fetched_in, with_fetched
from coterie.services.trust.testing import trust_of
from coterie.store.connection import Row, Store


def communities(
    store: Store, name: str, partition: str = DEFAULT, *, frontier: bool = False, weighted: bool = True
) -> pd.DataFrame:
    """Return a row for each community, largest first: its size and links, how much of it was fetched, its verdict.

    The table's ``attrs["quality"]`` describes the partition as a whole, as ``partition_quality`` does. A stale
    partition is measured without the nodes that came after it.
    """
    from coterie.analysis.quality import community_quality

    crawl = StoredCrawl(store, name)
    partition = crawl.choose(partition)
    graph = _graph(crawl, frontier, weighted)
    rows = pd.DataFrame(community_quality(crawl.as_it_was(graph, partition), crawl.partition(partition)))
    rows = rows.sort_values("size", ascending=False, kind="stable", ignore_index=True)
    names = community_names(crawl, partition)
    rows.insert(1, "name", pd.Series([names.get(number) for number in rows["community"].tolist()], dtype=object))
    rows = with_fetched(rows, fetched_in(crawl, crawl.partition(partition)))
    trust = trust_of(crawl, partition)
    rows["stability"] = rows["community"].map(dict(trust.stability) if trust else {})
    rows["verdict"] = pd.Series([trust and trust.verdicts.get(number) for number in rows["community"]], dtype=object)
    rows.attrs["quality"] = _quality(crawl, partition, graph)
    rows.attrs["trust"] = {
        "modularity_by_chance": trust and trust.modularity_by_chance,
        "summary": trust and trust.sentence(crawl.partition(partition).restricted(crawl.graph())),
    }
    return rows


def partition_quality(
    store: Store, name: str, partition: str = DEFAULT, *, frontier: bool = False, weighted: bool = True
) -> Row:
    """Return a partition's modularity, Pin, size distribution with a power-law fit, and out-of-scale communities."""
    crawl = StoredCrawl(store, name)
    return _quality(crawl, crawl.choose(partition), _graph(crawl, frontier, weighted))


def _graph(crawl: StoredCrawl, frontier: bool, weighted: bool) -> Graph:
    graph = crawl.graph(frontier=frontier)
    return graph if weighted else graph.unweighted()


def _quality(crawl: StoredCrawl, partition: str, graph: Graph) -> Row:
    from coterie.analysis import quality

    head = {"crawl": crawl.name, "partition": partition, "stale": crawl.coverage(partition).stale}
    return head | quality.partition_quality(graph, crawl.partition(partition))
