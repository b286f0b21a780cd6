"""Say early when a crawl spends its requests badly, and which option helps."""

from __future__ import annotations

import logging
import math

from coterie._util.text import listed, quoted
from coterie.answers import Neighbourhood, Profiles
from coterie.crawling.loop import Crawler
from coterie.crawling.step import Step

_EARLY, _LATEST = 10, 100
"""A share of the cost means something after a twentieth of the budget, but within these numbers of requests."""
_REJECTIONS = 10

log = logging.getLogger(__name__)


class Advice:
    """Watches the steps of one run, and gives each warning once."""

    def __init__(self, crawler: Crawler) -> None:
        self._crawler = crawler
        self._start = self._last = crawler.source.meter.cost
        self._on_degrees = 0.0
        self._given: set[str] = set()

    def observe(self, step: Step) -> None:
        """Take note of a step."""
        price, self._last = step.cost - self._last, step.cost
        budget = self._crawler.source.meter.budget - self._start
        if isinstance(step.answer, Profiles) and not step.answer.seeds and self._crawler.source.live:
            self._on_degrees += price
            spent = step.cost - self._start
            if spent >= min(max(budget / 20, _EARLY), _LATEST) and self._on_degrees > spent / 2:
                self._warn(
                    "degrees",
                    f"{self._on_degrees / spent:.0%} of the cost so far has bought degrees, not nodes. A new crawl "
                    "with --strategy focus buys few, and --max-neighbours bounds them for each node. "
                    "`coterie estimate` compares the strategies.",
                )
        elif isinstance(step.answer, Neighbourhood):
            if price >= max(_EARLY, budget / 4 if budget < math.inf else _LATEST):
                self._warn(
                    "hub",
                    f"The node {quoted(step.answer.node)} alone cost {price:,.0f}. Keep hubs out with "
                    "--where 'degree < 5000' or --exclude, or start a crawl that cuts them with --max-neighbours.",
                )
            if not step.is_visit:
                self._check_condition()

    def _check_condition(self) -> None:
        rules, seen = self._crawler.rules, self._crawler.seen
        if rules.condition is None or len(rules.held) < _REJECTIONS or len(rules.held) < len(seen.order):
            return
        never = sorted(name for name in rules.condition.names - {"id", "degree"} if not seen.attributes[name])
        told = listed(sorted(name for name, values in seen.attributes.items() if values)) or "none"
        cause = f"No node has had {listed(never)}; the attributes so far are: {told}." if never else "Check it."
        self._warn("condition", f"Most of the nodes that were paid for fail the condition. {cause}")

    def _warn(self, kind: str, message: str) -> None:
        if kind not in self._given:
            self._given.add(kind)
            log.warning("%s", message)
