"""Replies kept on disk, one file each, so that processes can share a cache and a crash cannot damage it."""

from __future__ import annotations

import hashlib
import json
import time
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import httpx

from coterie._util.files import atomic_path
from coterie.errors import InputError
from coterie.sources.net.reply import Reply


class Cache:
    """An entry is zlib over a line of JSON and the body, under the SHA-256 of its key.

    A reply's line holds its status, its headers, whether it was cut, and when it was fetched. Release 0.1.0 wrote no
    time, so its entries are dated by their files. It also kept refusals that no one had checked.
    """

    def __init__(self, folder: str | Path) -> None:
        self._folder = Path(folder).expanduser()
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot keep a cache in {folder}: {error.strerror}. Name another folder.") from None

    def get(self, key: str) -> tuple[Any, bytes] | None:
        """Return the value and body under ``key``. A damaged entry counts as missing."""
        try:
            value, _, body = zlib.decompress(self._path(key).read_bytes()).partition(b"\n")
            return json.loads(value), body
        except (OSError, ValueError, zlib.error):
            return None

    def put(self, key: str, value: Any, body: bytes = b"") -> None:
        """Keep a JSON value and a body under ``key``."""
        path = self._path(key)
        path.parent.mkdir(exist_ok=True)
        with atomic_path(path) as draft:
            draft.write_bytes(zlib.compress(json.dumps(value).encode() + b"\n" + body, 3))

    def forget(self, key: str) -> None:
        """Remove any entry under ``key``."""
        self._path(key).unlink(missing_ok=True)

    def written_at(self, key: str) -> float:
        """Return the Unix time of an entry's file, or 0."""
        try:
            return self._path(key).stat().st_mtime
        except OSError:
            return 0.0

    def reply(self, key: str, url: str, suspect: Callable[[Reply], bool] = lambda reply: False) -> Reply | None:
        """Return the reply under ``key``. A refusal that was never checked does not count if it is ``suspect``."""
        if (entry := self.get(key)) is None:
            return None
        (status, headers, cut, *dated), body = entry
        raw = [(name.encode("latin-1"), value.encode("latin-1")) for name, value in headers]
        reply = Reply(url, status, httpx.Headers(raw), body, cut, dated[0] if dated else self.written_at(key))
        return None if not dated and status >= 400 and suspect(reply) else reply

    def keep(self, key: str, reply: Reply) -> None:
        """Keep a reply that was just fetched, without its cookies."""
        headers = [(name.decode("latin-1"), value.decode("latin-1")) for name, value in reply.headers.raw]
        kept = [header for header in headers if not header[0].lower().endswith("set-cookie")]
        self.put(key, [reply.status, kept, reply.cut, time.time()], reply.body)

    def _path(self, key: str) -> Path:
        digest = hashlib.sha256(key.encode(errors="replace")).hexdigest()
        return self._folder / digest[:2] / digest[2:]
