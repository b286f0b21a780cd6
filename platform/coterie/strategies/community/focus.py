"""Stay in the seeds' community."""

from __future__ import annotations

import logging
import math
import random
from collections.abc import Iterable, Sequence

from coterie._util.text import listed
from coterie.analysis.identify.borders import find_boundary, is_complete
from coterie.analysis.text.topic import Topic
from coterie.analysis.text.words import words
from coterie.community import Community
from coterie.errors import UsageError
from coterie.graph import Floats
from coterie.seen import VISITED, Seen, Visit
from coterie.strategies.base import Pick
from coterie.strategies.community.degrees import Guess, Waste
from coterie.strategies.community.diffusion import RESTART, closeness, spread_from
from coterie.strategies.community.identifying import COMPLETE, Identifying, bounded_community, fetched_region
from coterie.strategies.pagerank import Spreading

FIRST_CHECK, CHECK_GROWTH = 12.0, 1.2
"""The border is judged once three members can be told from nine others, and then after each fifth of growth."""
_REFERENCE_POWER = 0.7
"""How much the reference score counts. More finishes later communities sooner, and leaves the seeds' own sooner."""
_LEAST_PURCHASE = 25
"""Among fewer candidates there is too little to choose for a request on their degrees to pay."""
_LEAST_PRICE = 1e-6
_TEXT_EXPECTED_BY = 10

log = logging.getLogger(__name__)


class Focus(Spreading, Identifying):
    """Fetch the frontier node with the highest ``mass / degree * (links seen / degree) ** 0.7``, for its price.

    The mass is personalised PageRank, which spreads from the seeds over all edges seen and keeps the crawl near them.
    The second factor is the reference score of ``mfc``, which finishes a community before the next is begun. An
    unknown degree is guessed from the links seen, and degrees are bought as often as the guesses waste a request.

    ``text`` names attributes whose words are weighed against those of the nodes fetched so far, and ``about`` gives
    words to look for in them. With ``until_complete`` the crawl stops once it holds a convincing community around the
    seeds.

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
        self.start: Sequence[int] = ()
        """The nodes that the mass spreads from, if not the seeds."""
        self._described = 0
        self._factors: dict[int, float] = {}
        self._changed: set[int] = set()
        self._guess, self._waste = Guess(), Waste()
        self._bought: list[int] = []
        self._until_complete, self._next_check = until_complete, FIRST_CHECK
        self._complete_at: int | None = None

    def score(self, node: int) -> float:
        links = self.seen.links[node]
        degree = self._guess.degree(links, self.seen.matching_degree(node))
        score: float = self.mass[node] / degree * (links / degree) ** _REFERENCE_POWER
        return score * self._factors[node] if node in self._factors else score

    def consider(self, nodes: Iterable[int]) -> None:
        self._changed.update(nodes)

    def rerank(self) -> None:
        self._heap.clear()
        self._changed = set(self.seen.open_nodes().tolist())

    def observe(self, visit: Visit) -> None:
        super().observe(visit)
        self._waste.note_fetch()
        if self._topic is not None and len(self.seen.order) == _TEXT_EXPECTED_BY:
            self._read(self._topic)
            self._warn_without_text(self._topic)

    def steered(self) -> None:
        self.stop, self._complete_at = None, None
        super().steered()

    def solve(self) -> Floats:
        seen = self.seen
        self._guess = Guess.fitted(seen)
        if self._topic is not None:
            self._read(self._topic)
            members = [node for node in dict.fromkeys([*seen.seeds, *seen.order]) if node not in seen.excluded]
            self._topic.fit(members, *seen.edge_arrays()[:2])
        return spread_from(self.start or seen.seeds, seen, self._guess)

    def hand_on(self, visit: Visit) -> None:
        mine, mass = self.seen.adjacent[visit.node], self.mass
        weights = [
            weight * closeness(len(mine.keys() & theirs.keys()), len(mine), len(theirs), self._guess)
            for weight, theirs in zip(mine.values(), self.seen.adjacent.of(mine), strict=True)
        ]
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
        """Buy the best nodes' degrees when the next pick rests on a guess, and guesses have wasted a request.

        A degree that costs a request of its own is never bought: the same request would fetch the node itself.
        """
        self._rank_changed()
        if self._bought:
            self._waste.judge([self.score(node) for node in self._bought])
            self._bought = []
        if batch < 2 or self.stop or not self._waste.due or not self._guessed(self.best(1)):
            return []
        # Earlier purchases stand among the best, so look a few batches deep.
        wanted = self._guessed(self.best(4 * batch))[:batch]
        if len(wanted) >= min(batch, _LEAST_PURCHASE):
            self._bought = wanted
        return self._bought

    def community(self) -> Community:
        return bounded_community(self.seen, find_boundary, self._complete_at)

    def is_past_border(self) -> bool:
        """Tell whether the community is complete. That is judged anew whenever the crawl has grown by a fifth."""
        if len(self.seen.order) < self._next_check:
            return False
        self._next_check = len(self.seen.order) * CHECK_GROWTH
        nodes, region = fetched_region(self.seen)
        return len(nodes) > 0 and is_complete(region)

    def _guessed(self, nodes: Iterable[int]) -> list[int]:
        seen = self.seen
        return [node for node in nodes if seen.matching_degree(node) is None and not seen.profiled[node]]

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
