"""Serve a stored crawl to a search, reading only the nodes around it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from heapq import heappop, heappush

from coterie._util.text import did_you_mean, listed, quoted
from coterie.answers import UNVISITED, Fetched, Neighbourhood, Profile, Unavailable
from coterie.errors import UsageError
from coterie.sources import Source
from coterie.store.connection import Row, Store
from coterie.store.crawls import get_crawl
from coterie.store.graphs import attribute_keys
from coterie.store.properties import RESERVED, attribute_name, to_attributes, to_properties
from coterie.store.scores import find_node

_MOST_AHEAD, _MOST_LINKS_AHEAD = 200, 20_000


class StoredSource(Source):
    """A visited node answers with its stored links in both directions, and any other is unavailable.

    A query costs more than a node does, so each also reads the nodes that the search is likely to want next: those
    with the greatest share of their links to what it has fetched.
    """

    def __init__(self, store: Store, name: str) -> None:
        super().__init__()
        self.record = record = get_crawl(store, name)
        self.directed, self.weighted = record["directed"], record["weighted"]
        self._store, self._name = store, name
        self._told = ["label"]
        self._rows: dict[str, Row | None] = {}
        self._mentions: Counter[str] = Counter()
        self._likely: list[tuple[float, int, str]] = []

    def fetch(self, node: str, limit: int | None = None) -> Fetched:
        row = self._row(node)
        if row is None or not row["visited"]:
            return Unavailable(node, "not found" if row is None else UNVISITED)
        self.meter.charge()
        answer = self.links(node)
        for other, degree in zip(answer.neighbours, answer.degrees or (), strict=True):
            if other not in self._rows and degree:
                self._mentions[other] += 1
                heappush(self._likely, (-self._mentions[other] / degree, degree, other))
        return answer

    def links(self, node: str) -> Neighbourhood:
        """Return what is stored of a node's links, whether or not it was visited."""
        row = self._row(node)
        links = sorted(row["links"] if row else (), key=lambda link: link[:2])
        others, incoming, weights, degrees, told = ([link[at] for link in links] for at in range(5))
        answer = Neighbourhood(node, others, degree=len(others))
        answer.degrees = degrees
        answer.weights, answer.incoming = weights if self.weighted else None, incoming if self.directed else None
        properties: Row = {
            other: zip(self._told, values, strict=True) for other, values in zip(others, told, strict=True)
        }
        properties[node] = row["properties"] if row else ()
        attributes = {
            other: to_attributes({"id": other} | {key: value for key, value in pairs if value is not None})
            for other, pairs in properties.items()
        }
        answer.attributes = {other: values for other, values in attributes.items() if values}
        return answer

    def has(self, node: str) -> bool:
        """Say whether the crawl holds a node of this id."""
        return self._row(node) is not None

    def excluded(self) -> list[str]:
        """Return the nodes that the crawl excludes."""
        rows = self._store.stream("nodes/excluded", crawl=self._name) if self.record.get("excluded") else ()
        return [node for (node,) in rows]

    def resolve(self, seed: str) -> Profile:
        node = seed if self._row(seed) else find_node(self._store, self._name, seed)
        row = self._row(node)
        assert row is not None
        return Profile(node, len(row["links"]) if row["visited"] else row["degree"] or 0)

    def find_id(self, name: str) -> str:
        """Take a name for an id. A crawl may exclude thousands, and those that a user typed are resolved before."""
        return name

    def expect_attributes(self, names: Collection[str]) -> None:
        for name in sorted(names):
            [key] = to_properties({name: ""})
            if key in self._told:
                continue
            if not self._store.read("nodes/having", crawl=self._name, key=key):
                keys = self._store.transact(lambda run: attribute_keys(run, self._name), write=False)
                known = [*map(attribute_name, keys)]
                offer = did_you_mean(name, known) or f" It has: {listed(known) or 'none'}."
                raise UsageError(f"The graph has no node attribute {quoted(name)}.{offer}")
            self._told.append(key)
            self._rows.clear()

    def _row(self, node: str) -> Row | None:
        if node not in self._rows:
            wanted, links = {node: None}, 0
            while self._likely and len(wanted) < min(_MOST_AHEAD, 8 + len(self._rows) // 4):
                _, degree, other = heappop(self._likely)
                if other not in self._rows and other not in wanted and links + degree <= _MOST_LINKS_AHEAD:
                    wanted[other], links = None, links + degree
            rows = self._store.read("nodes/around", crawl=self._name, ids=[*wanted], own=[*RESERVED], told=self._told)
            self._rows |= wanted | {row["id"]: row for row in rows}
        return self._rows[node]
