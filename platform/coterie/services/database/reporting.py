"""The methods of ``Database`` that show a crawl to people."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from coterie._util.files import Place
from coterie._util.options import checked, forwarded
from coterie.store.connection import Row, Store

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class ReportingMethods(Store):
    """The methods that show a crawl to people."""

    @checked
    def report(
        self,
        name: str,
        output: Place,
        *,
        partitions: str | Sequence[str] = (),
        figures: Place | None = None,
        figure_format: str = "svg",
        attributes: bool = True,
        community: int | str | None = None,
        where: str | None = None,
    ) -> Row:
        """Write a crawl's report. The crawl may be running.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        output : str or path
            The file: one HTML page that works offline, or Markdown if it ends with ``.md``.
        partitions : str or list of str
            The partitions to show, of which the first leads. The default is the stored ones.
        figures : str or path, optional
            A folder in which each chart is also saved by itself.
        figure_format : str
            The format of those charts: ``svg`` or ``png``.
        attributes : bool
            Whether the page holds the nodes' attributes, and names that come from them. Labels always stay.
        community : int or str, optional
            Show only this community, by number or name, with the parts inside it.
        where : str, optional
            Use only the nodes that meet this condition, such as ``"year >= 2015"``.

        Returns
        -------
        dict
            The ``file``, its size in ``bytes``, and the report's ``findings``.
        """
        arguments = forwarded(locals())
        from coterie.services import reporting

        return reporting.report(self, **arguments)

    @checked
    def draw(
        self,
        name: str,
        output: Place,
        *,
        partition: str | None = None,
        attributes: bool = True,
        names: int = 20,
        node_labels: int | None = None,
        width: float = 180,
        random_seed: int | None = None,
        community: int | str | None = None,
        where: str | None = None,
    ) -> Row:
        """Save a crawl's map, fit to print. The crawl may be running.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        output : str or path
            The file, which ends with ``.svg``, ``.png`` or ``.pdf``.
        partition : str, optional
            The partition that gives the colours and names. The default is as for ``communities``.
        attributes : bool
            Whether the names may come from the nodes' attributes. If not, they are those of leading members.
        names : int
            How many of the largest communities to name.
        node_labels : int, optional
            How many leading nodes to label at most. The default is as many as fit, up to 100.
        width : float
            The width in millimetres.
        random_seed : int, optional
            Lay the crawl out from this random seed, and keep that layout. The default is the stored one, or 0.
        community : int or str, optional
            Show only this community, by number or name, with the parts inside it.
        where : str, optional
            Use only the nodes that meet this condition, such as ``"year >= 2015"``.

        Returns
        -------
        dict
            The ``file``, its size in ``bytes``, the ``partition``, how many of its ``communities`` are ``named``, and
            how many nodes are ``labelled``.
        """
        arguments = forwarded(locals())
        from coterie.services import reporting

        return reporting.draw(self, **arguments)

    @checked
    def plot(
        self,
        name: str,
        *,
        partition: str | None = None,
        attributes: bool = True,
        names: int = 20,
        node_labels: int | None = None,
        width: float = 180,
        random_seed: int | None = None,
        community: int | str | None = None,
        where: str | None = None,
    ) -> Figure:
        """Return a crawl's map as a matplotlib figure, which a notebook shows.

        Parameters
        ----------
        name : str
            The name of a stored crawl.
        partition : str, optional
            The partition that gives the colours and names. The default is as for ``communities``.
        attributes : bool
            Whether the names may come from the nodes' attributes. If not, they are those of leading members.
        names : int
            How many of the largest communities to name.
        node_labels : int, optional
            How many leading nodes to label at most. The default is as many as fit, up to 100.
        width : float
            The width in millimetres.
        random_seed : int, optional
            Lay the crawl out from this random seed, and keep that layout. The default is the stored one, or 0.
        community : int or str, optional
            Show only this community, by number or name, with the parts inside it.
        where : str, optional
            Use only the nodes that meet this condition, such as ``"year >= 2015"``.

        Returns
        -------
        matplotlib.figure.Figure
            The picture that ``draw`` saves.
        """
        arguments = forwarded(locals())
        from coterie.services import reporting

        return reporting.plot(self, **arguments)
