"""Follow a crawl that another process is writing."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence

from coterie._util.options import require_range
from coterie.store.connection import Row, Store
from coterie.store.crawls import get_crawl

_COPIED = ("name", "status", "stop_reason", "stop_message", "visited", "frontier", "communities", "requests", "cost")
_LISTED = 5
_BATCHES = 2000
_RATE_SECONDS = 15


def watch(store: Store, name: str, *, interval: float = 1.0) -> Iterator[Row]:
    """Yield the crawl's state every ``interval`` seconds. The last is the first in which it is not running.

    ``rate`` is the recent visits a second, and ``budget_left`` and ``nodes_left`` are None without such a limit.
    ``latest`` lists the live communities of the last visits, and ``completed`` the largest of the ``complete`` ones.
    """
    require_range("interval", interval, 0.05, 3600)
    while True:
        state = _state(store, name)
        yield state
        if state["status"] != "running":
            return
        time.sleep(interval)


def _state(store: Store, name: str) -> Row:
    record = get_crawl(store, name)
    batches = store.read("watch_batches", crawl=name, since=record["batches"] - _BATCHES)
    ids = [node for batch in batches for node in reversed(batch["ids"])]
    state = {key: record.get(key) for key in _COPIED}
    state["rate"] = _rate(batches) if record["status"] == "running" else None
    for key, limit, spent in (("budget_left", "budget", "cost"), ("nodes_left", "max_nodes", "visited")):
        most = record["parameters"].get(limit)
        state[key] = None if most is None else max(most - record[spent], 0)
    return state | store.read("watch_communities", crawl=name, ids=ids, limit=_LISTED)[0]


def _rate(batches: Sequence[Row]) -> float | None:
    """Count up to now, so that the rate falls while a crawl waits for its source.

    >>> _rate([{"visits": 6, "age": 1.0}, {"visits": 4, "age": 2.0}, {"visits": 9, "age": 600.0}])
    3.0
    """
    if len(batches) < 2:
        return None
    *recent, first = batches[: max(2, sum(batch["age"] < _RATE_SECONDS for batch in batches))]
    return float(sum(batch["visits"] for batch in recent) / max(first["age"], 0.001))
