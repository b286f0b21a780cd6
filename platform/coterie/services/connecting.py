"""Choose a Neo4j server, and connect to it."""

from __future__ import annotations

import logging
import os
from typing import TypeVar

from coterie.errors import StoreError
from coterie.local_neo4j.server import DATABASE, USERNAME, LocalServer
from coterie.store import migrations
from coterie.store.connection import Address, Store, may_not_write

S = TypeVar("S", bound=Store)
log = logging.getLogger(__name__)


def external_address(
    uri: str | None = None, username: str | None = None, password: str | None = None, database: str | None = None
) -> Address | None:
    """Return the server that the arguments or the ``NEO4J_*`` variables name, or None for the built-in one."""
    uri = uri or os.environ.get("NEO4J_URI")
    if not uri:
        return None
    username = username or os.environ.get("NEO4J_USERNAME") or USERNAME
    password = password or os.environ.get("NEO4J_PASSWORD") or None
    return Address(uri, username, password, database or os.environ.get("NEO4J_DATABASE") or None)


def open_store(kind: type[S], address: Address | None, *, migrate: bool = True) -> S:
    """Connect to ``address``, or to the built-in server (starting it if need be), and bring its schema up to date."""
    if address is None:
        server = LocalServer()
        started = server.start()
        address = local_address(server)
        if started:
            log.info("Started the built-in Neo4j at %s. It stays up until `coterie db stop`.", address.uri)
    else:
        log.info("Using Neo4j at %s.", address.uri)
    store = kind(address)
    try:
        migrations.server_version(store)
        if migrate:
            _migrate(store)
    except BaseException:
        store.close()
        raise
    return store


def _migrate(store: Store) -> None:
    try:
        migrations.migrate(store)
    except StoreError as error:
        if not may_not_write(error):
            raise
        log.warning("The database can only be read, so Coterie's schema there was left as it is.")


def connected() -> Store:
    """Return a connection to the server that the environment chooses."""
    return open_store(Store, external_address())


def local_address(server: LocalServer) -> Address:
    """Return the address and login of the built-in server."""
    return Address(str(server.uri), USERNAME, server.password, DATABASE)
