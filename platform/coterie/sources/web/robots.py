"""The rules of a robots.txt, by RFC 9309."""

from __future__ import annotations

import math
import re
import time

from protego import Protego

from coterie.sources.net.source import PRODUCT

MAX_BYTES = 512 * 1024
_LIFETIME = 24 * 3600
_BYTE_ORDER_MARK = re.compile(rb"\A\xef(\xbb\xbf?)?")


class Robots:
    """The rules in ``text``, which was fetched at the Unix time ``fetched``. No text allows everything.

    >>> Robots("User-agent: *\\nDisallow: /a\\nAllow: /a/b").allows("https://example.org/a/b")
    True
    """

    def __init__(self, text: str = "", fetched: float | None = None) -> None:
        self.text, self.fetched = text, time.time() if fetched is None else fetched
        self._rules = Protego.parse(text)
        delay = self._rules.crawl_delay(PRODUCT)
        self.delay = delay if delay is not None and 0 <= delay < math.inf else None

    @classmethod
    def parse(cls, body: bytes, *, cut: bool = False) -> Robots:
        """Read the bytes of a file. Of one that was ``cut``, the last line is dropped, as half a rule is another."""
        body = body.rpartition(b"\n")[0] if cut else body
        return cls(_BYTE_ORDER_MARK.sub(b"", body).decode(errors="replace"))

    @property
    def stale(self) -> bool:
        """Whether the file must be fetched again."""
        return time.time() - self.fetched > _LIFETIME

    def allows(self, url: str, agent: str = PRODUCT) -> bool:
        """Say whether ``agent`` may fetch ``url``."""
        return self._rules.can_fetch(url, agent)
