"""Narrow a command to one community, to the nodes that meet a condition, or to both."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from typing import Any

from coterie._util.text import counted, did_you_mean, listed, quoted
from coterie.conditions import Condition
from coterie.errors import InputError, UsageError
from coterie.graph import Graph
from coterie.services.naming.names import find_community
from coterie.services.stored import StoredCrawl

log = logging.getLogger(__name__)


class Scope:
    """The part of a crawl that a command works on: its nodes, and the links among them.

    ``community`` is a number or name in ``partition``, which ``StoredCrawl.choose`` has named.
    """

    def __init__(
        self, crawl: StoredCrawl, partition: str | None, community: int | str | None, where: str | None
    ) -> None:
        self.crawl, self.partition = crawl, partition
        self.condition = None if where is None else Condition(where)
        self.community = None if community is None or partition is None else find_community(crawl, partition, community)
        self._nodes: dict[bool, list[str]] = {}

    @classmethod
    def of_nodes(cls, crawl: StoredCrawl, partition: str, community: int | str | None, where: str | None) -> Scope:
        """Return the scope of a command that has no other use for a partition."""
        if community is None and crawl.is_named(partition):
            raise UsageError("A partition only says where --community belongs. Give a community, or leave it out.")
        return cls(crawl, None if community is None else crawl.choose(partition), community, where)

    @property
    def is_narrow(self) -> bool:
        """Whether it is less than the whole crawl."""
        return self.community is not None or self.condition is not None

    @property
    def flags(self) -> dict[str, Any]:
        """What narrows it, by the names of the flags."""
        return {"community": self.community, "where": self.condition and self.condition.text}

    def __str__(self) -> str:
        words = "the nodes" if self.community is None else f"the members of community {self.community}"
        if self.community is not None:
            words += f" of “{self.partition}”"
        return f"{words} with {self.condition.text}" if self.condition else words

    def graph(self, *, frontier: bool = False, attributes: bool = False) -> Graph:
        """Return what ``StoredCrawl.graph`` does, within the scope."""
        return self.narrowed(self.crawl.graph(frontier=frontier, attributes=attributes), frontier=frontier)

    def narrowed(self, graph: Graph, *, frontier: bool = False) -> Graph:
        """Return the part of a graph of the crawl that lies in the scope."""
        if not self.is_narrow:
            return graph
        if frontier not in self._nodes:
            self._nodes[frontier] = self._chosen(frontier)
            log.info("Using only %s: %s.", self, counted(len(self._nodes[frontier]), "node"))
        return graph.subgraph(self._nodes[frontier])

    def _chosen(self, frontier: bool) -> list[str]:
        graph = self.crawl.graph(frontier=frontier)
        nodes = list(graph.ids)
        if self.partition is not None and self.community is not None:
            members = self.crawl.partition(self.partition).communities()[self.community]
            nodes = [node for node in members if node in graph]
        if self.condition is not None:
            columns = self._columns(self.condition, frontier)
            nodes = [node for node in nodes if self.condition.holds(lambda name: columns[name].get(node))]  # noqa: B023
        if not nodes:
            raise InputError(f"The crawl {quoted(self.crawl.name)} has none of {self}.")
        return nodes

    def _columns(self, condition: Condition, frontier: bool) -> Mapping[str, Mapping[str, Any]]:
        """Return the values that a condition can read, as it would during a crawl."""
        graph = self.crawl.graph(frontier=frontier, attributes=True)
        ids = {node: node for node in graph.ids}
        columns = {**graph.attributes, "id": ids, "label": {**ids, **graph.attributes.get("label", {})}}
        if "degree" in condition.names:
            seen = self.crawl.graph(frontier=True).undirected()
            counted_links = dict(zip(seen.ids, seen.degrees.tolist(), strict=True))
            columns["degree"] = counted_links | self.crawl.properties("degree", frontier=frontier)["degree"]
        for name in sorted(condition.names - columns.keys()):
            offer = did_you_mean(name, columns) or f" It has: {listed([*columns, 'degree'])}."
            raise UsageError(f"The crawl {quoted(self.crawl.name)} has no attribute {quoted(name)}.{offer}")
        return columns
