"""Follows on Bluesky, through its public API. Nodes are keyed by DID."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import unquote

from coterie.sources.apis.paged import Entry, Page, PagedApi, text_id
from coterie.sources.net.reply import Reply
from coterie.sources.net.trouble import Inaccessible

_GONE = "deleted, deactivated or suspended"


class Bluesky(PagedApi):
    """Lists carry no counts, so degrees cost a request for 25 accounts."""

    service = "Bluesky"
    seed_forms = "a handle, a DID or a profile's URL"
    degree_batch = 25

    def prepare(self) -> None:
        self.take_no_argument("bluesky")
        self.serve("https://public.api.bsky.app", 0.1)
        self.address = self.address.removesuffix("/xrpc") + "/xrpc"

    def find(self, seed: str) -> Entry:
        actor = seed.removeprefix("at://").removeprefix("@")
        actor = unquote(actor.partition("/profile/")[2]) if "/profile/" in actor else actor
        actor = actor.partition("/")[0].partition("?")[0]
        if not actor.startswith("did:"):
            actor = (actor if "." in actor else f"{actor}.bsky.social").lower()
        if not (found := self.look_up([actor])):
            raise Inaccessible("not found")
        return found[0]

    def page(self, node: str, incoming: bool, cursor: Any, subject: Any) -> Page:
        method, key = ("getFollowers", "followers") if incoming else ("getFollows", "follows")
        params = {"actor": node, "limit": 100, **({"cursor": cursor} if cursor else {})}
        found = self.get(f"{self.address}/app.bsky.graph.{method}", params).json
        if _opted_out(found["subject"]):
            raise Inaccessible("opted out")
        return Page([_entry(profile) for profile in found[key]], found.get("cursor") or None, _entry(found["subject"]))

    def look_up(self, nodes: Sequence[str]) -> list[Entry]:
        found = self.get(f"{self.address}/app.bsky.actor.getProfiles", {"actors": nodes}).json
        return [_entry(profile) for profile in found["profiles"]]

    def checked(self, reply: Reply) -> Reply:
        if reply.status == 400:
            said = f"{reply.field('error')} {reply.field('message')}"
            if any(words in said for words in ("not found", "AccountTakedown", "AccountDeactivated")):
                raise Inaccessible(_GONE)
            if "must be a valid" in said or "Invalid AT identifier" in said:
                raise Inaccessible("invalid handle")
        return super().checked(reply)


def _opted_out(profile: Mapping[str, Any]) -> bool:
    return any(label["val"] == "!no-unauthenticated" and not label.get("neg") for label in profile.get("labels") or ())


def _entry(profile: Mapping[str, Any]) -> Entry:
    node, handle = text_id(profile["did"]), profile.get("handle")
    if _opted_out(profile):
        return Entry(node)
    label = None if handle == "handle.invalid" else handle
    name = {"name": profile.get("displayName")}
    return Entry(node, label, profile.get("followsCount"), profile.get("followersCount"), name)
