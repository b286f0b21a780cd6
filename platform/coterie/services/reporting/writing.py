"""Save a report as a page, with its figures."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote

from coterie._util.files import Place, atomic_path, require_writable
from coterie._util.options import require_choice
from coterie._util.text import quoted
from coterie.errors import UsageError
from coterie.store.connection import Row

if TYPE_CHECKING:
    from coterie.reports.document import Document


def require_report(path: Place | None, figure_format: str = "svg") -> None:
    """Refuse a place that no report can be written to, before the work whose result would be lost."""
    require_choice("The figures' format", figure_format, ("svg", "png"))
    if path is not None:
        if Path(path).suffix.lower() not in (".html", ".htm", ".md"):
            raise UsageError(f"A report is HTML or Markdown, so {quoted(Path(path).name)} must end with .html or .md.")
        require_writable(path)


def write_report(
    document: Document,
    output: Place,
    folder: Place | None,
    figure_format: str,
    draw_map: Callable[[Path], object] | None = None,
) -> Row:
    """Write ``document`` to ``output`` and its figures into ``folder``, and say what was written."""
    from coterie.reports import pages

    if folder is None and figure_format != "svg":
        raise UsageError("The figures' format is for the charts that are saved in a folder. Name one (--figures).")
    target, saved = Path(output).expanduser(), {}
    if folder is not None:
        from coterie.reports.pictures import save_figure

        Path(folder).expanduser().mkdir(parents=True, exist_ok=True)
        for figure in document.figures:
            saved[figure.name] = Path(folder).expanduser() / f"{figure.name}.{figure_format}"
            with atomic_path(saved[figure.name]) as draft:
                save_figure(figure, draft)
        if draw_map:
            saved["map"] = Path(folder).expanduser() / f"map.{figure_format}"
            draw_map(saved["map"])
    links = {name: quote(Path(os.path.relpath(path, target.parent)).as_posix()) for name, path in saved.items()}
    text = pages.markdown(document, links) if target.suffix.lower() == ".md" else pages.html(document)
    with atomic_path(target) as draft:
        draft.write_text(text, "utf-8", "replace")
    written = {"file": str(target), "bytes": target.stat().st_size, "figures": [str(path) for path in saved.values()]}
    return written | {"findings": list(document.findings), "left_out": list(document.left_out)}
