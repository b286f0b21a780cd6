"""Find the community of some seeds, in a source or in a stored crawl."""

from __future__ import annotations

import logging
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from coterie.crawling.run import run
from coterie.errors import InputError, UsageError, quoted
from coterie.options import require_choice
from coterie.partition import Partition
from coterie.services.settings import split_settings
from coterie.services.sources import open_source
from coterie.sources.memory import PartialGraphSource
from coterie.strategies.identifying import Community, Identifying

if TYPE_CHECKING:
    from coterie.store.connection import Store

METHODS = ("focus", "flow", "centrality")

log = logging.getLogger(__name__)


def identify(source: Any, seeds: Iterable[object], method: str = "focus", **options: Any) -> Community:
    """Return the community of ``seeds``: a set of ids, with a ``confidence`` for each and nested ``alternatives``.

    ``source`` is anything that ``coterie.crawl`` takes, and is crawled only as far as the method needs. ``options`` are
    the limits and source options of a crawl, and the options of the method.

    >>> import networkx as nx
    >>> sorted(identify(nx.ring_of_cliques(9, 5), seeds=[7]))
    ['5', '6', '7', '8', '9']
    """
    require_choice("method", method, METHODS)
    stopping = {"until_complete": True} if method == "focus" else {}
    plan, source_options = split_settings({**options, **stopping, "seeds": seeds, "strategy": method, "labels": "none"})
    if not plan.seeds:
        raise UsageError("Give one or more seeds (--seed), whose community is to be found.")
    with open_source(source, source_options) as opened:
        crawled = run(opened, plan)
    if not crawled.order:
        reason = next(iter(crawled.unavailable.values()), crawled.stop_message)
        raise InputError(f"The seed {quoted(plan.seeds[0])} could not be fetched ({reason}). Choose another.")
    strategy = crawled.crawler.strategy
    assert isinstance(strategy, Identifying)
    community = strategy.community()
    community.requests, community.stop_reason = crawled.requests, crawled.stop_reason
    if crawled.stop_reason not in ("complete", "exhausted"):
        log.warning("The search stopped early, as %s, so the community may reach further.", crawled.stop_message)
    return community


def identify_stored(
    store: Store,
    name: str,
    seeds: Iterable[object],
    method: str = "focus",
    *,
    save_as: str | None = None,
    **options: Any,
) -> Community:
    """Return the community of ``seeds`` among the visited nodes of a stored crawl, without any request to its source.

    ``save_as`` stores it as a partition with one community.
    """
    from coterie.store.graphs import load_graph
    from coterie.store.partitions import check_partition_name, save_partition

    if save_as is not None:
        check_partition_name(save_as)
    seeds = [str(seed) for seed in ([seeds] if isinstance(seeds, str | int) else seeds)]
    graph = load_graph(store, name, frontier=True, attributes=True)
    unfetched = {node: degree for node, degree in store.stream("nodes_unfetched", crawl=name)}  # noqa: C416
    community = identify(PartialGraphSource(graph, unfetched), seeds, method, **options)
    community.requests = 0
    if save_as is not None:
        parameters = {"seeds": seeds, **{key: value for key, value in options.items() if value is not None}}
        save_partition(store, name, save_as, Partition.from_groups([community]), f"identify:{method}", parameters)
    return community
