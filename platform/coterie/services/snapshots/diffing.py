"""Compare two stored snapshots."""

from __future__ import annotations

import logging
import re
from collections.abc import Mapping

from coterie._util.options import accepted
from coterie._util.text import quoted
from coterie.analysis.snapshots.differences import Snapshot, differences, movers, near_changes
from coterie.crawling.history import is_import
from coterie.errors import UsageError
from coterie.services.opening.inputs import IN_MEMORY, classify
from coterie.services.opening.sources import option_owners
from coterie.services.stored import StoredCrawl
from coterie.store.connection import Row, Store
from coterie.store.partitions import LIVE

_GONE = re.compile("not found|gone|deleted|deactivated|suspended|taken down")
"""The reasons by which a node no longer exists. One that is private or forbidden was merely not fetched."""

log = logging.getLogger(__name__)


def diff(store: Store, before: str, after: str, *, partition: str | None = None) -> Row:
    """Return the nodes and links that came and went between two crawls, and the members who moved."""
    crawls = [StoredCrawl(store, name) for name in (before, after)]
    _require_comparable(*(crawl.record for crawl in crawls))
    nodes = [store.read("graph/states", crawl=name) for name in (before, after)]
    # The later crawl's names win where the two disagree on which of a node's ids is the alias.
    current = {alias: row["id"] for row in nodes[1] for alias in row["aliases"]}
    current = {a: current.get(row["id"], row["id"]) for row in nodes[0] for a in row["aliases"]} | current
    found = differences(*(_snapshot(crawl, rows, current) for crawl, rows in zip(crawls, nodes, strict=True)))
    if partition is None and all(LIVE in [row["name"] for row in crawl.partitions] for crawl in crawls):
        partition = LIVE
    moved = []
    if partition is None:
        log.info("The crawls have no live labels to compare. Name a partition of both with --partition.")
    else:
        stored = (crawl.partition(crawl.choose(partition)) for crawl in crawls)
        groups = [{current.get(node, node): number for node, number in each.items()} for each in stored]
        moved = movers(*groups)
        if partition == LIVE:
            moved = near_changes(moved, groups, found)
    carried = sum(row["carried_over"] for row in nodes[1])
    return {"before": before, "after": after, **found, "carried_over": carried, "partition": partition, "moved": moved}


def _require_comparable(first: Row, second: Row) -> None:
    def traits(record: Row) -> dict[str, bool]:
        mutual = _direction(record) == "mutual"
        return {"keeps to mutual links": mutual, "is directed": record["directed"], "is anonymised": "sealed" in record}

    for trait, value in traits(first).items():
        if value != traits(second)[trait]:
            raise UsageError(
                f"Only one of {quoted(first['name'])} and {quoted(second['name'])} {trait}, so their links cannot be "
                "compared. Make the second with `coterie refresh`."
            )


def _snapshot(crawl: StoredCrawl, rows: list[Row], current: Mapping[str, str]) -> Snapshot:
    nodes = {current.get(row["id"], row["id"]): row for row in rows}
    graph = crawl.graph(frontier=True)
    pairs = ((current.get(tail, tail), current.get(head, head)) for tail, head in graph.edges())
    visited = {node for node, row in nodes.items() if row["state"] == "visited"}
    return Snapshot(
        nodes.keys(),
        visited,
        {node for node in visited if not nodes[node]["truncated"]},
        {node for node, row in nodes.items() if _GONE.search(row["reason"] or "")},
        {(a, b) if graph.directed or a < b else (b, a) for a, b in pairs if a != b},
        _direction(crawl.record),
        whole=crawl.record.get("stop_reason") == "imported",
    )


def _direction(record: Row) -> str | None:
    """Return the ``direction`` of a crawl's snapshot."""
    direction = record.get("direction") or _direction_by_options(record)
    if record["directed"]:
        return direction or "either"
    return direction if direction in ("both", "mutual") else None


def _direction_by_options(record: Row) -> str | None:
    """Releases up to 0.2.0 did not record which arcs a crawl followed, but its options may tell."""
    if "sealed" in record or is_import(record):
        return None
    chosen = record["parameters"].get("configured", {}) | record["parameters"]["source_options"]
    # Of the objects in memory only a graph has a size. The others are functions, which list outgoing arcs.
    if record["source"] == IN_MEMORY and record.get("source_nodes") is None:
        return "out"
    options = [accepted(owner) for owner in option_owners(classify(record["source"]))]
    return chosen.get("direction") or next((of["direction"].default for of in options if "direction" in of), None)
