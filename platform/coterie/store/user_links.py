"""Read the links of a batch of a user's nodes, by relationship types, across two labels or by the user's own query."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from neo4j.exceptions import ClientError

from coterie._util.text import listed
from coterie.conditions import Condition
from coterie.errors import InputError, UsageError
from coterie.store.connection import Row, Store
from coterie.store.typed_values import from_driver
from coterie.store.user_nodes import UserNodes, id_text, keys_of


@dataclass
class Found:
    """A node as it is stored. A link is the other node's id, whether it is incoming, and its weight.

    ``links`` is None where they were left unread; ``outgoing`` and ``incoming`` then count the relationships.
    """

    links: list[Sequence[Any]] | None
    properties: dict[str, Any] = field(default_factory=dict)
    outgoing: int = 0
    incoming: int = 0
    labels: Sequence[str] = ()
    """Those that it has besides the one that it was looked up by."""


@dataclass(frozen=True)
class PatternLinks:
    """Follows relationships between the nodes of one label, perhaps only those that meet a ``condition``."""

    nodes: UserNodes
    weight: str | None
    attributes: bool
    condition: Condition | None = None

    def read(self, ids: Sequence[str], most: int | None) -> dict[str, Found]:
        """Return the nodes that exist, with the links of those that have at most ``most`` relationships."""
        told = sorted(self.condition.names) if self.condition else []
        asked: Row = {"most": most, "weight": self.weight or "", "attributes": self.attributes, "told": told}
        return {
            node: Found(
                self._kept(row["links"], told),
                row["properties"],
                row["outgoing"],
                row["incoming"],
                _others(row, self.nodes),
            )
            for node, row in self.nodes.by_id("user/links", ids, **asked).items()
        }

    def _kept(self, links: list[Sequence[Any]] | None, told: Sequence[str]) -> list[Sequence[Any]] | None:
        if links is None or self.condition is None:
            return links
        kept: list[Sequence[Any]] = []
        for link in links:
            values = {name: from_driver(value) for name, (value,) in zip(told, link[3:], strict=True)}
            if self.condition.holds(values.get):
                kept.append(link[:3])
        return kept


def _others(row: Row, nodes: UserNodes) -> list[str]:
    return sorted({*row["labels"]} - {nodes.label})


@dataclass(frozen=True)
class SharedLinks:
    """Links the nodes of one label that have neighbours of the other label in common, and counts those."""

    nodes: UserNodes
    attributes: bool

    def read(self, ids: Sequence[str], most: int | None) -> dict[str, Found]:
        """Return the nodes that exist, with all their links."""
        rows = self.nodes.by_id("user/shared", ids, attributes=self.attributes)
        return {
            node: Found(row["links"], row["properties"], labels=_others(row, self.nodes)) for node, row in rows.items()
        }


@dataclass(frozen=True)
class SidedLinks:
    """Reads several labels under ids such as ``Movie:7``, as each may have a node 7.

    Each of ``sides`` gives the links from one label to one other, or to itself.
    """

    sides: Sequence[PatternLinks | SharedLinks]

    def read(self, ids: Sequence[str], most: int | None) -> dict[str, Found]:
        """Return the nodes that exist, with their sides as the property ``side``."""
        result: dict[str, Found] = {}
        for side in self.sides:
            label, shared = side.nodes.label, isinstance(side, SharedLinks)
            own = [node.removeprefix(f"{label}:") for node in ids if node.startswith(f"{label}:")]
            for node, found in side.read(own, most).items() if own else ():
                other = label if shared else side.nodes.other
                if found.links is not None:
                    found.links = [
                        (end if end is None else f"{other}:{id_text(end)}", *rest) for end, *rest in found.links
                    ]
                if not shared:
                    found.properties = {"attr_side" if k == "side" else k: v for k, v in found.properties.items()}
                    found.properties["side"] = label
                first = result.setdefault(f"{label}:{node}", found)
                if first is not found and first.links is not None:
                    first.links += found.links or []
        return result


class QueryLinks:
    """Follows what a query returns: ``source`` and ``target`` for ``$ids``, or a neighbour in each row for ``$id``.

    The query must plan as read-only. It runs in read mode, in a transaction that is rolled back.
    """

    def __init__(self, store: Store, query: str, nodes: PatternLinks | None) -> None:
        self.store, self.query, self.nodes = store, query, nodes
        self._batched = bool(re.search(r"\$ids\b", query))
        if not self._batched and not re.search(r"\$id\b", query):
            raise UsageError("The query must use $ids (and return source and target) or $id (and return neighbours).")
        with store.session() as session:
            try:
                result = session.run(f"EXPLAIN {query}", ids=[], id="")
                columns, kind = list(result.keys()), result.consume().query_type
            except ClientError as error:
                raise InputError(f"Neo4j cannot run the query: {str(error.message)[:400]}") from None
        if kind != "r":
            raise InputError("The query writes, and a source only reads. Remove what changes the store.")
        others = [name for name in columns if name not in ("weight", "source")]
        if not others or (self._batched and not {"source", "target"} <= {*columns}):
            wanted = "columns called source and target" if self._batched else "the neighbour's id"
            raise InputError(f"The query must return {wanted}, not: {listed(columns)}.")
        self._target = next((name for name in ("target", "id") if name in others), others[0])
        self.weighted = "weight" in columns

    def read(self, ids: Sequence[str], most: int | None) -> dict[str, Found]:
        """Return the nodes with all their links. Without a label to look them up by, every id exists."""
        found = self.nodes.read(ids, most=-1) if self.nodes else {node: Found(None) for node in ids}
        links: dict[str, list[Sequence[Any]]] = {node: [] for node in found}
        keys = keys_of(found)
        with self.store.session() as session:
            tx = session.begin_transaction()
            try:
                for parameters in [{"ids": keys}] if self._batched else [{"id": key} for key in keys]:
                    for row in tx.run(self.query, parameters):
                        source = id_text(row["source"]) if self._batched else str(parameters["id"])
                        if source in links and row[self._target] is not None:
                            links[source].append((row[self._target], False, row.get("weight")))
            except ClientError as error:
                if ".Statement." not in str(error.code) and ".Procedure." not in str(error.code):
                    raise
                raise InputError(f"Neo4j cannot run the query: {str(error.message)[:400]}") from None
            finally:
                tx.close()
        return {node: Found(links[node], stored.properties, labels=stored.labels) for node, stored in found.items()}
