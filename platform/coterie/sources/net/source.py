"""What every source on HTTP shares: its options, and the one way to make a request."""

from __future__ import annotations

import json
import logging
import random
import threading
import time
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar
from urllib.parse import quote, urlencode, urlsplit

import httpx

from coterie import __version__
from coterie._util.options import require_range
from coterie.errors import UsageError
from coterie.sources.base import Source
from coterie.sources.net import guard
from coterie.sources.net.cache import Cache
from coterie.sources.net.cookies import Cookies
from coterie.sources.net.credentials import Credentials
from coterie.sources.net.pacing import Pacer
from coterie.sources.net.packing import Unreadable
from coterie.sources.net.reply import Parser, Reply
from coterie.sources.net.request_state import RequestState
from coterie.sources.net.trouble import Inaccessible, NotCached, Outage, QuotaSpent
from coterie.sources.net.wire import Call, Wire

PRODUCT = "Coterie"
_MOST_THROTTLES = 8
_LONGEST_BACKOFF = 60.0
_NOTED_WAIT = 10.0
_HURRIED_WAIT = 10.0
UNREADABLE = "a reply that cannot be read"

log = logging.getLogger(__name__)


@dataclass(eq=False, repr=False)
class HttpSource(Source):
    """A source that asks over HTTP. Its keyword-only fields, and those of a subclass, are its options.

    ``pacer`` decides all waiting, ``meter`` does all counting and ``wire`` all sending. Only the hosts in ``trusted``,
    which the user named, may have private addresses.
    """

    argument: str = ""
    _: KW_ONLY
    base_url: str | None = None
    delay: float | None = None
    contact: str | None = None
    cache: str | None = None
    offline: bool = False
    timeout: float = 30.0
    retries: int = 4
    backoff: float = 0.5
    max_wait: float = 900.0
    max_bytes: int = 10_000_000
    skip_failing: bool = False
    max_age: float | None = None

    live = True
    changeable_options = frozenset(
        {"base_url", "delay", "contact", "cache", "offline", "max_age", "skip_failing"}
        | {"timeout", "retries", "backoff", "max_wait", "max_bytes"}
    )
    accept: ClassVar[str] = "application/json"
    most_together: ClassVar[int] = 1024

    def __post_init__(self) -> None:
        super().__init__()
        for name in ("retries", "backoff", "max_wait", "max_age"):
            require_range(name, getattr(self, name), 0)
        require_range("delay", self.delay, 0, 86400)
        require_range("timeout", self.timeout, 0.001, 86400)
        require_range("max_bytes", self.max_bytes, 1)
        if self.offline and not self.cache:
            raise UsageError("An offline crawl reads a cache. Name its folder with --cache.")
        if self.max_age is not None and not self.cache:
            raise UsageError("max_age limits the age of replies in a cache. Name its folder with --cache.")
        if self.contact and not self.contact.isprintable():
            raise UsageError("The contact goes into a header, so it must be one line, such as an email address.")
        self.pacer, self.credentials, self.request_state = Pacer(), Credentials(), RequestState()
        self.cookies: Cookies | None = None
        self.trusted: set[str] = set()
        self.address, self.gap = "", 0.0
        self.kept = Cache(self.cache) if self.cache else None
        contact = f" ({quote(self.contact, safe=bytes(range(32, 127)))})" if self.contact else ""
        self._headers = {"User-Agent": f"{PRODUCT}/{__version__}{contact}", "Accept": self.accept}
        self.wire = Wire(self.timeout)
        self._together = threading.Semaphore(self.most_together)
        self.prepare()

    def prepare(self) -> None:
        """Check the source's own options, and call ``serve``. No request is made."""

    def serve(self, address: str, gap: float) -> None:
        """Set the service's address and the seconds between requests, unless the user gave others."""
        self.address = (self.base_url or address).rstrip("/")
        self.gap = gap if self.delay is None else self.delay
        if self.address:
            self.trusted.add(checked_address(self.address).host)

    def throttled(self, reply: Reply) -> float | None:
        """If ``reply`` only says to slow down, return the seconds to wait (0 if it does not say)."""
        if reply.status == 429:
            return (reply.quota_reset or 0.0) if reply.retry_after is None else reply.retry_after
        return None

    def failed(self, reply: Reply) -> bool:
        """Say whether ``reply`` is a fault that may pass."""
        return reply.status == 408 or (reply.status >= 500 and reply.status != 501)

    def spent(self, reply: Reply) -> bool:
        """Say whether ``reply`` took the last request that the quota allows."""
        return reply.quota_spent

    def expired(self, fetched_at: float) -> bool:
        """Say whether something cached at this Unix time is too old to use."""
        return self.max_age is not None and time.time() - fetched_at >= self.max_age

    def reusable(self, reply: Reply) -> bool:
        """Say whether a cached reply still holds. A refusal does not if the user may since have mended its cause."""
        return not (reply.status == 401 and self.credentials.secrets)

    def request(
        self,
        url: str,
        params: Mapping[str, Any] | None = None,
        *,
        post: Any = None,
        pace: tuple[str, float] | None = None,
        retries: int | None = None,
        max_bytes: int | None = None,
        only_pages: bool = False,
        plain: Any = None,
        conditions: Mapping[str, str] | None = None,
        parser: Parser | None = None,
    ) -> Reply:
        """Return the reply to a GET, or to a POST of JSON, after any waits and retries. It follows no redirect.

        ``pace`` replaces the host and gap by which it waits. ``plain`` is ``params`` or ``post`` for the same links
        with fewer attributes, whose cached reply will do. ``conditions`` are headers with which the reply can be a 304.
        ``parser`` makes ``reply.parsed``. On a cluster it runs on the worker, where the body then stays.
        Raises Inaccessible for an address that is refused, and CrawlStopped for the budget, a spent quota or an outage.
        """

        def prepared(params: Mapping[str, Any] | None, post: Any) -> tuple[Call, str]:
            query = ("&" if "?" in url else "?") + urlencode(params, doseq=True, errors="replace") if params else ""
            body = None if post is None else json.dumps(post).encode()
            method, most = "GET" if body is None else "POST", max_bytes or self.max_bytes
            call = Call(method, url + query, self.credentials, body, most, only_pages, parser, self.kept is not None)
            return call, f"{call.url} {body!r} {most}"

        call, key = prepared(params, post)
        state, old = self.request_state, self._cached(key, call)
        if old is None and plain is not None:
            other = self._cached(prepared(*((plain, None) if post is None else (params, plain)))[1], call)
            old = None if other is None or self.expired(other.fetched_at or 0.0) else other
        if old is not None and old.fetched_at is not None and not self.expired(old.fetched_at):
            self.meter.count_cache_hit()
            state.note(reply := old)
        elif self.offline:
            raise NotCached
        else:
            if self.kept:
                conditions = old.conditions if old and post is None else None  # The cache needs the body.
            reply = self._persist(call, pace, self.retries if retries is None else retries, conditions or {})
            if old and conditions and reply.status == 304:
                reply = old.confirmed_by(reply)
        reply.parser = parser
        if state.replies is not None:
            state.replies.pop(key, None)
            state.replies[key] = reply
        elif self.kept and reply.fetched_at is None and reply.status != 403:
            self.kept.keep(key, reply)
        return reply

    def head(self, url: str, pace: tuple[str, float] | None = None) -> Reply:
        """Return the reply to one HEAD request, which the cache has no part in."""
        if self.offline:
            raise NotCached
        return self._persist(Call("HEAD", url, self.credentials), pace, 0, {})

    def answers(self, url: str, pace: tuple[str, float] | None = None) -> bool:
        """Say whether a host answers just now. That tells a fault elsewhere from an outage of the network."""
        try:
            self.head(url, pace)
        except (Outage, Inaccessible):
            return False
        return True

    def close(self) -> None:
        self.wire.close()

    def pause(self, attempt: int) -> float:
        """Return the seconds to wait after so many failed attempts."""
        return min(_LONGEST_BACKOFF, self.backoff * (1 << min(attempt, 30))) * random.SystemRandom().uniform(0.5, 1.0)

    def _cached(self, key: str, call: Call) -> Reply | None:
        if self.kept is None or self.offline:
            return self.kept.reply(key, call.url) if self.kept else None
        if self.request_state.fresh:
            return None
        wants_json = "json" in self.accept
        reply = self.kept.reply(key, call.url, lambda old: old.status == 403 or (wants_json and old.json is None))
        if reply is None or (_left_unread(reply) and not call.only_pages):
            return None
        # A cache can hold replies that an earlier release took for good.
        return reply if self.reusable(reply) and not self.failed(reply) else None

    def _persist(self, call: Call, pace: tuple[str, float] | None, retries: int, more: Mapping[str, str]) -> Reply:
        try:
            target = httpx.URL(call.url)
            trusted = target.host in self.trusted
        except (httpx.InvalidURL, ValueError):
            raise Inaccessible("invalid URL") from None
        if target.scheme not in ("http", "https") or not target.host:
            raise Inaccessible("invalid URL")
        host, gap = pace or (target.netloc.decode(), self.gap)
        target, signed = self.credentials.sign(target)
        headers = {**self._headers, **({"Content-Type": "application/json"} if call.body else {}), **more, **signed}
        cookies = self.request_state.cookies or self.cookies
        failures, throttles, waited = 0, 0, 0.0
        while True:
            try:
                addresses = () if trusted else guard.public_addresses(target.raw_host.decode())
                self._await_turn(host, gap)
                self.meter.charge()
                with self._together:
                    sent = headers | cookies.headers(target) if cookies else headers
                    reply = self.wire.send(call, target, sent, addresses)
            except Unreadable:
                outage, wait = Outage(host, UNREADABLE, 200), None
            except (httpx.TransportError, OSError) as error:
                outage, wait = Outage(host, _in_words(error)), None
            else:
                if cookies:
                    cookies.take(target, reply)
                if (wait := self.throttled(reply)) is not None:
                    wait, throttles = wait or self.pause(throttles), throttles + 1
                    waited = self._hold(host, wait, waited)
                    if throttles > _MOST_THROTTLES:
                        raise QuotaSpent(host, wait)
                    continue
                if not (HttpSource.failed(self, reply) if call.method == "HEAD" else self.failed(reply)):
                    if self.spent(reply):
                        self.pacer.hold(host, reply.quota_reset or 0.0)
                    return reply
                problem = UNREADABLE if reply.status == 200 else f"HTTP {reply.status}"
                outage, wait = Outage(host, problem, reply.status), reply.retry_after
            if failures >= retries:
                self.pacer.hold(host, wait or 0.0)
                raise outage
            if wait:
                waited = self._hold(host, wait, waited)
            else:
                self.pacer.hold(host, self.pause(failures))
            failures += 1

    def _hold(self, host: str, wait: float, waited: float) -> float:
        """Leave a host alone as it asks, and return how long it has now held up this request."""
        self.pacer.hold(host, wait)
        if self.request_state.hurried and waited + wait > _HURRIED_WAIT:
            raise QuotaSpent(host, wait)
        return waited + wait

    def _await_turn(self, host: str, gap: float) -> None:
        self.meter.check()
        while wait := self.pacer.reserve(host, gap):
            if wait > max(self.max_wait, gap):
                raise QuotaSpent(host, wait)
            if wait > max(_NOTED_WAIT, gap):
                log.info("Waiting %.0f s, as the service asks.", wait)
            self.meter.sleep(wait)


def checked_address(address: str) -> httpx.URL:
    """Parse an address that the user gave. It is stored with the crawl, so it may hold no secret."""
    try:
        url = httpx.URL(address)
        usable = url.scheme in ("http", "https") and url.host and urlsplit(address).port != 0
    except (httpx.InvalidURL, ValueError):
        usable = False
    if not usable or url.userinfo or url.query or url.fragment:
        raise UsageError(
            "A service's address must look like https://host/path, with no user, password or query. "
            "Tokens come from the environment."
        )
    return url


def _left_unread(reply: Reply) -> bool:
    """Say whether a cached reply may lack its body because it was asked for as a page, and is none."""
    return reply.status == 200 and not (reply.is_page or reply.body or reply.headers.get("content-length") == "0")


def _in_words(error: Exception) -> str:
    if isinstance(error, httpx.TimeoutException):
        return "timed out"
    if "CERTIFICATE_VERIFY_FAILED" in str(error):
        return "its certificate is not trusted"
    return "no connection" if isinstance(error, httpx.ConnectError | OSError) else "the connection broke"
