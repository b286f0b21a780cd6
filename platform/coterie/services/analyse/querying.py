"""Ask the database in Cypher, or by the name of a query in the library."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from coterie._util.options import checked
from coterie._util.text import did_you_mean, quoted
from coterie.errors import NotFoundError, UsageError
from coterie.services.tables import table
from coterie.store.connection import Store
from coterie.store.crawls import get_crawl
from coterie.store.library import Query, library
from coterie.store.partitions import require_partition
from coterie.store.queries import run_query

if TYPE_CHECKING:
    import pandas as pd


def query(
    store: Store, cypher: str, parameters: Mapping[str, Any] | None = None, /, *, write: bool = False, **named: Any
) -> pd.DataFrame:
    """Run ``cypher``, or the library's query of that name, and return its rows.

    Parameters are keywords or a mapping. It only reads unless ``write``.
    """
    values = {**(parameters or {}), **named}
    if is_name(cypher):
        chosen = _named(cypher)
        values = chosen.values(values)
        _require_subjects(store, chosen, values)
        cypher = chosen.cypher(values)
    columns, rows = run_query(store, cypher, values, write=write)
    return table((dict(zip(columns, row, strict=True)) for row in rows), columns)


@checked
def queries() -> pd.DataFrame:
    """List the queries of the library, which ``Database.query`` runs by name.

    Returns
    -------
    pandas.DataFrame
        Each query's ``name``, its ``question``, its ``required`` parameters, and the ``optional`` with their defaults.
    """
    rows = (
        {
            "name": entry.name,
            "question": entry.question,
            "required": [p.name for p in entry.parameters if p.default is None],
            "optional": {p.name: p.typed(p.default) for p in entry.parameters if p.default is not None},
        }
        for entry in library().values()
    )
    return table(rows, ("name", "question", "required", "optional"))


def query_script(name: str, parameters: Mapping[str, Any] | None = None) -> str:
    """Return a query of the library with its parameters set, to paste into Neo4j Browser or cypher-shell."""
    return _named(name).script(parameters or {})


def is_name(text: str) -> bool:
    """Say whether ``text`` is one word, and so a query's name and not Cypher."""
    return re.fullmatch(r"[\w.-]+", text) is not None


def _named(name: str) -> Query:
    key = name.removesuffix(".cypher").replace("_", "-")
    if key not in library():
        hint = did_you_mean(key, library())
        raise UsageError(f"There is no query named {quoted(name)}.{hint} `coterie query --list` shows them.")
    return library()[key]


def _require_subjects(store: Store, chosen: Query, values: Mapping[str, Any]) -> None:
    """A misspelt name would give no rows, which looks like an answer."""
    crawl = values["crawl"]
    for parameter in chosen.parameters:
        value = values[parameter.name]
        if parameter.kind == "crawl":
            get_crawl(store, value)
        elif parameter.kind == "partition":
            require_partition(store, crawl, value)
        elif parameter.kind == "node" and not store.read("similar_node", crawl=crawl, id=value, visited=0):
            ids = (row["id"] for row in store.read("similar_candidates", crawl=crawl))
            raise NotFoundError(f"The crawl {quoted(crawl)} has no node {quoted(value)}.{did_you_mean(value, ids)}")
