"""Write the report of an experiment or an evolution."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import coterie
from coterie._util.files import Place
from coterie._util.options import checked
from coterie._util.text import listed
from coterie.errors import UsageError
from coterie.services.reporting.writing import require_report, write_report
from coterie.store.connection import Row

if TYPE_CHECKING:
    from coterie.lab.results import Tables


@checked
def report_result(
    result: Tables,
    output: Place,
    *,
    making: Mapping[str, Any] | None = None,
    figures: Place | None = None,
    figure_format: str = "svg",
) -> Row:
    """Write the report of an experiment or an evolution.

    Parameters
    ----------
    result : Race, Sweep, Reproduction or Evolution
        What the experiment or ``Database.evolution`` returned.
    output : str or path
        The file: HTML, or Markdown if it ends with ``.md``.
    making : mapping, optional
        Settings to list in the report.
    figures : str or path, optional
        A folder in which each chart is also saved by itself.
    figure_format : str
        The format of those charts: ``svg`` or ``png``.

    Returns
    -------
    dict
        The ``file``, its size in ``bytes``, and the report's ``findings``.
    """
    from coterie.lab.crawlers import Race
    from coterie.lab.detectors import Sweep
    from coterie.lab.papers import Reproduction
    from coterie.reports import experiments
    from coterie.reports.document import cell, without_folder
    from coterie.services.snapshots.evolution import Evolution

    require_report(output, figure_format)
    if not isinstance(making, Mapping | None) or not all(isinstance(key, str) for key in making or ()):
        raise UsageError("making must be a mapping from the names of settings to their values.")
    given = {key: value for key, value in (making or {}).items() if value is not None and value is not False}
    shown = {
        key.replace("_", " ").capitalize(): listed(
            without_folder(cell(v)) for v in (of if isinstance(of, list) else [of])
        )
        for key, of in given.items()
    }
    shown["Version"] = f"Coterie {coterie.__version__}"
    if isinstance(result, Race):
        document = experiments.race_report(result.tables, shown)
    elif isinstance(result, Sweep):
        document = experiments.sweep_report(result.tables, result.vary, shown)
    elif isinstance(result, Reproduction):
        document = experiments.papers_report(result.tables, shown)
    elif isinstance(result, Evolution):
        document = experiments.evolution_report(result.tables, result.densification, shown)
    else:
        raise UsageError(f"Expected the result of an experiment or an evolution, not a {type(result).__name__}.")
    return write_report(document, output, figures, figure_format)
