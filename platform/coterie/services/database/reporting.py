"""The methods of ``Database`` that show a crawl to people."""

from __future__ import annotations

from collections.abc import Sequence

from coterie._util.files import Place
from coterie._util.options import checked, forwarded
from coterie.services import reporting
from coterie.store.connection import Row, Store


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

        Returns
        -------
        dict
            The ``file``, its size in ``bytes``, and the report's ``findings``.
        """
        return reporting.report(self, **forwarded(locals()))
