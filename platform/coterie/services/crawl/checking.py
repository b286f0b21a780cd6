"""Verify that what is stored for a crawl fits together."""

from __future__ import annotations

from typing import TYPE_CHECKING

from coterie._util.text import quoted
from coterie.crawling.history import is_import
from coterie.errors import ConflictError, UsageError
from coterie.services.tables import table
from coterie.store import crawls
from coterie.store.connection import Row, Store

if TYPE_CHECKING:
    import pandas as pd


def check(store: Store, name: str | None = None, *, repair: bool = False) -> pd.DataFrame:
    """Return a row for each invariant of the crawl ``name``, or of every crawl that is not running.

    ``faults`` counts what breaks the invariant, and is 0 throughout for a sound crawl, also an interrupted one.
    With ``repair``, the crawl is first rebuilt from its journal.
    """
    if repair:
        from coterie.services.crawl import repairing

        if name is None:
            raise UsageError("Name the crawl to repair. `coterie db check` shows which ones need it.")
        repairing.repair(store, name)
    records = crawls.all_crawls(store) if name is None else [crawls.get_crawl(store, name)]
    records = [crawls.at_rest(store, record) for record in records]
    if name is not None and records[0]["status"] == "running":
        raise ConflictError(f"The crawl {quoted(name)} is running, so its counts keep changing. Pause it first.")
    rows = [
        {"crawl": record["name"], "check": invariant, "faults": faults}
        for record in records
        if record["status"] != "running"
        for invariant, faults in _faults(store, record).items()
    ]
    return table(rows, ("crawl", "check", "faults"))


def _faults(store: Store, record: Row) -> dict[str, int]:
    nodes, edges, groups = (
        store.read(f"check/{part}", crawl=record["name"])[0] for part in ("nodes", "edges", "communities")
    )
    visited = record["visited"]
    return {
        "no delete is half done": int(record.get("stop_reason") == "deleting"),
        "no batch is half written": int(record.get("part") is not None),
        "the visited nodes are as many as recorded": abs(nodes["visited"] - visited),
        "the frontier is as large as recorded": abs(nodes["frontier"] - record["frontier"]),
        "visit orders count from 0 without gaps": abs(nodes["orders"] - visited) or abs(nodes["next_order"] - visited),
        "each node's state fits its properties": nodes["misfits"],
        "the journal holds every visit": 0 if is_import(record) else abs(nodes["journalled"] - visited),
        "the edges are as many as recorded": abs(edges["edges"] - record["edges"]),
        "no edge is stored twice": edges["repeats"] + (0 if record["directed"] else edges["mirrored"]),
        "every edge joins two nodes of the crawl": edges["strays"],
        "each community's size is its number of members": groups["wrong_sizes"],
        "each node's community is its live membership": groups["wrong_labels"],
    }
