"""Follows on Mastodon, across instances. Nodes are keyed by ``user@host``, the host being the account's home."""

from __future__ import annotations

import logging
import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import quote, urlsplit

from coterie.answers import Answer, Fetched, Neighbourhood, Profile, Profiles, Unavailable
from coterie.sources.apis.paged import Entry, Page, PagedApi, Renamed, text_id
from coterie.sources.net.credentials import Credentials, secret
from coterie.sources.net.reply import Reply
from coterie.sources.net.source import checked_address
from coterie.sources.net.trouble import Inaccessible, Outage, Refusal

_PROFILE_URL = re.compile(r"(https?://[^/@]+)/(?:@|users/|web/@|deck/@)([^/?#]+).*")
_HOME = re.compile(r"https?://([\w.-]+(?::\d+)?|\[[0-9a-f:]+\](?::\d+)?)(?:/|$)")

log = logging.getLogger(__name__)


class Mastodon(PagedApi):
    """An instance knows only part of a remote account's lists, so each account is asked for at its home."""

    service = "Mastodon"
    seed_forms = "user@instance or a profile's URL"
    token_advice = "Check MASTODON_TOKEN."

    def prepare(self) -> None:
        instance = self.argument if "://" in self.argument or not self.argument else f"https://{self.argument}"
        # An instance allows 300 requests for pages in 15 minutes; its headers hold the crawl back when they are spent.
        self.serve(instance, 1.0)
        self._seed_homes: dict[str, str] = {}
        self._seed_addresses: list[str] = []
        self._answered: set[str] = set()
        self._dead: set[str] = set()
        if self.address:
            self._note_seed(self.address, None)
            self.credentials = Credentials.bearer(self.address, "MASTODON_TOKEN")
        elif secret("MASTODON_TOKEN"):
            log.warning("MASTODON_TOKEN is not used, as it belongs to one instance. Name that: mastodon:INSTANCE.")

    def resolve(self, seed: str) -> Profile:
        profile = super().resolve(seed)
        address, home = self._locate(seed.strip())[0], profile.node.rpartition("@")[2]
        profile.memo = [address, home if self._seed_homes.get(home) == address else None]
        return profile

    def find(self, seed: str) -> Entry:
        address, name = self._locate(seed)
        self._note_seed(address, None)
        account = self.get(f"{address}/api/v1/accounts/lookup", {"acct": name}).json
        entry = _entry(account, urlsplit(address).netloc)
        if "@" not in account["acct"]:
            self._note_seed(address, entry.node.rpartition("@")[2])
        return entry

    def fetch(self, node: str, limit: int | None = None) -> Fetched:
        home = node.rpartition("@")[2]
        if home not in self._dead:
            try:
                return super().fetch(node, limit)
            except Outage:
                # Many instances have shut down. One counts as such if it never answered, while a seed's does.
                was_up = home in self._answered or home in self._seed_homes
                if was_up or not any(self.answers(f"{own}/api/v1/instance") for own in self._seed_addresses):
                    raise
                self._dead.add(home)
        return Unavailable(node, "instance unreachable")

    def settle(self, answer: Fetched) -> Fetched:
        self.recall(answer)
        return answer

    def recall(self, answer: Answer) -> None:
        if isinstance(answer, Neighbourhood):
            self._answered.add(answer.node.rpartition("@")[2])
        elif isinstance(answer, Profiles) and answer.seeds:
            for profile in answer.profiles:
                self._note_seed(*profile.memo)

    def subject(self, node: str) -> Any:
        name, _, home = node.rpartition("@")
        account = self.get(f"{self._address_of(home)}/api/v1/accounts/lookup", {"acct": name}).json
        if account.get("suspended"):
            raise Inaccessible("suspended")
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
            if node.rpartition("@")[2] in self._seed_homes:
                raise
            # Much of the fediverse runs other software, and no stranger's server may end the crawl.
            raise Inaccessible("not a Mastodon instance") from None

    def checked(self, reply: Reply) -> Reply:
        signed = self.credentials.secrets and reply.url.startswith(f"{self.address}/")
        if reply.status in (401, 422) and not signed:
            raise Inaccessible("instance requires a login")
        return super().checked(reply)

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
    counts = account.get("following_count"), account.get("followers_count")
    return Entry(f"{name.lower()}@{home}", f"{name}@{domain or home}", *counts, {"name": account.get("display_name")})
