"""Sort the keyword arguments of a crawl into its plan, its strategy's options and its source's options."""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

from coterie._util.options import accepted, bind, suggesting
from coterie.crawling.labels import LABELS
from coterie.crawling.plan import Plan, default_strategy
from coterie.services.crawl.seeds import ids_in, listed_nodes
from coterie.services.opening.inputs import Kind, classify
from coterie.services.opening.sources import open_source
from coterie.sources import Source
from coterie.strategies import STRATEGIES

if TYPE_CHECKING:
    from coterie.store.connection import Store

_PLAN_FIELDS = {field.name for field in fields(Plan)} - {"options"}
_STRATEGY_FLAGS = ("targets", "clusters", "until_complete", "text", "about")

log = logging.getLogger(__name__)


@contextmanager
def open_crawl(
    source: Any, settings: Mapping[str, Any], store: Store | None = None
) -> Iterator[tuple[Source, Plan, dict[str, Any]]]:
    """Open ``source``, and yield it with the plan and the source's options. The seeds may be the caller's own nodes."""
    nodes = {
        name: listed_nodes(settings[name]) for name in ("seeds", "targets", "exclude") if settings.get(name) is not None
    }
    source = classify(source)
    # In networkx's words, weight=None asks for no weights. For a file it leaves the choice of a column open.
    unweighted = {"weighted": False} if source.kind is Kind.GRAPH and settings.get("weight", "") is None else {}
    plan, source_options = split_settings({**settings, **nodes, **unweighted})
    with ExitStack() as stack:
        with suggesting(accepted(STRATEGIES.get(plan.strategy))):
            opened = stack.enter_context(open_source(source, source_options, store))
        if settings.get("strategy") is None:
            plan = replace(plan, strategy=default_strategy(settings, live=opened.live))
            _advise_on_default(plan, source.kind, source_options)
        if plan.strategy == "focus" and opened.degree_batch == 1 and getattr(opened, "degrees", None) is True:
            log.warning("degrees=true has no effect with focus, which never spends a request on one degree. Use mfc.")
        opened.meter.budget = math.inf if plan.budget is None else plan.budget
        ids = {name: tuple(ids_in(opened, given)) for name, given in nodes.items()}
        seeds = ids.get("seeds", ()) + ids.get("targets", ())
        yield opened, replace(plan, seeds=seeds, exclude=ids.get("exclude", ())), source_options


def _advise_on_default(plan: Plan, kind: Kind, source_options: Mapping[str, Any]) -> None:
    """Programs may rely on the order of ``mfc`` for graphs and functions, so it stays even where it does badly."""
    dear = kind is Kind.FUNCTION or source_options.get("degrees") in ("batched", "costly", "unknown")
    if dear and plan.strategy == "mfc" and plan.labels != "drops":
        log.warning(
            "The default strategy, mfc, needs every neighbour's degree, which this source does not give for free. "
            "With --strategy focus (strategy='focus'), the same requests find more of a community."
        )


def split_settings(settings: Mapping[str, Any]) -> tuple[Plan, dict[str, Any]]:
    """Return the plan and the source's options. Settings that are None keep their defaults."""
    given = {name.replace("-", "_"): value for name, value in settings.items() if value is not None}
    planned = {name: given.pop(name) for name in _PLAN_FIELDS & given.keys()}
    name = planned.get("strategy") or default_strategy(given)
    strategy = STRATEGIES.get(name)
    options = {option: given.pop(option) for option in (*accepted(strategy), *_STRATEGY_FLAGS) if option in given}
    targets = {"targets": options.pop("targets")} if "targets" in options else {}
    plan = Plan(**planned, options=bind(strategy, options, f"strategy {name!r}") | targets)
    LABELS.get(plan.labels)
    return plan, given
