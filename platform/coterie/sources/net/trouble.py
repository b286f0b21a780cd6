"""How a request can fail. ``public`` is the message without hosts or ids, for an anonymised crawl."""

from __future__ import annotations

import time

from coterie.errors import SourceError
from coterie.sources.meter import CrawlPaused

_YEAR = 365 * 86400


class Inaccessible(Exception):
    """One node cannot be had. ``reason`` is stored and counted, so it never holds an id."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


class Outage(CrawlPaused):
    """A host kept failing. ``status`` is its last HTTP status, or None if it gave none."""

    def __init__(self, host: str, problem: str, status: int | None = None) -> None:
        rest = f"keeps failing ({problem}); resume later, with -o skip_failing=true to pass over what still fails"
        super().__init__("outage", f"{host} {rest}")
        self.args = (host, problem, status)
        self.status, self.public = status, f"a host {rest}"


class QuotaSpent(CrawlPaused):
    """A host wants no request for longer than the crawl will wait."""

    def __init__(self, host: str, seconds: float) -> None:
        moment = time.strftime("%Y-%m-%d %H:%M:%S UTC", time.gmtime(time.time() + min(seconds, _YEAR) + 1))
        rest = f"is spent; resume after {moment}"
        super().__init__("quota", f"the quota at {host} {rest}")
        self.args = (host, seconds)
        self.public = f"the quota {rest}"


class NotCached(CrawlPaused):
    """An offline crawl needs a reply that was never fetched."""

    public = "the cache lacks the next reply; resume with -o offline=false to fetch it"

    def __init__(self) -> None:
        super().__init__("not_cached", self.public)
        self.args = ()


class Refusal(SourceError):
    """The service refuses the crawl, or cannot be understood. ``detail`` is in the service's own words."""

    def __init__(self, public: str, detail: str = "") -> None:
        super().__init__(f"{public} It said: {detail[:200]!r}" if detail else public)
        self.public = public
