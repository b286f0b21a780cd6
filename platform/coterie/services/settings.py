"""Sort the keyword arguments of a crawl into its plan, its strategy's options and its source's options."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from coterie.crawling.labels import LABELS
from coterie.crawling.plan import Plan
from coterie.options import accepted, bind
from coterie.strategies import STRATEGIES

_PLAN_FIELDS = {field.name for field in fields(Plan)} - {"options"}


def split_settings(settings: Mapping[str, Any]) -> tuple[Plan, dict[str, Any]]:
    """Return the plan and the source's options. Settings that are None keep their defaults."""
    given = {name.replace("-", "_"): value for name, value in settings.items() if value is not None}
    planned = {name: given.pop(name) for name in _PLAN_FIELDS & given.keys()}
    LABELS.get(planned.get("labels", Plan.labels))
    name = planned.get("strategy", Plan.strategy)
    strategy = STRATEGIES.get(name)
    options = {option: given.pop(option) for option in accepted(strategy) if option in given}
    return Plan(**planned, options=bind(strategy, options, f"strategy {name!r}")), given
