"""Crawl without a database."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from coterie._util.options import checked, forwarded
from coterie.crawling.run import Run, run
from coterie.nodes import Nodes
from coterie.services.crawl.settings import open_crawl
from coterie.services.opening.inputs import SourceLike


@checked
def crawl(
    source: SourceLike,
    seeds: Nodes | None = None,
    strategy: str | None = None,
    *,
    max_nodes: int | None = None,
    budget: float | None = None,
    max_depth: int | None = None,
    max_time: float | None = None,
    max_neighbours: int | None = None,
    all_components: bool = False,
    exclude: Nodes | None = None,
    where: str | None = None,
    text: str | Sequence[str] | None = None,
    about: str | None = None,
    labels: str | None = None,
    random_seed: int = 0,
    workers: int | None = None,
    direction: str | None = None,
    directed: bool | None = None,
    weighted: bool | None = None,
    anonymize: bool | None = None,
    cluster: str | None = None,
    **options: Any,
) -> Run:
    """Crawl ``source`` in memory, community by community, without a database.

    A function that is the source is called once for each visit, which counts as one request. It may return None for a
    node that is not to be had, and with ``weighted=True`` it returns a dict from neighbour to weight. Its exceptions
    reach the caller; ``Database.crawl`` pauses on them instead, and keeps what was fetched.

    Parameters
    ----------
    source : str, path, graph-like, function or Source
        Where the neighbours come from: a file; text such as ``"example:karate"``, ``"crawl:NAME"`` or ``"bluesky"``; a
        Graph, a networkx or igraph graph, a DataFrame, a matrix or a list of edges; or a function that takes a node and
        returns its neighbours.
    seeds : node or list of nodes, optional
        Where to start. Without seeds, the crawl of a graph starts in its largest component. Put a node that is a tuple
        in a list.
    strategy : str, optional
        Which node to fetch next. ``focus`` begins with the seeds' community, and is the default for live sources.
        ``mfc`` is the default for the others. ``coterie.strategies.STRATEGIES.names()`` lists them all.
    max_nodes : int, optional
        Stop at this many visited nodes.
    budget : float, optional
        Never spend more than this. A request costs 1, unless the source has prices.
    max_depth : int, optional
        Stay within this many links of a seed.
    max_time : float, optional
        Stop after this many seconds.
    max_neighbours : int, optional
        Keep at most this many links of a hub.
    all_components : bool
        Go on through every component of a graph.
    exclude : node or list of nodes, optional
        Nodes that are not to be fetched, and that pass on no score.
    where : str, optional
        A condition on attributes and degree, such as ``"year >= 2015 and lang == 'en'"``. Nodes that do not meet
        it are excluded, before they are paid for wherever the source has told enough. Seeds are exempt.
    text : str or list of str, optional
        Attributes whose words ``focus`` weighs against those of the community so far.
    about : str, optional
        Words that ``focus`` starts from as the community's topic.
    labels : str, optional
        How communities are labelled during the crawl: ``refined`` (the default), ``drops`` or ``none``.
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
    anonymize : bool, optional
        Keep keyed hashes in place of the ids, and no names or attributes.
    cluster : str, optional
        The address of a dask scheduler, whose workers do the work.
    **options
        Options of one strategy or source, such as ``targets`` and ``clusters``, or ``delay`` and ``contact``. An
        unknown name is refused with a list of the valid ones.

    Returns
    -------
    Run
        The visit ``order``, the ``communities``, the ``graph`` that was seen, and what it cost.

    Examples
    --------
    >>> run = crawl("example:karate", seeds=["0"], max_nodes=5)
    >>> run.order, run.stop_reason
    (['0', '11', '12', '17', '21'], 'max_nodes')
    >>> crawl(lambda number: [number - 1, number + 1], seeds=[0], max_nodes=3).to_dict()
    {0: 0, -1: 1, 1: 2}
    """
    settings = forwarded(locals())
    with open_crawl(settings.pop("source"), settings) as (opened, plan, _):
        return run(opened, plan, advise=True)
