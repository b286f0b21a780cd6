"""One search for a community: crawl as far as the border needs, and ask about it."""

from __future__ import annotations

import logging
import math
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Self

from coterie._util.text import counted, quoted
from coterie.analysis.identify.guidance import FETCHES_A_MEMBER, SIZE_FACTOR, GuidedBorder
from coterie.analysis.naming.choices import Choices
from coterie.answers import UNVISITED, Unavailable
from coterie.community import Alternative, Community
from coterie.crawling.loop import Crawler
from coterie.crawling.plan import Plan
from coterie.errors import InputError, UsageError
from coterie.graph import Graph
from coterie.services.identify.borders import ending_at, name_borders
from coterie.sources import Source
from coterie.strategies.community.focus import Focus
from coterie.strategies.community.identifying import Identifying, community_within, fetched_region

Ask = Callable[[str], bool | None]
_WORTH_GROWING = 1.2

log = logging.getLogger(__name__)


class Search:
    """A crawl in memory that goes on only when more of it is needed. Use it in a ``with`` block.

    With a ``border``, the result is the alternative of that size. ``choices`` say how the borders are named.
    """

    def __init__(self, source: Source, plan: Plan, border: int | None, choices: Choices) -> None:
        self._border, self._choices = border, choices
        self._crawler = Crawler(source, plan)
        self._seen, self._steps = self._crawler.seen, self._crawler.steps()
        self._ended = False
        self._refusals: list[Unavailable] = []
        self._answers: dict[str, bool] = {}
        self._visits = -1

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._steps.close()  # type: ignore[attr-defined]

    def unaided(self) -> Community:
        """Crawl until the strategy stops, and return its community."""
        self._crawl(lambda: False)
        assert isinstance(self._crawler.strategy, Identifying)
        return self._described(self._crawler.strategy.community())

    def aided(self, size: int | None, answers: Mapping[str, bool], ask: Ask | None, questions: int) -> Community:
        """Return the community that agrees with a rough ``size``, earlier ``answers`` and those that ``ask`` gives."""
        focus, seen = self._crawler.strategy, self._seen
        assert isinstance(focus, Focus)
        if size is None:
            self._crawl(focus.is_past_border)
        else:
            self._crawl_for(size)
        guess, stated = size or len(focus.community()), size is not None
        border = self._guided(guess, stated)
        # Earlier answers are taken one by one, so that the crawl grows just as it did when they were given.
        for name, yes in answers.items():
            self._answers[name] = yes
            border = self._guided(guess, stated)
        skipped: list[int] = []
        with suppress(_NoMoreAnswers):
            while ask is not None and questions and (place := border.question(skipped)) is not None:
                questions, name = questions - 1, seen.ids[self._nodes[place]]
                if (answer := self._answer(ask, name)) is None:
                    skipped.append(place)
                else:
                    self._answers[name] = answer
                    border = self._guided(guess, stated)
        found = community_within(seen, self._nodes, border.boundary())
        if size is not None and len(self._nodes) * SIZE_FACTOR < size:
            log.warning("The search reached only %s, too few for a size of %d.", counted(len(found), "node"), size)
        sure = {name: 1.0 for name, yes in self._answers.items() if yes}
        beyond = {name: 1.0 for name in sure if name not in found}
        nested = []
        for each in found.alternatives:
            confidence = {name: sure.get(name, value) for name, value in each.confidence.items()}
            nested.append(Alternative.of(confidence | beyond, each.cohesion))
        return self._described(Community.of({**found.confidence, **sure}, nested))

    def _crawl(self, enough: Callable[[], bool]) -> None:
        for step in self._steps:
            if isinstance(step.answer, Unavailable):
                self._refusals.append(step.answer)
            if step.is_visit and enough():
                return
        self._ended = True
        if not self._seen.order:
            reason = self._refusals[0].reason if self._refusals else self._crawler.stop.message
            seed = quoted(self._crawler.plan.seeds[0])
            raise InputError(f"The seed {seed} could not be fetched ({reason}). Choose another.")

    def _crawl_for(self, size: int) -> None:
        self._crawl(lambda: len(self._seen.order) >= math.ceil(size * FETCHES_A_MEMBER))

    def _guided(self, size: int, stated: bool) -> GuidedBorder:
        """Return the border that the answers point to, after crawling as far as it calls for."""
        while True:
            if self._visits != len(self._seen.order):
                self._visits = len(self._seen.order)
                self._nodes, self._region = fetched_region(self._seen)
            places = {self._seen.ids[node]: place for place, node in enumerate(self._nodes.tolist())}
            answers = {places[name]: yes for name, yes in self._answers.items() if name in places}
            border = GuidedBorder(self._region, answers, size, stated=stated)
            if stated or self._ended or border.size * FETCHES_A_MEMBER < self._visits * _WORTH_GROWING:
                return border
            self._crawl_for(border.size)

    def _answer(self, ask: Ask, name: str) -> bool | None:
        started = time.monotonic()
        try:
            answer = ask(name)
        except EOFError:
            raise _NoMoreAnswers from None
        self._crawler.source.meter.deadline += time.monotonic() - started
        return checked_answer(answer)

    def _fetched(self) -> Graph:
        graph = self._seen.graph(weighted=False, frontier=False)
        return replace(graph, attributes=self._seen.attributes_of(graph.ids))

    def _described(self, community: Community) -> Community:
        source, stop, index = self._crawler.source, self._crawler.stop, self._seen.index
        if community.alternatives:
            name_borders(community.alternatives, self._fetched(), self._choices)
        if self._border is not None and self._border != len(community):
            community = ending_at(community, self._border)
        labels = self._seen.attributes["label"]
        community.labels = {
            name: str(labels[index[name]]) for name in community.confidence if index.get(name) in labels
        }
        community.answers, community.own_nodes = dict(self._answers), source.own_nodes
        community.requests, community.stop_reason = source.meter.requests, stop.reason if self._ended else "complete"
        if community.stop_reason not in ("complete", "exhausted"):
            log.warning("The search stopped early, as %s, so the community may reach further.", stop.message)
        elif community.stop_reason == "exhausted" and any(each.reason == UNVISITED for each in self._refusals):
            log.warning("The stored crawl ends before the border is clear, so the community may reach further.")
        return community


class _NoMoreAnswers(Exception):
    """The one who answers has left."""


def checked_answer(answer: object) -> bool | None:
    """Return what ``ask`` returned as True, False or None. Anything else is refused, as the text "no" is true."""
    answer = answer.item() if hasattr(answer, "item") and getattr(answer, "ndim", None) == 0 else answer
    if answer is None or (isinstance(answer, int) and answer in (0, 1)):
        return None if answer is None else bool(answer)
    shown = quoted(answer) if isinstance(answer, str) else f"a {type(answer).__name__}"
    raise UsageError(f"ask must return True, False or None (for unsure), not {shown}.")
