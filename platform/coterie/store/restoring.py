"""Make the stored nodes and edges of a crawl equal to what its batches say, in bounded transactions."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from typing import Any

from coterie.store.batches import PART, Batch
from coterie.store.connection import Row, Store

_OWN = (
    *("visit_order", "score", "reason", "excluded", "truncated", "carried_over", "aliases"),
    *("degree", "strength", "reverse_degree", "reverse_strength"),
)
"""The properties that a node lacks unless a batch set them."""


class Contents:
    """What a crawl holds after some batches, without its live labels."""

    def __init__(self) -> None:
        self.nodes: dict[str, Row] = {}
        self.edges: dict[tuple[str, str], float] = {}
        self.visited_at: dict[str, object] = {}
        self.totals: Row = {}
        self.batches = 0

    def add(self, batch: Batch, written_at: object) -> None:
        """Take in the next batch."""
        ids = batch.ids()
        self.nodes |= {node["id"]: dict.fromkeys(_OWN) | node for node in batch.new}
        for node, changes in zip(batch.old, batch.changes, strict=False):
            self.nodes[node] |= changes
        for tail, head, weight in zip(batch.tails, batch.heads, batch.weights, strict=True):
            self.edges[ids[tail], ids[head]] = weight
        written = zip(ids, [*batch.new, *batch.changes], strict=False)
        self.visited_at |= {node: written_at for node, properties in written if "visit_order" in properties}
        for alias, target in batch.merged:
            earlier = self.nodes.pop(alias)["aliases"] or []
            self.nodes[target]["aliases"] = [*(self.nodes[target]["aliases"] or []), *earlier, alias]
        self.totals |= batch.totals
        self.batches += 1


def restore(store: Store, crawl: str, wanted: Contents) -> dict[tuple[str, str], int]:
    """Write ``wanted``, remove the live labels, and count the nodes and edges that were restored or removed."""
    stored = {element: node for element, node in store.stream("restore/read_nodes", crawl=crawl)}  # noqa: C416
    missing = {pair: weight for pair, weight in wanted.edges.items() if all(end in wanted.nodes for end in pair)}
    surplus = []
    for link, tail, head, weight in store.stream("restore/read_edges", crawl=crawl):
        pair = stored.get(tail, ""), stored.get(head, "")
        if pair in missing and missing[pair] == weight:
            del missing[pair]
        else:
            surplus.append(link)
    strays = [element for element, node in stored.items() if node not in wanted.nodes]
    nodes = (
        {"properties": node | {"community": None}, "visited_at": wanted.visited_at.get(name)}
        for name, node in wanted.nodes.items()
    )
    _in_parts(store, "restore/drop_edges", crawl, surplus)
    _in_parts(store, "restore/drop_nodes", crawl, strays)
    _in_parts(store, "restore/nodes", crawl, nodes)
    _in_parts(store, "restore/edges", crawl, ([*pair, weight] for pair, weight in missing.items()))
    store.write("restore/communities", crawl=crawl)
    return {
        ("restored", "node"): len(wanted.nodes) - len(stored) + len(strays),
        ("restored", "edge"): len(missing),
        ("removed", "stray node"): len(strays),
        ("removed", "stray edge"): len(surplus),
    }


def _in_parts(store: Store, statement: str, crawl: str, rows: Iterable[Any]) -> None:
    rows = iter(rows)
    while part := list(islice(rows, PART)):
        store.write(statement, crawl=crawl, rows=part)
