"""How a request can fail. ``public`` is the message without hosts or ids, for an anonymised crawl."""

from __future__ import annotations

import time
from enum import Enum

from coterie.errors import SourceError
from coterie.sources.meter import CrawlPaused

_YEAR = 365 * 86400
CLOSED = (401, 404, 410, 451)
"""The statuses that say that there is nothing to be had, and that no server uses to shed load."""


class Inaccessible(Exception):
    """One node cannot be had. ``reason`` is stored and counted, so it never holds an id."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


class Doubt(Enum):
    """How much a refusal says about the node that was asked for."""

    WORD = "the service says that the node is gone or closed"
    VAGUE = "the service may mean the node, or be turning requests away for a moment"
    SHAPE = "the service does not speak of a node in this shape, so this is a fault like a 5xx"


class Refused(Inaccessible):
    """An error reply. It may concern one node, or be what the host says to every request just now.

    A ``common`` one, such as a dead link's, comes too often to be checked each time.
    """

    def __init__(self, reason: str, status: int, doubt: Doubt = Doubt.WORD, common: bool = False) -> None:
        super().__init__(reason)
        self.status, self.doubt, self.common = status, doubt, common


class Renamed(Exception):
    """The node that was asked for is now ``to``."""

    def __init__(self, to: str) -> None:
        super().__init__()
        self.to = to


class Outage(CrawlPaused):
    """A host kept failing. ``status`` is its last HTTP status, if any. ``whole`` says that no one node is to blame."""

    def __init__(self, host: str, problem: str, status: int | None = None, whole: bool = False) -> None:
        advice = "" if whole else ", with -o skip_failing=true to pass over what still fails"
        rest = f"keeps failing ({problem}); resume later{advice}"
        super().__init__("outage", f"{host} {rest}")
        self.args = (host, problem, status, whole)
        self.problem, self.status, self.whole, self.public = problem, status, whole, f"a host {rest}"


class QuotaSpent(CrawlPaused):
    """A host wants no request for longer than the crawl will wait."""

    def __init__(self, host: str, seconds: float) -> None:
        moment = time.strftime("%Y-%m-%d %H:%M:%S UTC", time.gmtime(time.time() + min(seconds, _YEAR) + 1))
        rest = f"is spent; resume after {moment}"
        super().__init__("quota", f"the quota at {host} {rest}")
        self.args = (host, seconds)
        self.seconds, self.problem, self.public = seconds, f"it wants no request until {moment}", f"the quota {rest}"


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
