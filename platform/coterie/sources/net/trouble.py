"""How a request can fail. ``public`` is the message without hosts or ids, for an anonymised crawl."""

from __future__ import annotations

import time
from enum import Enum

from coterie.errors import SourceError
from coterie.sources.meter import CrawlPaused

_YEAR = 365 * 86400


class Inaccessible(Exception):
    """One node cannot be had. ``reason`` is stored and counted, so it never holds an id."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


class Doubt(Enum):
    """When a refusal is checked against a node that is known to exist."""

    RUN = "a common word about one node, which is checked when several come in a row"
    WORD = "a rare word about one node, which is checked each time"
    SHAPE = "not the service's own word, so the request is repeated as well"


class Refused(Inaccessible):
    """An error reply. It may concern one node, or be what the host says to every request just now."""

    def __init__(self, reason: str, status: int, doubt: Doubt = Doubt.WORD) -> None:
        super().__init__(reason)
        self.status, self.doubt = status, doubt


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
