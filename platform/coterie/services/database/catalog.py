"""The methods of ``Database`` that list, read and delete stored crawls."""

from __future__ import annotations

import pandas as pd

from coterie._util.options import checked
from coterie.graph import Graph
from coterie.partition import Partition
from coterie.services import catalog
from coterie.services.stored import DEFAULT
from coterie.store.connection import Row, Store


class CatalogMethods(Store):
    """The methods that list, read and delete stored crawls."""

    @checked
    def list(self) -> pd.DataFrame:
        """List the stored crawls.

        Returns
        -------
        pandas.DataFrame
            A row for each crawl, oldest first, with its status and counts. ``communities`` counts those of its leading
            ``partition``: the live one, or else a detected one.
        """
        return catalog.list_crawls(self)

    @checked
    def show(self, name: str) -> Row:
        """Say how a crawl was made and where it stands.

        Parameters
        ----------
        name : str
            The name of a stored crawl.

        Returns
        -------
        dict
            Its ``status``, ``stop_reason`` and counts, its ``parameters``, its ``partitions``, and its ``unavailable``
            nodes counted by reason.
        """
        return catalog.show(self, name)

    @checked
    def delete(self, name: str, *, partition: str | None = None) -> None:
        """Delete a crawl with its nodes, edges and partitions, or one of its partitions.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        partition : str, optional
            Delete only this partition, with the names that were given in it.
        """
        catalog.delete(self, name, partition)

    @checked
    def frontier(self, name: str, limit: int = 20) -> pd.DataFrame:
        """List the nodes that were seen and not fetched, by falling reference score.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        limit : int
            The most rows.

        Returns
        -------
        pandas.DataFrame
            Each node's ``id``, ``label``, ``score``, ``links`` from visited nodes and ``degree``. Where the crawl
            follows links one way, the score goes by the ``reverse_degree``, which counts those of the other way.
        """
        return catalog.frontier(self, name, limit)

    @checked
    def graph(self, name: str, *, frontier: bool = False) -> Graph:
        """Read a crawl into memory.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        frontier : bool
            Also use the nodes that were seen and not visited.

        Returns
        -------
        Graph
            The visited nodes with their attributes, and the edges among them.
        """
        return catalog.graph(self, name, frontier=frontier)

    @checked
    def partition(self, name: str, partition: str = DEFAULT) -> Partition:
        """Read a stored partition into memory.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        partition : str
            A stored partition. The default is the live labels, or else a detected partition, or else known groups.

        Returns
        -------
        Partition
            The community of each node that it covers.
        """
        return catalog.partition(self, name, partition)
