"""A connection to Neo4j that runs Coterie's named statements and explains its failures."""

from __future__ import annotations

import logging
import socket
import ssl
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import Any, Self, TypeVar, cast
from urllib.parse import urlsplit

import neo4j
from neo4j import exceptions

from coterie.errors import InputError, StoreError, UsageError

T = TypeVar("T")
Row = dict[str, Any]
Run = Callable[..., list[Row]]
"""Runs a named statement inside a transaction: ``run("name", parameter=value)``."""

UNREADABLE = "A value cannot be read in Python, such as a date outside the years 1 to 9999. Return it with toString()."
_RETRY_SECONDS = 15
_ATTEMPTS = 6
_FIRST_PAUSE = 0.5
"""Doubled each time, the pauses last about as long as the driver's own retries, and outlast a cluster's election."""
_RESTART = "restart it (the built-in one with `coterie db stop`)"

logging.getLogger("neo4j").addHandler(logging.NullHandler())


@dataclass(frozen=True)
class Address:
    """Where a server is, and how to log in."""

    uri: str
    username: str = "neo4j"
    password: str | None = field(default=None, repr=False)
    database: str | None = None

    def __post_init__(self) -> None:
        if "@" in self.uri:
            raise UsageError("The Neo4j URI holds a login. Give it in NEO4J_USERNAME and NEO4J_PASSWORD instead.")


@cache
def statement(name: str) -> str:
    """Return the text of ``cypher/store/<name>.cypher``."""
    return files("coterie_cypher").joinpath("store", f"{name}.cypher").read_text("utf-8")


class Store:
    """An open connection. Values reach Neo4j only as parameters."""

    def __init__(self, address: Address) -> None:
        self.address = address
        auth = None if address.password is None else (address.username, address.password)
        try:
            self._driver = neo4j.GraphDatabase.driver(
                address.uri,
                auth=auth,
                connection_timeout=15,
                max_transaction_retry_time=_RETRY_SECONDS,
                initial_retry_delay=0.1,
                notifications_min_severity="OFF",
                telemetry_disabled=True,
            )
        except (exceptions.ConfigurationError, ValueError):
            raise UsageError(
                f"{address.uri!r} is no Neo4j URI. Write it like bolt://HOST:7687, neo4j://HOST or neo4j+s://HOST."
            ) from None
        self._bookmarks = neo4j.GraphDatabase.bookmark_manager()

    def close(self) -> None:
        """Close the connection. The built-in server stays up."""
        self._driver.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @contextmanager
    def session(self, *, write: bool = False) -> Iterator[neo4j.Session]:
        """Open a driver session in which the driver's errors become Coterie's."""
        try:
            with self._driver.session(
                database=self.address.database,
                default_access_mode=neo4j.WRITE_ACCESS if write else neo4j.READ_ACCESS,
                bookmark_manager=self._bookmarks,
                fetch_size=20_000,
            ) as session:
                yield session
        except (exceptions.Neo4jError, exceptions.DriverError) as error:
            raise StoreError(self._explain(error)) from error
        except UnicodeEncodeError:
            raise InputError("A name or value is not valid Unicode. Check the encoding that it came in.") from None

    def read(self, name: str, /, **parameters: Any) -> list[Row]:
        """Run a statement that reads, and return its rows."""
        return self.transact(lambda run: run(name, **parameters), write=False)

    def stream(self, name: str, /, **parameters: Any) -> Iterator[neo4j.Record]:
        """Yield the records, which are tuples, of a large read as they arrive."""
        with self.session() as session:
            yield from session.run(statement(name), parameters)

    def write(self, name: str, /, **parameters: Any) -> list[Row]:
        """Run a statement that writes. It must be safe to run twice."""
        return self.transact(lambda run: run(name, **parameters))

    def transact(self, work: Callable[[Run], T], *, write: bool = True) -> T:
        """Run ``work`` in one transaction, retrying passing faults for a bounded time.

        ``work`` must be safe to run twice: when the connection breaks during a commit, its outcome is unknown.
        """

        def in_transaction(tx: neo4j.ManagedTransaction) -> T:
            return work(lambda name, /, **parameters: _rows(tx, name, parameters))

        with self.session(write=write) as session:
            return _until_known(session.execute_write if write else session.execute_read, in_transaction)

    def write_in_batches(self, name: str, /, **parameters: Any) -> None:
        """Run a statement that commits by itself, with ``CALL ... IN TRANSACTIONS``. It must be safe to run twice."""
        with self.session(write=True) as session:
            for attempt in range(1, _ATTEMPTS + 1):
                try:
                    session.run(statement(name), parameters).consume()
                    return
                except (exceptions.Neo4jError, exceptions.DriverError) as error:
                    if attempt == _ATTEMPTS or not (error.is_retryable() or _lost_race(error)):
                        raise
                    if not _lost_race(error):
                        time.sleep(_FIRST_PAUSE * 2 ** (attempt - 1))

    def _explain(self, error: Exception) -> str:
        where, code = f"Neo4j at {self.address.uri}", getattr(error, "code", None) or ""
        said = str(getattr(error, "message", None) or error).strip()
        if isinstance(error, exceptions.AuthError) or code.endswith("AuthenticationRateLimit"):
            return f"{where} refused the login of {self.address.username!r}. Check NEO4J_USERNAME and NEO4J_PASSWORD."
        if code.endswith("DatabaseNotFound"):
            return f"{where} has no database {self.address.database!r}. Check NEO4J_DATABASE."
        if is_full(error):
            return f"{where} is full: {said[:300]} Delete a crawl (`coterie delete`), or move to a larger plan."
        if isinstance(error, exceptions.DriverError) and (problem := _certificate_problem(self.address.uri)):
            return (
                f"{where} has a certificate that Python does not trust ({problem}). Install your system's certificates "
                "for Python, name your organisation's in SSL_CERT_FILE, or use +ssc in the URI for a self-signed one."
            )
        if isinstance(error, exceptions.BrokenRecordError):
            return UNREADABLE
        if isinstance(error, exceptions.DriverError):
            return (
                f"Cannot reach {where}: {said.splitlines()[0][:200].rstrip(':.')}. Check that it runs, and that the "
                "URI's host, port and scheme (+s for TLS, +ssc for a self-signed certificate) are right."
            )
        if "No space left" in said or code.endswith(("TransactionLogError", "TransactionCommitFailed")):
            return f"{where} could not write to its disk ({said[:200]}). Free some space, and {_RESTART}."
        if code.endswith("DatabaseUnavailable") or "needs to be restarted" in said:
            return f"{where} runs, but its database is down. See its debug.log, check the disk, and {_RESTART}."
        return f"Neo4j refused the work: {said[:500]}"


def _until_known(execute: Callable[..., Any], work: Callable[[neo4j.ManagedTransaction], T]) -> T:
    """The driver retries passing faults, but not a commit whose outcome is unknown, nor a lost race."""
    for _ in range(_ATTEMPTS - 1):
        try:
            return cast(T, execute(work))
        except (exceptions.Neo4jError, exceptions.DriverError) as error:
            if not (isinstance(error, exceptions.IncompleteCommit) or _lost_race(error)):
                raise
    return cast(T, execute(work))


def is_full(error: BaseException | None) -> bool:
    """Say whether a hosted database has refused a write because it holds all that its plan allows."""
    return "logical size limit" in str(error)


def _certificate_problem(uri: str) -> str | None:
    """Say what is wrong with a server's certificate. With a routing URI, the driver hides that."""
    place = urlsplit(uri)
    if not place.scheme.endswith("+s"):
        return None
    try:
        with socket.create_connection((place.hostname, place.port or 7687), timeout=5) as plain:
            ssl.create_default_context().wrap_socket(plain, server_hostname=place.hostname).close()
    except ssl.SSLCertVerificationError as error:
        return str(error.verify_message)
    except (OSError, ValueError):
        pass
    return None


def may_not_write(error: StoreError) -> bool:
    """Say whether a write failed because the database is read-only, or the account may only read."""
    cause = error.__cause__
    refused = ("ReadOnly", "WriteOnReadOnlyAccessDatabase", "ForbiddenOnReadOnlyDatabase", "Forbidden")
    return isinstance(cause, exceptions.Neo4jError) and (str(cause.code).endswith(refused) or "read-only" in str(cause))


def was_disturbed(error: StoreError) -> bool:
    """Say whether a read failed only because another process changed what it was reading."""
    cause = error.__cause__
    return isinstance(cause, exceptions.Neo4jError) and (str(cause.code).endswith("Outdated") or _lost_race(cause))


def _lost_race(error: Exception) -> bool:
    """Say whether another process deleted what a statement had matched. Run again, it will not match that."""
    return str(getattr(error, "code", "")).endswith("EntityNotFound")


class _Unspelt:
    """The driver spells out every parameter for its log, even when that is off, at more cost than sending it."""

    def __repr__(self) -> str:
        return "<values>"


class _Column(_Unspelt, list[Any]): ...


class _Map(_Unspelt, dict[str, Any]): ...


def _rows(tx: neo4j.ManagedTransaction, name: str, parameters: dict[str, Any]) -> list[Row]:
    kinds: dict[type, Callable[[Any], _Column | _Map]] = {list: _Column, dict: _Map}
    columns = {key: kinds[type(value)](value) for key, value in parameters.items() if type(value) in kinds}
    result = tx.run(statement(name), parameters | columns)
    keys = result.keys()
    rows = [dict(zip(keys, record, strict=True)) for record in result]
    # The driver keeps the parameters in a cycle of references, which would hold whole batches until a collection.
    for column in columns.values():
        column.clear()
    return rows
