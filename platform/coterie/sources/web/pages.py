"""Turn pages into nodes, wherever they are downloaded from: scope, redirects, mirrors, and whole sites."""

from __future__ import annotations

import logging
from abc import abstractmethod
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from coterie._util.options import require_choice, require_range
from coterie.answers import Answer, Fetched, Moved, Neighbourhood, Profile, Profiles, Unavailable
from coterie.sources.net.packing import Unreadable, unpack_unannounced
from coterie.sources.net.refusals import RefusalChecker
from coterie.sources.net.reply import Parser, Reply
from coterie.sources.net.source import UNREADABLE
from coterie.sources.net.trouble import Inaccessible, Outage
from coterie.sources.web import urls
from coterie.sources.web.page import WebPage, read_page
from coterie.sources.web.scope import NOT_PAGES, Limits, Scope, is_trap
from coterie.sources.web.sitemap import read_sitemap

_REASONS = {401: "login required", 403: "forbidden", 404: "not found", 410: "deleted"}

log = logging.getLogger(__name__)


@dataclass(eq=False, repr=False, kw_only=True)
class PageSource(RefusalChecker):
    """A subclass gives ``download``. What depends on earlier pages happens in ``settle``, and goes into the memo."""

    direction: str = "out"
    nodes: str = "pages"
    site_pages: int = 20
    allow_hosts: str | Sequence[str] = ()
    deny_hosts: str | Sequence[str] = ()
    allow_paths: str | Sequence[str] = ()
    deny_paths: str | Sequence[str] = ()
    allow_extensions: str | Sequence[str] = ()
    deny_extensions: str | Sequence[str] | None = None
    mirrors: bool = True
    max_per_host: int = 100_000
    max_similar: int = 1000

    fixed_options = frozenset(
        {"direction", "nodes", "site_pages", "mirrors", "max_per_host", "max_similar"}
        | {"allow_hosts", "allow_paths", "allow_extensions"}
    )
    # A denial is the way out of a trap that shows only once the crawl runs.
    changeable_options = frozenset({"deny_hosts", "deny_paths", "deny_extensions"})
    accept = "text/html,application/xhtml+xml,*/*;q=0.1"
    directed = True

    def __post_init__(self) -> None:
        require_choice("On the web, direction", self.direction, ("out",))
        require_choice("nodes", self.nodes, ("pages", "sites"))
        for name in ("site_pages", "max_per_host", "max_similar"):
            require_range(name, getattr(self, name), 1)
        self.weighted = self._sites = self.nodes == "sites"
        denied = self.deny_extensions
        self.scope = Scope(
            (self.allow_hosts or ("*" if self._sites else ()), self.deny_hosts),
            (self.allow_paths, self.deny_paths),
            (self.allow_extensions, ("" if self.allow_extensions else NOT_PAGES) if denied is None else denied),
        )
        super().__post_init__()

    def start_afresh(self) -> None:
        super().start_afresh()
        self.scope.seed_hosts.clear()
        self.seeds: dict[str, None] = {}
        self._limits = Limits(self.max_per_host, self.max_similar)
        self._sitemaps: set[str] = set()
        self._originals: dict[tuple[str, str | None], str] = {}
        self._warned = self._told_of_scope = False

    @abstractmethod
    def download(self, url: str, memo: dict[str, Any]) -> Reply:
        """Return the site's reply for ``url``, or raise Inaccessible. ``memo`` takes what must survive a resume."""

    def note_seed(self, url: str) -> None:
        """Take note of a URL that the user gave."""
        self._start_at(url)

    def resolve(self, seed: str) -> Profile:
        profile = Profile(self.find_id(seed), memo={"denied": self.scope.denials})
        self.recall(Profiles([profile], seeds=True))
        return profile

    def find_id(self, name: str) -> str:
        return self._node(urls.seed_url(name))

    def seed_memo(self, path: Sequence[str], memo: Any, other: Any) -> Any:
        earlier = (memo or {}).get("paths") or [list(path)]
        return {"denied": self.scope.denials, "paths": [*(other or {}).get("paths", ()), *earlier]}

    def answer(self, node: str, limit: int | None) -> Fetched:
        memo: dict[str, Any] = {}
        try:
            if urls.normalise(node) is None:
                raise Inaccessible("invalid URL")
            if node not in self.seeds and (self.scope.denies_host(node) or not self._allows_path(node)):
                raise Inaccessible("out of scope")  # The lists were changed on resuming.
            return self._site(node, memo) if self._sites else self._page(node, memo)
        except Inaccessible as problem:
            return Unavailable(node, problem.reason, memo)

    def told(self) -> Collection[str] | None:
        return ("description", "lang")

    def unavailable(self, node: str, reason: str) -> Unavailable:
        return Unavailable(node, reason, {})

    def blames_page(self, outage: Outage) -> str | None:
        return "unreadable reply" if outage.problem == UNREADABLE else None

    def settle(self, answer: Fetched) -> Fetched:
        node, memo = answer.node, answer.memo
        if isinstance(answer, Moved):
            if node in self.seeds and not self.scope.denies_host(answer.to):
                memo["seed"] = answer.to
            elif node in self._sitemaps and self.scope.allows_host(answer.to):
                memo["sitemaps"] = [answer.to]
            elif not self._in_scope(answer.to):
                answer = Unavailable(node, "redirects out of scope", memo)
        elif isinstance(answer, Neighbourhood):
            self._sitemaps.update(memo.get("sitemaps", ()))
            original = self._original(node, memo) if self.mirrors else node
            answer = self._admitted(answer) if original == node else Moved(node, original, memo=memo)
        self.recall(answer)
        return answer

    def recall(self, answer: Answer) -> None:
        super().recall(answer)
        if isinstance(answer, Profiles):
            for profile in answer.profiles:
                if answer.seeds or profile.memo:
                    self._recall_seed(profile.node, profile.memo or {})
            return
        memo = answer.memo or {}
        if "seed" in memo:
            self._start_at(memo["seed"])
        if memo.get("digest"):
            self._originals.setdefault((memo["digest"], memo.get("leads")), answer.node)
        self._sitemaps.update(memo.get("sitemaps", ()))
        for url in memo.get("admitted", ()):
            self._limits.admit(url)

    def may_be_sitemap(self, url: str) -> bool:
        """Say whether a reply for ``url`` must be read even if it is not HTML."""
        return not self._sites and (url in self.seeds or url in self._sitemaps)

    def read(self, url: str, memo: dict[str, Any]) -> WebPage | str:
        """Return the page at ``url``, or where it redirects."""

        def work() -> WebPage | str:
            reply = self.download(url, memo)
            found = self.parsed(url, reply)
            self.vet(url, reply, found)
            return found

        return self.doubting(self.host(url), work)

    def vet(self, url: str, reply: Reply, found: WebPage | str) -> None:
        """Raise Outage if what looks like a page or a redirect is the host's answer to every request."""

    def parser(self, address: str, may_be_sitemap: bool) -> Parser:
        """Return the parser that ``download`` must ask with.

        Relative links start from ``address``, which can hold a session id that the page's own URL lacks.
        """
        return partial(_read_body, address, may_be_sitemap, self.max_bytes)

    def parsed(self, url: str, reply: Reply) -> WebPage | str:
        """Return the page in the site's reply, or where that redirects."""
        if reply.location:
            if (target := urls.normalise(reply.location)) is None:
                raise Inaccessible("redirects out of scope")
            return target
        if not reply.succeeded:
            raise Inaccessible(reason_for(reply.status))
        page: WebPage = reply.parsed
        return replace(page, links=[link for link in page.links if link != url])

    def _recall_seed(self, url: str, memo: dict[str, Any]) -> None:
        """Take back a seed. A refreshed crawl gives the ``paths`` along which the user's URLs led to it."""
        for given, *onward in memo.get("paths") or [[url]]:
            self.note_seed(given)
            for later in onward:
                self._start_at(later)
        if memo.get("denied", self.scope.denials) != self.scope.denials and not self._told_of_scope:
            self._told_of_scope = True
            log.warning("The deny lists have changed since this crawl began, and earlier pages keep the old scope.")

    def _original(self, node: str, memo: dict[str, Any]) -> str:
        """Return the first page with the same bytes and the same links."""
        digest = memo.get("digest", "")
        if original := self._originals.get((digest, memo.get("leads"))):
            return original
        # Release 0.1.0 noted the bytes alone, whose links are the same only within one folder.
        original = self._originals.get((digest, None), node)
        folders = {urls.unprefixed(url).partition("?")[0].rpartition("/")[0] for url in (node, original)}
        return original if len(folders) == 1 else node

    def _start_at(self, url: str) -> None:
        self.seeds[url] = None
        self.scope.seed_hosts.add(urls.host(url))
        self._limits.admit(url)

    def _node(self, url: str) -> str:
        return f"{urls.origin(url)}/" if self._sites else url

    def _in_scope(self, url: str) -> bool:
        return url in self.seeds or (self.scope.allows_host(url) and self._allows_path(url))

    def _allows_path(self, url: str) -> bool:
        return self._sites or url in self._sitemaps or self.scope.allows_path(url)

    def _admitted(self, answer: Neighbourhood) -> Neighbourhood:
        kept, new, limited = [], [], False
        for entry, url in enumerate(answer.neighbours):
            if url not in self._limits.admitted:
                if not self._in_scope(url):
                    continue
                if not self._limits.has_room(url, listed="sitemap" in answer.memo):
                    limited = True
                    continue
                self._limits.admit(url)
                new.append(url)
            kept.append(entry)
        if limited and not self._warned:
            self._warned = True
            log.warning("Some links look endless and are left out; their pages are marked truncated. See max_similar.")
        answer = answer.select(kept, truncated=limited)
        answer.memo["admitted"], answer.degree = new, len(kept)
        return answer

    def _page(self, url: str, memo: dict[str, Any]) -> Fetched:
        page = self.read(url, memo)
        if isinstance(page, str):
            return Moved(url, page, memo=memo)
        memo["digest"], memo["leads"] = page.digest, page.leads
        if page.conditions:
            memo["conditions"] = page.conditions
        if page.lists:
            memo["sitemap"], memo["sitemaps"] = True, page.links if page.lists == "sitemaps" else []
        said = page.attributes | ({"label": page.title} if page.title else {})
        return Neighbourhood(url, page.links, attributes={url: said} if said else {}, truncated=page.cut, memo=memo)

    def _site(self, site: str, memo: dict[str, Any]) -> Fetched:
        """Read a site breadth first from its front page. A link's weight is the number of pages that make it."""
        queue, queued, front, cut = [site], {site}, None, False
        outside: Counter[str] = Counter()
        for count, url in enumerate(queue):
            if count == self.site_pages:
                cut = True
                break
            try:
                page = self.read(url, memo)
            except Inaccessible as problem:
                if front is None:
                    raise
                cut = cut or problem.reason == "unreadable reply"
                continue
            except Outage as outage:
                if front is None or outage.whole or not (self.blames_page(outage) or self.skip_failing):
                    raise
                cut = True
                continue
            links = [page] if isinstance(page, str) else page.links
            if isinstance(page, WebPage):
                front, cut = front or page, cut or page.cut
                self.note_witness(site)
            elif front is None and not page.startswith(site):
                return Moved(site, self._node(page), memo=memo)
            outside.update({self._node(link): 1 for link in links if urls.host(link) != urls.host(site)})
            inside = [link for link in links if link.startswith(site) and link not in queued and not is_trap(link)]
            queue += [link for link in inside if front is None or self.scope.allows_path(link)]
            queued.update(inside)
        if front is None:
            raise Inaccessible("redirect loop")
        memo["digest"] = front.digest
        weights = [float(pages) for pages in outside.values()]
        attributes = {node: {"label": urls.host(node)} for node in (site, *outside)}
        attributes[site] |= front.attributes
        return Neighbourhood(site, list(outside), weights, attributes=attributes, truncated=cut, memo=memo)


def reason_for(status: int) -> str:
    """Put a site's refusal in words."""
    return _REASONS.get(status, f"HTTP {status}")


def _read_body(url: str, may_be_sitemap: bool, max_bytes: int, reply: Reply) -> WebPage:
    is_page = reply.is_page or (reply.media_type.endswith("/xml") and b"/1999/xhtml" in reply.body[:1000])
    if is_page or may_be_sitemap:
        try:
            body, cut = unpack_unannounced(reply.body, max_bytes, reply.cut)
        except Unreadable:
            raise Inaccessible("unreadable reply" if is_page else "not a web page") from None
        if may_be_sitemap and (sitemap := read_sitemap(url, body, cut)):
            return sitemap
        if is_page:
            return read_page(url, replace(reply, body=body, cut=cut))
    raise Inaccessible("not a web page")
