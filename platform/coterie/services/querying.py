"""Ask the database in Cypher, or by the name of a query in the library."""

from __future__ import annotations

import logging
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from coterie._util.options import checked
from coterie._util.text import did_you_mean, quoted
from coterie.errors import UsageError
from coterie.services.naming.names import find_community
from coterie.services.stored import StoredCrawl
from coterie.services.tables import table
from coterie.store.connection import Row, Store
from coterie.store.coverage import warn_of_ranking
from coterie.store.crawls import get_crawl
from coterie.store.library import Query, library
from coterie.store.queries import run_query
from coterie.store.scores import find_node

if TYPE_CHECKING:
    import pandas as pd

_RANKINGS = ("hubs", "bridges", "central-members", "bibliometric-neighbours")

log = logging.getLogger(__name__)


def query(
    store: Store, cypher: str, parameters: Mapping[str, Any] | None = None, /, *, write: bool = False, **named: Any
) -> pd.DataFrame:
    """Run ``cypher``, or the library's query of that name, and return its rows.

    Parameters are keywords or a mapping. It only reads unless ``write``.
    """
    if not isinstance(parameters, Mapping | None) or not all(isinstance(key, str) for key in parameters or ()):
        raise UsageError("Give the parameters as keywords, or as a mapping from their names to their values.")
    values = {**(parameters or {}), **named}
    chosen = _named(cypher) if is_name(cypher) else None
    if chosen:
        if write:
            raise UsageError("The library's queries only read. Leave out --write.")
        values = _settled(store, chosen, values)
        cypher = chosen.cypher(values)
    elif unused := [key for key in values if not re.search(rf"\$`?{re.escape(key)}(?!\w)", cypher)]:
        log.warning("The query does not use the parameter %s.", " or ".join(map(quoted, unused)))
    columns, rows, changes = run_query(store, cypher, values, write=write)
    found = table((dict(zip(columns, row, strict=True)) for row in rows), columns)
    if write:
        found.attrs["changes"] = changes
    if chosen and chosen.name in _RANKINGS:
        ranked = list(found["id"]) if chosen.name == "hubs" else []
        found.attrs.update(warn_of_ranking(store, values["crawl"], ranked).items())
    return found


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


def _settled(store: Store, chosen: Query, given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the parameters' values as the crawl knows them. A wrong name would give no rows, as if that answered."""
    values = chosen.values(given)
    crawl = StoredCrawl(store, values["crawl"])
    own = _own_nodes(crawl.record)
    for parameter in chosen.parameters:
        key = parameter.name
        if parameter.kind == "crawl":
            get_crawl(store, values[key])
        elif parameter.kind == "partition":
            values[key] = crawl.choose(values[key] if key in given else None, stored=True)
        elif parameter.kind == "node":
            values[key] = find_node(store, crawl.name, values[key])
        elif parameter.kind == "name" and key not in given:
            values[key] = own.get(key) or values[key]
    if "community" in values:
        values["community"] = find_community(crawl, values["partition"], given["community"])
    return values


def _own_nodes(crawl: Row) -> dict[str, str | None]:
    """Return the label and key of the user's nodes that a crawl came from."""
    kind, _, label = crawl["source"].partition(":")
    options = crawl["parameters"].get("source_options") or {}
    named = label if kind == "neo4j" and "//" not in label else None
    return {"label": options.get("label") or named, "key": options.get("id_property")}
