"""Let the server start again after its disk was full.

A failed append leaves unreadable bytes at the end of the transaction log, and Neo4j then refuses to open the database.
Those bytes belong to a transaction that was never confirmed, so cutting them off loses nothing. After any other damage
it might, which is why the repair is allowed only when the last run logged such a failure.
"""

from __future__ import annotations

import logging
import os
from pathlib import Path

_MARK = "failed-append"

log = logging.getLogger(__name__)


def allow_repair(folder: Path) -> None:
    """Before a start: begin a new debug log, and allow the repair if it is due."""
    if _logged(folder, "Could not append transaction"):
        (folder / _MARK).touch()
    if (folder / "logs" / "debug.log").exists():
        os.replace(folder / "logs" / "debug.log", folder / "logs" / "debug.previous.log")
    if (folder / _MARK).exists():
        log.info("Neo4j's last write failed, and is being rolled back.")
        with (folder / "conf" / "neo4j.conf").open("a", encoding="utf-8") as configuration:
            configuration.write("internal.dbms.tx_log.fail_on_corrupted_log_files=false\n")


def note_start(folder: Path) -> None:
    """After a start: withdraw the permission, unless the database is still down."""
    if not _logged(folder, "Failed to start DatabaseId"):
        (folder / _MARK).unlink(missing_ok=True)


def _logged(folder: Path, text: str) -> bool:
    debug = folder / "logs" / "debug.log"
    return debug.exists() and text.encode() in debug.read_bytes()
