"""Run a user's own Cypher."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from numbers import Real
from pathlib import PurePath
from typing import Any, NamedTuple
from uuid import UUID

from neo4j import graph, spatial, time
from neo4j.exceptions import ClientError

from coterie._util.text import quoted
from coterie.errors import InputError, UsageError
from coterie.store.connection import UNREADABLE, Store
from coterie.store.typed_values import is_broken

_NATIVE = (
    *(str, int, float, bytes, bytearray, datetime.date, datetime.time, datetime.timedelta),
    *(time.Date, time.Time, time.DateTime, time.Duration, spatial.Point),
)
_COUNTERS = (
    *("nodes_created", "nodes_deleted", "relationships_created", "relationships_deleted", "properties_set"),
    *("labels_added", "labels_removed", "indexes_added", "indexes_removed", "constraints_added", "constraints_removed"),
    "system_updates",
)


class Answer(NamedTuple):
    """A query's columns and rows, as plain Python values, and the counts of what it changed."""

    columns: list[str]
    rows: list[list[Any]]
    changes: dict[str, int]


def run_query(store: Store, cypher: str, parameters: Mapping[str, Any], *, write: bool = False) -> Answer:
    """Run a query. Without ``write`` it runs in read mode, and in a transaction that is always rolled back."""
    parameters = {name: _parameter(name, value) for name, value in parameters.items()}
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


def _table(result: Any) -> Answer:
    columns, rows = list(result.keys()), [[_plain(value) for value in record] for record in result]
    counters = result.consume().counters
    return Answer(columns, rows, {name: count for name in _COUNTERS if (count := getattr(counters, name))})


def _parameter(name: str, value: Any) -> Any:
    """Return ``value`` in the types that Neo4j takes. Any collection becomes a list, and a set a sorted one."""
    if isinstance(value, int) and not -(2**63) <= value < 2**63:
        raise UsageError(f"The parameter {quoted(name)} holds a number beyond 64 bits. Pass it as text.")
    if value is None or isinstance(value, _NATIVE):
        return value
    if type(value).__name__ == "NAType":
        return None
    if isinstance(value, Mapping):
        return {str(key): _parameter(name, item) for key, item in value.items()}
    if hasattr(value, "columns"):
        return _parameter(name, value.to_dict("records"))
    if getattr(value, "ndim", None) == 0:
        return value if value.dtype.kind in "mM" else _parameter(name, value.item())
    if isinstance(value, Iterable):
        return [_parameter(name, item) for item in (sorted(value, key=str) if isinstance(value, Set) else value)]
    if isinstance(value, Decimal | Real):
        return float(value)
    if isinstance(value, PurePath | UUID):
        return str(value)
    raise UsageError(
        f"The parameter {quoted(name)} holds a {type(value).__name__}, which Neo4j cannot take. Convert it."
    )


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, str | int | float):
        return value
    if is_broken(value):
        raise InputError(UNREADABLE)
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
