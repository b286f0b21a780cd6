"""Report on the server in use, and manage the built-in one."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from coterie.errors import ConflictError, StoreError, UsageError
from coterie.local_neo4j.server import DATABASE, USERNAME, LocalServer
from coterie.services.connecting import connected, external_address, local_address, open_store
from coterie.store import migrations
from coterie.store.connection import Store
from coterie.store.crawls import all_crawls


def status() -> dict[str, Any]:
    """Say which server is in use and whether it answers. Nothing is started or changed."""
    address, server = external_address(), LocalServer()
    report: dict[str, Any] = {"built_in": address is None, "running": False}
    if address is None:
        report |= {"uri": server.uri, "username": USERNAME, "password_file": str(server.password_file)}
        report |= {"database": DATABASE, "home": str(server.home), "pid": server.pid()}
        if not report["pid"]:
            return report
        address = local_address(server)
    else:
        report |= {"uri": address.uri, "username": address.username, "password_file": None}
        report |= {"database": address.database}
    try:
        with Store(address) as store:
            report["version"] = migrations.server_version(store)
            report["schema"] = max((row["version"] for row in store.read("migrations/list")), default=0)
            return report | {"running": True, "crawls": len(all_crawls(store))}
    except StoreError as error:
        return report | {"problem": str(error)}


def start() -> dict[str, Any]:
    """Start the built-in server, and return its status."""
    _built_in("started")
    connected().close()
    return status()


def stop() -> dict[str, Any]:
    """Stop the built-in server. A crawl that is running fails, and can be resumed."""
    return {"stopped": _built_in("stopped").stop()}


def migrate() -> dict[str, Any]:
    """Apply the pending migrations. Every connection does so too; this says which ran."""
    with open_store(Store, external_address(), migrate=False) as store:
        return {"applied": migrations.migrate(store), "schema": migrations.shipped()[-1].version}


def dump(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Write the built-in server's whole database to a file. The server pauses meanwhile."""
    from coterie.local_neo4j import backup

    server, target = _built_in("dumped"), Path(path).expanduser()
    crawls = _idle_crawls()
    backup.dump(server, target)
    return {"file": str(target), "bytes": target.stat().st_size, "crawls": crawls}


def load(path: str | os.PathLike[str], *, overwrite: bool = False) -> dict[str, Any]:
    """Replace the built-in server's database with a dump. One that holds data is replaced only with ``overwrite``."""
    from coterie.local_neo4j import backup

    server = _built_in("loaded")
    try:
        _idle_crawls()
        with open_store(Store, None, migrate=False) as store:
            if not overwrite and store.read("server/has_data")[0]["found"]:
                raise ConflictError("The database holds data, which a load replaces. Dump it, then use --overwrite.")
    except StoreError:
        # A database that no longer opens is what a dump is for.
        if not overwrite:
            raise
    backup.load(server, Path(path).expanduser())
    return {"file": str(path), "crawls": _idle_crawls()}


def _idle_crawls() -> list[str]:
    with open_store(Store, None, migrate=False) as store:
        crawls = all_crawls(store)
    if running := [crawl["name"] for crawl in crawls if crawl["status"] == "running"]:
        raise ConflictError(f"The crawl {running[0]!r} is running, and this would stop the server. Pause it first.")
    return [crawl["name"] for crawl in crawls]


def _built_in(done: str) -> LocalServer:
    if external_address() is not None:
        raise UsageError(f"Only the built-in server can be {done}, and NEO4J_URI names another. Unset it first.")
    return LocalServer()
