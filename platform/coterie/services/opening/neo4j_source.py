"""A user's own graph in Neo4j as a Source."""

from __future__ import annotations

import logging
import math
import threading
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import islice
from typing import Any

from coterie import progress
from coterie._util.text import did_you_mean, quoted
from coterie.answers import Fetched, Neighbourhood, Profile, Unavailable
from coterie.columns.finishing import without_light_edges
from coterie.errors import InputError, NotFoundError, StoreError, UsageError
from coterie.graph import Graph
from coterie.services.opening import neo4j_spec
from coterie.services.opening.inputs import classify
from coterie.sources import Source
from coterie.sources.meter import CrawlPaused
from coterie.store.connection import Store
from coterie.store.typed_values import from_driver, is_broken
from coterie.store.user_links import Found, PatternLinks, QueryLinks
from coterie.store.user_nodes import id_text, require_name
from coterie.typed import Typed

HUB = 10_000
"""A node with more relationships is not read until it is visited. Till then, their count stands for its degree."""
_BATCH = 1000
_MOST_SEARCHED, _MOST_COMPARED = 1_000_000, 20_000
"""How many nodes are searched for a part of a name, and how many are compared for a misspelling, in a few seconds."""

log = logging.getLogger(__name__)
Links = dict[tuple[str, bool], float]
"""Weights by neighbour, and by whether the link is incoming."""


@dataclass(slots=True)
class _Waiting:
    links: Links | None
    attributes: dict[str, Any]


class Neo4jSource(Source):
    """Reads one step ahead of the crawl: a visit reads, in one batch, the neighbours that are new.

    That gives their degrees, and their own visits then need no read. A visit counts as one request, however the reads
    fall, so that a budget means the same after a resume. ``reads`` counts the batches and ``nodes_read`` their nodes.
    """

    def __init__(self, source: Any, options: Mapping[str, Any], store: Store | None = None) -> None:
        super().__init__()
        source = classify(source)
        self.spec = spec = neo4j_spec.parse(source, options)
        self.reads = self.nodes_read = 0
        self._profiles: dict[str, Profile | None] = {}
        self._waiting: dict[str, _Waiting] = {}
        self._told = {"label", "side"} if spec.wants_sides else {"label"}
        self._lock = threading.Lock()
        self._warned: set[str] = set()
        with ExitStack() as stack:
            server = stack.enter_context(neo4j_spec.connection(source, spec, store))
            labelled = neo4j_spec.nodes_of(server, spec) if spec.label or not spec.query else []
            self._nodes = labelled[0] if labelled else None
            for name in filter(None, (spec.weight, spec.label_column)):
                require_name(server, "property", name)
            links = neo4j_spec.links_of(labelled, spec) if labelled else None
            pattern = links if isinstance(links, PatternLinks) else None
            self._reader = links if links and not spec.query else QueryLinks(server, spec.query or "", pattern)
            self._sides = neo4j_spec.by_prefix(links) if links else {}
            counts = [int(nodes.read("user/count")[0]["nodes"]) for nodes in self._sides.values()]
            self._size = sum(counts) if counts else None
            self._resources = stack.pop_all()
        self.directed = spec.direction != "mutual" and (
            spec.direction != "both" if spec.directed is None else spec.directed
        )
        self.direction = "out" if spec.query else spec.direction
        self._one_way = self.directed and spec.direction in ("out", "in") and not spec.query
        has_weights = self._reader.weighted if isinstance(self._reader, QueryLinks) else bool(spec.weight)
        self.weighted = spec.weighted and (has_weights or spec.project is not None)

    def expect_attributes(self, names: Collection[str]) -> None:
        """Tell these properties of the neighbours with each list, as they are read ahead anyway."""
        for name in sorted(names):
            if not (self.spec.attributes and self._nodes):
                raise UsageError(
                    f"The nodes' properties are not read, so {quoted(name)} is unknown. Name their label, as in "
                    "neo4j:Person, and drop the option attributes."
                )
            if name not in (*self._told, "labels"):
                require_name(self._nodes.store, "property", name)
        self._told.update(names)

    def fetch(self, node: str, limit: int | None = None) -> Fetched:
        """Return all links, whatever the limit: the crawl draws its seeded sample from the whole list."""
        self.meter.charge(self.price(node))
        try:
            with self._lock:
                return self._visit(node)
        except StoreError as error:
            raise CrawlPaused("outage", f"the source failed. {str(error).rstrip('.')}") from error

    def resolve(self, seed: str) -> Profile:
        spellings = [seed, *(prefix + seed for prefix in self._sides)]
        self._look_ahead(spellings)
        profile = next(filter(None, map(self._profiles.get, spellings)), None)
        if profile is None:
            where = f"No {quoted(self.spec.label)} node has {quoted(self.spec.id_property)} = {quoted(seed)}."
            raise NotFoundError(where + self._hint(seed))
        if self._nodes is None and not profile.degree:
            raise NotFoundError(f"The query gives no neighbours for {quoted(seed)}. Check the seed and the query.")
        return profile

    def roots(self) -> Iterator[str]:
        return (prefix + node for prefix, nodes in self._sides.items() for node in nodes.ids())

    def size(self) -> int | None:
        return self._size

    def close(self) -> None:
        self._resources.close()

    def whole(self) -> Graph:
        """Read every node of the label, with its links."""
        if self._nodes is None:
            raise UsageError("A query alone does not list the nodes. Name their label as well, as in neo4j:Person.")
        nodes: list[str] = []
        edges: dict[tuple[str, str], float] = {}
        attributes: dict[str, dict[str, Any]] = {}
        ids, total = self.roots(), self.size() or 0
        with progress.task("Reading the source", total) as update:
            while batch := list(islice(ids, 5 * _BATCH)):
                for node, found in self._read(batch, None).items():
                    nodes.append(node)
                    for name, value in self._attributes(found).items():
                        attributes.setdefault(name, {})[node] = value
                    for (other, incoming), weight in self._links(node, found.links or ()).items():
                        turned = incoming if self.directed else other < node
                        edges[(other, node) if turned else (node, other)] = weight
                update(len(nodes))
        if total > len(nodes):
            log.warning("%s nodes have no %s, and were left out.", total - len(nodes), quoted(self.spec.id_property))
        rows = [(*pair, weight) for pair, weight in edges.items()] if self.weighted else list(edges)
        graph = Graph.from_edges(rows, nodes=nodes, directed=self.directed, attributes=attributes)
        if not graph.edge_count and (self.spec.edges_where or self.spec.min_weight):
            raise InputError("No relationship is left by --edges-where and --min-weight. Check them.")
        return graph if self.spec.min_weight is None else without_light_edges(graph, self.spec.min_weight)

    def _hint(self, seed: str) -> str:
        """Offer the nodes whose ids or names are near to a seed that was not found, or else any id as an example."""
        labels = {}
        for prefix, nodes in self._sides.items():
            for row in nodes.read("user/named", text=seed, most=_MOST_SEARCHED, limit=_MOST_COMPARED):
                node = f"{prefix}{row['id']}"
                labels[node] = row["label"] or node
        example = next(self.roots(), None)
        return did_you_mean(seed, labels, labels) or (f" Its ids look like {quoted(example)}." if example else "")

    def _visit(self, node: str) -> Fetched:
        waiting = self._waiting.get(node)
        if waiting is None or waiting.links is None:
            found = self._read([node], None).get(node)
            if found is None:
                return Unavailable(node, "not found")
            waiting = _Waiting(self._links(node, found.links or ()), self._attributes(found))
        links = waiting.links or {}
        kept = sorted(links)
        others = [other for other, _ in kept]
        self._look_ahead(others)
        self._waiting.pop(node, None)
        profiles = [self._profiles[other] or Profile(other) for other in others]
        return Neighbourhood(
            node,
            others,
            weights=[links[link] for link in kept] if self.weighted else None,
            incoming=[incoming for _, incoming in kept] if self.directed else None,
            degrees=[profile.degree for profile in profiles],
            strengths=[profile.strength for profile in profiles] if self.weighted else None,
            degree=len(links),
            attributes={**{p.node: p.attributes for p in profiles if p.attributes}, node: waiting.attributes},
            reverse_degrees=[profile.reverse_degree for profile in profiles] if self._one_way else None,
            reverse_strengths=[p.reverse_strength for p in profiles] if self._one_way and self.weighted else None,
        )

    def _look_ahead(self, nodes: Sequence[str]) -> None:
        new = [node for node in dict.fromkeys(nodes) if node not in self._profiles]
        for start in range(0, len(new), _BATCH):
            batch = new[start : start + _BATCH]
            found = self._read(batch, HUB)
            for node in batch:
                self._profiles[node] = self._keep(node, found[node]) if node in found else None

    def _keep(self, node: str, found: Found) -> Profile:
        links = None if found.links is None else self._links(node, found.links)
        self._waiting[node] = waiting = _Waiting(links, self._attributes(found))
        told = {name: value for name, value in waiting.attributes.items() if name in self._told}
        profile = Profile(node, *self._totals(node, found, self.spec.direction), told)
        if self._one_way:
            reverse = "in" if self.spec.direction == "out" else "out"
            profile.reverse_degree, profile.reverse_strength = self._totals(node, found, reverse)
        return profile

    def _totals(self, node: str, found: Found, direction: str) -> tuple[int, float | None]:
        """Return a node's degree and strength in a direction. Of a hub, only the count is known."""
        if found.links is None:
            counts = {"out": found.outgoing, "in": found.incoming, "mutual": min(found.outgoing, found.incoming)}
            return counts.get(direction, found.outgoing + found.incoming), None
        links = self._links(node, found.links, direction)
        return len(links), math.fsum(links.values()) if self.weighted else None

    def _read(self, nodes: Sequence[str], most: int | None) -> dict[str, Found]:
        self.reads, self.nodes_read = self.reads + 1, self.nodes_read + len(nodes)
        return self._reader.read(nodes, most)

    def _links(self, node: str, stored: Sequence[Sequence[Any]], direction: str | None = None) -> Links:
        """Keep the links of a direction, by default the crawl's, and add up the weights of parallel ones."""
        direction = direction or self.spec.direction
        rows = [(id_text(other), incoming, weight) for other, incoming, weight in stored if other is not None]
        if len(rows) < len(stored):
            self._warn_once(f"Links to nodes without {quoted(self.spec.id_property)} are left out.")
        present = {(other, incoming) for other, incoming, _ in rows}
        weights: dict[tuple[str, bool], list[float]] = {}
        for other, incoming, weight in rows:
            unwanted = direction == ("out" if incoming else "in")
            if other == node or unwanted or (direction == "mutual" and (other, not incoming) not in present):
                continue
            weight = 1.0 if weight is None or not self.weighted else weight
            if type(weight) not in (int, float) or not 0 <= weight < math.inf:
                raise InputError(
                    f"The link {quoted(node)} - {quoted(other)} has the weight {weight!r:.60}, but weights must be "
                    "finite numbers and not negative. Correct it, or ignore the weights (--unweighted)."
                )
            weights.setdefault((other, incoming and self.directed), []).append(weight)
        totals = {link: math.fsum(values) for link, values in weights.items()}
        return {link: total for link, total in totals.items() if total >= (self.spec.min_weight or 0)}

    def _attributes(self, found: Found) -> dict[str, Any]:
        attributes = {}
        for key, value in found.properties.items():
            if is_broken(value):
                self._warn_once(f"Some values of {quoted(key)} are left out: Python has no dates outside 1 to 9999.")
            elif key != self.spec.id_property:
                attributes[key] = _plain(from_driver(value), self.spec.types)
        if found.labels and self.spec.types and self.spec.attributes:
            attributes["attr_labels" if "labels" in attributes else "labels"] = list(found.labels)
        keys = [self.spec.label_column] if self.spec.label_column else ["label", "name", "title"]
        readable = next((attributes[key] for key in keys if key in attributes), None)
        return attributes if readable is None else attributes | {"label": readable}

    def _warn_once(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            log.warning("%s", message)


def _plain(value: Any, types: bool) -> Any:
    if type(value) is list:
        return [_plain(item, types) for item in value]
    if isinstance(value, bytes | bytearray):
        return value.hex()
    return value if isinstance(value, int | float) or (types and isinstance(value, Typed)) else str(value)
