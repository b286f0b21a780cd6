"""Let the server start again after its disk was full.

Neo4j recovers from a transaction log that a failed append cut short. But a clean shutdown writes the failed bytes once
more behind the cut, and it then refuses to open the database. So such a server is killed, not stopped. If something
else stopped it, the next start may cut the log at the damage. That loses only the transaction that failed; after any
other damage it might lose more, so it is never allowed otherwise.
"""

from __future__ import annotations

import logging
import os
from pathlib import Path

_MARK = "failed-append"

log = logging.getLogger(__name__)


def append_failed(folder: Path) -> bool:
    """Say whether the server's latest run failed to write to its transaction log."""
    return _logged(folder, "Could not append transaction")


def allow_repair(folder: Path) -> None:
    """Before a start: begin a new debug log, and allow the repair if it is due."""
    if append_failed(folder):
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
