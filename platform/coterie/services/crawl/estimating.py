"""Say what a budget would buy, before it is spent."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from coterie._util.options import checked, forwarded, require_range
from coterie._util.text import counted, listed
from coterie.crawling.estimating import Model, probe, what_it_buys
from coterie.crawling.plan import Plan
from coterie.errors import InputError, SourceError, UsageError
from coterie.nodes import Nodes, node_list
from coterie.services.crawl.settings import open_crawl
from coterie.services.opening.inputs import SourceLike
from coterie.services.tables import table
from coterie.sources.meter import CrawlPaused
from coterie.strategies import STRATEGIES

if TYPE_CHECKING:
    import pandas as pd

SUITABLE = ("mfc", "focus", "bfs", "best-first", "forest-fire")

log = logging.getLogger(__name__)


@checked
def estimate(
    source: SourceLike,
    seeds: Nodes | None = None,
    *,
    budget: float = 1000,
    strategies: str | Sequence[str] = SUITABLE,
    requests: int = 60,
    max_neighbours: int | None = None,
    random_seed: int = 0,
    **options: Any,
) -> pd.DataFrame:
    """Spend a few requests to learn how many nodes a budget would buy with each strategy, and how long that takes.

    It fetches the seeds and some of their neighbours, fits a small model of the network to their degrees, prices and
    overlap, and crawls that model. Parts of the network that differ from the seeds' surroundings are not foreseen, and
    neither is its end, unless the source tells its size.

    Parameters
    ----------
    source : str, path, graph-like, function or Source
        Whatever ``coterie.crawl`` takes.
    seeds : node or list of nodes, optional
        Where the crawl would start.
    budget : float
        The budget to ask about. It is not spent.
    strategies : str or list of str
        The strategies to compare.
    requests : int
        The most that the estimate itself may cost.
    max_neighbours : int, optional
        The most links of a node that the crawl would keep.
    random_seed : int
        The same random seed gives the same result.
    **options
        Options of the source, such as ``direction``, ``delay`` and ``cache``.

    Returns
    -------
    pandas.DataFrame
        A row for each ``strategy`` with the ``nodes`` that it would visit, their ``cost``, the share of that spent
        ``on_degrees``, and the ``seconds`` that it would take. ``attrs["requests"]`` says what the estimate took.
    """
    settings = forwarded(locals(), but=("source", "budget", "strategies", "requests"))
    require_range("budget", budget, 1, 1e12)
    require_range("requests", requests, 5, 10_000)
    for name in (names := node_list(strategies)):
        STRATEGIES.get(name)
    with open_crawl(source, {"strategy": "mfc", **settings}) as (opened, plan, _):
        plain = Plan(plan.seeds, random_seed=random_seed, max_neighbours=max_neighbours, workers=plan.workers)
        if unused := [name for name, value in vars(plan).items() if value != getattr(plain, name)]:
            raise UsageError(f"An estimate cannot take {listed(unused)} into account. Leave that out.")
        try:
            found = probe(opened, plan, requests)
        except CrawlPaused as pause:
            raise SourceError(f"The source could not be probed, as {pause}.") from None
        meter, workers = opened.meter, plan.workers or opened.workers
        if found.seed is None:
            raise InputError(f"No seed could be fetched within {requests} requests. Choose another, or allow more.")
        log.info(
            "The estimate took %s, for %s.", counted(meter.requests, "request"), counted(len(found.fetched), "node")
        )
        pace = max(getattr(opened, "gap", 0.0), found.seconds / workers) * meter.requests / (meter.cost or 1)
        rows = []
        for name in names:
            trial = replace(plain, strategy=name, labels="none", workers=1)
            nodes, cost, share = what_it_buys(Model(found, opened, random_seed), trial, budget)
            available = 1 - found.failed / len(found.fetched)
            rows.append((name, max(min(nodes, 1), round(nodes * available)), cost, share, cost * pace))
    columns = ("strategy", "nodes", "cost", "on_degrees", "seconds")
    result = table((dict(zip(columns, row, strict=True)) for row in rows), columns)
    result.attrs["requests"] = meter.requests
    return result
