"""An HTTP reply, read whole, and what its headers say about waiting and paging."""

from __future__ import annotations

import json
import math
import re
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import cached_property
from typing import Any
from urllib.parse import quote

import httpx
from ada_url import join_url

ASCII = bytes(range(128))
_LINK = re.compile(r"<([^>]*)>([^<]*)")
_RELATION = re.compile(r';\s*rel\s*=\s*(?:"([^"]*)"|([^\s;,]+))', re.IGNORECASE)
_EPOCH_SECONDS, _EPOCH_MILLISECONDS = 1e9, 1e12
_TRUSTED_SKEW = 5.0
_OF_THE_BODY = (b"content-length", b"content-encoding", b"content-type")
"""The headers that say how to read a body. In a 304, some servers make them describe its own empty one."""

Parser = Callable[["Reply"], Any]
"""Turns a successful reply into what its source needs. It depends on nothing else, so it can run in any process."""


@dataclass
class Reply:
    """``cut`` marks a body of which only the start was read. One from the cache has the Unix time ``fetched_at``.

    A reply that was asked for with a ``parser`` is read through ``parsed``, as its body may have stayed on a cluster.
    Its ``json`` comes along if the parser has read that.
    """

    url: str
    status: int
    headers: httpx.Headers
    body: bytes = b""
    cut: bool = False
    fetched_at: float | None = None
    parser: Parser | None = None

    @cached_property
    def parsed(self) -> Any:
        """What the parser makes of the reply."""
        if self.parser is None:
            raise TypeError("The request was made without a parser.")
        return self.parser(self)

    @cached_property
    def json(self) -> Any:
        """The body as JSON, or None if it is not JSON."""
        try:
            return json.loads(self.body)
        except (ValueError, RecursionError):
            return None

    def field(self, name: str) -> Any:
        """Return an entry of the body, if that is a JSON object and has it."""
        return self.json.get(name) if isinstance(self.json, dict) else None

    def raw_header(self, name: str) -> bytes | None:
        """Return the first header of this name, in lower case, as it came."""
        return next((value for key, value in self.headers.raw if key.lower() == name.encode()), None)

    @property
    def succeeded(self) -> bool:
        """Whether the status is one of 2xx."""
        return 200 <= self.status < 300

    @property
    def media_type(self) -> str:
        """The body's type, without parameters."""
        return str(self.headers.get("content-type", "")).partition(";")[0].partition(",")[0].strip().lower()

    @property
    def is_page(self) -> bool:
        """Whether the body is HTML, or does not say what it is."""
        return self.media_type in ("text/html", "application/xhtml+xml", "")

    @property
    def conditions(self) -> dict[str, str]:
        """The headers that ask for this resource only if it has changed."""
        asked = {"If-None-Match": self.headers.get("etag"), "If-Modified-Since": self.headers.get("last-modified")}
        return {name: value for name, value in asked.items() if value and value.isascii() and self.status == 200}

    def confirmed_by(self, unchanged: Reply) -> Reply:
        """Return this reply as a 304 has just confirmed it. Only its body is the same: the 304's headers are newer."""
        newer = [(name, value) for name, value in unchanged.headers.raw if name.lower() not in _OF_THE_BODY]
        replaced = {name.lower() for name, _ in newer}
        older = [(name, value) for name, value in self.headers.raw if name.lower() not in replaced]
        return replace(self, headers=httpx.Headers(older + newer), fetched_at=None)

    @property
    def location(self) -> str | None:
        """Where a redirect leads. As in a browser, bytes beyond ASCII are escaped as they are, in any encoding."""
        target = self.raw_header("location") if self.status in (301, 302, 303, 307, 308) else None
        return None if target is None else self._absolute(quote(target, safe=ASCII))

    @property
    def next_link(self) -> str | None:
        """The next page, by the ``Link`` header."""
        for target, parameters in _LINK.findall(self.headers.get("link", "")):
            if any("next" in (quoted or bare).lower().split() for quoted, bare in _RELATION.findall(parameters)):
                return self._absolute(target)
        return None

    @property
    def retry_after(self) -> float | None:
        """The seconds that ``Retry-After`` asks for."""
        return self._seconds_until(self.headers.get("retry-after"))

    @property
    def quota_reset(self) -> float | None:
        """The seconds until the quota is renewed. Services give seconds, a Unix time or a date."""
        return self._seconds_until(self._quota("reset"))

    @property
    def quota_spent(self) -> bool:
        """Whether the service says that no request is left."""
        return self._quota("remaining") in ("0", "0.0")

    def _quota(self, word: str) -> str | None:
        names = (f"x-ratelimit-{word}", f"ratelimit-{word}", f"x-rate-limit-{word}")
        return next((self.headers[name] for name in names if name in self.headers), None)

    def _absolute(self, target: str) -> str | None:
        try:
            return join_url(self.url, target)
        except ValueError:
            return None

    def _seconds_until(self, text: str | None) -> float | None:
        if not text:
            return None
        try:
            number = float(text)
        except ValueError:
            moment = timestamp(text)
        else:
            if not math.isfinite(number):
                return None
            if number < _EPOCH_SECONDS:
                return max(0.0, number)
            moment = number / 1000 if number >= _EPOCH_MILLISECONDS else number
        now, theirs = time.time(), timestamp(self.headers.get("date", ""))
        now = now if theirs is None or abs(theirs - now) < _TRUSTED_SKEW else theirs
        return None if moment is None else max(0.0, moment - now)


def timestamp(text: str) -> float | None:
    """Read an HTTP or ISO 8601 date as a Unix time. One without a zone is in UTC.

    >>> timestamp("Thu Jan  1 00:01:00 1970"), timestamp("1970-01-01T00:01:00.000Z"), timestamp("soon")
    (60.0, 60.0, None)
    """
    for parse in (parsedate_to_datetime, datetime.fromisoformat):
        with suppress(ValueError, OverflowError):
            moment = parse(text)
            return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    return None
