"""Ask the database in Cypher."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from coterie.services.tables import table
from coterie.store.connection import Store
from coterie.store.queries import run_query

if TYPE_CHECKING:
    import pandas as pd


def query(
    store: Store, cypher: str, parameters: Mapping[str, Any] | None = None, /, *, write: bool = False, **named: Any
) -> pd.DataFrame:
    """Run ``cypher`` and return its rows. Parameters are keywords or a mapping. It only reads unless ``write``."""
    columns, rows = run_query(store, cypher, {**(parameters or {}), **named}, write=write)
    return table((dict(zip(columns, row, strict=True)) for row in rows), columns)
