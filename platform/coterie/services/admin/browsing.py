"""Offer Neo4j Browser for the built-in server."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from coterie._util.options import require_range
from coterie.errors import ConflictError, StoreError, UsageError
from coterie.local_neo4j.browser import BrowserServer, browser_jar
from coterie.services.admin import server
from coterie.services.connecting import external_address
from coterie.store.connection import Row


@contextmanager
def browser(port: int | None = None) -> Iterator[Row]:
    """Serve Neo4j Browser on loopback while the block runs. Yields its ``url``, and how to log in."""
    require_range("port", port, 0, 65535)
    if external_address() is not None:
        raise UsageError("NEO4J_URI names a server of your own. Open its own Browser, usually on port 7474.")
    try:
        jar = browser_jar()
    except StoreError as error:
        raise StoreError(f"{error} Neo4j Desktop and cypher-shell also connect: see `coterie db status`.") from None
    status = server.start()
    try:
        web = BrowserServer(jar, status["uri"], port)
    except OSError as error:
        raise ConflictError(f"Cannot listen on port {port}: {error.strerror}. Choose another (--port).") from None
    with web:
        threading.Thread(target=web.serve_forever, name="coterie-browser", daemon=True).start()
        try:
            yield {"url": web.url} | {key: status[key] for key in ("uri", "username", "password_file")}
        finally:
            web.shutdown()
