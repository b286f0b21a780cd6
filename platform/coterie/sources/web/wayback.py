"""A site as it was in one year, from the Wayback Machine: ``wayback:2010``. Ids are the site's own URLs."""

from __future__ import annotations

import re
import time
from dataclasses import replace
from functools import partial
from typing import Any
from urllib.parse import quote

import httpx

from coterie._util.text import quoted
from coterie.errors import UsageError
from coterie.sources.net.reply import ASCII, Parser, Reply, timestamp
from coterie.sources.net.trouble import Doubt, Inaccessible, Refused
from coterie.sources.web import urls
from coterie.sources.web.pages import PageSource

_FIRST_YEAR = 1996
_MIDYEAR = "0702120000"
_MOST_REDIRECTS = 6
_PLAYBACK_GAP, _INDEX_GAP, _THROTTLED_WAIT = 0.125, 2.5, 60.0
_PLAYBACK = re.compile(r".*?/web/(\d{4,14})(?:[a-z]{2}_)?/(.+)")


class Wayback(PageSource):
    """Each page is the capture nearest to the middle of the year. Only the archive is ever contacted."""

    def prepare(self) -> None:
        if not re.fullmatch(r"[0-9]{4}", self.argument) or int(self.argument) < _FIRST_YEAR:
            raise UsageError(f"Name a year from {_FIRST_YEAR} on, as in wayback:2010, not {quoted(self.argument)}.")
        self.serve("https://web.archive.org", _PLAYBACK_GAP)

    def download(self, url: str, memo: dict[str, Any]) -> Reply:
        reply = self._play(self.argument + _MIDYEAR, url)
        if reply.location and _same_to_archive(reply.location, url):
            # The archive files http, https and www as one, so following this redirect would bring it back for ever.
            reply = self._play(*self._capture(url))
        return reply

    def try_out(self, witness: str) -> object:
        return self._play(self.argument + _MIDYEAR, witness)

    def throttled(self, reply: Reply) -> float | None:
        if reply.status != 429 or _archived(reply):
            return None
        return _THROTTLED_WAIT if reply.retry_after is None else reply.retry_after

    def failed(self, reply: Reply) -> bool:
        # What the archive says itself with HTTP 200, outside its index, is a notice such as that it is offline.
        notice = reply.status == 200 and (_PLAYBACK.fullmatch(reply.url) or (reply.body.strip() and reply.json is None))
        return not _archived(reply) and (super().failed(reply) or bool(notice))

    def _play(self, moment: str, url: str) -> Reply:
        """Return the site's own reply, as captured in the year."""
        asked, sitemap = url, self.may_be_sitemap(url)
        parser = partial(_read_capture, self.parser(url, sitemap))
        for _ in range(_MOST_REDIRECTS):
            reply = self.request(f"{self.address}/web/{moment}id_/{asked}", only_pages=not sitemap, parser=parser)
            leads = _PLAYBACK.fullmatch(reply.location or "")
            if _archived(reply):
                captured = timestamp(reply.headers["memento-datetime"])
                self._require_year(moment if captured is None else str(time.gmtime(captured).tm_year))
                if not reply.location:
                    return reply
                headers = httpx.Headers(reply.headers)
                if leads:
                    headers["location"] = leads[2]
                return replace(reply, url=url, headers=headers)
            if not leads:
                raise _refusal(reply)
            moment, asked = leads[1], leads[2]
            self._require_year(moment)
        raise Inaccessible("redirect loop")

    def _capture(self, url: str) -> tuple[str, str]:
        """Ask the index for a capture of the page itself."""
        params = {"url": url, "output": "json", "fl": "timestamp,original", "filter": "statuscode:200", "limit": 1}
        params |= {"from": self.argument, "to": self.argument}
        pace = ("the archive's index", _INDEX_GAP if self.delay is None else self.delay)
        reply = self.request(f"{self.address}/cdx/search/cdx", params, pace=pace)
        if reply.status not in (200, 404):
            raise _refusal(reply)
        match reply.json:
            case [_, [str(moment), str(original)], *_] if moment.isdigit():
                return moment, original
        raise Inaccessible(f"not archived in {self.argument}")

    def _require_year(self, moment: str) -> None:
        if not moment.startswith(self.argument):
            raise Inaccessible(f"not archived in {self.argument}")


def _read_capture(parser: Parser, reply: Reply) -> Any:
    """Parse a capture with the site's own headers, which the archive has renamed."""
    headers = httpx.Headers(reply.headers)
    if robots := headers.get("x-archive-orig-x-robots-tag"):
        headers["x-robots-tag"] = robots
    for name in ("refresh", "content-language"):
        if value := reply.raw_header(f"x-archive-orig-{name}"):
            headers[name] = quote(value, safe=ASCII)
    return parser(replace(reply, headers=headers, cut=reply.cut or "content truncated" in headers.get("warning", "")))


def _archived(reply: Reply) -> bool:
    return "memento-datetime" in reply.headers


def _same_to_archive(one: str, other: str) -> bool:
    return urls.unprefixed(urls.normalise(one) or "") == urls.unprefixed(other)


def _refusal(reply: Reply) -> Refused:
    if reply.status == 404:
        return Refused("not archived", 404, common=True)
    reason = "excluded from the archive" if reply.status in (403, 451) else "not archived"
    return Refused(reason, reply.status, Doubt.VAGUE, common=True)
