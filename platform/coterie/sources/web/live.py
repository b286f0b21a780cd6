"""The live web as a browser sees it: cookies, redirects that lead back, and session ids."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from coterie.answers import Answer, Fetched, Neighbourhood, Profile, Profiles
from coterie.sources.net.cookies import Cookies
from coterie.sources.net.reply import Reply
from coterie.sources.net.trouble import Inaccessible, NotCached, Outage
from coterie.sources.web import sessions, urls
from coterie.sources.web.page import WebPage, headers_change_links
from coterie.sources.web.polite import PoliteSource

_MOST_HOPS = 10
_MOST_AHEAD = 64
_TEMPORARY = (302, 303, 307)
_GATE = re.compile(r"captcha|challenge|block|denied|sorry|maint|offline|unavailable|error|log-?in|sign-?in", re.I)
_MOST_SLOTS = 30
"""How many slots of one host's URLs are tested for session ids."""


class _Unchanged(Exception):
    """The page is as an earlier crawl found it."""


class Web(PoliteSource):
    """What a host's pages show of its habits goes into their memos, for a resumed crawl. No cookie does."""

    def start_afresh(self) -> None:
        super().start_afresh()
        self._slots: dict[str, dict[str, bool]] = {}
        self._ahead: dict[str, Reply] = {}
        self._visited: set[str] = set()
        self._first_pages: dict[str, tuple[str, str | None]] = {}
        self._repeats: Counter[str] = Counter()
        self._genuine: set[str] = set()
        self._earlier: dict[str, Neighbourhood] = {}
        self.cookies = Cookies()

    def recall(self, answer: Answer) -> None:
        super().recall(answer)
        if isinstance(answer, Profiles):
            return
        memo, origin = answer.memo or {}, self.host(answer.node)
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
        key = f"{origin} {sign}"
        self._repeats[key] += 1
        if isinstance(found, str):
            enough = 1 if _GATE.search(found) else 2
        else:
            enough = 3 if found.links else 2
        if self._repeats[key] < enough or key in self._genuine:
            return
        witnesses = self.witnesses(origin)
        with witnesses.turn():
            if witnesses.covers(key):
                return
            with self.request_state.using(fresh=True, replies={}, oldest=None), suppress(Inaccessible):
                if _sign(self.parsed(witness, self.download(witness, {}))) == sign:
                    problem = "it gives the same answer for every page"
                    raise Outage(self.name_of(origin), problem, reply.status, whole=True)
            witnesses.note_check(key)
        if isinstance(found, WebPage):
            self._genuine.add(key)

    def download(self, url: str, memo: dict[str, Any], slots: Collection[str] = ()) -> Reply:
        cookies, address = self.request_state.cookies or self.cookies, self._served(url)
        stranger = cookies is not None and not cookies.has(address)
        reply = self._follow(url, memo, slots)
        if stranger and cookies and cookies.has(address) and reply.location and reply.status in _TEMPORARY:
            # A site can send whoever has no cookie to its front page, which says nothing about this one.
            with self.request_state.using(fresh=True):
                reply = self._follow(url, memo, slots)
        return reply

    def _follow(self, url: str, memo: dict[str, Any], slots: Collection[str]) -> Reply:
        """Follow redirects for as long as they may lead back to ``url``, with a cookie or a session id.

        If they lead elsewhere, return the first, and keep the other replies for when their turn comes.
        """
        reply = first = self._get(url, memo)
        passed = {url: first}
        for _ in range(_MOST_HOPS):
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
                with self.request_state.using(fresh=self.request_state.fresh or address in passed):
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
        if first.location and not self.request_state.cookies:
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
        """Return one reply. ``meant`` is the page on the way to which it is asked for."""
        if not self.request_state.fresh and (reply := self._ahead.pop(url, None)):
            self.request_state.note(reply)
            return reply
        earlier = None if meant or self.request_state.fresh else self._earlier.get(url)
        conditions = earlier.memo["conditions"] if earlier else None
        only_pages = not self.may_be_sitemap(meant or url)
        reply = self.politely(url, memo, only_pages, conditions)
        if earlier and reply.status == 304:
            if not headers_change_links(reply):
                raise _Unchanged
            reply = self.politely(url, memo, only_pages)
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
            with suppress(Inaccessible), self.request_state.using(fresh=True, replies={}, oldest=None):
                verdicts |= dict.fromkeys(self._sessions_among(url, links, suspects), True)
            for slot in suspects:
                if self.kept:
                    self.kept.put(keys[slot], verdicts[slot])
        self._slots[origin] = self._slots.get(origin, {}) | verdicts
        memo["slots"] = memo.get("slots", {}) | verdicts

    def _sessions_among(self, url: str, links: list[str], suspects: dict[str, str]) -> list[str]:
        """A session id is new for a visitor without cookies, and a link gives the same page with it and without."""
        with self.request_state.using(cookies=Cookies()):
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


def _links(found: WebPage | str) -> list[str]:
    return [found] if isinstance(found, str) else found.links


def _sign(found: WebPage | str) -> str | None:
    """Return what two answers share if they are the same page, or redirects to the same one."""
    return found.partition("?")[0] if isinstance(found, str) else found.digest
