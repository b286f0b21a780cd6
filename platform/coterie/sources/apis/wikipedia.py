"""Links between Wikipedia's articles (``wikipedia``, ``wikipedia:de``). Nodes are keyed by page id."""

from __future__ import annotations

import logging
import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import parse_qs, unquote, urlsplit

from coterie._util.options import require_choice
from coterie._util.text import quoted
from coterie.answers import Answer, Neighbourhood, Profile, Profiles
from coterie.errors import UsageError
from coterie.sources.apis.paged import Entry, Page, PagedApi, text_id
from coterie.sources.apis.wikitext import in_batches, sure_titles, written_links
from coterie.sources.net.reply import Parser, Reply
from coterie.sources.net.trouble import Inaccessible, NotCached, Refusal, Refused, Renamed

_QUERY = {"action": "query", "format": "json", "formatversion": 2, "maxlag": 5}
_OUT = {"generator": "links", "gplnamespace": 0, "gpllimit": "max", "redirects": 1}
_MEMBERS = {"generator": "categorymembers", "gcmnamespace": 0, "gcmlimit": "max", "redirects": 1}
_IN = {"prop": "linkshere", "lhnamespace": 0, "lhlimit": "max"}
_REDIRECTS = {"prop": "redirects", "rdprop": "pageid", "rdnamespace": 0, "rdlimit": "max"}
_TEXT = {"prop": "revisions", "rvprop": "content", "rvslots": "main"}
_DESCRIPTION = {"prop": "description|pageprops", "ppprop": "wikibase-shortdesc"}
_CATEGORIES = {"prop": "categories", "clshow": "!hidden", "cllimit": "max"}
_VARIANTS = {"converttitles": 1}
_MOST_PAGES, _MOST_LINKS, _CATEGORY = 50, 500, 14
_TITLE_IN_PATH = re.compile(r"(?:/wiki|/index\.php)/(.+)")

log = logging.getLogger(__name__)


@dataclass(eq=False, repr=False, kw_only=True)
class Wikipedia(PagedApi):
    """A link through a redirect counts as a link to its target, and a link to a missing article as none."""

    sample: bool = True
    links: str = "all"
    categories: bool = False

    fixed_options = frozenset({"links", "categories"})
    service = "Wikipedia"
    seed_forms = "the title or URL of an article or a category"
    most_together = 3

    def prepare(self) -> None:
        self._language = self.argument or "en"
        if not re.fullmatch(r"[a-z][a-z-]{1,15}", self._language):
            raise UsageError(f"What follows 'wikipedia:' is a language code such as de, not {quoted(self.argument)}.")
        require_choice("links", self.links, ("all", "text"))
        if self.links == "text" and self.direction != "out":
            raise UsageError("Only an article's own text can be read, so links=text has the direction 'out'.")
        if self.categories and not self.attributes:
            raise UsageError("Categories are attributes. Leave out either categories=true or attributes=false.")
        self.weighted = self.tally = self.links == "text"
        self.serve(f"https://{self._language}.wikipedia.org", 0.3 if self.contact else 6.0)
        self.address += "" if self.address.endswith("api.php") else "/w/api.php"
        self._about = [_DESCRIPTION, _CATEGORIES] if self.attributes else []
        self._titles: dict[str, str] = {}
        self._seed_categories: dict[str, str] = {}
        if not self.contact:
            log.warning("Wikipedia asks who is crawling, and allows far fewer requests otherwise. Give --contact.")

    def resolve(self, seed: str) -> Profile:
        profile = super().resolve(seed)
        profile.memo = self._seed_categories.get(profile.node)
        return profile

    def recall(self, answer: Answer) -> None:
        super().recall(answer)
        described = answer.attributes if isinstance(answer, Neighbourhood) else {}
        if isinstance(answer, Profiles):
            described = {profile.node: profile.attributes for profile in answer.profiles}
            self._seed_categories |= {profile.node: profile.memo for profile in answer.profiles if profile.memo}
        self._titles |= {node: values["label"] for node, values in described.items() if "label" in values}

    def told(self) -> Collection[str] | None:
        return ("description", "categories")

    def find(self, seed: str) -> Entry:
        which = self._in_url(seed) if re.match("https?://", seed) else {"titles": seed}
        if any("|" in value for value in which.values()):
            raise Inaccessible("not found")
        page = self._page_of(which, {"prop": "categoryinfo"})
        if page.get("missing") and "titles" in which and "categoryinfo" not in page:
            page = self._page_of(which | _VARIANTS, {"prop": "categoryinfo"})
        if page.get("ns") == _CATEGORY and (_exists(page) or page.get("categoryinfo", {}).get("size")):
            # A category can have members and no page.
            entry = self._entry({"pageid": page["title"], **page})
            self._seed_categories[entry.node] = page["title"]
            return entry
        if not _exists(page):
            raise Inaccessible("not found")
        return self._entry(page)

    def subject(self, node: str) -> Any:
        wanted = self.tally or (self.categories and self.direction == "out")
        return self._current(node, self.tally) if wanted and node not in self._seed_categories else None

    def page(self, node: str, incoming: bool, cursor: Any, subject: Any) -> Page:
        if node in self._seed_categories:
            if incoming and self.direction == "both":
                return Page([])
            found, onward = self._generated({"gcmtitle": self._seed_categories[node], **_MEMBERS}, cursor, {})
            return Page(self._articles(found), onward)
        if incoming:
            return self._linking(node, *(cursor or ([node], {}, [], [node])))
        if self.tally:
            return self._written(node, subject)
        # A page that became a redirect yields its target's links. The same request can ask whether it is one.
        title = None if cursor or subject else self._titles.get(node)
        check = {"list": "allpages", "apfrom": title, "apto": title, "apfilterredir": "redirects"} if title else {}
        found, onward = self._generated({"pageids": node, **_OUT}, cursor, check)
        entries = self._articles(found)
        # A deleted article and one without links both generate nothing.
        if not cursor and not subject and (found.get("allpages") or not entries):
            subject = self._current(node)
        return Page(entries, onward, subject and self._entry(subject))

    def throttled(self, reply: Reply) -> float | None:
        if _error(reply).get("code") in ("maxlag", "ratelimited"):
            return 5.0 if reply.retry_after is None else reply.retry_after
        return super().throttled(reply)

    def failed(self, reply: Reply) -> bool:
        return super().failed(reply) or str(_error(reply).get("code")).startswith(("internal_api_error", "readonly"))

    def reusable(self, reply: Reply) -> bool:
        return not _error(reply)

    def own_word(self, reply: Reply) -> bool:
        return False  # MediaWiki speaks of one page with HTTP 200.

    def checked(self, reply: Reply) -> Reply:
        if error := _error(reply):
            raise Refusal("Wikipedia refused a query.", str(error.get("info") or error.get("code")))
        return super().checked(reply)

    def _in_url(self, seed: str) -> dict[str, str]:
        url = urlsplit(seed)
        host, query = url.hostname or "", parse_qs(url.query)
        if f".{host}".endswith(".wikipedia.org"):
            if (language := host.partition(".")[0]) not in (self._language, "www", "wikipedia"):
                raise Inaccessible(f"it belongs to the source wikipedia:{language}")
        elif not self.base_url:
            raise Inaccessible("it is on another site, whose API --base-url must name")
        if query.get("curid", [""])[0].isdigit():
            return {"pageids": query["curid"][0]}
        found = _TITLE_IN_PATH.search(url.path)
        title = query["title"][0] if "title" in query else unquote(found[1] if found else url.path[1:])
        return {"titles": title.replace("_", " ")}

    def _generated(self, which: Mapping[str, Any], cursor: Any, more: Mapping[str, Any]) -> tuple[Any, Any]:
        """Fetch a page of a generator, with as many attributes as the same reply holds, and the next cursor."""
        # The first page of a long list has shown that its categories do not fit.
        modules = self._about[:1] if cursor else [*self._about, more]
        found = self._query({**which, **(cursor or {})}, *modules).json
        listed = found.get("query", {})
        if "clcontinue" in found.get("continue", {}):
            # Following that would cost a request for every 80 articles or so. Those before it are complete.
            last = int(found["continue"]["clcontinue"].partition("|")[0])
            for page in listed["pages"]:
                page["categories"] = page.get("categories", []) if page.get("pageid", last) < last else None
            # Wikipedia drops a category's other members after it has cut the list, so a short page may not be its last.
            if "gcmtitle" not in which and len(listed["pages"]) + len(listed.get("redirects", ())) < _MOST_LINKS:
                return listed, None
            found = self._query(which, *self._about[:1]).json
        return listed, found.get("continue")

    def _written(self, node: str, subject: Any) -> Page:
        """Fetch the articles that a page links to, and keep those in its text, weighted by how often they are there."""
        articles: dict[str | None, Entry] = {}
        leads: dict[str, str] = {}
        linked, cursor = {subject["title"]}, None
        for _ in range(self.max_pages):
            listed, cursor = self._generated({"pageids": node, **_OUT}, cursor, {})
            for entry in self._articles(listed):
                articles.setdefault(entry.label, entry)
            linked.update(page["title"] for page in listed.get("pages", ()))
            leads |= _leads(listed)
            if cursor is None:
                break
        written, partial = subject["written"], cursor is not None
        titles = sure_titles(written, linked.union(leads))
        # A title that is listed as unwritten may exist in another script.
        known = {subject["title"], *articles, *leads}
        unsure = [spelt for spelt in written if titles.get(spelt) not in known] if articles else []
        try:
            leads |= self._spellings(unsure)
        except NotCached:
            partial = True  # A cache of release 0.2.0 lacks these replies.
        counts: Counter[str | None] = Counter()
        for spelt, count in written.items():
            counts[_destination(titles.get(spelt, spelt), leads)] += count
        entries = [replace(entry, weight=float(counts[title])) for title, entry in articles.items() if counts[title]]
        return Page(entries, owner=self._entry(subject), partial=partial)

    def _spellings(self, titles: Iterable[str]) -> dict[str, str]:
        """Ask where titles lead. Only the wiki knows its language's capitals and scripts."""
        leads: dict[str, str] = {}
        for batch in in_batches(titles, _MOST_PAGES):
            leads |= _leads(self._query({"titles": "|".join(batch), "redirects": 1, **_VARIANTS}).json.get("query", {}))
        return leads

    def _linking(self, node: str, asked: list[str], onward: Mapping[str, Any], left: list[str], met: list[str]) -> Page:
        """Fetch pages that link to those ``asked`` for: first the article, then the redirects ``left`` to read."""
        own = asked == [node]
        more = [_REDIRECTS, {"prop": "info"}, *self._about] if own else [_REDIRECTS]
        found = self._query({"pageids": "|".join(asked), **_IN, **onward}, *more).json
        pages = found["query"]["pages"]
        first = own and not onward
        owner = self._entry(pages[0]) if first and _exists(pages[0]) else None
        if first and (owner is None or pages[0].get("redirect")):
            owner = self._entry(self._current(node))
        links = [link for page in pages for link in page.get("linkshere", ())]
        redirects = [link for page in pages for link in page.get("redirects", ())]
        # A redirect page can also hold plain links, so the flag serves only where the reply lists no redirects.
        if "redirects" not in found.get("limits", {}) and "redirects" not in onward.get("continue", ""):
            redirects = [link for link in links if link.get("redirect")]
        new = [page for link in redirects if (page := text_id(link["pageid"])) not in met]
        left, met = left + new, met + new
        cursor: Any = (left[:_MOST_PAGES], {}, left[_MOST_PAGES:], met) if left else None
        entries = [self._entry(link) for link in links if not link.get("redirect")]
        return Page(entries, (asked, found["continue"], left, met) if "continue" in found else cursor, owner)

    def _current(self, node: str, with_text: bool = False) -> Any:
        """Fetch the node's own page, unless that is gone or has become a redirect."""
        which = {"pageids": node}
        page = self._page_of(which, _TEXT, _page_with_written_links) if with_text else self._page_of(which, {})
        if not _exists(page):
            raise Refused("not found", 200)
        if text_id(page["pageid"]) != node:
            if page.get("ns", 0) != 0:
                raise Inaccessible("no longer an article")
            raise Renamed(text_id(page["pageid"]))
        return page

    def _page_of(self, which: Mapping[str, Any], more: Mapping[str, Any], parser: Parser | None = None) -> Any:
        reply = self._query({**which, "redirects": 1}, more, *self._about, parser=parser)
        return reply.parsed if parser else _only_page(reply)

    def _articles(self, listed: Mapping[str, Any]) -> list[Entry]:
        return [self._entry(page) for page in listed.get("pages", ()) if _exists(page) and page.get("ns", 0) == 0]

    def _query(self, plain: Mapping[str, Any], *modules: Mapping[str, Any], parser: Parser | None = None) -> Reply:
        """Ask for what ``plain`` does, and for further modules in the same request."""
        params = {**_QUERY, **plain}
        for module in modules:
            wanted = "|".join(filter(None, (params.get("prop"), module.get("prop"))))
            params |= {**module, **({"prop": wanted} if wanted else {})}
        return self.get(self.address, params, None if self.tally or self.categories else {**_QUERY, **plain}, parser)

    def _entry(self, page: Mapping[str, Any]) -> Entry:
        node, categories = text_id(page["pageid"]), page.get("categories")
        self._titles[node] = page["title"]
        attributes = {
            "description": page.get("description") or page.get("pageprops", {}).get("wikibase-shortdesc"),
            "categories": [category["title"].partition(":")[2] for category in categories or ()] or None,
        }
        return Entry(node, page["title"], attributes=attributes)


def _only_page(reply: Reply) -> Any:
    if "query" not in reply.json and "batchcomplete" not in reply.json:
        raise TypeError("this is not MediaWiki's reply")
    return next(iter(reply.json.get("query", {}).get("pages", ())), {})


def _page_with_written_links(reply: Reply) -> Any:
    if not _exists(page := _only_page(reply)):
        return page
    return {**page, "written": written_links(page["revisions"][0]["slots"]["main"].get("content", ""))}


def _leads(found: Mapping[str, Any]) -> dict[str, str]:
    """Return the steps from title to title that a reply reports."""
    steps = (step for kind in ("normalized", "converted", "redirects") for step in found.get(kind, ()))
    return {step["from"]: step["to"] for step in steps}


def _destination(title: str, leads: Mapping[str, str]) -> str:
    """Follow the steps from a title to their end, or once round if they form a loop."""
    passed = set()
    while title in leads and title not in passed:
        passed.add(title)
        title = leads[title]
    return title


def _error(reply: Reply) -> Mapping[str, Any]:
    error = reply.field("error")
    return error if isinstance(error, dict) else {}


def _exists(page: Mapping[str, Any]) -> bool:
    return "pageid" in page and not page.get("missing") and not page.get("invalid")
