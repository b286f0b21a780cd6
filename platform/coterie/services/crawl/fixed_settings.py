"""The settings that shape a crawl's data are fixed: sort the options of a resume, and refuse a change of those."""

from __future__ import annotations

import logging
from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from typing import Any

from coterie._util.options import UnknownOption, accepted, bind
from coterie._util.text import quoted
from coterie.crawling.plan import Plan
from coterie.errors import InputError, UsageError
from coterie.services.opening.inputs import IN_MEMORY, Input, Kind, classify, with_absolute_paths
from coterie.services.opening.sources import configured, option_owners
from coterie.sources import Source
from coterie.store.connection import Row
from coterie.strategies import STRATEGIES

LIMITS = ("max_nodes", "budget", "max_depth", "max_time", "all_components")
"""The fields of a Plan that say only when to stop. All others shape the data."""

log = logging.getLogger(__name__)


def declared(owner: object, kind: str) -> set[str]:
    """Return the ``fixed_options`` or ``changeable_options`` of a class and its bases."""
    return {name for base in getattr(owner, "__mro__", [owner]) for name in getattr(base, f"{kind}_options", ())}


def resumed_settings(source: Input, stored: Row, given: Mapping[str, Any], *, moved: bool) -> tuple[Plan, Row]:
    """Return the plan and the source's options with which a crawl goes on. Each of ``given`` goes to its owner.

    A file that has ``moved`` may need other options to be read; its graph is checked by its fingerprint.
    """
    plan = Plan.from_parameters(stored)
    strategy, options = STRATEGIES.get(plan.strategy), dict(stored["source_options"])
    before = stored.get("configured", configured(source, options)) | options
    changes = {name.replace("-", "_"): value for name, value in given.items() if value is not None}
    options |= {name: changes.pop(name) for name in ("anonymize", "cluster") if name in changes}
    for name in sorted(changes.keys() & {field.name for field in fields(Plan)}):
        value = changes.pop(name)
        if name in LIMITS:
            plan = replace(plan, **{name: value})
        elif str(value) != str(getattr(plan, name)):
            raise _fixed(name, getattr(plan, name))
    for name in sorted(changes.keys() & accepted(strategy).keys()):
        value = changes.pop(name)
        if name in declared(strategy, "changeable"):
            plan = replace(plan, options={**plan.options, **bind(strategy, {**plan.options, name: value}, "strategy")})
        else:
            _require_same(strategy, name, plan.options.get(name), value)
    options |= with_absolute_paths(changes)
    after, owners = configured(source, options) | options, option_owners(source)
    for name in sorted((before.keys() | after.keys()) - {"anonymize", "cluster", "config"}):
        owner = next((owner for owner in owners if name in accepted(owner)), None)
        if owner is None and name in changes:
            known = [*accepted(strategy), *(name for each in owners for name in accepted(each))]
            raise UnknownOption(name, "crawl", [*LIMITS, *dict.fromkeys(known)])
        if owner is None or before.get(name) == after.get(name) or name in declared(owner, "changeable"):
            continue
        if name in declared(owner, "fixed") or not (source.kind is Kind.REGISTERED or moved):
            _require_same(owner, name, before.get(name), after.get(name))
        elif source.kind is Kind.REGISTERED:
            log.warning("The source does not say whether %s shapes its data. It is assumed not to.", quoted(name))
    return plan, options


def source_again(record: Row, stored: str, given: Any, verb: str) -> Input:
    """Return the source of a stored crawl: the one ``given``, or else the ``stored`` one.

    Another service or label is refused. Files and objects are told apart by their contents instead.
    """
    name, before = quoted(record["name"]), classify(stored)
    if given is None and stored == IN_MEMORY:
        raise UsageError(f"The source of {name} was an object in memory. Pass it again: {verb}(source=...).")
    now = before if given is None else classify(given)
    if {before.kind, now.kind} & {Kind.REGISTERED, Kind.NEO4J} and before.word and now.word:
        same = before.word == now.word and (now.word == "api" or before.argument == now.argument)
        if not same:
            raise UsageError(f"The crawl {name} began on {stored}, not {now.text}. Start a new crawl.")
    return now


def require_same_data(record: Row, given: Input, opened: Source) -> None:
    """Refuse a source whose data is not what the crawl began with."""
    # Release 0.1.0 kept no fingerprint of a description, so there the present one is taken on trust.
    unknown = given.word == "api" and record.get("fingerprint") is None
    same_kind = (opened.directed, opened.weighted) == (record["directed"], record["weighted"])
    if not same_kind or not (unknown or opened.fingerprint() == record.get("fingerprint")):
        raise InputError(
            f"The source {given.text} has changed since {quoted(record['name'])} began, and the two would not fit "
            "together. Restore it, or start a crawl under a new name."
        )


def _require_same(owner: Callable[..., Any], name: str, before: Any, after: Any) -> None:
    def effective(value: Any) -> Any:
        value = accepted(owner)[name].default if value is None else bind(owner, {name: value}, "", whole=False)[name]
        return list(value) if isinstance(value, tuple) else value

    if effective(before) != effective(after):
        raise _fixed(name, effective(before))


def _fixed(name: str, value: Any) -> UsageError:
    was = "its default" if value is None else quoted(value)
    return UsageError(
        f"The option {name!r} shapes a crawl's data, and this crawl began with {was}. Leave it as it was, or start a "
        "new crawl."
    )
