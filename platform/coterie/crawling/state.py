"""What a crawl knows, and how each answer changes that."""

from __future__ import annotations

import json
import math
import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from coterie._util.options import bind
from coterie.answers import (
    OPTED_OUT,
    Event,
    Moved,
    Neighbourhood,
    Postponed,
    Profiles,
    Steering,
    Unavailable,
)
from coterie.crawling.journal import Record
from coterie.crawling.labels import LABELS, Relabel
from coterie.crawling.plan import Plan
from coterie.crawling.rules import Rules
from coterie.crawling.schedule import Schedule
from coterie.crawling.step import Step
from coterie.seen import FRONTIER, MERGED, UNAVAILABLE, VISITED, Edge, Seen
from coterie.sources import Source
from coterie.strategies import STRATEGIES, Strategy


class _DisguisedSeen(Seen):
    """Hides the ids that a strategy makes up itself, as the source hides all others."""

    def __init__(self, disguise: Callable[[str], str], **settings: Any) -> None:
        super().__init__(**settings)
        self._disguise = disguise

    def add(self, name: str) -> int:
        return super().add(self._disguise(name))


class CrawlState:
    """The part of the crawl loop that makes no request: it takes in answers, be they new or recorded."""

    def __init__(self, source: Source, plan: Plan) -> None:
        self.source, self.plan = source, plan
        self.workers = plan.workers or source.workers
        settings: dict[str, Any] = {"directed": source.directed, "max_depth": plan.max_depth, "price": source.price}
        if source.disguise is None:
            self.seen, rng = Seen(**settings), random.Random(plan.random_seed)
        else:
            self.seen = _DisguisedSeen(source.disguise, **settings)
            # Anyone could repeat the draws of a public random seed, and so learn which ids were tried.
            rng = random.Random(source.disguise(f"random seed {plan.random_seed}"))
        kind = STRATEGIES.get(plan.strategy)
        options = bind(kind, plan.options, f"strategy {plan.strategy!r}")
        strategy = kind(self.seen, rng, **options)
        self.labels = LABELS.get(plan.labels)(self.seen, plan.random_seed)
        self.rules = Rules(self.seen)
        self.schedule = Schedule(source, self.seen, strategy, self.rules, self.workers)
        self._moves: dict[int, int] = {}
        self._started = False
        self.seen.budget_left = source.meter.budget = math.inf if plan.budget is None else plan.budget

    @property
    def strategy(self) -> Strategy:
        """What chooses the next nodes: the plan's strategy, unless a community is being finished."""
        return self.schedule.strategy

    def replay(self, records: Iterable[Record]) -> None:
        """Go through recorded ``(answer, score, cost so far)`` again, without any request."""
        for _ in self.replayed(records):
            pass

    def replayed(self, records: Iterable[Record]) -> Iterator[Step]:
        """Yield the steps of recorded answers again.

        The strategy is asked what it was asked the first time, to bring it to the same state, but the record decides
        what happened. So a crawl still resumes if a limit or a later version makes the strategy choose otherwise.
        """
        for answer, score, cost in records:
            if isinstance(answer, Steering):
                if resolved := [each for each in answer.nodes if each.node not in self.seen.index]:
                    self.source.recall(Profiles(resolved, seeds=not answer.revisit))
                yield self._apply(answer, score, cost)
                continue
            if self._started and not self.schedule.named:
                if self.source.degree_batch:
                    self._degrees_to_buy()
                if not isinstance(answer, Profiles):
                    self.schedule.name_round()
            if not isinstance(answer, Profiles) and self.seen.is_out_of_reach(answer.node):
                self.seen.add_root(answer.node)
            held = isinstance(answer, Neighbourhood) and self.seen.index[answer.node] in self.rules.held
            if not (held or isinstance(answer, Postponed)):
                self.source.recall(answer)
            yield self._apply(answer, score, cost)

    def _degrees_to_buy(self) -> list[int]:
        if not self.schedule.wanted:
            wanted = self.strategy.degrees_wanted(self.source.degree_batch)
            self.schedule.wanted = dict.fromkeys(
                node for node in wanted if self.seen.state[node] != MERGED and node not in self.seen.excluded
            )
        return list(self.schedule.wanted)

    def _apply(self, answer: Event, score: float, cost: float) -> Step:
        seen, meter, rules = self.seen, self.source.meter, self.rules
        node, relabel, is_visit = -1, None, False
        edges: Sequence[Edge] = ()
        reopened: Sequence[int] | None = None
        seen.budget_left = meter.budget - cost
        if not self._started:
            self._started = not isinstance(answer, Steering) or bool(answer.revisit)
        if isinstance(answer, Neighbourhood):
            node = seen.index[answer.node]
            self.schedule.withdraw(node)
            is_visit = rules.admits(node, answer)
            if is_visit:
                edges, relabel = self._visit(answer, score)
        elif isinstance(answer, Steering):
            reopened = self.schedule.change_course(answer)
        elif isinstance(answer, Profiles):
            self._learn(answer)
        else:
            node = seen.index[answer.node]
            edges = self._pass_over(node, answer, score)
        counts = len(seen.ids), len(seen.order), seen.frontier, seen.edge_count, meter.requests
        step = Step(answer, node, score, edges, seen.take_degrees(), relabel, *counts, cost)
        step.is_visit = is_visit
        exclusions = rules.take_changes()
        if exclusions or reopened is not None:
            step.exclusions, step.reopened = exclusions, reopened or ()
            step.totals = {"excluded": len(seen.excluded)}
            if reopened is not None:
                step.totals["steering"] = json.dumps(self.schedule.history)
        return step

    def _pass_over(self, node: int, answer: Moved | Postponed | Unavailable, score: float) -> Sequence[Edge]:
        """Take in an answer that is no list, and return the edges that it brings."""
        seen, again = self.seen, node in self.schedule.revisiting
        self.schedule.withdraw(node)
        if isinstance(answer, Moved):
            edges = self._merge(node, answer, score)
            into = seen.index[answer.to]
            if again and seen.state[into] == FRONTIER and into not in seen.excluded:
                self.schedule.revisiting.add(into)
            return edges
        if isinstance(answer, Postponed):
            self.schedule.waiting[node], seen.open[node] = answer, False
        else:
            seen.close(node, UNAVAILABLE)
            seen.profiled[node] = True
            if answer.reason == OPTED_OUT:
                for values in seen.attributes.values():
                    values.pop(node, None)
        return ()

    def _visit(self, answer: Neighbourhood, score: float) -> tuple[Sequence[Edge], Relabel | None]:
        seen = self.seen
        visit = seen.visit(answer, score)
        opened = seen.spread_depth(visit.node)
        if self.rules.active:
            opened += self.schedule.review(visit.neighbours)
            visit.neighbours = [other for other in visit.neighbours if other not in seen.excluded]
        self.strategy.observe(visit)
        if opened:
            self.strategy.consider(opened)
        return visit.edges, self.labels.observe(visit)

    def _learn(self, answer: Profiles) -> None:
        nodes = [self.seen.learn(profile) for profile in answer.profiles]
        for node in dict.fromkeys(nodes):
            if answer.seeds:
                self.seen.add_seed(node)
                self.schedule.name_next(node, 1.0)
            else:
                self.seen.profiled[node] = True
                self.schedule.wanted.pop(node, None)
        if self.rules.active:
            nodes += self.schedule.review(nodes)
        self.strategy.consider(nodes)

    def _merge(self, node: int, move: Moved, score: float) -> list[Edge]:
        seen = self.seen
        into = seen.add(move.to)
        edges = seen.merge(node, into)
        seen.describe(into, move.attributes)
        self._moves[into] = self._moves.get(node, 0) + 1
        seen.profiled[node] = True
        self.schedule.review([into])
        if seen.state[into] == VISITED and (opened := seen.spread_depth(into)):
            self.strategy.consider(opened)
        taken = into in self.schedule.named or into in self.schedule.waiting or into in seen.excluded
        if seen.state[into] == FRONTIER and not taken:
            self.schedule.name_next(into, score)
        return edges
