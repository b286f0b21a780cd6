"""The methods of ``Database`` that measure and query a stored crawl."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import TYPE_CHECKING, Any

import pandas as pd

from coterie._util.options import checked, forwarded
from coterie.services.stored import DEFAULT
from coterie.store.connection import Row, Store

if TYPE_CHECKING:
    from coterie.services.snapshots.evolution import Evolution


class AnalysingMethods(Store):
    """The methods that measure and query a stored crawl."""

    @checked
    def similar(
        self, name: str, node: object, *, kind: str = "bibliometric", limit: int = 10, frontier: bool = False
    ) -> pd.DataFrame:
        """List the nodes whose neighbours are most like those of ``node``.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        node : node
            The id or label of the node to find matches for.
        kind : str
            ``bibliometric`` compares all neighbours. On a directed crawl, ``coupling`` compares the nodes linked to,
            and ``co-citation`` those that link.
        limit : int
            The most rows.
        frontier : bool
            Also use the nodes that were seen and not visited.

        Returns
        -------
        pandas.DataFrame
            Each match's ``id``, ``label``, ``similarity`` and number of ``shared`` nodes.
        """
        from coterie.services.measuring import ranking

        return ranking.similar(self, name, node, kind=kind, limit=limit, frontier=frontier)

    @checked
    def store_similarities(self, name: str, *, frontier: bool = False, cluster: str | None = None) -> Row:
        """Store each edge's bibliometric similarity as its property ``similarity``.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        frontier : bool
            Also use the nodes that were seen and not visited.
        cluster : str, optional
            The address of a dask scheduler, whose workers do the work.

        Returns
        -------
        dict
            The number of ``edges`` that were scored.
        """
        from coterie.services.measuring import ranking

        return ranking.store_similarities(self, name, frontier=frontier, cluster=cluster)

    @checked
    def centrality(
        self,
        name: str,
        measures: str | Iterable[str] = (),
        *,
        limit: int | None = None,
        save: bool = False,
        frontier: bool = False,
        weighted: bool = True,
        coordinates: str | None = None,
        force: bool = False,
        community: int | str | None = None,
        partition: str = DEFAULT,
        where: str | None = None,
    ) -> pd.DataFrame:
        """Rank a crawl's nodes by centrality.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        measures : str or list of str
            Any of ``degree``, ``closeness``, ``betweenness``, ``straightness``, ``information``, ``clustering``,
            ``pagerank``, ``hits``, ``in_degree`` and ``out_degree``. The default is all that are quick to compute.
        limit : int, optional
            The most rows. The default is all.
        save : bool
            Store the scores of all nodes, as the properties ``centrality_degree`` and so on.
        frontier : bool
            Also use the nodes that were seen and not visited.
        weighted : bool
            False ignores the edges' weights.
        coordinates : str, optional
            The two attributes that place the nodes, such as ``"x,y"``, for straightness.
        force : bool
            Run even on a graph that is too large for the method.
        community : int or str, optional
            Use only the members of this community, given by number or name, and the links among them.
        partition : str
            The partition that ``community`` belongs to. The default is as for ``communities``.
        where : str, optional
            Use only the nodes that meet this condition, such as ``"year >= 2015"``.

        Returns
        -------
        pandas.DataFrame
            Each node's ``id``, ``label`` and scores, by falling first measure. ``attrs["partial"]`` says why the
            crawl is partial, and ``attrs["unfetched"]`` lists unfetched nodes with more links than some at the top.
        """
        arguments = forwarded(locals())
        from coterie.services.measuring import ranking

        return ranking.centrality(self, **arguments)

    @checked
    def centrality_drop(
        self,
        name: str,
        measures: str | Iterable[str] = (),
        *,
        limit: int | None = None,
        save: bool = False,
        frontier: bool = False,
        coordinates: str | None = None,
        force: bool = False,
        community: int | str | None = None,
        partition: str = DEFAULT,
        where: str | None = None,
    ) -> pd.DataFrame:
        """Rank a crawl's edges by how far the mean centrality falls without them.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        measures : str or list of str
            Any of ``clustering``, which is the default, ``closeness``, ``betweenness``, ``straightness`` and
            ``information``.
        limit : int, optional
            The most rows. The default is all.
        save : bool
            Store the drops of all edges, as the properties ``drop_clustering`` and so on.
        frontier : bool
            Also use the nodes that were seen and not visited.
        coordinates : str, optional
            The two attributes that place the nodes, such as ``"x,y"``, for straightness.
        force : bool
            Run even on a graph that is too large for the method.
        community : int or str, optional
            Use only the members of this community, given by number or name, and the links among them.
        partition : str
            The partition that ``community`` belongs to. The default is as for ``communities``.
        where : str, optional
            Use only the nodes that meet this condition, such as ``"year >= 2015"``.

        Returns
        -------
        pandas.DataFrame
            Each edge's ``source``, ``target`` and drops. Those most likely to lie between communities come first.
        """
        arguments = forwarded(locals())
        from coterie.services.measuring import ranking

        return ranking.centrality_drop(self, **arguments)

    @checked
    def stats(
        self,
        name: str,
        *,
        samples: int | None = None,
        random_seed: int = 0,
        community: int | str | None = None,
        partition: str = DEFAULT,
        where: str | None = None,
    ) -> Row:
        """Describe a crawl's network: its size, components, degrees, clustering and distances.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        samples : int, optional
            Measure distances from this many nodes. The default is all of them, or 1,024 of a large graph.
        random_seed : int
            The same random seed gives the same result.
        community : int or str, optional
            Use only this community, by number or name.
        partition : str
            The partition that ``community`` belongs to. The default is as for ``communities``.
        where : str, optional
            Use only the nodes that meet this condition, such as ``"year >= 2015"``.

        Returns
        -------
        dict
            The figures. ``partial`` says why the crawl holds only a part of its network, or is None, and ``biases``
            says how that distorts each figure.
        """
        arguments = forwarded(locals())
        from coterie.services.measuring import statistics

        return statistics.stats(self, **arguments)

    @checked
    def evolution(
        self,
        names: str | Sequence[str],
        *more: str,
        partition: str | None = None,
        method: str = "leiden",
        threshold: float = 0.5,
        min_size: int = 3,
        samples: int | None = None,
        random_seed: int = 0,
        by: str | None = None,
        window: float | str | timedelta | None = None,
        windows: int | None = None,
        cumulative: bool = False,
    ) -> Evolution:
        """Follow a network and its communities over stored snapshots. Nodes are the same if their ids are.

        Parameters
        ----------
        names : str or list of str
            The crawls, oldest first.
        *more : str
            Further crawls.
        partition : str, optional
            The stored partition to follow, which each crawl must have.
        method : str
            Without a partition, the detector that finds the communities.
        threshold : float
            Two communities are related if they share this much of the smaller one.
        min_size : int
            Follow the communities with at least this many members.
        samples : int, optional
            Measure distances from this many nodes. The default is all of them, or 1,024 of a large graph.
        random_seed : int
            The same random seed gives the same result.
        by : str, optional
            Slice one crawl by this attribute of its nodes, which holds numbers or dates.
        window : number, str or timedelta, optional
            How long a slice is, such as 5, ``"30d"``, ``"6mo"`` or ``"2y"``.
        windows : int, optional
            How many equal slices there are.
        cumulative : bool
            Keep the nodes of earlier slices.

        Returns
        -------
        Evolution
            The DataFrames ``snapshots``, ``events`` and ``members``, and the ``densification`` exponent.
        """
        arguments = forwarded(locals(), but=("names", "more"))
        from coterie.services.snapshots import evolution

        return evolution.evolution(self, names, *more, **arguments)

    @checked
    def query(
        self, cypher: str, parameters: Mapping[str, Any] | None = None, /, *, write: bool = False, **named: Any
    ) -> pd.DataFrame:
        """Run Cypher, or a query of the library.

        Parameters
        ----------
        cypher : str
            The query, or a name from ``coterie.queries()``.
        parameters : mapping, optional
            The values of its ``$parameters``.
        write : bool
            Allow the query to change data.
        **named
            Further parameters, as keywords.

        Returns
        -------
        pandas.DataFrame
            The query's rows. After a write, ``attrs["changes"]`` counts what it changed.
        """
        from coterie.services import querying

        return querying.query(self, cypher, parameters, write=write, **named)
