"""The part of a network that a crawl has seen. The crawl loop writes it; strategies and labels read it."""

from __future__ import annotations

import math
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import compress, repeat
from typing import Any

import numpy as np

from coterie.analysis.common.reference import reference_score
from coterie.answers import Neighbourhood, Profile
from coterie.graph import Floats, Graph, Ints
from coterie.seen.adjacency import ONES, Adjacency
from coterie.seen.adjacency import Edge as Edge

FRONTIER, VISITED, UNAVAILABLE, MERGED = range(4)

Degree = tuple[int, int, float | None, bool]
"""A node with its degree and strength, and whether these are the reverse ones."""


@dataclass(slots=True)
class Visit:
    """One fetched node: its neighbours as listed, and the edges that no earlier visit had shown."""

    node: int
    score: float
    neighbours: list[int]
    edges: list[Edge] = field(default_factory=list)


class Seen:
    """Nodes are numbered in order of discovery, and each list here has one entry a node.

    ``adjacent`` holds every edge seen, without direction. ``links`` and ``link_weight`` count the links that visited
    nodes reported to a node. ``open`` marks the nodes that a strategy may name: in the frontier, within the depth
    limit and not named already. A strategy that clusters target nodes offers its result as ``target_clusters``.

    ``degree`` and ``strength`` measure a node's own list. A crawl that follows links one way sees the links that run
    the other way, so ``reverse`` holds their count and weight for the nodes of which the source has told them.

    ``attributes`` maps a name to the values that the source has told, by node, and ``described`` lists a node each
    time that some of its values are new. ``excluded`` maps the nodes that the user keeps out to the reason. They are
    never open and pass on no score: their edges are left out of ``adjacent``, ``matrix`` and the counts of links.
    """

    def __init__(
        self, *, directed: bool = False, max_depth: int | None = None, price: Callable[[str], float] = lambda node: 1.0
    ) -> None:
        self.directed = directed
        self.ids: list[str] = []
        self.index: dict[str, int] = {}
        self.state = bytearray()
        self.open = bytearray()
        self.degree: list[int | None] = []
        self.strength: list[float | None] = []
        self.reverse: dict[int, tuple[int, float | None]] = {}
        self.profiled = bytearray()
        self.links: list[int] = []
        self.link_weight = array("d")
        self.adjacent = Adjacency(directed=directed)
        self.seeds: list[int] = []
        self.order: list[int] = []
        self.frontier = 0
        self.edge_count = 0
        self.budget_left = math.inf
        self.price = price
        self.target_clusters: Callable[[], dict[int, int]] | None = None
        self.attributes: dict[str, dict[int, Any]] = defaultdict(dict)
        self.described: list[int] = []
        self.excluded: dict[int, str] = {}
        self._cut_off: set[int] = set()
        self._seed_set: set[int] = set()
        self._followed: dict[int, array[int]] = {}
        self._max_depth = max_depth
        self._depth: list[float] = []
        self._learnt: list[Degree] = []
        self._aliases: dict[int, list[str]] = {}

    def reference_score(self, node: int) -> float:
        """Return the share of a node's links, by weight, that come from visited nodes."""
        degree, strength = self.reverse.get(node) or (self.degree[node], self.strength[node])
        return reference_score(self.links[node], self.link_weight[node], degree or 0, strength or 0)

    def matching_degree(self, node: int) -> int | None:
        """Return the degree of which ``links[node]`` is a part: the reverse one if that was told, or else its own."""
        return self.reverse[node][0] if node in self.reverse else self.degree[node]

    def matching_degrees(self) -> Floats:
        """Return every node's ``matching_degree``, with NaN for an unknown one."""
        degrees = np.array(self.degree, dtype=np.float64)
        degrees[list(self.reverse)] = [degree for degree, _ in self.reverse.values()]
        return degrees

    def add(self, name: str) -> int:
        """Return the number of the node called ``name``, adding it to the frontier if it is new."""
        node = self.index.get(name)
        if node is None:
            node = self.index[name] = len(self.ids)
            self.ids.append(name)
            self.state.append(FRONTIER)
            self.open.append(self._max_depth is None)
            self.degree.append(None)
            self.strength.append(None)
            self.profiled.append(False)
            self.links.append(0)
            self.link_weight.append(0.0)
            self.adjacent.add_node(node)
            self._depth.append(math.inf)
            self.frontier += 1
        return node

    def add_root(self, name: str) -> int:
        """Add a node from which depth is counted."""
        node = self.add(name)
        self._depth[node] = 0
        self._cut_off.discard(node)
        return node

    def is_out_of_reach(self, name: str) -> bool:
        """Say whether no link that the crawl may follow has led to a node, which is not excluded itself."""
        node = self.index.get(name)
        return node is None or (node in self._cut_off and self.state[node] == FRONTIER and node not in self.excluded)

    def add_seed(self, node: int) -> None:
        """Make a node a seed."""
        self._depth[node] = 0
        self._cut_off.discard(node)
        if node not in self._seed_set:
            self._seed_set.add(node)
            self.seeds.append(node)

    def drop_seed(self, node: int) -> None:
        """Let a node be a seed no longer."""
        self._seed_set.discard(node)
        self.seeds = [seed for seed in self.seeds if seed != node]

    def is_seed(self, node: int) -> bool:
        """Say whether a node is a seed."""
        return node in self._seed_set

    def learn(self, profile: Profile) -> int:
        """Record a degree that came by itself."""
        node = self.add(profile.node)
        if profile.degree is not None:
            self._set_degree(node, profile.degree, profile.strength)
        if profile.reverse_degree is not None:
            self._set_reverse(node, profile.reverse_degree, profile.reverse_strength)
        self.describe(node, profile.attributes)
        return node

    def learn_about(self, node: int, answer: Neighbourhood) -> None:
        """Record what an answer says of its own node, but none of its links."""
        if answer.degree is not None and answer.degree != self.degree[node]:
            self._set_degree(node, answer.degree, self.strength[node])
        if answer.attributes:
            self.describe(node, answer.attributes.get(answer.node, {}))

    def _learn_reverse_degrees(self, answer: Neighbourhood) -> None:
        """Record the reverse degrees that a visit tells and that were not known."""
        told = zip(answer.neighbours, answer.reverse_degrees or (), answer.reverse_strengths or repeat(None))  # noqa: B905
        for name, degree, strength in [(answer.node, answer.reverse_degree, None), *told]:
            if degree is not None and (node := self.index[name]) not in self.reverse:
                self._set_reverse(node, degree, strength)

    def describe(self, node: int, attributes: Mapping[str, Any]) -> None:
        """Record attributes of a node."""
        new = False
        for name, value in attributes.items():
            if value is not None:
                new |= node not in self.attributes[name]
                self.attributes[name][node] = value
        if new:
            self.described.append(node)

    def _describe_others(self, answer: Neighbourhood) -> None:
        for name, attributes in answer.attributes.items():
            if name != answer.node and name in self.index:
                self.describe(self.index[name], attributes)

    def take_degrees(self) -> list[Degree]:
        """Return the degrees learnt since the last call."""
        learnt, self._learnt = self._learnt, []
        return learnt

    def visit(self, answer: Neighbourhood, score: float) -> Visit:
        """Record a node's links."""
        index, links, link_weight = self.index, self.links, self.link_weight
        node = index[answer.node] if answer.node in index else self.add(answer.node)
        self.close(node, VISITED)
        self.order.append(node)
        self.learn_about(node, answer)
        if self.excluded:
            self.adjacent.reveal(node)
        neighbours = []
        for name, weight in zip(answer.neighbours, answer.weights or ONES):  # noqa: B905
            if (other := index.get(name)) is None:
                other = self.add(name)
            neighbours.append(other)
            links[other] += 1
            link_weight[other] += weight
        edges = self.adjacent.link(node, neighbours, answer.weights, answer.incoming)
        self.edge_count += len(edges)
        if answer.degrees is not None:
            known = self.degree
            for entry, other in enumerate(neighbours):
                if known[other] is None and (degree := answer.degrees[entry]) is not None:
                    self._set_degree(other, degree, answer.strengths[entry] if answer.strengths else None)
        if answer.reverse_degrees or answer.reverse_degree is not None:
            self._learn_reverse_degrees(answer)
        if answer.attributes:
            self._describe_others(answer)
        if self._max_depth is not None and self.directed:
            self._followed[node] = array("i", neighbours)
        if self.excluded:
            self.adjacent.hide(node, self.excluded)
        if self._cut_off:
            self._reconnect(neighbours)
        return Visit(node, score, neighbours, edges)

    def set_excluded(self, node: int, reason: str | None) -> list[int]:
        """Exclude a node, or with None let it in again. Return it with the frontier nodes whose score that changes.

        A node that only excluded nodes link to is not open, as it would not have been seen without them.
        """
        flipped = (node in self.excluded) == (reason is None)
        if reason is None:
            del self.excluded[node]
        else:
            self.excluded[node], self.open[node] = reason, False
        if not flipped:
            return []
        self.adjacent.reveal(node)
        sign, touched = 1 if reason is None else -1, []
        arcs = self.adjacent.arcs(node)
        for other, weight in self.adjacent.items(node) if self.state[node] == VISITED else ():
            if self.state[other] != VISITED:
                self.links[other] += sign * ((other in arcs) + (~other in arcs))
                self.link_weight[other] = max(0.0, self.link_weight[other] + sign * weight)
                touched.append(other)
                if not self.links[other] and self._depth[other]:
                    self._cut_off.add(other)
                    self.open[other] = False
        self.adjacent.hide(node, self.excluded)
        if reason is None:
            self._reconnect(touched)
            self._open_if_allowed(node)
        return [node, *touched]

    def reopen(self, node: int) -> None:
        """Put a node that is unavailable or was named back into the frontier, and open it if nothing else forbids."""
        if self.state[node] == UNAVAILABLE and node not in self.excluded:
            self.state[node], self.profiled[node] = FRONTIER, False
            self.frontier += 1
        self._open_if_allowed(node)

    def neighbour_count(self, node: int) -> int:
        """Return how many neighbours of a node were seen, the excluded ones too."""
        return len(self.adjacent.neighbours(node))

    def close(self, node: int, state: int) -> None:
        """Take a node out of the frontier."""
        self.state[node] = state
        self.open[node] = False
        self.frontier -= 1

    def merge(self, node: int, into: int) -> list[Edge]:
        """Make ``node`` another name for ``into``, and return the edges that ``into`` gains."""
        self.close(node, MERGED)
        aliases = self._aliases.setdefault(into, [])
        for name in (self.ids[node], *self._aliases.pop(node, ())):
            self.index[name] = into
            aliases.append(name)
        if node in self._seed_set:
            self.seeds = [into if seed == node else seed for seed in self.seeds]
            self._seed_set = set(self.seeds)
        self.excluded.pop(node, None)
        lost, gained = self.adjacent.merge(node, into)
        if self.excluded:
            self.adjacent.hide(into, self.excluded)
        self.edge_count += len(gained) - lost
        self.links[into] += len(gained)
        self.link_weight[into] += sum(weight for _, _, weight in gained)
        self._depth[into] = min(self._depth[into], self._depth[node])
        return gained

    def spread_depth(self, start: int) -> list[int]:
        """Carry a visited node's depth outwards, and return the nodes that thereby come within the depth limit."""
        if self._max_depth is None:
            return []
        depth, opened, queue = self._depth, [], [start]
        for node in queue:
            for other in self._onwards(node):
                if depth[node] + 1 < depth[other]:
                    if self.state[other] == VISITED:
                        queue.append(other)
                    elif self.state[other] == FRONTIER and depth[node] + 1 <= self._max_depth < depth[other]:
                        opened.append(other)
                    depth[other] = depth[node] + 1
        for node in opened:
            self._open_if_allowed(node)
        return opened

    def edge_arrays(self, kind: type[np.integer[Any]] = np.int64) -> tuple[Ints, Ints, Floats]:
        """Return the tails, heads and weights of every edge seen, in the order of their discovery."""
        tails, heads, weights = self.adjacent.log()
        if MERGED in self.state:
            alive = self.states() != MERGED
            keep = alive[tails] & alive[heads]
            tails, heads, weights = tails[keep], heads[keep], weights[keep]
        return tails.astype(kind, copy=False), heads.astype(kind, copy=False), np.require(weights, requirements="W")

    def matrix(self) -> Any:
        """Return the weights of the edges seen, without direction, as a ``scipy.sparse.csr_array``."""
        from scipy.sparse import csr_array

        tails, heads, weights = self.edge_arrays()
        if self.excluded:
            keep = ~(np.isin(tails, list(self.excluded)) | np.isin(heads, list(self.excluded)))
            tails, heads, weights = tails[keep], heads[keep], weights[keep]
        ends = np.concatenate([tails, heads]), np.concatenate([heads, tails])
        return csr_array((np.tile(weights, 2), ends), shape=(len(self.ids), len(self.ids)))

    def graph(self, *, weighted: bool, frontier: bool = True) -> Graph:
        """Return every node and edge seen, or without the ``frontier`` only those that were visited."""
        tails, heads, weights = self.edge_arrays(np.int32)
        kept = self.states() != MERGED if frontier else self.states() == VISITED
        ids, rank = list(compress(self.ids, kept)), np.cumsum(kept, dtype=np.int32) - 1
        inside = kept[tails] & kept[heads]
        tails, heads, values = rank[tails[inside]], rank[heads[inside]], weights[inside] if weighted else None
        del weights
        return Graph.from_arrays(ids, tails, heads, values, directed=self.directed)

    def attributes_of(self, names: Iterable[str]) -> dict[str, dict[str, Any]]:
        """Return what the source has told of some nodes, as a ``Graph`` holds it."""
        wanted = {self.index[name] for name in names}
        told = {
            name: {self.ids[node]: value for node, value in values.items() if node in wanted}
            for name, values in self.attributes.items()
        }
        return {name: values for name, values in told.items() if values}

    def states(self) -> Ints:
        """Return a copy of ``state`` as an array."""
        return np.array(self.state, dtype=np.uint8)

    def open_nodes(self) -> Ints:
        """Return the nodes that a strategy may name."""
        return np.flatnonzero(np.array(self.open, dtype=np.uint8))

    def _onwards(self, node: int) -> Iterable[int]:
        """Return the nodes that the crawl reaches from a visited one, which on arcs is only those that it listed."""
        if node in self.excluded:
            return ()
        if self.directed:
            return [self.index[self.ids[other]] for other in self._followed[node]]
        return self.adjacent.neighbours(node)

    def _open_if_allowed(self, node: int) -> None:
        near = self._max_depth is None or self._depth[node] <= self._max_depth
        barred = node in self.excluded or node in self._cut_off
        self.open[node] = self.state[node] == FRONTIER and near and not barred

    def _reconnect(self, nodes: Iterable[int]) -> None:
        for node in nodes:
            if node in self._cut_off and self.links[node]:
                self._cut_off.remove(node)
                self._open_if_allowed(node)

    def _set_degree(self, node: int, degree: int, strength: float | None) -> None:
        self.degree[node], self.strength[node] = degree, strength
        self._learnt.append((node, degree, strength, False))

    def _set_reverse(self, node: int, degree: int, strength: float | None) -> None:
        self.reverse[node] = degree, strength
        self._learnt.append((node, degree, strength, True))
