"""Read a whole graph, or a column of its nodes, from Neo4j.

A row costs the driver far more than a value does, so values travel as long lists, in blocks that bound the server's
heap. The blocks follow the index on ``(crawl, id)``. A link names its ends by Neo4j's own numbers, which is three times
as fast as reading a property of each end. Those numbers hold only within a transaction, so all blocks share one.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from coterie.graph import Graph, Ints
from coterie.store.connection import Row, Run, Store
from coterie.store.properties import RESERVED, attribute_name
from coterie.store.typed_values import from_driver

_BLOCK_LINKS = 250_000
_BLOCK_VALUES = 100_000
_BLOCK_WITH_ATTRIBUTES = 5_000


def load_graph(store: Store, record: Row, *, frontier: bool = False) -> Graph:
    """Read a crawl's visited nodes and the edges among them; with ``frontier``, every node that it has seen.

    The crawl may be running: the graph then holds the visits that its ``record`` counts.
    """
    crawl = record["name"]
    visited = None if frontier else record["visited"]

    def read(run: Run) -> Graph:
        ids: list[str] = []
        numbers = []
        for block in _node_blocks(run, crawl, visited, (), _BLOCK_VALUES):
            ids += block["ids"]
            numbers.append(np.array(block["numbers"], dtype=np.int64))
        places, parts = _Places(np.concatenate(numbers)), []
        for block in _link_blocks(run, crawl, record["weighted"]):
            tails, heads = places.of(block["tails"]), places.of(block["heads"])
            inside = (tails >= 0) & (heads >= 0)
            weights = np.array(block["weights"])[inside] if record["weighted"] else np.empty(0)
            parts.append((tails[inside], heads[inside], weights))
        tails, heads, weights = map(np.concatenate, zip(*parts, strict=True))
        del parts
        kept = weights if record["weighted"] else None
        return Graph.from_arrays(ids, tails, heads, kept, directed=record["directed"])

    return store.transact(read, write=False)


def load_attributes(store: Store, crawl: str, visited: int | None) -> dict[str, dict[str, Any]]:
    """Return the source's attributes of the first ``visited`` nodes, or of all, as ``Graph.attributes`` holds them."""
    return store.transact(lambda run: _attributes(run, crawl, visited), write=False)


def node_rows(store: Store, crawl: str, visited: int | None, keys: Sequence[str]) -> dict[str, Sequence[Any]]:
    """Return the values of the properties ``keys`` for each of the first ``visited`` nodes, or for every node."""

    def read(run: Run) -> dict[str, Sequence[Any]]:
        rows: dict[str, Sequence[Any]] = {}
        for block in _node_blocks(run, crawl, visited, keys, max(1, _BLOCK_VALUES // (1 + len(keys)))):
            rows.update(zip(block["ids"], block["values"], strict=True) if keys else dict.fromkeys(block["ids"], ()))
        return rows

    return store.transact(read, write=False)


def attribute_keys(run: Run, crawl: str) -> list[str]:
    """Return the properties that hold the source's attributes on any node of a crawl."""
    return [row["key"] for row in run("graph/keys", crawl=crawl) if row["key"] not in RESERVED]


def _attributes(run: Run, crawl: str, visited: int | None) -> dict[str, dict[str, Any]]:
    keys = attribute_keys(run, crawl)
    columns: dict[str, dict[str, Any]] = {key: {} for key in keys}
    most = max(1, min(_BLOCK_WITH_ATTRIBUTES, 10 * _BLOCK_VALUES // (1 + len(keys))))
    for block in _node_blocks(run, crawl, visited, keys, most) if keys else ():
        for key, values in zip(keys, zip(*block["values"], strict=True), strict=False):
            columns[key].update(
                (node, from_driver(value))
                for node, value in zip(block["ids"], values, strict=True)
                if value is not None and (key != "label" or value != node)
            )
    return {attribute_name(key): values for key, values in columns.items() if values}


def _node_blocks(run: Run, crawl: str, visited: int | None, keys: Sequence[str], most: int) -> Iterator[Row]:
    done = None
    while True:
        [block] = run("graph/nodes", crawl=crawl, visited=visited, keys=[*keys], start=done or "", done=done, most=most)
        yield block
        if len(block["ids"]) < most:
            return
        done = block["ids"][-1]


def _link_blocks(run: Run, crawl: str, weighted: bool) -> Iterator[Row]:
    common = {"crawl": crawl, "weighted": weighted, "most": _BLOCK_LINKS}
    start, done = "", None
    while True:
        [block] = run("graph/links", **common, start=start, done=done)
        if len(block["tails"]) < _BLOCK_LINKS:
            yield block
            return
        # The last node may have more links, so the next block starts with it, unless it has filled this one alone.
        start, done, whole = block["last"], None, block["tails"].index(block["tails"][-1])
        yield {column: block[column][:whole] for column in ("tails", "heads", "weights")}
        if not whole:
            done, after = start, -1
            while after is not None:
                [block] = run("graph/hub", **common, id=start, after=after)
                yield block
                after = block["last"]


class _Places:
    """Finds where each of Neo4j's node numbers stands among those that were read."""

    def __init__(self, numbers: Ints) -> None:
        self._order = np.append(np.argsort(numbers), -1).astype(np.int32)
        self._sorted = np.append(numbers[self._order[:-1]], np.iinfo(np.int64).max)

    def of(self, numbers: list[int]) -> Ints:
        """Return the place of each number, or -1."""
        wanted = np.array(numbers, dtype=np.int64)
        at = np.searchsorted(self._sorted, wanted)
        return np.where(self._sorted[at] == wanted, self._order[at], -1)
