"""The methods of ``Database`` that crawl into Neo4j."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from coterie._util.options import checked, forwarded
from coterie.nodes import Nodes
from coterie.services.opening.inputs import SourceLike
from coterie.services.stored import DEFAULT
from coterie.store.connection import Row, Store


class CrawlingMethods(Store):
    """The methods that crawl into Neo4j."""

    @checked
    def crawl(
        self,
        source: SourceLike,
        name: str,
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
    ) -> Row:
        """Crawl ``source`` into Neo4j, writing nodes, edges, visit order and communities as it goes.

        Ctrl-C pauses the crawl, and so does an exception in a function that is its source. ``resume`` goes on.

        Parameters
        ----------
        source : str, path, graph-like, function or Source
            Where the neighbours come from: a file; text such as ``"example:karate"``, ``"crawl:NAME"`` or
            ``"bluesky"``; a Graph, a networkx or igraph graph, a DataFrame, a matrix or a list of edges; or a function
            that takes a node and returns its neighbours.
        name : str
            The name to store it under, which no other crawl may have.
        seeds : node or list of nodes, optional
            Where to start. Without seeds, the crawl of a graph starts in its largest component. Put a node that is a
            tuple in a list.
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
        dict
            The crawl's record, as ``show`` gives it.
        """
        arguments = forwarded(locals())
        from coterie.services.crawl import crawling

        return crawling.crawl(self, **arguments)

    @checked
    def resume(
        self,
        name: str,
        *,
        max_nodes: int | None = None,
        budget: float | None = None,
        max_depth: int | None = None,
        max_time: float | None = None,
        all_components: bool | None = None,
        source: SourceLike | None = None,
        seeds: Nodes | None = None,
        exclude: Nodes | None = None,
        where: str | None = None,
        retry_unavailable: bool = False,
        cluster: str | None = None,
        community: int | str | None = None,
        partition: str = DEFAULT,
        **options: Any,
    ) -> Row:
        """Go on with a crawl that was paused, killed, failed or limited.

        The limits replace the stored ones. They count from the crawl's start, except for ``max_time``.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        max_nodes : int, optional
            Stop at this many visited nodes.
        budget : float, optional
            Never spend more than this. A request costs 1, unless the source has prices.
        max_depth : int, optional
            Stay within this many links of a seed.
        max_time : float, optional
            Stop after this many seconds.
        all_components : bool, optional
            Go on through every component of a graph.
        source : str, path, graph-like, function or Source, optional
            The same source again. It is needed if the file has moved, or the source was a Python object.
        seeds : node or list of nodes, optional
            Further seeds, which are fetched next. A node that was excluded is let in again.
        exclude : node or list of nodes, optional
            Nodes that are not to be fetched, and that pass on no score.
        where : str, optional
            A condition on attributes and degree, such as ``"year >= 2015 and lang == 'en'"``. Nodes that do not meet
            it are excluded, before they are paid for wherever the source has told enough. It replaces the earlier one,
            and an empty one lifts it.
        retry_unavailable : bool
            Fetch the unavailable nodes again.
        cluster : str, optional
            The address of a dask scheduler, whose workers do the work.
        community : int or str, optional
            Spend what the limits allow on finishing this community, by number or name.
        partition : str
            The partition that ``community`` belongs to. The default is as for ``communities``.
        **options
            Options of the source or the strategy to replace, such as ``delay`` or ``patience``. Those that shape the
            data, such as ``direction``, are refused.

        Returns
        -------
        dict
            The crawl's record, as ``show`` gives it.
        """
        arguments = forwarded(locals())
        from coterie.services.crawl import resuming

        return resuming.resume(self, **arguments)

    @checked
    def refresh(
        self,
        name: str,
        new_name: str,
        *,
        skip_unchanged: bool = False,
        source: SourceLike | None = None,
        max_nodes: int | None = None,
        budget: float | None = None,
        max_time: float | None = None,
        **options: Any,
    ) -> Row:
        """Take a new snapshot of a crawl's visited nodes, with the same settings and steering.

        Parameters
        ----------
        name : str
            The crawl whose nodes to fetch again. It is not changed.
        new_name : str
            The name of the new crawl.
        skip_unchanged : bool
            Ask for the nodes' counts first, and carry over the lists of those whose counts are the same. A node that
            lost one link and gained another is then missed.
        source : str, path, graph-like, function or Source, optional
            The source as it is now. It is needed if the file has moved, or the source was a Python object.
        max_nodes : int, optional
            Go on to new nodes, up to this many in all. By default it stops after the old ones.
        budget : float, optional
            Never spend more than this.
        max_time : float, optional
            Stop after this many seconds.
        **options
            Options of the source to replace, as for ``resume``.

        Returns
        -------
        dict
            The new crawl's record, as ``show`` gives it.
        """
        arguments = forwarded(locals())
        from coterie.services.snapshots import refreshing

        return refreshing.refresh(self, **arguments)

    @checked
    def diff(self, before: str, after: str, *, partition: str | None = None) -> Row:
        """List the nodes and links that came and went between two crawls, and the members who moved.

        Parameters
        ----------
        before : str
            The earlier crawl.
        after : str
            The later one.
        partition : str, optional
            A partition that both have. The default is the live labels.

        Returns
        -------
        dict
            ``nodes_added``, ``nodes_removed``, ``links_added``, ``links_removed`` and ``moved``. What only one of the
            crawls fetched is no change, and stands in ``nodes_not_fetched``, ``nodes_newly_fetched`` and
            ``links_not_compared``.
        """
        from coterie.services.snapshots import diffing

        return diffing.diff(self, before, after, partition=partition)

    @checked
    def watch(self, name: str, *, interval: float = 1.0) -> Iterator[Row]:
        """Follow a crawl that another process or thread is writing.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        interval : float
            The seconds between two looks.

        Returns
        -------
        iterator of dict
            The crawl's counts, its ``rate`` of visits a second and its latest communities. The last is the first state
            in which it is not running.
        """
        from coterie.services.crawl import watching

        return watching.watch(self, name, interval=interval)

    @checked
    def check(self, name: str | None = None, *, repair: bool = False) -> pd.DataFrame:
        """Verify that what is stored for a crawl fits together.

        Parameters
        ----------
        name : str, optional
            The crawl. The default is every crawl that is not running.
        repair : bool
            First rebuild its nodes, edges and live labels from its journal, without any request.

        Returns
        -------
        pandas.DataFrame
            A row for each ``check``, with the number of its ``faults``. All are 0 for a sound crawl.
        """
        from coterie.services.crawl import checking

        return checking.check(self, name, repair=repair)
