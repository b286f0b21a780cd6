"""The live web, politely: robots.txt, and a queue and a delay for each host."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from coterie.answers import Answer, Fetched, Neighbourhood, Profile, Profiles
from coterie.errors import UsageError
from coterie.sources.net.cookies import Cookies
from coterie.sources.net.reply import Reply
from coterie.sources.net.trouble import Doubt, Inaccessible, NotCached, Outage, Refused
from coterie.sources.web import robots, sessions, urls
from coterie.sources.web.page import WebPage
from coterie.sources.web.pages import PageSource, reason_for
from coterie.sources.web.robots import Robots

_POLITE_DELAY = 4.0
_MOST_REDIRECTS = 5
_MOST_AHEAD = 64
_TEMPORARY = (302, 303, 307)
_GATE = re.compile(r"captcha|challenge|block|denied|sorry|maint|offline|unavailable|error|log-?in|sign-?in", re.I)
_MOST_SLOTS = 30
"""How many slots of one host's URLs are tested for session ids."""
_FIRST_REST = 1e-6


class _Unchanged(Exception):
    """The page is as an earlier crawl found it."""


class Web(PageSource):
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
        self._slots: dict[str, dict[str, bool]] = {}
        self._ahead: dict[str, Reply] = {}
        self._visited: set[str] = set()
        self._first_pages: dict[str, tuple[str, str | None]] = {}
        self._repeats: Counter[str] = Counter()
        self._genuine: set[str] = set()
        self._earlier: dict[str, Neighbourhood] = {}
        self.cookies = Cookies()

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
        if "slots" in memo:
            self._slots[origin] = self._slots.get(origin, {}) | memo["slots"]
        if isinstance(answer, Neighbourhood):
            self._visited.add(answer.node)
            self._first_pages.setdefault(origin, (answer.node, memo.get("digest")))
            if digest := memo.get("digest"):
                self._repeats[f"{origin} {digest}"] = max(1, self._repeats[f"{origin} {digest}"])

    def revisit(self, answers: Sequence[Answer]) -> dict[str, Profile]:
        lists = (answer for answer in answers if isinstance(answer, Neighbourhood) and not answer.truncated)
        self._earlier = {answer.node: answer for answer in lists if "conditions" in (answer.memo or {})}
        return super().revisit(answers)

    def answer(self, node: str, limit: int | None) -> Fetched:
        try:
            return super().answer(node, limit)
        except _Unchanged:
            earlier = self._earlier[node]
            memo = {key: value for key, value in earlier.memo.items() if key not in ("robots", "admitted")}
            self._rules(self.host(node), memo)
            return replace(earlier, memo=memo)

    def refetch(self, nodes: Sequence[str]) -> None:
        super().refetch(nodes)
        for node in nodes:
            self._robots.pop(self.host(node), None)

    def try_out(self, witness: str) -> object:
        reply = self.head(self._served(witness), self._pace(witness))
        # Some sites refuse HEAD alone.
        return reply if reply.status < 400 else self._get(witness, {})

    def blames_page(self, outage: Outage) -> str | None:
        return super().blames_page(outage) or (None if outage.status == 503 else "server error")

    def read(self, url: str, memo: dict[str, Any]) -> WebPage | str:
        if (bare := self._bare(url)) != url:
            return bare
        found = super().read(url, memo)
        self._find_sessions(url, found, memo)
        if isinstance(found, str):
            # A redirect that only added a session id is now followed.
            found = super().read(url, memo) if found != url == self._bare(found) else found
        if isinstance(found, str):
            return self._bare(found)
        return replace(found, links=[link for link in dict.fromkeys(map(self._bare, found.links)) if link != url])

    def vet(self, url: str, reply: Reply, found: WebPage | str) -> None:
        """A site that is out of order can send every request to one page, or answer each with the same notice.

        Taken at its word, it would merge the frontier into one node. So the host's first page is asked for again when
        a temporary redirect or a page repeats itself, and at once for a redirect to the likes of a captcha.
        """
        origin = self.host(url)
        witness, digest = self._first_pages.get(origin, (url, None))
        sign = _sign(found)
        if (
            witness == url
            or reply.fetched_at
            or sign in (None, digest)
            or (reply.location and reply.status not in _TEMPORARY)
        ):
            return
        self._repeats[key := f"{origin} {sign}"] += 1
        enough = (1 if _GATE.search(found) else 2) if isinstance(found, str) else 3 if found.links else 2
        if self._repeats[key] < enough or key in self._genuine:
            return
        with self.trail.using(fresh=True, replies={}, oldest=None), suppress(Inaccessible):
            if _sign(self.parsed(witness, self.download(witness, {}))) == sign:
                raise Outage(self.name_of(origin), "it gives the same answer for every page", reply.status, whole=True)
        if isinstance(found, WebPage):
            self._genuine.add(key)

    def download(self, url: str, memo: dict[str, Any], slots: Collection[str] = ()) -> Reply:
        cookies, address = self.trail.cookies or self.cookies, self._served(url)
        stranger = cookies is not None and not cookies.has(address)
        reply = self._follow(url, memo, slots)
        if stranger and cookies and cookies.has(address) and reply.location and reply.status in _TEMPORARY:
            # A site can send whoever has no cookie to its front page, which says nothing about this one.
            with self.trail.using(fresh=True):
                reply = self._follow(url, memo, slots)
        return reply

    def _follow(self, url: str, memo: dict[str, Any], slots: Collection[str]) -> Reply:
        """Follow redirects for as long as they may lead back to ``url``, with a cookie or a session id.

        If they lead elsewhere, return the first, and keep the other replies for when their turn comes.
        """
        reply = first = self._get(url, memo)
        passed = {url: first}
        for _ in range(2 * _MOST_REDIRECTS):
            if not reply.location or not (target := urls.normalise(reply.location)):
                break
            back = sessions.without(self._bare(target), slots) == url
            address = reply.location.partition("#")[0] if back else target
            # Asking again for the same address helps only after a cookie, which a cached reply may have lost.
            if address in passed and not any("set-cookie" in r.headers or r.fetched_at for r in passed.values()):
                break
            if not back and not self._may_return(reply, target):
                break
            try:
                with self.trail.using(fresh=self.trail.fresh or address in passed):
                    reply = self._get(address, memo if self.host(address) == self.host(url) else {}, url)
            except (Inaccessible, Outage, NotCached):
                if back:
                    raise
                break
            if back and not (reply.location and address in passed and reply.location == passed[address].location):
                first = reply
            elif back:
                break
            passed[address] = reply
        if first.location and not self.trail.cookies:
            self._ahead |= {address: reply for address, reply in passed.items() if self._is_ahead(address, url)}
            for address in list(self._ahead)[:-_MOST_AHEAD]:
                self._ahead.pop(address, None)
        return first

    def _is_ahead(self, address: str, url: str) -> bool:
        return self._bare(urls.normalise(address) or url) != url

    def _may_return(self, reply: Reply, target: str) -> bool:
        """Say whether a redirect may be a detour, such as to a page that sets a cookie."""
        known = target in self._visited or target in self._limits.admitted
        allowed = self.scope.allows_host(target) and not self.scope.denies_path(target)
        return allowed and not known and (reply.status in _TEMPORARY or "set-cookie" in reply.headers)

    def _get(self, url: str, memo: dict[str, Any], meant: str | None = None) -> Reply:
        """Make one request, if robots.txt allows it. ``meant`` is the page on the way to which it is made."""
        if not self.trail.fresh and (reply := self._ahead.pop(url, None)):
            self.trail.note(reply)
            return reply
        rules = self._rules(self.host(url), memo)
        if not rules.allows(url):
            raise Inaccessible("robots.txt forbids it")
        if self._gap(rules) > max(self.max_wait, self.gap):
            raise Inaccessible("Crawl-delay is too long")
        only_pages = not self.may_be_sitemap(meant or url)
        earlier = None if meant or self.trail.fresh else self._earlier.get(url)
        conditions = earlier.memo["conditions"] if earlier else None
        reply = self.request(self._served(url), pace=self._pace(url), only_pages=only_pages, conditions=conditions)
        reply.url = url
        if earlier and reply.status == 304:
            raise _Unchanged
        if 400 <= reply.status < 500:
            raise Refused(
                reason_for(reply.status), reply.status, Doubt.RUN if reply.status in (404, 410) else Doubt.SHAPE
            )
        return reply

    def _bare(self, url: str) -> str:
        """Return a URL without the session ids that its host is known to use."""
        known = self._slots.get(self.host(url))
        return sessions.without(url, [slot for slot in known if known[slot]]) if known else url

    def _find_sessions(self, url: str, found: WebPage | str, memo: dict[str, Any]) -> None:
        """Test each suspect slot of the page's links, once for its host."""
        origin = self.host(url)
        known = self._slots.get(origin, {})
        links = [link for link in _links(found) if link.startswith(f"{origin}/")]
        suspects = {slot: link for slot, link in sessions.suspects(links).items() if slot not in known}
        if not suspects or len(known) >= _MOST_SLOTS or (isinstance(found, WebPage) and found.lists):
            return
        keys = {slot: f"slot {self._served(origin + '/')} {slot}" for slot in suspects}
        kept = {slot: entry[0] for slot in suspects if self.kept and (entry := self.kept.get(keys[slot]))}
        verdicts = dict.fromkeys(suspects, False)
        if kept.keys() == suspects.keys() or self.offline:
            verdicts |= kept
        else:
            with suppress(Inaccessible), self.trail.using(fresh=True, replies={}, oldest=None):
                verdicts |= dict.fromkeys(self._sessions_among(url, links, suspects), True)
            for slot in suspects:
                if self.kept:
                    self.kept.put(keys[slot], verdicts[slot])
        self._slots[origin] = self._slots.get(origin, {}) | verdicts
        memo["slots"] = memo.get("slots", {}) | verdicts

    def _sessions_among(self, url: str, links: list[str], suspects: dict[str, str]) -> list[str]:
        """A session id is new for a visitor without cookies, and a link gives the same page with it and without."""
        with self.trail.using(cookies=Cookies()):
            others = _links(self.parsed(url, self.download(url, {})))
        changing = [
            slot
            for slot in suspects
            if (values := sessions.values(others, slot)) and values.isdisjoint(sessions.values(links, slot))
        ]

        def is_needless(slot: str) -> bool:
            usable = (link for link in links if slot in sessions.slots_of(link) and not self.scope.denies_path(link))
            for link in sorted(usable, key=lambda link: sessions.without(link, changing) != url)[:3]:
                with suppress(Inaccessible):
                    pair = link, sessions.without(link, [slot])
                    whole, bare = (self.parsed(each, self.download(each, {}, changing)) for each in pair)
                    return sessions.alike(whole, bare, changing, *pair)
            return False

        return list(filter(is_needless, changing))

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
            with self.trail.using(oldest=None, replies=None):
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


def _links(found: WebPage | str) -> list[str]:
    return [found] if isinstance(found, str) else found.links


def _sign(found: WebPage | str) -> str | None:
    """Return what two answers share if they are the same page, or redirects to the same one."""
    return found.partition("?")[0] if isinstance(found, str) else found.digest
