"""Estimate what a budget buys: probe a source, fit a small model of it, and crawl the model with each strategy."""

from __future__ import annotations

import math
import random
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from coterie.answers import Fetched, Moved, Neighbourhood, Profile
from coterie.crawling.loop import Crawler
from coterie.crawling.plan import Plan
from coterie.sources import Source
from coterie.sources.meter import CrawlPaused, CrawlStopped

_LONGEST_LIST = 1000
"""The probe reads no more of a node's list, so that one hub cannot use it up."""
_ENDLESS = 10**9
_MOST_VISITS, _MOST_LINKS = 3000, 400_000
"""The model is crawled this far, and a larger budget is taken to buy nodes at the latest rate."""


@dataclass
class Probe:
    """What a few requests showed. ``nodes`` samples the seeds' neighbours as (degree, cost of a fetch)."""

    seed: tuple[int, float] | None = None
    nodes: list[tuple[int, float]] = field(default_factory=list)
    lists: list[set[str]] = field(default_factory=list)
    fetched: set[str] = field(default_factory=set)
    tells_degrees: bool = False
    failed: int = 0
    look_up_cost: float = 1.0
    seconds: float = 0.0


def probe(source: Source, plan: Plan, requests: int) -> Probe:
    """Fetch the seeds and then a random sample of their neighbours, spending at most ``requests``."""
    found, rng, meter = Probe(), random.Random(plan.random_seed), source.meter
    crawler = Crawler(source, replace(plan, budget=requests))
    crawler.prepare()
    waiting, profiles, began = list(crawler.seeds), dict[str, Profile](), time.monotonic()
    limit = min(plan.max_neighbours or _LONGEST_LIST, _LONGEST_LIST)
    try:
        for node in waiting:
            meter.check()
            before = meter.cost
            answer = source.fetch(node, limit)
            answer = source.settle(answer) if isinstance(answer, Neighbourhood | Moved) else answer
            found.fetched.add(node)
            if isinstance(answer, Moved):
                if answer.to not in waiting:
                    waiting.append(answer.to)
            elif not isinstance(answer, Neighbourhood):
                found.failed += 1
            else:
                cost, others = meter.cost - before, sorted(set(answer.neighbours).difference(waiting))
                if found.seed is None or len(waiting) - len(found.fetched) < 2:
                    waiting += rng.sample(others, min(len(others), requests))
                if source.degree_batch and (not profiles or (answer.truncated and node not in profiles)):
                    before, asked = meter.cost, list(dict.fromkeys([node, *waiting[len(found.fetched) :]]))
                    profiles |= {each.node: each for each in source.profiles(asked[: source.degree_batch])}
                    found.look_up_cost = meter.cost - before
                _note(found, answer, cost, profiles.get(node), plan.max_neighbours)
    except CrawlPaused:
        raise
    except CrawlStopped:
        pass
    found.seconds = (time.monotonic() - began) / max(1, meter.requests)
    return found


def _note(found: Probe, answer: Neighbourhood, cost: float, profile: Profile | None, cap: int | None) -> None:
    listed = len(answer.neighbours)
    degree = max(listed, answer.degree or 0, (profile and profile.degree) or 0) if answer.truncated else listed
    degree = min(degree, cap or degree)
    sample = degree, cost * max(1.0, degree / max(1, listed))
    if found.seed is None:
        found.seed = sample
    else:
        found.nodes.append(sample)
    found.tells_degrees |= 2 * sum(each is not None for each in answer.degrees or ()) > listed
    if not answer.truncated:
        found.lists.append(set(answer.neighbours))


def fit_overlap(lists: Sequence[set[str]], ignored: set[str], size: int | None) -> tuple[float, int, int]:
    """Return the share of links inside a community, its size and the network's, that best explain the lists' overlap.

    The lists are taken as draws from one community and from the network at large. The numbers of nodes that stand in
    one list, in two and so on are then two binomial mixtures, and the best fit on a grid is returned.
    """
    from scipy.stats import binom

    counts = Counter(Counter(node for each in lists for node in each - ignored).values())
    draws = len(lists)
    if draws < 3 or not counts:
        return 0.0, 1, size or _ENDLESS
    times = np.arange(1, draws + 1)
    seen = np.array([counts[count] for count in times.tolist()])
    length = float(seen @ times) / draws

    def expected(nodes: np.ndarray, links: float) -> np.ndarray:
        return np.asarray(nodes[:, None] * binom.pmf(times, draws, np.minimum(1, links / nodes)[:, None]))

    wholes = np.array([size]) if size else np.append(seen.sum() * 1.2 ** np.arange(40), _ENDLESS)
    fits = []
    for share in np.arange(0, 1, 0.05):
        groups = np.maximum(1, share * length) * 1.25 ** np.arange(18 if share else 1)
        model = expected(groups, share * length)[:, None] + expected(wholes, (1 - share) * length) + 1e-9
        # Communities and an end of the network must each earn their place.
        misfit = (model - seen * np.log(model)).sum(axis=2) + 2 * (share > 0) + 2 * (wholes < _ENDLESS)
        group, whole = np.unravel_index(misfit.argmin(), misfit.shape)
        fits.append((misfit.min(), float(share), int(groups[group]), int(wholes[whole]) + len(ignored) * (not size)))
    return min(fits)[1:]


class Model(Source):
    """A network of equal communities, whose degrees and prices are drawn from a probe."""

    def __init__(self, found: Probe, like: Source, random_seed: int) -> None:
        super().__init__()
        self.degree_batch, self.workers = like.degree_batch, like.workers
        self.inside, self.group, self.nodes = fit_overlap(found.lists, found.fetched, like.size())
        self.links, self.most = 0, like.size() or _ENDLESS
        self._found, self._seed = found, random_seed

    def fetch(self, node: str, limit: int | None = None) -> Fetched:
        self.meter.charge(self.price(node))
        degree, number, rng = self._sample(node)[0], int(node), random.Random(f"{self._seed}:{node}")
        first = number - number % self.group
        near = rng.sample(range(first, first + self.group), min(self.group, round(degree * self.inside)))
        far = rng.sample(range(self.nodes), min(self.nodes, degree - len(near)))
        ids = [str(other) for other in {*near, *far} if other < self.nodes]
        self.links += len(ids)
        return Neighbourhood(
            node, ids, degrees=[self._sample(n)[0] for n in ids] if self._found.tells_degrees else None
        )

    def profiles(self, nodes: Sequence[str]) -> list[Profile]:
        self.meter.charge(self._found.look_up_cost)
        return [Profile(node, self._sample(node)[0]) for node in nodes]

    def price(self, node: str) -> float:
        return self._sample(node)[1]

    def _sample(self, node: str) -> tuple[int, float]:
        samples = self._found.nodes if node != "0" and self._found.nodes else [self._found.seed or (0, 1.0)]
        return samples[int(node) * 2654435761 % 4294967291 % len(samples)]


def what_it_buys(model: Model, plan: Plan, budget: float) -> tuple[int, float, float]:
    """Crawl the model, and return the nodes that ``budget`` buys, their cost, and the share of it spent on degrees."""
    crawler, costs, on_degrees, last = Crawler(model, replace(plan, seeds=("0",), budget=budget)), [0.0], 0.0, 0.0
    for step in crawler.steps():
        on_degrees, last = on_degrees + (step.cost - last) * (step.node < 0), step.cost
        if step.is_visit:
            costs.append(step.cost)
        if len(costs) > 20 and (len(costs) > _MOST_VISITS or model.links > _MOST_LINKS):
            break
    nodes, share = len(costs) - 1, on_degrees / (last or 1)
    if crawler.stop.reason == "budget" or not model.links:
        return nodes, last, share
    # Lists overlap most near the seeds, so a model that ends early does not show that the network does.
    since = 0 if crawler.stop.reason == "exhausted" else nodes // 2
    each = max(1e-9, (costs[-1] - costs[since]) / (nodes - since))
    more = max(0, min(model.most - nodes, math.floor((budget - last) / each)))
    return nodes + more, last + more * each, share
