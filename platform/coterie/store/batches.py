"""Write a crawl in numbered batches. Each is one transaction, and is applied once however often it is sent."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from coterie._util.text import quoted
from coterie.errors import ConflictError, StoreError
from coterie.store.connection import Row, Run, Store


@dataclass
class Batch:
    """Changes to one crawl.

    ``new`` holds the properties of the nodes to create, and ``old`` the ids of stored nodes, with ``changes`` beside
    them. Edges and members name nodes by their place in ``new + old``, so that Neo4j looks each up only once.
    ``members`` maps a live community to the nodes that join it, and ``leaving`` lists the nodes that leave theirs.
    """

    new: list[Row] = field(default_factory=list)
    old: list[str] = field(default_factory=list)
    changes: list[Row] = field(default_factory=list)
    tails: list[int] = field(default_factory=list)
    heads: list[int] = field(default_factory=list)
    weights: list[float] = field(default_factory=list)
    visited: list[int] = field(default_factory=list)
    leaving: list[int] = field(default_factory=list)
    members: dict[int, list[int]] = field(default_factory=dict)
    communities: dict[int, Row] = field(default_factory=dict)
    merged: list[tuple[str, str]] = field(default_factory=list)
    totals: Row = field(default_factory=dict)
    journal: Row | None = None


class BatchWriter:
    """Sends the batches of a crawl that ``writer`` holds, starting at batch ``number``."""

    def __init__(self, store: Store, crawl: str, writer: str, number: int = 0) -> None:
        self.store, self.crawl, self.writer, self.number = store, crawl, writer, number

    def write(self, batch: Batch) -> None:
        """Commit ``batch``, whole or not at all."""
        self.store.transact(lambda run: self._apply(run, batch))
        self.number += 1

    def _apply(self, run: Run, batch: Batch) -> None:
        common: dict[str, Any] = {"crawl": self.crawl}
        turn = run(
            "batches_begin", **common, writer=self.writer, number=self.number, totals=batch.totals, entry=batch.journal
        )
        if not turn:
            raise ConflictError(f"Another process has taken over or deleted the crawl {quoted(self.crawl)}.")
        if not turn[0]["fresh"]:
            return
        communities = [
            {"number": number, "properties": properties, "members": batch.members.get(number, [])}
            for number, properties in batch.communities.items()
        ]
        columns = ("new", "old", "changes", "tails", "heads", "weights", "visited", "leaving")
        found = run("batches_write", **common, communities=communities, **{c: getattr(batch, c) for c in columns})
        if found[0]["nodes"] != len(batch.new) + len(batch.old):
            raise StoreError(f"Nodes of the crawl {quoted(self.crawl)} were deleted by hand. Delete it and crawl anew.")
        if emptied := [number for number, properties in batch.communities.items() if not properties["size"]]:
            run("batches_drop_communities", **common, numbers=emptied)
        for alias, target in batch.merged:
            run("batches_merge_node", **common, alias=alias, target=target)


def journal(store: Store, crawl: str) -> Iterator[bytes]:
    """Yield the packed answers of a crawl's batches, in order."""
    for (answers,) in store.stream("batches_journal", crawl=crawl):
        yield bytes(answers)
