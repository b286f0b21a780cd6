"""Links between Wikipedia's articles (``wikipedia``, ``wikipedia:de``). Nodes are keyed by page id."""

from __future__ import annotations

import logging
import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import unquote

from coterie._util.text import quoted
from coterie.errors import UsageError
from coterie.sources.apis.paged import Entry, Page, PagedApi, Renamed, text_id
from coterie.sources.net.reply import Reply
from coterie.sources.net.trouble import Inaccessible, Refusal

_QUERY = {"action": "query", "format": "json", "formatversion": 2, "maxlag": 5}
_OUT = {"generator": "links", "gplnamespace": 0, "gpllimit": "max", "redirects": 1}
_IN = {"prop": "linkshere", "lhnamespace": 0, "lhlimit": "max"}
_MOST_PAGES = 50
_ARTICLE_URL = re.compile(r"https?://([^/]+)/(?:wiki/([^?#]+)|w/index\.php\?(?:.*&)?title=([^&#]+)).*")

log = logging.getLogger(__name__)


class Wikipedia(PagedApi):
    """A link through a redirect counts as a link to its target, and a link to a missing article as none."""

    service = "Wikipedia"
    seed_forms = "an article's title or URL"
    most_together = 3

    def prepare(self) -> None:
        self._language = self.argument or "en"
        if not re.fullmatch(r"[a-z][a-z-]{1,15}", self._language):
            raise UsageError(f"What follows 'wikipedia:' is a language code such as de, not {quoted(self.argument)}.")
        self.serve(f"https://{self._language}.wikipedia.org", 0.3 if self.contact else 6.0)
        self.address += "" if self.address.endswith("api.php") else "/w/api.php"
        if not self.contact:
            log.warning("Wikipedia asks who is crawling, and allows far fewer requests otherwise. Give --contact.")

    def find(self, seed: str) -> Entry:
        if found := _ARTICLE_URL.fullmatch(seed):
            language = found[1].partition(".")[0]
            if found[1].endswith(".wikipedia.org") and language != self._language:
                raise Inaccessible(f"it belongs to the source wikipedia:{language}")
            seed = unquote(found[2] or found[3]).replace("_", " ")
        if "|" in seed:
            raise Inaccessible("not found")
        return self._article({"titles": seed})

    def page(self, node: str, incoming: bool, cursor: Any, subject: Any) -> Page:
        if incoming:
            return self._linking(node, *(cursor or ([node], {}, [])))
        found = self._query({"pageids": node, **_OUT, **(cursor or {})})
        pages = found.get("query", {}).get("pages", [])
        entries = [_entry(page) for page in pages if _exists(page) and page.get("ns", 0) == 0]
        # A deleted article and one without links both generate nothing.
        if not entries and not cursor and (article := self._article({"pageids": node})).node != node:
            raise Renamed(article.node)
        return Page(entries, found.get("continue"))

    def throttled(self, reply: Reply) -> float | None:
        if _error(reply).get("code") in ("maxlag", "ratelimited"):
            return 5.0 if reply.retry_after is None else reply.retry_after
        return super().throttled(reply)

    def failed(self, reply: Reply) -> bool:
        return super().failed(reply) or str(_error(reply).get("code")).startswith(("internal_api_error", "readonly"))

    def reusable(self, reply: Reply) -> bool:
        return reply.status != 403 and not _error(reply)

    def checked(self, reply: Reply) -> Reply:
        if reply.status == 403:
            raise Refusal("Wikipedia refused the crawl with HTTP 403. Say who you are with --contact.")
        if error := _error(reply):
            raise Refusal("Wikipedia refused a query.", str(error.get("info") or error.get("code")))
        return super().checked(reply)

    def _linking(self, node: str, asked: list[str], onward: Mapping[str, Any], redirects: list[str]) -> Page:
        """Fetch pages that link to those ``asked`` for: first the article, then the ``redirects`` to it."""
        found = self._query({"pageids": "|".join(asked), **_IN, **onward})
        pages = found["query"]["pages"]
        if asked == [node] and not _exists(pages[0]):
            raise Inaccessible("not found")
        links = [link for page in pages for link in page.get("linkshere", ())]
        if asked == [node]:
            redirects = redirects + [text_id(link["pageid"]) for link in links if link.get("redirect")]
        cursor: Any = (redirects[:_MOST_PAGES], {}, redirects[_MOST_PAGES:]) if redirects else None
        entries = [_entry(link) for link in links if not link.get("redirect")]
        return Page(entries, (asked, found["continue"], redirects) if "continue" in found else cursor)

    def _article(self, which: Mapping[str, str]) -> Entry:
        pages = self._query({**which, "redirects": 1}).get("query", {}).get("pages")
        if not pages or not _exists(pages[0]):
            raise Inaccessible("not found")
        return _entry(pages[0])

    def _query(self, params: Mapping[str, Any]) -> Any:
        return self.get(self.address, {**_QUERY, **params}).json


def _error(reply: Reply) -> Mapping[str, Any]:
    error = reply.field("error")
    return error if isinstance(error, dict) else {}


def _exists(page: Mapping[str, Any]) -> bool:
    return "pageid" in page and not page.get("missing") and not page.get("invalid")


def _entry(page: Mapping[str, Any]) -> Entry:
    return Entry(text_id(page["pageid"]), page["title"])
