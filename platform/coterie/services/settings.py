"""Sort the keyword arguments of a crawl into its plan, its strategy's options and its source's options."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from coterie.crawling.labels import LABELS
from coterie.crawling.plan import Plan, default_strategy
from coterie.errors import InputError
from coterie.formats import Document
from coterie.options import accepted, bind
from coterie.strategies import STRATEGIES

_PLAN_FIELDS = {field.name for field in fields(Plan)} - {"options"}
_STRATEGY_FLAGS = ("targets", "clusters", "until_complete")


def split_settings(settings: Mapping[str, Any]) -> tuple[Plan, dict[str, Any]]:
    """Return the plan and the source's options. Settings that are None keep their defaults."""
    given = {name.replace("-", "_"): value for name, value in settings.items() if value is not None}
    planned = {name: given.pop(name) for name in _PLAN_FIELDS & given.keys()}
    name = planned.get("strategy") or default_strategy(given)
    strategy = STRATEGIES.get(name)
    options = {option: given.pop(option) for option in (*accepted(strategy), *_STRATEGY_FLAGS) if option in given}
    targets = {"targets": _targets(options.pop("targets"))} if "targets" in options else {}
    plan = Plan(**planned, options=bind(strategy, options, f"strategy {name!r}") | targets)
    LABELS.get(plan.labels)
    return plan, given


def _targets(targets: Any) -> Any:
    """Read a file of ids, one a line; anything else is the ids themselves."""
    if not isinstance(targets, os.PathLike):
        return targets
    ids = [line.strip() for line in Document(targets).text.splitlines() if line.strip() and not line.startswith("#")]
    if not ids:
        raise InputError(f"{os.fspath(targets)} lists no targets. Put one id on each line.")
    return ids
