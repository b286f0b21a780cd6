"""Ask live sites politely: robots.txt, and a queue and a delay for each host."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from coterie.answers import Answer, Profiles
from coterie.errors import UsageError
from coterie.sources.net.reply import Reply
from coterie.sources.net.trouble import CLOSED, Doubt, Inaccessible, Outage, Refused
from coterie.sources.web import robots, urls
from coterie.sources.web.pages import PageSource, reason_for
from coterie.sources.web.robots import Robots

_POLITE_DELAY = 4.0
_MOST_REDIRECTS = 5
_FIRST_REST = 1e-6


class PoliteSource(PageSource):
    """After UcfBot. ``base_url`` serves the seeds' hosts from another address, such as a local copy."""

    queued = True
    workers = 8

    def prepare(self) -> None:
        if self.argument:
            raise UsageError("The source 'web' takes nothing after a colon. Say where to start with --seed.")
        self.serve("", _POLITE_DELAY)

    def start_afresh(self) -> None:
        super().start_afresh()
        self._robots: dict[str, Robots] = {}
        self._rests: dict[str, float] = {}
        self._given: dict[str, None] = {}

    def note_seed(self, url: str) -> None:
        super().note_seed(url)
        self._given[urls.origin(url)] = None
        self.trusted.add(urls.hostname(url))

    def host(self, node: str) -> str:
        return "/".join(node.split("/", 3)[:3])

    def rest(self, host: str) -> float:
        # Until its robots.txt is known, a host gets one fetch at a time, whatever the delay.
        return self._rests.get(host, self.gap or _FIRST_REST)

    def recall(self, answer: Answer) -> None:
        super().recall(answer)
        if isinstance(answer, Profiles):
            return
        memo, origin = answer.memo or {}, self.host(answer.node)
        if "robots" in memo:
            rules = Robots(*memo["robots"])
            self._robots[origin], self._rests[origin] = rules, min(self._gap(rules), max(self.max_wait, self.gap))

    def refetch(self, nodes: Sequence[str]) -> None:
        super().refetch(nodes)
        for node in nodes:
            self._robots.pop(self.host(node), None)

    def try_out(self, witness: str) -> object:
        reply = self.head(self._served(witness), self._pace(witness))
        # Some sites refuse HEAD alone.
        return reply if reply.status < 400 else self.politely(witness, {})

    def blames_page(self, outage: Outage) -> str | None:
        # From 502 on, it is a gateway that speaks, and its cache can serve a witness while the site is down.
        is_sites_own = outage.status is None or outage.status < 502
        return super().blames_page(outage) or ("server error" if is_sites_own else None)

    def politely(
        self, url: str, memo: dict[str, Any], only_pages: bool = True, conditions: Mapping[str, str] | None = None
    ) -> Reply:
        """Make one request, if robots.txt allows it."""
        rules = self._rules(self.host(url), memo)
        if not rules.allows(url):
            raise Inaccessible("robots.txt forbids it")
        if self._gap(rules) > max(self.max_wait, self.gap):
            raise Inaccessible("Crawl-delay is too long")
        parser, pace = self.parser(url, not only_pages), self._pace(url)
        reply = self.request(self._served(url), pace=pace, only_pages=only_pages, conditions=conditions, parser=parser)
        reply.url = url
        if 400 <= reply.status < 500:
            doubt = Doubt.WORD if reply.status in CLOSED else Doubt.VAGUE
            raise Refused(reason_for(reply.status), reply.status, doubt, common=True)
        return reply

    def _rules(self, origin: str, memo: dict[str, Any]) -> Robots:
        old = self._robots.get(origin)
        if old is not None and not old.stale:
            if origin not in self._rests:
                memo["robots"] = [old.text, old.fetched]  # The answer that first carried them was not kept.
            return old
        if old is not None:
            # The other workers keep to the old rules meanwhile, and so does this one if the file is unreachable.
            self._robots[origin] = old = Robots(old.text)
        try:
            with self.request_state.using(oldest=None, replies=None):
                rules = self._fetch_rules(f"{origin}/robots.txt")
        except Outage as outage:
            if old is None:
                raise Outage(urls.host(f"{origin}/"), outage.problem) from None
            return old
        self._robots[origin], memo["robots"] = rules, [rules.text, rules.fetched]
        return rules

    def _fetch_rules(self, url: str) -> Robots:
        for _ in range(_MOST_REDIRECTS + 1):
            reply = self.request(self._served(url), pace=self._pace(url), max_bytes=robots.MAX_BYTES)
            reply.url = url
            if reply.succeeded:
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
