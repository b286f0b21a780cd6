"""Turn pages into nodes, wherever they are downloaded from: scope, redirects, mirrors, and whole sites."""

from __future__ import annotations

import logging
from abc import abstractmethod
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from coterie._util.options import require_choice, require_range
from coterie.answers import Answer, Fetched, Moved, Neighbourhood, Profile, Profiles, Unavailable
from coterie.sources.net.reply import Reply
from coterie.sources.net.source import HttpSource
from coterie.sources.net.trouble import Inaccessible, Outage
from coterie.sources.web import urls
from coterie.sources.web.page import WebPage, read_page
from coterie.sources.web.scope import NOT_PAGES, Limits, Scope, is_trap

_REASONS = {401: "login required", 403: "forbidden", 404: "not found", 410: "deleted"}

log = logging.getLogger(__name__)


@dataclass(eq=False, repr=False, kw_only=True)
class PageSource(HttpSource):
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
        self.seeds: dict[str, None] = {}
        self._limits = Limits(self.max_per_host, self.max_similar)
        self._originals: dict[str, str] = {}
        self._warned = False
        super().__post_init__()

    @abstractmethod
    def download(self, url: str, memo: dict[str, Any]) -> Reply:
        """Return the site's reply for ``url``, or raise Inaccessible. ``memo`` takes what must survive a resume."""

    def note_seed(self, url: str) -> None:
        """Take note of a URL that the user gave."""
        self._start_at(url)

    def resolve(self, seed: str) -> Profile:
        url = self._node(urls.seed_url(seed))
        self.note_seed(url)
        return Profile(url)

    def fetch(self, node: str, limit: int | None = None) -> Fetched:
        memo: dict[str, Any] = {}
        try:
            if urls.normalise(node) is None:
                raise Inaccessible("invalid URL")
            if node not in self.seeds and (self.scope.denies_host(node) or not self._allows_path(node)):
                raise Inaccessible("out of scope")  # The lists were changed on resuming.
            return self._site(node, memo) if self._sites else self._page(node, memo)
        except Inaccessible as problem:
            return Unavailable(node, problem.reason, memo)
        except Outage:
            if self.skip_failing:
                return Unavailable(node, "kept failing", memo)
            raise

    def settle(self, answer: Fetched) -> Fetched:
        node, memo = answer.node, answer.memo
        if isinstance(answer, Moved):
            if node in self.seeds and not self.scope.denies_host(answer.to):
                memo["seed"] = answer.to
            elif not self._in_scope(answer.to):
                answer = Unavailable(node, "redirects out of scope", memo)
        elif isinstance(answer, Neighbourhood):
            original = self._originals.get(memo.get("digest"), node) if self.mirrors else node
            answer = self._admitted(answer) if original == node else Moved(node, original, memo=memo)
        self.recall(answer)
        return answer

    def recall(self, answer: Answer) -> None:
        if isinstance(answer, Profiles):
            for profile in answer.profiles:
                self.note_seed(profile.node)
            return
        if "seed" in answer.memo:
            self._start_at(answer.memo["seed"])
        if answer.memo.get("digest"):
            self._originals.setdefault(answer.memo["digest"], answer.node)
        for url in answer.memo.get("admitted", ()):
            self._limits.admit(url)

    def _start_at(self, url: str) -> None:
        self.seeds[url] = None
        self.scope.seed_hosts.add(urls.host(url))
        self._limits.admit(url)

    def _node(self, url: str) -> str:
        return f"{urls.origin(url)}/" if self._sites else url

    def _in_scope(self, url: str) -> bool:
        return url in self.seeds or (self.scope.allows_host(url) and self._allows_path(url))

    def _allows_path(self, url: str) -> bool:
        return self._sites or self.scope.allows_path(url)

    def _admitted(self, answer: Neighbourhood) -> Neighbourhood:
        kept, new, limited = [], [], False
        for entry, url in enumerate(answer.neighbours):
            if url not in self._limits.admitted:
                if not self._in_scope(url):
                    continue
                if not self._limits.has_room(url):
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

    def _read(self, url: str, memo: dict[str, Any]) -> WebPage | str:
        """Return the page at ``url``, or where it redirects."""
        reply = self.download(url, memo)
        if reply.location:
            if (target := urls.normalise(reply.location)) is None:
                raise Inaccessible("redirects out of scope")
            return target
        if not 200 <= reply.status < 300:
            raise Inaccessible(_REASONS.get(reply.status, f"HTTP {reply.status}"))
        if not reply.is_page:
            raise Inaccessible("not a web page")
        return read_page(url, reply)

    def _page(self, url: str, memo: dict[str, Any]) -> Fetched:
        page = self._read(url, memo)
        if isinstance(page, str):
            return Moved(url, page, memo=memo)
        memo["digest"] = page.digest
        attributes = {url: {"label": page.title}} if page.title else {}
        return Neighbourhood(url, page.links, attributes=attributes, truncated=page.cut, memo=memo)

    def _site(self, site: str, memo: dict[str, Any]) -> Fetched:
        """Read a site breadth first from its front page. A link's weight is the number of pages that make it."""
        queue, queued, front, cut = [site], {site}, None, False
        outside: Counter[str] = Counter()
        for count, url in enumerate(queue):
            if count == self.site_pages:
                cut = True
                break
            try:
                page = self._read(url, memo)
            except Inaccessible:
                if front is None:
                    raise
                continue
            links = [page] if isinstance(page, str) else page.links
            if isinstance(page, WebPage):
                front, cut = front or page, cut or page.cut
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
        return Neighbourhood(site, list(outside), weights, attributes=attributes, truncated=cut, memo=memo)
