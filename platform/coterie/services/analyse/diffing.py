"""Compare two stored snapshots."""

from __future__ import annotations

import logging
import re
from collections.abc import Mapping

from coterie._util.options import accepted
from coterie._util.text import quoted
from coterie.analysis.differences import Snapshot, differences, movers
from coterie.errors import UsageError
from coterie.services.opening.inputs import IN_MEMORY, classify
from coterie.services.opening.sources import option_owners
from coterie.store import crawls
from coterie.store.connection import Row, Store
from coterie.store.graphs import load_graph
from coterie.store.partitions import LIVE, list_partitions, load_partition

_GONE = re.compile("not found|gone|deleted|deactivated|suspended|taken down")
"""The reasons by which a node no longer exists. One that is private or forbidden was merely not fetched."""

log = logging.getLogger(__name__)


def diff(store: Store, before: str, after: str, *, partition: str | None = None) -> Row:
    """Return the nodes and links that came and went between two crawls, and the members who moved."""
    records = [crawls.get_crawl(store, name) for name in (before, after)]
    if records[0]["directed"] != records[1]["directed"] or ("sealed" in records[0]) != ("sealed" in records[1]):
        raise UsageError(
            f"Only one of {quoted(before)} and {quoted(after)} is directed, or anonymised, so their links cannot be "
            "compared. Make the second with `coterie refresh`."
        )
    nodes = [store.read("diff_nodes", crawl=name) for name in (before, after)]
    # The later crawl's names win where the two disagree on which of a node's ids is the alias.
    current = {alias: row["id"] for row in nodes[1] for alias in row["aliases"]}
    current = {a: current.get(row["id"], row["id"]) for row in nodes[0] for a in row["aliases"]} | current
    snapshots = [_snapshot(store, record, rows, current) for record, rows in zip(records, nodes, strict=True)]
    if partition is None and all(LIVE in [row["name"] for row in list_partitions(store, n)] for n in (before, after)):
        partition = LIVE
    moved = []
    if partition is None:
        log.info("The crawls have no live labels to compare. Name a partition of both with --partition.")
    else:
        groups = (load_partition(store, name, partition) for name in (before, after))
        moved = movers(*({current.get(node, node): number for node, number in each.items()} for each in groups))
    carried = sum(row["carried_over"] for row in nodes[1])
    found = differences(*snapshots)
    return {"before": before, "after": after, **found, "carried_over": carried, "partition": partition, "moved": moved}


def _snapshot(store: Store, record: Row, rows: list[Row], current: Mapping[str, str]) -> Snapshot:
    nodes = {current.get(row["id"], row["id"]): row for row in rows}
    graph = load_graph(store, record["name"], frontier=True)
    pairs = ((current.get(tail, tail), current.get(head, head)) for tail, head in graph.edges())
    visited = {node for node, row in nodes.items() if row["state"] == "visited"}
    return Snapshot(
        nodes.keys(),
        visited,
        {node for node in visited if not nodes[node]["truncated"]},
        {node for node, row in nodes.items() if _GONE.search(row["reason"] or "")},
        {(a, b) if graph.directed or a < b else (b, a) for a, b in pairs if a != b},
        _direction(record),
        whole=record.get("stop_reason") == "imported",
    )


def _direction(record: Row) -> str | None:
    """Return which arcs the crawl followed, if its record tells."""
    if "sealed" in record or record["strategy"] == crawls.IMPORT:
        return None
    chosen = record["parameters"].get("configured", {}) | record["parameters"]["source_options"]
    # Of the objects in memory only a graph has a size, and the others have no such option.
    if record["source"] == IN_MEMORY and record.get("source_nodes") is None:
        return None
    options = [accepted(owner) for owner in option_owners(classify(record["source"]))]
    direction = chosen.get("direction") or next((of["direction"].default for of in options if "direction" in of), None)
    return direction if record["directed"] or direction in ("both", "mutual") else None
