"""Stay in the seeds' community."""

from __future__ import annotations

import logging
import math
import random
from collections.abc import Iterable, Sequence
from itertools import repeat
from operator import and_

from coterie._util.text import listed
from coterie.analysis.identification import find_boundary, is_complete
from coterie.analysis.topic import Topic
from coterie.analysis.words import words
from coterie.community import Community
from coterie.errors import UsageError
from coterie.graph import Floats
from coterie.strategies.base import Pick
from coterie.strategies.community.diffusion import RESTART, spread_from_seeds
from coterie.strategies.community.identifying import COMPLETE, Identifying, bounded_community, fetched_region
from coterie.strategies.pagerank import Spreading
from coterie.strategies.seen import VISITED, Seen, Visit

_FIRST_CHECK, _CHECK_GROWTH = 12.0, 1.2
_FETCHES_A_LOOK_UP = 12
_LEAST_PRICE = 1e-6
_TEXT_EXPECTED_BY = 10

log = logging.getLogger(__name__)


class Focus(Spreading, Identifying):
    """Fetch the frontier node that holds most personalised PageRank per degree, for its price.

    Mass spreads from the seeds over all edges seen. An edge weighs 1 + the triangles seen on it, since triangles are
    common inside communities and rare between them. A node of unknown degree is given the visited nodes' mean.

    ``text`` names attributes whose words are weighed against those of the nodes fetched so far, and ``about`` gives
    words to look for in them. With ``until_complete`` the crawl stops once it holds a convincing community around the
    seeds, and has fetched up to four times as many nodes.

    >>> import coterie, networkx as nx
    >>> run = coterie.crawl(nx.ring_of_cliques(9, 5), seeds=[0], strategy="focus", max_nodes=5)
    >>> sorted(run.order)
    ['0', '1', '2', '3', '4']
    """

    def __init__(
        self,
        seen: Seen,
        rng: random.Random,
        *,
        until_complete: bool = False,
        text: str | Sequence[str] = (),
        about: str | None = None,
    ) -> None:
        super().__init__(seen, rng)
        names = [text] if isinstance(text, str) else text
        if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
            raise UsageError("text must be the name of a node attribute, or a list of such names.")
        if about is not None and not names:
            raise UsageError("about needs text: name the attributes in which to look for its words (--text).")
        if about is not None and not words(about):
            raise UsageError("about holds no word of two or more letters. Describe the topic in a few words.")
        self.attributes_wanted = tuple(dict.fromkeys(names))
        self._topic = Topic(words(about)) if names else None
        self._described = 0
        self._factors: dict[int, float] = {}
        self._changed: set[int] = set()
        self._mean_degree = 1.0
        self._until_complete, self._next_check = until_complete, _FIRST_CHECK
        self._complete_at: int | None = None
        self._look_ups = 0

    def score(self, node: int) -> float:
        degree = self.seen.matching_degree(node)
        score = self.mass[node] / (degree if degree and degree >= self.seen.links[node] else self._mean_degree)
        return score * self._factors[node] if node in self._factors else score

    def consider(self, nodes: Iterable[int]) -> None:
        self._changed.update(nodes)

    def rerank(self) -> None:
        self._heap.clear()
        self._changed = set(self.seen.open_nodes().tolist())

    def best(self, count: int) -> list[int]:
        self._rank_changed()
        return super().best(count)

    def observe(self, visit: Visit) -> None:
        super().observe(visit)
        if self._topic is not None and len(self.seen.order) == _TEXT_EXPECTED_BY:
            self._read(self._topic)
            self._warn_without_text(self._topic)

    def steered(self) -> None:
        self.stop, self._complete_at = None, None
        super().steered()

    def solve(self) -> Floats:
        seen = self.seen
        self._mean_degree = max(1.0, sum(map(len, seen.adjacent.of(seen.order))) / len(seen.order))
        if self._topic is not None:
            self._read(self._topic)
            members = [node for node in dict.fromkeys([*seen.seeds, *seen.order]) if node not in seen.excluded]
            self._topic.fit(members, *seen.edge_arrays()[:2])
        return spread_from_seeds(seen)

    def hand_on(self, visit: Visit) -> None:
        mine, mass = self.seen.adjacent[visit.node], self.mass
        near, theirs = mine.keys(), map(dict.keys, self.seen.adjacent.of(mine))
        shared = map(len, map(and_, repeat(near), theirs))
        weights = [weight * (1 + count) for weight, count in zip(mine.values(), shared, strict=True)]
        share = (1 - RESTART) * mass[visit.node] / (sum(weights) or 1)
        for other, weight in zip(mine, weights, strict=True):
            mass[other] += share * weight
        self.consider(mine)

    def pick(self) -> Pick | None:
        if self._until_complete and self.stop is None and self.is_past_border():
            self.stop, self._complete_at = COMPLETE, len(self.seen.order)
        self._rank_changed()
        return None if self.stop else super().pick()

    def degrees_wanted(self, batch: int) -> list[int]:
        """Buy a batch only when the next pick rests on a guessed degree, and at most once in twelve fetches.

        A degree that costs a request of its own is never bought: the same request would fetch the node itself.
        """
        seen = self.seen
        if batch < 2 or self.stop or (self._look_ups + 1) * _FETCHES_A_LOOK_UP > len(seen.order):
            return []

        def unknown(count: int) -> list[int]:
            return [node for node in self.best(count) if seen.matching_degree(node) is None and not seen.profiled[node]]

        wanted = unknown(3 * batch)[:batch] if unknown(1) else []
        self._look_ups += bool(wanted)
        return wanted

    def community(self) -> Community:
        return bounded_community(self.seen, find_boundary, self._complete_at)

    def is_past_border(self) -> bool:
        """Tell whether the community is complete. That is judged anew whenever the crawl has grown by a fifth."""
        if len(self.seen.order) < self._next_check:
            return False
        self._next_check = len(self.seen.order) * _CHECK_GROWTH
        nodes, region = fetched_region(self.seen)
        return len(nodes) > 0 and is_complete(region)

    def _rank_changed(self) -> None:
        """Weigh text and price only when a pick is due. No fetch is under way then that could change a price."""
        seen, topic = self.seen, self._topic
        nodes, self._changed = list(filter(seen.open.__getitem__, self._changed)), set()
        if topic is not None:
            self._read(topic)
        price_of, ids, plain = seen.price, seen.ids, topic is None and not self._factors
        for node in nodes:
            if (price := price_of(ids[node])) == 1 and plain:
                continue
            factor = 1 / max(price, _LEAST_PRICE)
            if topic is not None:
                # One short text says little, so those of the neighbours count too.
                around = seen.adjacent[node]
                factor *= math.exp(topic.bonus(node) + sum(map(topic.bonus, around)) / (len(around) + 1))
            if factor != 1 or node in self._factors:
                self._factors[node] = factor
        super().consider(nodes)

    def _read(self, topic: Topic) -> None:
        nodes, self._described = self.seen.described[self._described :], len(self.seen.described)
        for node in dict.fromkeys(nodes):
            topic.add(node, words([self.seen.attributes[name].get(node) for name in self.attributes_wanted]))

    def _warn_without_text(self, topic: Topic) -> None:
        if self.seen.frontier and all(self.seen.state[node] == VISITED for node in topic.texts):
            cause = "tells words only of nodes that are fetched already" if topic.texts else "has told no words"
            log.warning(
                "The source %s in %s, so text can do little for the crawl.", cause, listed(self.attributes_wanted)
            )
