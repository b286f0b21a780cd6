"""Follow a crawl that another process is writing."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress

from coterie._util.options import require_range
from coterie.analysis.naming.composing import after
from coterie.analysis.trust.completeness import Fetched
from coterie.errors import StoreError
from coterie.services.naming.given import given_texts
from coterie.services.naming.names import Naming, is_quick
from coterie.services.stored import StoredCrawl
from coterie.services.trust.fetched import fetched_in
from coterie.store.connection import Row, Store
from coterie.store.crawls import get_crawl
from coterie.store.names import stored_names
from coterie.store.partitions import LIVE

_COPIED = ("name", "status", "stop_reason", "stop_message", "visited", "frontier", "communities", "requests", "cost")
_LISTED = 5
_BATCHES = 2000
_RATE_SECONDS = 15
_NAMING_SECONDS = 10
_READ = 1000


def watch(store: Store, name: str, *, interval: float = 1.0) -> Iterator[Row]:
    """Yield the crawl's state every ``interval`` seconds. The last is the first in which it is not running.

    ``rate`` is the recent visits a second, and ``budget_left`` and ``nodes_left`` are None without such a limit.
    ``latest`` lists the live communities of the last visits, and ``completed`` the largest of the ``complete`` ones.
    Each has a ``name``. In a large crawl that is running, that is a user's or else the label of a leading member.
    Each has ``fetched`` and ``at_hand`` too. These need all the links, so they are None in a large crawl.
    """
    require_range("interval", interval, 0.05, 3600)
    described: dict[int, str] = {}
    fetched: dict[int, Fetched] = {}
    due = 0.0
    while True:
        record = get_crawl(store, name)
        state = _state(store, record)
        if rows := [*state["latest"], *state["completed"]]:
            if time.monotonic() >= due or state["status"] != "running":
                began = time.monotonic()
                described, fetched = _described(store, record)
                due = time.monotonic() + max(_NAMING_SECONDS, 20 * (time.monotonic() - began))
            _name(store, record, rows, described)
            for row in rows:
                each = fetched.get(row["community"])
                row |= {"fetched": each and each.share, "at_hand": each and each.reading}
        yield state
        if state["status"] != "running":
            return
        time.sleep(interval)


def _described(store: Store, record: Row) -> tuple[dict[int, str], dict[int, Fetched]]:
    """Return the names of the live communities and how much of each is fetched, as far as that is quick."""
    # A community may go while it is read. Its leading member then stands in.
    with suppress(StoreError):
        if is_quick(record):
            crawl = StoredCrawl(store, record["name"])
            return Naming(crawl, LIVE).names(), fetched_in(crawl, crawl.partition(LIVE))
        if record["status"] != "running":
            return {number: name for number, name in stored_names(store, record["name"], LIVE).items() if name}, {}
    return {}, {}


def _name(store: Store, record: Row, rows: list[Row], described: dict[int, str]) -> None:
    name, names = record["name"], dict(described)
    with suppress(StoreError):
        names |= given_texts(StoredCrawl(store, name), LIVE) if record.get("given_names") else {}
        if numbers := sorted({row["community"] for row in rows} - names.keys()):
            found = store.stream("watch/leaders", crawl=name, numbers=numbers, directed=record["directed"], most=_READ)
            names |= {number: after(label) for number, label in found}
    for row in rows:
        row["name"] = names.get(row["community"])


def _state(store: Store, record: Row) -> Row:
    name = record["name"]
    batches = store.read("watch/batches", crawl=name, since=record["batches"] - _BATCHES)
    ids = [node for batch in batches for node in reversed(batch["ids"])]
    state = {key: record.get(key) for key in _COPIED}
    state["rate"] = _rate(batches) if record["status"] == "running" else None
    for key, limit, spent in (("budget_left", "budget", "cost"), ("nodes_left", "max_nodes", "visited")):
        most = record["parameters"].get(limit)
        state[key] = None if most is None else max(most - record[spent], 0)
    return state | store.read("watch/communities", crawl=name, ids=ids, limit=_LISTED)[0]


def _rate(batches: Sequence[Row]) -> float | None:
    """Count up to now, so that the rate falls while a crawl waits for its source.

    >>> _rate([{"visits": 6, "age": 1.0}, {"visits": 4, "age": 2.0}, {"visits": 9, "age": 600.0}])
    3.0
    """
    if len(batches) < 2:
        return None
    *recent, first = batches[: max(2, sum(batch["age"] < _RATE_SECONDS for batch in batches))]
    return float(sum(batch["visits"] for batch in recent) / max(first["age"], 0.001))
