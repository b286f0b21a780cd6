"""The live web, politely: robots.txt, and a queue and a delay for each host."""

from __future__ import annotations

from typing import Any

from coterie.answers import Answer, Neighbourhood, Profiles
from coterie.errors import UsageError
from coterie.sources.net.reply import Reply
from coterie.sources.net.trouble import Inaccessible, Outage
from coterie.sources.web import robots, urls
from coterie.sources.web.pages import PageSource
from coterie.sources.web.robots import Robots

_POLITE_DELAY = 4.0
_MOST_REDIRECTS = 5
_FIRST_REST = 1e-6


class Web(PageSource):
    """After UcfBot. ``base_url`` serves the seeds' hosts from another address, such as a local copy."""

    queued = True
    workers = 8

    def prepare(self) -> None:
        if self.argument:
            raise UsageError("The source 'web' takes nothing after a colon. Say where to start with --seed.")
        self.serve("", _POLITE_DELAY)
        self._robots: dict[str, Robots] = {}
        self._rests: dict[str, float] = {}
        self._good_pages: dict[str, str] = {}
        self._given: dict[str, None] = {}
        self._dead: set[str] = set()

    def note_seed(self, url: str) -> None:
        super().note_seed(url)
        self._given[urls.origin(url)] = None
        self.trusted.add(urls.hostname(url))

    def host(self, node: str) -> str:
        return urls.origin(node)

    def rest(self, host: str) -> float:
        # Until its robots.txt is known, a host gets one fetch at a time, whatever the delay.
        return self._rests.get(host, self.gap or _FIRST_REST)

    def recall(self, answer: Answer) -> None:
        super().recall(answer)
        if isinstance(answer, Profiles):
            return
        if "robots" in answer.memo:
            origin, rules = urls.origin(answer.node), Robots(*answer.memo["robots"])
            self._robots[origin], self._rests[origin] = rules, min(self._gap(rules), max(self.max_wait, self.gap))
        if isinstance(answer, Neighbourhood):
            self._good_pages.setdefault(urls.origin(answer.node), answer.node)

    def download(self, url: str, memo: dict[str, Any]) -> Reply:
        origin = urls.origin(url)
        if origin in self._dead:
            raise Inaccessible("host unreachable")
        try:
            rules = self._rules(origin, memo)
            if not rules.allows(url):
                raise Inaccessible("robots.txt forbids it")
            if self._gap(rules) > max(self.max_wait, self.gap):
                raise Inaccessible("Crawl-delay is too long")
            reply = self.request(self._served(url), pace=self._pace(url), only_pages=True)
        except Outage as outage:
            raise self._diagnosis(origin, outage) from None
        reply.url = url
        return reply

    def _diagnosis(self, origin: str, outage: Outage) -> Exception:
        """Tell a broken page or a dead host, which the crawl passes over, from an outage, which pauses it."""
        if origin in self._good_pages:
            broken = outage.status != 503 and self._is_up(self._good_pages[origin])
            return Inaccessible("server error") if broken else outage
        if origin in self._given:
            return outage
        witnesses = list(self._good_pages.values())[:3]
        if not any(map(self._is_up, witnesses)):
            return outage
        if origin in self._robots:
            return Inaccessible("server error")
        self._dead.add(origin)
        return Inaccessible("host unreachable")

    def _is_up(self, url: str) -> bool:
        return self.answers(self._served(url), self._pace(url))

    def _rules(self, origin: str, memo: dict[str, Any]) -> Robots:
        old = self._robots.get(origin)
        if old is not None and not old.stale:
            return old
        if old is not None:
            # The other workers keep to the old rules meanwhile, and so does this one if the file is unreachable.
            self._robots[origin] = old = Robots(old.text)
        try:
            rules = self._fetch_rules(f"{origin}/robots.txt")
        except Outage:
            if old is None:
                raise
            return old
        self._robots[origin], memo["robots"] = rules, [rules.text, rules.fetched]
        return rules

    def _fetch_rules(self, url: str) -> Robots:
        for _ in range(_MOST_REDIRECTS + 1):
            reply = self.request(self._served(url), pace=self._pace(url), max_bytes=robots.MAX_BYTES)
            reply.url = url
            if 200 <= reply.status < 300:
                return Robots.parse(reply.body, cut=reply.cut)
            if reply.status >= 500:
                raise Outage(urls.host(url), f"HTTP {reply.status}", reply.status)
            if not (url := urls.normalise(reply.location or "") or ""):
                break
        return Robots()

    def _gap(self, rules: Robots | None) -> float:
        if rules is None or rules.delay is None:
            return self.gap
        return max(rules.delay, self.delay or 0.0)

    def _pace(self, url: str) -> tuple[str, float]:
        return urls.host(url), self._gap(self._robots.get(urls.origin(url)))

    def _served(self, url: str) -> str:
        return self.address + urls.path(url) if self.address and urls.origin(url) in self._given else url
