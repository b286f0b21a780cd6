"""Follows on Mastodon, across instances. Nodes are keyed by ``user@host``, the host being the account's home."""

from __future__ import annotations

import logging
import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any
from urllib.parse import quote, urlsplit

from selectolax.lexbor import LexborHTMLParser

from coterie.answers import OPTED_OUT, Answer, Neighbourhood, Profile, Profiles
from coterie.sources.apis.paged import Entry, Page, PagedApi, text_id
from coterie.sources.net.credentials import Credentials, secret
from coterie.sources.net.reply import Reply
from coterie.sources.net.source import checked_address
from coterie.sources.net.trouble import Doubt, Inaccessible, Outage, Refusal, Refused, Renamed

_OTHER_SOFTWARE = "not a Mastodon instance"
_BREAK = re.compile(r"<br\b[^>]*>|</(?:p|li|div|blockquote)>", re.IGNORECASE)
_PROFILE_URL = re.compile(r"(https?://[^/@]+)/(?:@|users/|web/@|deck/@)([^/?#]+).*")
_HOME = re.compile(r"https?://([\w.-]+(?::\d+)?|\[[0-9a-f:]+\](?::\d+)?)(?:/|$)")

log = logging.getLogger(__name__)


class Mastodon(PagedApi):
    """An instance knows only part of a remote account's lists, so each account is asked for at its home."""

    service = "Mastodon"
    seed_forms = "user@instance or a profile's URL"
    token_advice = "Check MASTODON_TOKEN."
    page_size = 80
    unreachable = "instance unreachable"

    def prepare(self) -> None:
        instance = self.argument if "://" in self.argument or not self.argument else f"https://{self.argument}"
        # An instance allows 300 requests for pages in 15 minutes; its headers hold the crawl back when they are spent.
        self.serve(instance, 1.0)
        self._seed_homes: dict[str, str] = {}
        self._seed_addresses: list[str] = []
        if self.address:
            self._note_seed(self.address, None)
            self.credentials = Credentials.bearer(self.address, "MASTODON_TOKEN")
        elif secret("MASTODON_TOKEN"):
            log.warning("MASTODON_TOKEN is not used, as it belongs to one instance. Name that: mastodon:INSTANCE.")

    def resolve(self, seed: str) -> Profile:
        profile = super().resolve(seed)
        address, home = self._locate(seed.strip())[0], profile.node.rpartition("@")[2]
        super().recall(Profiles([profile]))
        profile.memo = [address, home if self._seed_homes.get(home) == address else None]
        return profile

    def find_id(self, name: str) -> str:
        homes = dict(self._seed_homes)
        try:
            return super().resolve(name).node
        finally:
            self._seed_homes = homes

    def told(self) -> Collection[str] | None:
        return ("name", "bio", "created_at", "following", "followers")

    def find(self, seed: str) -> Entry:
        address, name = self._locate(seed)
        self._note_seed(address, None)
        account = self.get(f"{address}/api/v1/accounts/lookup", {"acct": name}).json
        entry = _entry(account, urlsplit(address).netloc)
        if "@" not in account["acct"]:
            self._note_seed(address, entry.node.rpartition("@")[2])
        return entry

    def host(self, node: str) -> str:
        return node.rpartition("@")[2]

    def recall(self, answer: Answer) -> None:
        super().recall(answer)
        if isinstance(answer, Profiles):
            for profile in answer.profiles:
                if profile.memo:
                    self._note_seed(*profile.memo)

    def opt_outs(self, answer: Neighbourhood) -> Iterable[str]:
        # A list comes from its owner's home, which knows the real choice of the other accounts there.
        local = (node for node in answer.neighbours if self.host(node) == self.host(answer.node))
        return [node for node in local if node not in answer.attributes]

    def subject(self, node: str) -> Any:
        name, _, home = node.rpartition("@")
        account = self.get(f"{self._address_of(home)}/api/v1/accounts/lookup", {"acct": name}).json
        if account.get("suspended"):
            raise Inaccessible("suspended")
        if _opted_out(account):
            raise Inaccessible(OPTED_OUT)
        if account.get("moved"):
            raise Renamed(_entry(account["moved"], home).node)
        if account.get("hide_collections"):
            raise Inaccessible("private")
        return account

    def page(self, node: str, incoming: bool, cursor: Any, subject: Any) -> Page:
        home, side = node.rpartition("@")[2], "followers" if incoming else "following"
        first = f"{self._address_of(home)}/api/v1/accounts/{quote(text_id(subject['id']), safe='')}/{side}?limit=80"
        reply = self.get(cursor or first)
        if not isinstance(reply.json, list):
            raise TypeError("a list of accounts was expected")
        if not cursor and not reply.json and not reply.next_link and subject.get(f"{side}_count"):
            raise Inaccessible("private")
        return Page([_entry(account, home) for account in reply.json], reply.next_link, _entry(subject, home))

    def neighbourhood(self, node: str, limit: int | None) -> Neighbourhood:
        try:
            with self.reading():
                return super().neighbourhood(node, limit)
        except Refusal:
            home = self.host(node)
            if home in self._seed_homes:
                raise
            # Much of the fediverse runs other software, and no stranger's server may end the crawl.
            if self.has_served(home):
                raise Outage(home, "a reply of an unexpected shape", 200) from None
            raise Inaccessible(_OTHER_SOFTWARE) from None

    def own_word(self, reply: Reply) -> bool:
        return reply.status != 403 and isinstance(reply.field("error"), str)

    def wrong_address(self, refusal: Refused) -> bool:
        return refusal.reason == _OTHER_SOFTWARE

    def failed(self, reply: Reply) -> bool:
        # Other software can answer every path with its web page.
        foreign = reply.status == 200 and reply.is_page and not self._is_known(reply)
        return super().failed(reply) and not foreign

    def checked(self, reply: Reply) -> Reply:
        signed = self.credentials.secrets and reply.url.startswith(f"{self.address}/")
        if reply.status in (401, 422) and not signed:
            raise Refused("instance requires a login", 401, Doubt.SHAPE if reply.json is None else Doubt.WORD)
        lacks_api = reply.status in (404, 405, 501) and not self.own_word(reply)
        if lacks_api and not self._is_known(reply):
            raise Refused(_OTHER_SOFTWARE, 404, Doubt.SHAPE if reply.json is None else Doubt.WORD)
        return super().checked(reply)

    def _is_known(self, reply: Reply) -> bool:
        """Say whether the reply comes from a host that has shown itself to be an instance."""
        host = urlsplit(reply.url).netloc
        return self.has_served(host) or any(urlsplit(own).netloc == host for own in self._seed_homes.values())

    def _locate(self, seed: str) -> tuple[str, str]:
        """Return the address at which to look a seed up, and the name to ask for."""
        if found := _PROFILE_URL.fullmatch(seed):
            name = found[2]
            if self.address and self.address != found[1] and "@" not in name:
                name = f"{name}@{urlsplit(found[1]).netloc}"
            return self.address or found[1], name
        name = seed.removeprefix("@")
        if not self.address and "@" not in name:
            raise Inaccessible("it names no instance")
        return self.address or f"https://{name.rpartition('@')[2]}", name

    def _note_seed(self, address: str, home: str | None) -> None:
        if address not in self._seed_addresses:
            self.trusted.add(checked_address(address).host)
            self._seed_addresses.append(address)
        if home:
            self._seed_homes[home] = address

    def _address_of(self, home: str) -> str:
        if home in self._seed_homes:
            return self._seed_homes[home]
        hostname = home.rpartition(":")[0] or home
        beside = (urlsplit(own) for own in self._seed_addresses)
        return f"{next((own.scheme for own in beside if own.hostname == hostname), 'https')}://{home}"


def _entry(account: Mapping[str, Any], asked: str) -> Entry:
    name, _, domain = text_id(account["acct"]).partition("@")
    found = _HOME.match((account.get("uri") or account.get("url") or "").lower())
    home = found[1] if found else (domain or asked).lower()
    node = f"{name.lower()}@{home}"
    if _opted_out(account):
        return Entry(node)
    # A hidden count is -1.
    counts = {side: account.get(f"{side}_count") for side in ("following", "followers")}
    attributes = {side: count for side, count in counts.items() if type(count) is int and count >= 0}
    said = {"name": account.get("display_name"), "bio": _plain(account.get("note") or "")}
    said["created_at"] = account.get("created_at")
    return Entry(node, f"{name}@{domain or home}", counts["following"], counts["followers"], said | attributes)


def _opted_out(account: Mapping[str, Any]) -> bool:
    """``discoverable`` is null for an account that was never asked. Other instances show that as false."""
    is_at_home = "@" not in account["acct"]
    return bool(account.get("noindex")) or (is_at_home and account.get("discoverable") is False)


def _plain(html: str) -> str:
    """Return a bio's text.

    >>> _plain('<p>Maps &amp; <a href="/t">#<span>graphs</span></a></p><p>Oslo<br/>she</p>')
    'Maps & #graphs\\nOslo\\nshe'
    """
    if not html:
        return ""
    tree = LexborHTMLParser(_BREAK.sub("\\g<0>\n", html))
    tree.strip_tags(["script", "style"])
    return tree.text().strip()
