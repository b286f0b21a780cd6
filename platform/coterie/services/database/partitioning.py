"""The methods of ``Database`` that find, score and compare partitions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from coterie._util.files import Place
from coterie._util.options import checked, forwarded
from coterie.services.stored import DEFAULT
from coterie.store.connection import Row, Store


class PartitioningMethods(Store):
    """The methods that find, score and compare partitions."""

    @checked
    def detect(
        self,
        name: str,
        method: str = "leiden",
        partition: str | None = None,
        *,
        random_seed: int = 0,
        frontier: bool = False,
        weighted: bool = True,
        force: bool = False,
        start_from: str | None = None,
        inside: str | None = None,
        community: int | str | None = None,
        **options: Any,
    ) -> Row:
        """Find a crawl's communities, and store them as a partition. The crawl may be running.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        method : str
            The detector. ``coterie.analysis.detectors.DETECTORS.names()`` lists them.
        partition : str, optional
            The name to store the result under, replacing a partition of that name. The default is the method's.
        random_seed : int
            The same random seed gives the same result.
        frontier : bool
            Also use the nodes that were seen and not visited.
        weighted : bool
            False ignores the edges' weights.
        force : bool
            Run even on a graph that is too large for the method.
        start_from : str, optional
            A stored partition whose numbers the communities keep. Leiden also begins its search there.
        inside : str, optional
            Divide each community of this stored partition. The parts are stored as ``NAME-parts`` by default.
        community : int or str, optional
            Divide only this community of ``inside``, by number or name.
        **options
            Options of the method, such as ``resolution``, or ``k`` for the number of communities.

        Returns
        -------
        dict
            The number of ``communities``, the size of the ``largest``, the ``modularity`` and the settings used.
        """
        arguments = forwarded(locals())
        from coterie.services.partitions import detecting

        return detecting.detect(self, **arguments)

    @checked
    def describe(
        self,
        name: str,
        partition: str = DEFAULT,
        *,
        attributes: bool | str | Iterable[str] = True,
        stop_words: str | Iterable[str] | None = None,
        synonyms: Place | Mapping[str, str] | None = None,
        reset: bool = False,
    ) -> pd.DataFrame:
        """Give each community a short name, with the evidence for it, as ``coterie.describe`` does.

        The crawl's known groups count as evidence. The attributes, stop words and synonyms that you choose are stored,
        and hold wherever the crawl is named. The names are stored for Cypher, unless the crawl is running.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        partition : str
            A stored partition. The default is the live labels, or else a detected partition, or else known groups.
        attributes : bool, str or list of str
            The attributes and partitions of known groups to use. The default is those chosen before, or all. False
            calls communities after their leading members, for this call alone.
        stop_words : str or list of str, optional
            Words, phrases and values that no name may hold.
        synonyms : str, path or mapping, optional
            Spellings, each with the one that it counts as, or a table of those.
        reset : bool
            Forget the earlier choices.

        Returns
        -------
        pandas.DataFrame
            The ``community``, ``size``, ``name`` and ``evidence`` of each, largest first, with the share of the members
            that the name covers (``coverage``) and ``fetched``.
        """
        arguments = forwarded(locals())
        from coterie.services.partitions import describing

        return describing.describe(self, **arguments)

    @checked
    def rename(self, name: str, community: int | str, new_name: str, partition: str = DEFAULT) -> Row:
        """Give a community a name of your own, which follows it through ``detect``, ``resume`` and ``refresh``.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        community : int or str
            The community's number, or its present name.
        new_name : str
            What to call it. Empty text takes your name back.
        partition : str
            A stored partition. The default is the live labels, or else a detected partition, or else known groups.

        Returns
        -------
        dict
            The ``partition``, and the ``community`` with its ``size`` and ``name``.
        """
        from coterie.services.partitions import describing

        return describing.rename(self, name, community, new_name, partition)

    @checked
    def communities(
        self, name: str, partition: str = DEFAULT, *, frontier: bool = False, weighted: bool = True
    ) -> pd.DataFrame:
        """Measure each community of a partition.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        partition : str
            A stored partition. The default is the live labels, or else a detected partition, or else known groups.
        frontier : bool
            Also use the nodes that were seen and not visited.
        weighted : bool
            False ignores the edges' weights.

        Returns
        -------
        pandas.DataFrame
            A row for each community, largest first, with its size, inner and outer links, density, conductance and
            ``fetched``, and with its ``stability`` and ``verdict`` if it has been tested against chance.
            ``attrs["quality"]`` holds what ``partition_quality`` returns.
        """
        from coterie.services.partitions import measuring

        return measuring.communities(self, name, partition, frontier=frontier, weighted=weighted)

    @checked
    def robustness(
        self,
        name: str,
        partition: str = DEFAULT,
        *,
        members: bool = False,
        random_seed: int = 0,
        workers: int | None = None,
        cluster: str | None = None,
    ) -> pd.DataFrame:
        """Test a partition's communities against chance, as ``coterie.robustness`` does, and store the result.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        partition : str
            A stored partition. The default is as for ``communities``.
        members : bool
            Return a row for each ``node`` instead, with the share of the runs in which it stayed with its community.
        random_seed : int
            The same random seed gives the same result, wherever the runs are made.
        workers : int, optional
            How many processes make the runs. The default is one for each core, unless the graph is small.
        cluster : str, optional
            The address of a dask scheduler, whose workers make the runs.

        Returns
        -------
        pandas.DataFrame
            The ``community``, ``name``, ``size``, ``stability``, ``verdict`` and ``fetched`` of each, largest first.
            ``attrs`` holds the ``modularity``, the ``modularity_by_chance``, a ``summary`` and perhaps a ``note``.
        """
        arguments = forwarded(locals())
        from coterie.services.trust import testing

        return testing.stored_robustness(self, **arguments)

    @checked
    def partition_quality(
        self, name: str, partition: str = DEFAULT, *, frontier: bool = False, weighted: bool = True
    ) -> Row:
        """Measure a partition as a whole.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        partition : str
            A stored partition. The default is the live labels, or else a detected partition, or else known groups.
        frontier : bool
            Also use the nodes that were seen and not visited.
        weighted : bool
            False ignores the edges' weights.

        Returns
        -------
        dict
            Its ``modularity``, the share ``p_in`` of edges inside communities, and the distribution of their sizes.
            They are measured on the ``nodes`` that it covers. ``coverage`` is their share of the crawl, and ``stale``
            says whether that has grown since the partition was made.
        """
        from coterie.services.partitions import measuring

        return measuring.partition_quality(self, name, partition, frontier=frontier, weighted=weighted)

    @checked
    def compare(
        self, name: str, *partitions: str, baselines: bool = True, frontier: bool = False, random_seed: int = 0
    ) -> pd.DataFrame:
        """Measure how far stored partitions agree, on the nodes that they share.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        *partitions : str
            Two or more stored partitions. Put the truth last.
        baselines : bool
            Add what a shuffled partition and a single cluster would score.
        frontier : bool
            Also use the nodes that were seen and not visited.
        random_seed : int
            The same random seed gives the same result.

        Returns
        -------
        pandas.DataFrame
            A row for each pair and baseline, with the measures of ``coterie.compare``.
        """
        from coterie.services.partitions import comparing

        return comparing.compare(
            self, name, *partitions, baselines=baselines, frontier=frontier, random_seed=random_seed
        )

    @checked
    def compare_matrix(
        self,
        name: str,
        *partitions: str,
        measure: str = "nmi",
        baselines: bool = True,
        frontier: bool = False,
        random_seed: int = 0,
    ) -> pd.DataFrame:
        """Tabulate one measure of agreement for all pairs of partitions.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        *partitions : str
            Two or more stored partitions.
        measure : str
            A key of the result of ``coterie.compare``.
        baselines : bool
            Add what a shuffled partition and a single cluster would score.
        frontier : bool
            Also use the nodes that were seen and not visited.
        random_seed : int
            The same random seed gives the same result.

        Returns
        -------
        pandas.DataFrame
            Each partition in the index against each in the columns, which is taken as the truth.
        """
        from coterie.services.partitions import comparing

        return comparing.compare_matrix(
            self, name, *partitions, measure=measure, baselines=baselines, frontier=frontier, random_seed=random_seed
        )

    @checked
    def best_matches(self, name: str, first: str, second: str, *, frontier: bool = False) -> pd.DataFrame:
        """Match each community of one partition to the most similar one of another.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        first : str
            The partition whose communities are matched.
        second : str
            The partition in which the matches are sought.
        frontier : bool
            Also use the nodes that were seen and not visited.

        Returns
        -------
        pandas.DataFrame
            Each ``community`` with its ``match``, the nodes ``shared``, and their Jaccard, cosine and F1 scores.
            ``name`` and ``match_name`` say what the two are called.
        """
        from coterie.services.partitions import comparing

        return comparing.best_matches(self, name, first, second, frontier=frontier)
