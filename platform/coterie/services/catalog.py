"""List, inspect, read and delete stored crawls."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING

from coterie._util.options import require_range
from coterie.errors import UsageError
from coterie.services.naming.given import all_given, change_given
from coterie.services.stored import DEFAULT, StoredCrawl
from coterie.services.tables import table
from coterie.store import crawls
from coterie.store.connection import Row, Store
from coterie.store.library import library
from coterie.store.partitions import LIVE, by_precedence, delete_partition, list_partitions, require_partition
from coterie.store.queries import run_query

if TYPE_CHECKING:
    import pandas as pd

    from coterie.graph import Graph
    from coterie.partition import Partition

_LISTED = (
    *("name", "status", "stop_reason", "strategy", "visited", "frontier", "edges", "communities", "requests", "cost"),
    *("source", "directed", "weighted", "started_at", "updated_at"),
)


def list_crawls(store: Store) -> pd.DataFrame:
    """Return a row for each stored crawl, oldest first, with the communities of its leading ``partition``."""
    rows = crawls.all_crawls(store)
    for row in rows:
        if row["communities"]:
            row["partition"] = "live"
        elif stored := by_precedence(list_partitions(store, row["name"])):
            row |= {"partition": stored[0]["name"], "communities": stored[0]["communities"]}
    return table(rows, (*_LISTED, "partition"))


def show(store: Store, name: str) -> Row:
    """Return a crawl's record, with its parameters, its partitions and its unavailable nodes counted by reason."""
    record = crawls.get_crawl(store, name)
    shown: Row = {key: record.get(key) for key in (*_LISTED, "source_nodes", "stop_message", "version", "parameters")}
    shown |= {key: record.get(key, 0) for key in ("cache_hits", "excluded")}
    shown |= {key: json.loads(record.get(key, empty)) for key, empty in (("steering", "[]"), ("waiting", "{}"))}
    shown["unavailable"] = crawls.unavailable(store, record)
    if record["strategy"] == "uniform":
        from coterie.strategies.uniform import estimate_population

        misses = sum(shown["unavailable"].values())
        shown["sampling"] = estimate_population(record["parameters"]["options"], record["visited"], misses)
    return shown | {"partitions": list_partitions(store, name)}


def delete(store: Store, name: str, partition: str | None = None) -> None:
    """Delete a crawl with its nodes, edges and partitions, or just one ``partition`` with the names given in it."""
    if partition is None:
        crawls.delete_crawl(store, name)
        return
    crawls.check_name("partition", partition)
    require_partition(store, name, partition)
    if partition == LIVE:
        raise UsageError("The live labels are part of the crawl, and go only with it. Leave out --partition for that.")
    crawl = StoredCrawl(store, name)
    if own := [given for given in all_given(crawl.record) if given.partition == partition]:
        change_given(crawl, partition, own, [])
    delete_partition(store, name, partition)


def frontier(store: Store, name: str, limit: int = 20) -> pd.DataFrame:
    """Return the frontier nodes with the highest reference scores, which are computed in Cypher."""
    require_range("limit", limit, 1)
    crawls.get_crawl(store, name)
    values = {"crawl": name, "limit": limit}
    columns, rows, _ = run_query(store, library()["frontier"].cypher(values), values, write=False)
    shown = ("id", "label", "score", "links", "degree", "reverse_degree")
    return table((dict(zip(columns, row, strict=True)) for row in rows), shown)


def graph(store: Store, name: str, *, frontier: bool = False) -> Graph:
    """Return a crawl's visited nodes with their attributes and edges; with ``frontier``, every node that it saw."""
    return StoredCrawl(store, name).graph(frontier=frontier, attributes=True)


def partition(store: Store, name: str, partition: str = DEFAULT) -> Partition:
    """Return a stored partition of the crawl ``name``."""
    crawl = StoredCrawl(store, name)
    return crawl.partition(crawl.choose(partition, stored=True))
