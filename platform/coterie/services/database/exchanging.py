"""The methods of ``Database`` that bring data in and take it out."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from coterie._util.files import Place
from coterie._util.options import checked, forwarded
from coterie.graph import Graph
from coterie.services.opening.inputs import SourceLike
from coterie.services.stored import DEFAULT
from coterie.store.connection import Row, Store


class ExchangingMethods(Store):
    """The methods that bring data in and take it out."""

    @checked
    def import_graph(
        self,
        source: SourceLike,
        name: str,
        *,
        directed: bool | None = None,
        weighted: bool | None = None,
        two_mode: bool | None = None,
        project: str | int | None = None,
        **options: Any,
    ) -> Row:
        """Store a whole graph, as a crawl in which every node is visited.

        The source is read and checked before anything is written. ``resume`` finishes an interrupted import.

        Parameters
        ----------
        source : str, path or graph-like
            A file, ``"example:NAME"``, ``"crawl:NAME"``, ``"neo4j:LABEL"``, or a graph in memory. Several exports
            of papers, as a list or a folder, make one corpus.
        name : str
            The name to store it under, which no other crawl may have.
        directed : bool, optional
            Whether the edges are arcs, in place of what the source declares.
        weighted : bool, optional
            Whether to use weights. The default is to use those that a graph has.
        two_mode : bool, optional
            Whether the edges link two kinds of node, such as papers and authors, which are then kept apart.
        project : str or int, optional
            Keep one side of two-mode data, by its name or as 1 or 2, with shared neighbours as weights.
        **options
            Options of the source's reader. Those of a file are the arguments of ``coterie.read_graph``.

        Returns
        -------
        dict
            The crawl's record, as ``show`` gives it.
        """
        arguments = forwarded(locals())
        from coterie.services.exchange import importing

        return importing.import_graph(self, **arguments)

    @checked
    def labels(
        self,
        name: str,
        source: Place | Mapping[Any, Any] | None = None,
        partition: str = "truth",
        *,
        attribute: str | None = None,
        offset: int | None = None,
        **options: Any,
    ) -> Row:
        """Store known groups of a crawl's visited nodes as a partition. They may overlap.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        source : str, path or mapping, optional
            A file of groups, or a mapping from node to group. Without it, the groups come from the crawl's own nodes.
        partition : str
            The name to store them under, replacing a partition of that name.
        attribute : str, optional
            The node attribute or column that holds the groups.
        offset : int, optional
            Add this to numbered ids, for a file that counts from another number than the graph.
        **options
            Options of the file's reader, which are the arguments of ``coterie.read_labels``.

        Returns
        -------
        dict
            The numbers of ``communities`` and ``nodes``, of visited nodes left ``unlabelled``, and of ``unknown`` ids.
        """
        arguments = forwarded(locals())
        from coterie.services.exchange import labelling

        return labelling.labels(self, **arguments)

    @checked
    def export(
        self,
        name: str,
        path: Place,
        *,
        community: int | str | None = None,
        partition: str = DEFAULT,
        frontier: bool = False,
        format: str | None = None,
        layout: bool = True,
        where: str | None = None,
    ) -> Row:
        """Write ``annotated_graph`` to a file.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        path : str or path
            The file, whose suffix names the format. ``.ris``, ``.bib`` and ``.xlsx`` give a reading list.
        community : int or str, optional
            Keep only this community, by number or name.
        partition : str
            The partition that ``community`` belongs to, or else the one to write as ``community``.
        frontier : bool
            Also use the nodes that were seen and not visited.
        format : str, optional
            The format, if the suffix does not say.
        layout : bool
            Whether GEXF, GraphML and VOSviewer's JSON get the map's places, colours and sizes.
        where : str, optional
            Use only the nodes that meet this condition, such as ``"year >= 2015"``.

        Returns
        -------
        dict
            The ``files`` written, and the numbers of ``nodes`` and ``edges``.
        """
        arguments = forwarded(locals())
        from coterie.services.exchange import exporting

        return exporting.export(self, **arguments)

    @checked
    def annotated_graph(
        self,
        name: str,
        *,
        community: int | str | None = None,
        partition: str = DEFAULT,
        frontier: bool = False,
        where: str | None = None,
    ) -> Graph:
        """Read a crawl with all that Coterie knows of its nodes as attributes.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        community : int or str, optional
            Keep only this community, by number or name.
        partition : str
            The partition that ``community`` belongs to, or else the one to write as ``community``.
        frontier : bool
            Also use the nodes that were seen and not visited.
        where : str, optional
            Use only the nodes that meet this condition, such as ``"year >= 2015"``.

        Returns
        -------
        Graph
            Its attributes are the source's own, ``visit_order``, ``score``, ``degree``, ``state``, the live
            ``community`` with its ``community_name``, and for each partition P the number
            ``community_P`` and the name ``group_P``.
        """
        arguments = forwarded(locals())
        from coterie.services.exchange import exporting

        return exporting.annotated_graph(self, **arguments)

    @checked
    def write_back(
        self,
        name: str,
        partition: str = DEFAULT,
        *,
        property: str = "community",
        to: Any = None,
        names: bool = False,
        dry_run: bool = False,
        overwrite: bool = False,
        **options: Any,
    ) -> Row:
        """Copy a partition onto your own nodes in Neo4j, as a property.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        partition : str
            A stored partition. The default is as for ``communities``.
        property : str
            The property to set.
        to : str or py2neo Graph, optional
            Your nodes, as ``"neo4j:LABEL"``. The default is those that the crawl came from.
        names : bool
            Write the communities' names, and not their numbers.
        dry_run : bool
            Count what would change, and change nothing.
        overwrite : bool
            Replace other values of the property. Without it, any such value stops the whole write.
        **options
            Options of the source ``neo4j``, such as ``id_property`` and ``uri``.

        Returns
        -------
        dict
            The nodes that were ``matched``, ``missing``, ``new``, ``unchanged``, ``conflicting`` and ``written``.
        """
        arguments = forwarded(locals())
        from coterie.services.exchange import writing_back

        return writing_back.write_back(self, **arguments)
