"""Find the community of some seeds, in a source or in a stored crawl."""

from __future__ import annotations

import logging
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from coterie._util.options import checked, forwarded, require_choice
from coterie._util.text import quoted
from coterie.community import Community
from coterie.crawling.run import run
from coterie.errors import InputError, UsageError
from coterie.nodes import Nodes, node_list
from coterie.partition import Partition
from coterie.services.crawl.settings import open_crawl
from coterie.services.opening.inputs import SourceLike
from coterie.sources.memory import PartialGraphSource
from coterie.strategies.community.identifying import Identifying

if TYPE_CHECKING:
    from coterie.store.connection import Store

METHODS = ("focus", "flow", "centrality")

log = logging.getLogger(__name__)


@checked
def identify(
    source: SourceLike,
    seeds: Nodes,
    method: str = "focus",
    *,
    max_nodes: int | None = None,
    budget: float | None = None,
    max_time: float | None = None,
    random_seed: int = 0,
    workers: int | None = None,
    direction: str | None = None,
    directed: bool | None = None,
    weighted: bool | None = None,
    **options: Any,
) -> Community:
    """Find the community of ``seeds``, crawling ``source`` only as far as the method needs.

    Parameters
    ----------
    source : str, path, graph-like, function or Source
        Where the neighbours come from: a file; text such as ``"example:karate"``, ``"crawl:NAME"`` or ``"bluesky"``; a
        Graph, a networkx or igraph graph, a DataFrame, a matrix or a list of edges; or a function that takes a node and
        returns its neighbours.
    seeds : node or list of nodes
        Nodes that are known to be in the community.
    method : str
        How to search: ``focus``, ``flow`` or ``centrality``.
    max_nodes : int, optional
        Stop at this many visited nodes.
    budget : float, optional
        Never spend more than this. A request costs 1, unless the source has prices.
    max_time : float, optional
        Stop after this many seconds.
    random_seed : int
        The same random seed gives the same result.
    workers : int, optional
        How many nodes to fetch together, on as many threads. The default depends on the source.
    direction : str, optional
        Which arcs of a directed source to follow: ``out``, ``in``, ``both`` or ``mutual``.
    directed : bool, optional
        Whether the edges are arcs, in place of what the source declares.
    weighted : bool, optional
        Whether to use weights. The default is to use those that a graph has.
    **options
        Options of the method or the source, and the other limits of ``coterie.crawl``.

    Returns
    -------
    Community
        A set of nodes, with a ``confidence`` for each and nested ``alternatives``.

    Examples
    --------
    >>> import networkx as nx
    >>> found = identify(nx.ring_of_cliques(9, 5), seeds=[7])
    >>> 9 in found, sorted(found)
    (True, ['5', '6', '7', '8', '9'])
    """
    given = forwarded(locals(), but=("source", "method"))
    require_choice("method", method, METHODS)
    stopping = {"until_complete": True} if method == "focus" else {}
    settings = {**given, **stopping, "strategy": method, "labels": "none"}
    with open_crawl(source, settings) as (opened, plan, _):
        if not plan.seeds:
            raise UsageError("Give one or more seeds (--seed), whose community is to be found.")
        crawled = run(opened, plan)
    if not crawled.order:
        reason = next(iter(crawled.unavailable.values()), crawled.stop_message)
        raise InputError(f"The seed {quoted(plan.seeds[0])} could not be fetched ({reason}). Choose another.")
    strategy = crawled.crawler.strategy
    assert isinstance(strategy, Identifying)
    community = strategy.community()
    community.requests, community.stop_reason = crawled.requests, crawled.stop_reason
    community.own_nodes = crawled.own_nodes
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
    seeds = [str(seed) for seed in node_list(seeds)]
    graph = load_graph(store, name, frontier=True, attributes=True)
    unfetched = {node: degree for node, degree in store.stream("nodes_unfetched", crawl=name)}  # noqa: C416
    community = identify(PartialGraphSource(graph, unfetched), seeds, method, **options)
    community.requests = 0
    if save_as is not None:
        parameters = {"seeds": seeds, **{key: value for key, value in options.items() if value is not None}}
        save_partition(store, name, save_as, Partition.from_groups([community]), f"identify:{method}", parameters)
    return community
