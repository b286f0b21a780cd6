"""The ``Crawl`` node: its record, its one writer, and its deletion."""

from __future__ import annotations

import json
import os
import secrets
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psutil

from coterie._util.text import did_you_mean, listed, quoted
from coterie.crawling.history import is_import
from coterie.errors import ConflictError, CoterieError, NotFoundError, StoreError, UsageError
from coterie.store.connection import Row, Store
from coterie.store.deleting import delete_in_batches

_HEARTBEAT_SECONDS = 5
_SILENT_SECONDS = 45
_held: set[str] = set()


def check_name(kind: str, name: str) -> None:
    """Refuse a name that could not be indexed, or typed again."""
    if not isinstance(name, str) or not name.strip() or len(name) > 200 or not name.isprintable():
        raise UsageError(f"A {kind}'s name needs 1 to 200 printable characters, which {quoted(name)} does not have.")


def all_crawls(store: Store) -> list[Row]:
    """Return every crawl's record, oldest first."""
    return _records(store, None)


def get_crawl(store: Store, name: str) -> Row:
    """Return a crawl's properties. Its ``status`` reads ``interrupted`` if its writer died."""
    records = _records(store, name)
    if not records:
        names = [crawl["name"] for crawl in all_crawls(store)]
        offer = did_you_mean(name, names) or (f" Stored crawls: {listed(names, 10)}." if names else " None is stored.")
        raise NotFoundError(f"There is no crawl named {quoted(name)}.{offer}")
    return records[0]


def at_rest(store: Store, crawl: Row) -> Row:
    """Return a crawl's record anew if its writer died, as Neo4j may still have been committing the last batch."""
    if crawl["status"] != "interrupted":
        return crawl
    # An account that may only read cannot wait for that.
    with suppress(StoreError):
        store.write("crawls/await", name=crawl["name"])
    return get_crawl(store, crawl["name"])


def require_free(store: Store, name: str) -> None:
    """Refuse a name that is invalid or in use."""
    check_name("crawl", name)
    if store.read("crawls/list", name=name):
        raise _in_use(name)


@contextmanager
def created(store: Store, name: str, properties: dict[str, Any]) -> Iterator[str]:
    """Create a crawl and hold it. Yields the writer's token, which every write must show."""
    with _holding(store, name) as writer:
        properties = {**properties, "parameters": json.dumps(properties["parameters"], default=str)}
        if not store.write("crawls/create", name=name, writer=writer, properties=properties)[0]["mine"]:
            raise _in_use(name)
        yield writer


@contextmanager
def claimed(store: Store, name: str) -> Iterator[str]:
    """Become the one writer of a stored crawl, unless a living process is. Yields the writer's token."""
    crawl = get_crawl(store, name)
    with _holding(store, name) as writer:
        taken = crawl["status"] == "running"
        if taken or not store.write("crawls/claim", name=name, writer=writer, previous=crawl.get("writer", "")):
            raise ConflictError(f"Another process is writing the crawl {quoted(name)}. Stop it first (Ctrl-C).")
        yield writer


def unavailable(store: Store, crawl: Row) -> dict[str, int]:
    """Count a crawl's unavailable nodes by reason. That reads all its nodes, which is spared where none was fetched."""
    rows = [] if is_import(crawl) else store.read("crawls/unavailable", crawl=crawl["name"])
    return {row["reason"]: row["nodes"] for row in rows}


def update(store: Store, name: str, writer: str, **properties: Any) -> None:
    """Set properties of a crawl that ``writer`` holds."""
    store.write("crawls/update", name=name, writer=writer, properties=properties)


def delete_crawl(store: Store, name: str) -> None:
    """Delete a crawl in batches. Its record goes last, so that an interrupted delete can be run again."""
    with claimed(store, name) as writer:
        update(store, name, writer, stop_reason="deleting", stop_message="it is partly deleted")
        delete_in_batches(store, name)
        store.write("crawls/delete", name=name, writer=writer)


@contextmanager
def _holding(store: Store, name: str) -> Iterator[str]:
    writer = f"{secrets.token_hex(8)} {os.getpid()} {socket.gethostname()}"
    done = threading.Event()

    def beat() -> None:
        while not done.wait(_HEARTBEAT_SECONDS):
            with suppress(CoterieError):
                update(store, name, writer)

    heart = threading.Thread(target=beat, name="coterie-heartbeat", daemon=True)
    heart.start()
    _held.add(writer)
    try:
        yield writer
    finally:
        _held.discard(writer)
        done.set()
        heart.join()


def _records(store: Store, name: str | None) -> list[Row]:
    def read() -> list[Row]:
        # A crawl that is deleted during the query comes without its properties.
        return [_record(row) for row in store.read("crawls/list", name=name) if row["crawl"]]

    records = read()
    if any(record["status"] == "interrupted" for record in records):
        # Its writer may have ended in good order just after that reading.
        records = read()
    return records


def _record(row: Row) -> Row:
    crawl = {key: value.to_native() if key.endswith("_at") else value for key, value in row["crawl"].items()}
    crawl["parameters"] = json.loads(crawl["parameters"])
    if crawl["source"].startswith("neo4j:") and crawl["version"].startswith(("0.1.", "0.2.")):
        # Those releases copied dates as text and left out labels, and one crawl should not do both.
        crawl["parameters"]["source_options"]["types"] = False
    if crawl["status"] == "running" and not _writer_lives(crawl["writer"], row["silent_seconds"]):
        crawl["status"] = "interrupted"
    return crawl


def _writer_lives(writer: str, silent_seconds: float) -> bool:
    _, pid, host = writer.split(" ", 2)
    if host != socket.gethostname():
        return silent_seconds < _SILENT_SECONDS
    if int(pid) == os.getpid():
        return writer in _held
    try:
        return silent_seconds < _SILENT_SECONDS and bool(psutil.Process(int(pid)).status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False


def _in_use(name: str) -> ConflictError:
    return ConflictError(
        f"A crawl named {quoted(name)} exists already. Choose another name, go on with it (coterie resume), "
        "or remove it (coterie delete)."
    )
