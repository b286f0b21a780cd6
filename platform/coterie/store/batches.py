"""Write a crawl in numbered batches. Each is applied once however often it is sent."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from coterie._util.text import quoted, shell_line
from coterie.answers import Moved, Neighbourhood, Profiles
from coterie.crawling.history import turns
from coterie.crawling.journal import unpack
from coterie.errors import ConflictError, StoreError
from coterie.store.connection import Row, Run, Store

MOST_ENTITIES = 150_000
"""The most nodes, links and memberships in one transaction, which a server with 1 GB can hold."""
PART = 20_000
_WELL_SAMPLED = 1_000


class DamagedError(StoreError):
    """What is stored for a crawl was changed by hand, and no longer fits its journal."""

    def __str__(self) -> str:
        (crawl,) = self.args
        return (
            f"Nodes or links of the crawl {quoted(crawl)} were changed by hand. Rebuild them from its journal, without "
            f"any request, with `coterie db check {shell_line(crawl)} --repair`, and then resume."
        )


@dataclass
class Batch:
    """Changes to one crawl.

    ``new`` holds the properties of the nodes to create, and ``old`` the ids of stored nodes, with ``changes`` beside
    them. Edges and members name nodes by their place in ``new + old``, so that Neo4j looks each up only once.
    ``members`` maps a live community to the nodes that join it, and ``leaving`` lists the nodes that leave theirs.
    ``totals`` and ``settings`` are properties of the crawl. The first hold once the batch is whole, and the second as
    soon as its ``journal`` entry is there, since that is replayed under them.
    """

    new: list[Row] = field(default_factory=list)
    old: list[str] = field(default_factory=list)
    changes: list[Row] = field(default_factory=list)
    tails: list[int] = field(default_factory=list)
    heads: list[int] = field(default_factory=list)
    weights: list[float] = field(default_factory=list)
    leaving: list[int] = field(default_factory=list)
    members: dict[int, list[int]] = field(default_factory=dict)
    communities: dict[int, Row] = field(default_factory=dict)
    merged: list[tuple[str, str]] = field(default_factory=list)
    totals: Row = field(default_factory=dict)
    settings: Row = field(default_factory=dict)
    journal: Row | None = None

    @property
    def size(self) -> int:
        """How many nodes, links and memberships it writes."""
        return len(self.new) + len(self.changes) + len(self.tails) + sum(map(len, self.members.values()))

    def ids(self) -> list[str]:
        """Return the id of the node in each place."""
        return [*(node["id"] for node in self.new), *self.old]


def split(batch: Batch) -> Iterator[Batch]:
    """Cut a batch into parts of bounded size, which do the same when written in order. The cuts never vary."""
    ids = batch.ids()

    def slices(count: int) -> Iterator[slice]:
        return (slice(start, start + PART) for start in range(0, count, PART))

    def part(**columns: Sequence[int]) -> Batch:
        places: dict[int, int] = {}
        renumbered: Any = {name: [places.setdefault(p, len(places)) for p in of] for name, of in columns.items()}
        return Batch(old=[ids[place] for place in places], **renumbered)

    yield Batch(journal=batch.journal, settings=batch.settings)
    yield from (Batch(new=batch.new[some]) for some in slices(len(batch.new)))
    for some in slices(len(batch.changes)):
        yield Batch(old=batch.old[: len(batch.changes)][some], changes=batch.changes[some])
    for some in slices(len(batch.tails)):
        yield replace(part(tails=batch.tails[some], heads=batch.heads[some]), weights=batch.weights[some])
    yield from (part(leaving=batch.leaving[some]) for some in slices(len(batch.leaving)))
    joining = [(place, number) for number, places in batch.members.items() for place in places]
    for some in slices(len(joining)):
        members: dict[int, list[int]] = {}
        for at, (_, number) in enumerate(joining[some]):
            members.setdefault(number, []).append(at)
        communities = {number: batch.communities[number] for number in members}
        yield Batch(old=[ids[place] for place, _ in joining[some]], members=members, communities=communities)
    yield Batch(communities=batch.communities, merged=batch.merged, totals=batch.totals)


class BatchWriter:
    """Sends the batches of a crawl that ``writer`` holds, starting at batch ``number``."""

    def __init__(self, store: Store, crawl: str, writer: str, number: int = 0) -> None:
        self.store, self.crawl, self.writer, self.number = store, crawl, writer, number
        self._created = self._sampled = 0

    def write(self, batch: Batch) -> None:
        """Commit ``batch``, whole or not at all.

        One that is too large for a transaction, as for a hub, goes in numbered parts. The first holds the journal's
        entry, and the crawl's property ``part`` says that the batch is unfinished until the last.
        """
        parts = list(split(batch)) if batch.size > MOST_ENTITIES else [batch]
        for at, part in enumerate(parts):
            last = at == len(parts) - 1
            after = {"batches": self.number + 1, "part": None} if last else {"part": at + 1}
            self.store.transact(partial(self._apply, part, at, after))
        self.number += 1
        self._created += len(batch.new)
        if self._created > 4 * self._sampled and self._sampled < _WELL_SAMPLED:
            self._resample()

    def _resample(self) -> None:
        """Neo4j samples its indexes every ten seconds, and until then may scan a whole crawl to find one id in it."""
        self._sampled = self._created
        # An account without that right has to wait those seconds.
        with suppress(StoreError):
            self.store.write("batches/resample_indexes", written=self._created)

    def _apply(self, batch: Batch, part: int, after: Row, run: Run) -> None:
        common: dict[str, Any] = {"crawl": self.crawl}
        place = {"writer": self.writer, "number": self.number, "part": part}
        totals = batch.settings | batch.totals | after
        turn = run("batches/begin", **common, **place, totals=totals, entry=batch.journal)
        if not turn:
            raise ConflictError(f"Another process has taken over or deleted the crawl {quoted(self.crawl)}.")
        if not turn[0]["fresh"]:
            return
        communities = [
            {"number": number, "properties": properties, "members": batch.members.get(number, [])}
            for number, properties in batch.communities.items()
        ]
        columns = ("new", "old", "changes", "tails", "heads", "weights", "leaving")
        found = run("batches/write", **common, communities=communities, **{c: getattr(batch, c) for c in columns})
        if found[0]["nodes"] != len(batch.new) + len(batch.old):
            raise DamagedError(self.crawl)
        if emptied := [number for number, properties in batch.communities.items() if not properties["size"]]:
            run("batches/drop_communities", **common, numbers=emptied)
        for alias, target in batch.merged:
            run("batches/merge_node", **common, alias=alias, target=target)


def journal(store: Store, crawl: str) -> Iterator[Row]:
    """Yield the packed ``answers`` of a crawl's batches in order, and when each was ``written_at``.

    They are read in pages that double, so that the start of a long journal costs little, and the whole few queries.
    """
    after, count = -1, 2
    while True:
        page = store.read("batches/journal", crawl=crawl, after=after, count=count)
        yield from page
        if len(page) < count:
            return
        after, count = page[-1]["number"], 2 * count


def all_seeds(store: Store, record: Row) -> list[str]:
    """Return the ids of the nodes that a crawl started from, or was steered to."""
    added = (seed for turn in turns(record) for seed in turn["seeds"])
    return list(dict.fromkeys([*first_seeds(store, record["name"]), *added]))


def first_seeds(store: Store, crawl: str) -> list[str]:
    """Return the ids that the source gave to a crawl's seeds, which may have been typed as names or old addresses."""
    seeds: list[str] = []
    for entry in journal(store, crawl):
        for event, _, _ in unpack(entry["answers"]):
            if isinstance(event, Profiles) and event.seeds:
                seeds = [profile.node for profile in event.profiles]
            elif isinstance(event, Moved) and event.node in seeds:
                seeds[seeds.index(event.node)] = event.to
            elif isinstance(event, Neighbourhood) and event.node not in seeds:
                return seeds
    return seeds


def require_intact(store: Store, record: Row) -> None:
    """Refuse a crawl whose nodes and edges are not as many as were written."""
    counts = store.read("batches/counts", crawl=record["name"])[0]
    if any(count != record[key] for key, count in counts.items()):
        raise DamagedError(record["name"])
