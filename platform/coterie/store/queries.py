"""Run a user's own Cypher."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from neo4j import graph, spatial, time
from neo4j.exceptions import ClientError

from coterie.errors import InputError
from coterie.store.connection import Store


def run_query(
    store: Store, cypher: str, parameters: Mapping[str, Any], *, write: bool = False
) -> tuple[list[str], list[list[Any]]]:
    """Return the columns and rows of a query, as plain Python values.

    Without ``write`` it runs in read mode, and in a transaction that is always rolled back.
    """
    with store.session(write=write) as session:
        try:
            if write:
                return _table(session.run(cypher, dict(parameters)))
            tx = session.begin_transaction()
            try:
                return _table(tx.run(cypher, dict(parameters)))
            finally:
                tx.close()
        except ClientError as error:
            code, said = str(error.code), str(error.message).strip()
            if code.endswith("AccessMode") or (not write and code.endswith("TransactionStartFailed")):
                raise InputError("This query writes, and queries only read unless you allow more (--write).") from None
            if code.endswith("ParameterMissing"):
                raise InputError(f"{said}. Give each as --param NAME=VALUE.") from None
            if ".Statement." in code or ".Procedure." in code:
                raise InputError(f"Neo4j cannot run the query: {_shortened(said)}") from None
            raise


def _shortened(message: str) -> str:
    first, *rest = message.splitlines()
    return "\n".join([first if len(first) < 240 else f"{first[:160]} ... {first[-45:]}", *rest[-2:]])


def _table(result: Any) -> tuple[list[str], list[list[Any]]]:
    return list(result.keys()), [[_plain(value) for value in record] for record in result]


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, graph.Entity | dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, graph.Path):
        return [_plain(node) for node in value.nodes]
    if isinstance(value, time.DateTime | time.Date | time.Time):
        return value.to_native()
    if isinstance(value, time.Duration):
        return value.iso_format()
    if isinstance(value, list | spatial.Point):
        return [_plain(item) for item in value]
    return value
