"""The built-in server's configuration."""

from __future__ import annotations

import os
import re
import socket
import sys
from pathlib import Path

import psutil

from coterie._util.text import quoted
from coterie.errors import UsageError

HOST = "127.0.0.1"
JVM_FLAGS = (
    "--add-opens=java.base/java.nio=ALL-UNNAMED",
    "--add-opens=java.base/java.io=ALL-UNNAMED",
    "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
    "-Dio.netty.tryReflectionSetAccessible=true",
    "-Dfile.encoding=UTF-8",
    "-XX:+UseParallelGC",
    # Less inlining spares a new server two fifths of its compiling, which otherwise competes with a first crawl.
    "-XX:MaxInlineLevel=7",
    "-XX:FreqInlineSize=100",
    "-XX:InlineSmallCode=800",
    *(["-XX:+UseTransparentHugePages"] if sys.platform == "linux" else []),
)
_MB = 1 << 20


def memory_mb() -> tuple[int, int]:
    """Return the most heap and page cache to use: together ``COTERIE_MEMORY``, or 40% of the machine's memory."""
    if given := os.environ.get("COTERIE_MEMORY"):
        size = re.fullmatch(r"(\d+)\s*([mg])b?", given.strip().lower())
        total = int(size[1]) * (1024 if size[2] == "g" else 1) if size else 0
        if total < 512:
            raise UsageError(f"COTERIE_MEMORY must be a size of at least 512m, such as 4g, not {quoted(given)}.")
    else:
        total = max(512, int(_machine_bytes() * 0.4) // _MB)
    heap = min(max(total // 2, 384), 8192)
    return heap, total - heap


def _machine_bytes() -> int:
    total: int = psutil.virtual_memory().total
    try:
        return min(total, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    except (OSError, ValueError):
        return total


def free_port(preferred: int | None = None) -> int:
    """Return ``preferred`` if nothing listens there, so that saved connections keep working; else any free port."""
    with socket.socket() as probe:
        if os.name == "posix":
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((HOST, preferred or 0))
        except OSError:
            return free_port()
        return int(probe.getsockname()[1])


def configuration(port: int) -> str:
    """Return the text of ``neo4j.conf``."""
    settings = {
        "server.default_listen_address": HOST,
        "server.bolt.listen_address": f"{HOST}:{port}",
        "server.bolt.advertised_address": f"{HOST}:{port}",
        "server.http.enabled": "false",
        "server.https.enabled": "false",
        "server.memory.pagecache.size": f"{memory_mb()[1]}m",
        "dbms.usage_report.enabled": "false",
        "client.allow_telemetry": "false",
        # Otherwise every stop idles for ten seconds.
        "internal.dbms.bolt.netty_server_shutdown_quiet_period": "0",
        "db.tx_log.preallocate": "false",
        "db.tx_log.rotation.retention_policy": "keep_none",
        "dbms.security.allow_csv_import_from_file_urls": "false",
    }
    return "# Coterie rewrites this file at every start.\n" + "".join(f"{k}={v}\n" for k, v in settings.items())
