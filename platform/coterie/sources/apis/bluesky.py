"""Follows on Bluesky, or its replies, reposts and mentions, through its public API. Nodes are keyed by DID."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote

from coterie._util.options import require_choice, require_range
from coterie.answers import OPTED_OUT
from coterie.errors import UsageError
from coterie.sources.apis.paged import Entry, Page, PagedApi, text_id
from coterie.sources.net.reply import Reply
from coterie.sources.net.trouble import Inaccessible, Refused

_GONE = "deleted, deactivated or suspended"
_GONE_WORDS = ("Actor not found", "Profile not found", "AccountTakedown", "AccountDeactivated")
_TIES = ("replies", "reposts", "mentions")
_ATTRIBUTES = {"name": "displayName", "bio": "description", "created_at": "createdAt"}
_ATTRIBUTES |= {"following": "followsCount", "followers": "followersCount"}
_PAGE, _USUAL_POSTS = 100, 1000


@dataclass(eq=False, repr=False, kw_only=True)
class Bluesky(PagedApi):
    """Lists of follows carry no counts, so degrees cost a request for 25 accounts. Other ties come from posts."""

    max_posts: int | None = None

    fixed_options = frozenset({"max_posts"})
    service = "Bluesky"
    seed_forms = "a handle, a DID or a profile's URL"
    degree_batch = 25
    page_size = _PAGE

    def prepare(self) -> None:
        self.serve("https://public.api.bsky.app", 0.1)
        self.address = self.address.removesuffix("/xrpc") + "/xrpc"
        self._ties = [] if self.argument in ("", "follows") else [tie.strip() for tie in self.argument.split(",")]
        for tie in self._ties:
            require_choice("What follows 'bluesky:', unless it is 'follows' alone,", tie, _TIES)
        require_range("max_posts", self.max_posts, 1)
        if self._ties:
            if self.direction != "out":
                raise UsageError("Bluesky lists an account's own posts only, so these ties have the direction 'out'.")
            self.weighted, self.tally, self.degree_batch = True, True, 0
        elif self.max_posts is not None:
            raise UsageError("max_posts applies to ties that come from posts, such as bluesky:replies.")

    def told(self) -> Collection[str] | None:
        return _ATTRIBUTES

    def find(self, seed: str) -> Entry:
        actor = seed.removeprefix("at://").removeprefix("@")
        actor = unquote(actor.partition("/profile/")[2]) if "/profile/" in actor else actor
        actor = actor.partition("/")[0].partition("?")[0]
        if not actor.startswith("did:"):
            actor = (actor if "." in actor else f"{actor}.bsky.social").lower()
        if not (found := self.look_up([actor])):
            raise Inaccessible("not found")
        return found[0]

    def subject(self, node: str) -> Any:
        if not self._ties:
            return None
        profile = self.get(f"{self.address}/app.bsky.actor.getProfile", {"actor": node}).json
        if _opted_out(profile):
            raise Inaccessible(OPTED_OUT)
        return profile

    def page(self, node: str, incoming: bool, cursor: Any, subject: Any) -> Page:
        if self._ties:
            onward, left = cursor or (None, self.max_posts or _USUAL_POSTS)
            return self._posts(node, onward, left, subject)
        method, key = ("getFollowers", "followers") if incoming else ("getFollows", "follows")
        params = {"actor": node, "limit": _PAGE, **({"cursor": cursor} if cursor else {})}
        found = self.get(f"{self.address}/app.bsky.graph.{method}", params).json
        if _opted_out(found["subject"]):
            raise Inaccessible(OPTED_OUT)
        return Page([_entry(profile) for profile in found[key]], found.get("cursor") or None, _entry(found["subject"]))

    def look_up(self, nodes: Sequence[str]) -> list[Entry]:
        found = self.get(f"{self.address}/app.bsky.actor.getProfiles", {"actors": nodes}).json
        return [_entry(profile) for profile in found["profiles"]]

    def checked(self, reply: Reply) -> Reply:
        if reply.status == 400:
            said = f"{reply.field('error')} {reply.field('message')}"
            if any(words in said for words in _GONE_WORDS):
                raise Refused(_GONE, reply.status)
            if "must be a valid" in said or "Invalid AT identifier" in said:
                raise Inaccessible("invalid handle")
        return super().checked(reply)

    def own_word(self, reply: Reply) -> bool:
        return False  # Bluesky speaks of one account with HTTP 400 alone.

    def _posts(self, node: str, cursor: str | None, left: int, subject: Any) -> Page:
        """Fetch a page of an account's feed, of which ``left`` more posts count."""
        params = {"actor": node, "limit": min(_PAGE, left), **({"cursor": cursor} if cursor else {})}
        found = self.get(f"{self.address}/app.bsky.feed.getAuthorFeed", params).json
        entries = [entry for item in found["feed"][:left] for tie, entry in _ties_of(item) if tie in self._ties]
        cursor, left = found.get("cursor"), left - len(found["feed"])
        onward = (cursor, left) if cursor and left > 0 else None
        return Page(entries, onward, _entry(subject), partial=left < 0 or bool(cursor and not left))


def _ties_of(item: Mapping[str, Any]) -> Iterator[tuple[str, Entry]]:
    """Yield the ties that one item of a feed makes. What a reposted post says is its author's doing."""
    post = item["post"]
    if (item.get("reason") or {}).get("$type") == "app.bsky.feed.defs#reasonRepost":
        yield "reposts", _entry(post["author"])
        return
    if reply := post["record"].get("reply"):
        # The view of a parent that is deleted or blocked has no profile.
        author = (item.get("reply") or {}).get("parent", {}).get("author", {})
        did = reply["parent"]["uri"].removeprefix("at://").partition("/")[0]
        if "handle" in author or did.startswith("did:"):
            yield "replies", _entry(author) if "handle" in author else Entry(did)
    features = (feature for facet in post["record"].get("facets") or () for feature in facet["features"])
    mentioned = (feature["did"] for feature in features if feature.get("$type") == "app.bsky.richtext.facet#mention")
    for did in dict.fromkeys(mentioned):
        yield "mentions", Entry(text_id(did))


def _opted_out(profile: Mapping[str, Any]) -> bool:
    return any(label["val"] == "!no-unauthenticated" and not label.get("neg") for label in profile.get("labels") or ())


def _entry(profile: Mapping[str, Any]) -> Entry:
    node, handle = text_id(profile["did"]), profile.get("handle")
    if _opted_out(profile):
        return Entry(node)
    label = None if handle == "handle.invalid" else handle
    attributes = {name: profile.get(field) for name, field in _ATTRIBUTES.items()}
    return Entry(node, label, attributes["following"], attributes["followers"], attributes)
