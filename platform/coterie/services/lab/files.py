"""The tables that the lab writes."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from coterie._util.files import Place, atomic_path, require_writable
from coterie._util.text import quoted
from coterie.errors import UsageError
from coterie.formats.attributes import defused
from coterie.lab.results import Tables


def groups_path(graph_file: Place) -> Path:
    """Return the place of the groups that belong to a generated network.

    >>> groups_path("net.v2.gml.gz").name
    'net.v2.groups.csv'
    """
    path = Path(graph_file).expanduser()
    path = path.with_suffix("") if path.suffix.lower() in (".gz", ".bz2", ".xz") else path
    return path.parent / f"{path.stem}.groups.csv"


def require_csv(path: Place | None) -> None:
    """Refuse a place that ``write_tables`` cannot use."""
    if path is not None:
        if Path(path).suffix.lower() != ".csv":
            raise UsageError(f"Tables are written as CSV, so {quoted(Path(path).name)} must end with .csv.")
        require_writable(path)


def write_tables(result: Tables, path: Place | None) -> list[Path]:
    """Write the main table to ``NAME.csv`` and each other to ``NAME.TABLE.csv``, and return the files."""
    if path is None:
        return []
    require_csv(path)
    target, (main, *others) = Path(path), result.tables
    places = {main: target} | {name: target.with_suffix(f".{name}.csv") for name in others}
    return [write_csv(result.tables[name], place) for name, place in places.items()]


def write_csv(frame: pd.DataFrame, path: Place) -> Path:
    """Write a table whole or not at all, so that a spreadsheet reads none of its text as a formula."""
    texts = {
        name: column.map(lambda cell: defused(cell) if isinstance(cell, str) else cell)
        for name, column in frame.items()
        if not pd.api.types.is_numeric_dtype(column)
    }
    with atomic_path(path) as draft:
        frame.assign(**texts).to_csv(draft, index=False)
    return Path(path).expanduser()
