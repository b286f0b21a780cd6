"""``--report FILE`` for the commands whose result is a set of tables."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from coterie_cli.output import note

Report = Annotated[Path | None, typer.Option(metavar="FILE", help="Write a report to this .html or .md file.")]


def check_report(path: Path | None) -> None:
    """Refuse a bad place before the work begins."""
    if path is not None:
        from coterie.services.reporting import require_report

        require_report(path)


def write_report(result: Any, path: Path | None, making: Mapping[str, Any]) -> None:
    """Write the report if one is wanted. ``making`` holds the settings that it shows."""
    if path is not None:
        from coterie.services.reporting import report_result

        note(f"Wrote {report_result(result, path, making=making)['file']}.")
