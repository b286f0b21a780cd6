"""Follows on GitHub: by GraphQL with a token, and by REST without. Nodes are keyed by GitHub's node id."""

from __future__ import annotations

import logging
import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any
from urllib.parse import quote

from coterie.answers import Answer, Neighbourhood, Profiles
from coterie.sources.apis.paged import Entry, Page, PagedApi, text_id
from coterie.sources.net.credentials import Credentials
from coterie.sources.net.reply import Reply
from coterie.sources.net.trouble import Inaccessible, Outage, Refusal, Refused

_PLAIN = "id login followers{totalCount} following{totalCount}"
_ABOUT = " name bio company location createdAt"
_BY_LOGIN = "query($l:String!){user(login:$l){%(user)s}}"
_BY_ID = "query($ids:[ID!]!){nodes(ids:$ids){... on User{%(user)s}}}"
_LIST = (
    "query($l:String!,$c:String){user(login:$l){id login%(about)s %(side)s(first:%(size)d,after:$c)"
    "{totalCount pageInfo{hasNextPage endCursor} nodes{%(user)s}}}}"
)
_SIZES = (100, 25, 5, 1)
_SECONDARY_WAIT = 60.0

log = logging.getLogger(__name__)


class GitHub(PagedApi):
    """GraphQL gives degrees with each list. REST wants a request for each, so they are bought only on demand."""

    service = "GitHub"
    seed_forms = "a user's login or a profile's URL"
    token_advice = "Check GITHUB_TOKEN."
    page_size = 100

    def prepare(self) -> None:
        self.take_no_argument("github")
        self.serve("https://api.github.com", 0.1)
        self.credentials = Credentials.bearer(self.address, "GITHUB_TOKEN", "GH_TOKEN")
        self._graphql = f"{self.address.removesuffix('/v3')}/graphql" if self.credentials.secrets else None
        self._logins: dict[str, str] = {}
        if not self._graphql:
            self.degree_batch = 1 if self.degrees else 0
            log.warning("Without GITHUB_TOKEN, GitHub allows 60 requests an hour and gives no degrees with its lists.")

    def told(self) -> Collection[str] | None:
        return ("name", "bio", "company", "location", "created_at", "following", "followers")

    def find(self, seed: str) -> Entry:
        login = re.sub(r"^(https?://[^/]+/|(www\.)?github\.com/|@)", "", seed).partition("/")[0].partition("?")[0]
        if not self._graphql:
            return self._entry(self.get(self._user_url(login)).json)
        if (user := self._one(_BY_LOGIN, {"l": login})) is None:
            raise Inaccessible("not found")
        return self._entry(user)

    def page(self, node: str, incoming: bool, cursor: Any, subject: Any) -> Page:
        side = "followers" if incoming else "following"
        if not self._graphql:
            reply = self.get(cursor or f"{self._user_url(self._logins.get(node, ''))}/{side}?per_page=100")
            if not isinstance(reply.json, list):
                raise TypeError("a list of users was expected")
            return Page([self._entry(user) for user in reply.json], reply.next_link)
        page = self._list_of(node, side, cursor) if node in self._logins else None
        # The login may have changed or been given up, and perhaps been taken by someone else.
        if page is None and (found := self._one(_BY_ID, {"ids": [node]})):
            page = self._list_of(self._entry(found).node, side, cursor)
        if page is None:
            raise Refused("not found", 200)
        return page

    def look_up(self, nodes: Sequence[str]) -> list[Entry]:
        return [self._entry(self.get(self._user_url(self._logins.get(node, ""))).json) for node in nodes]

    def recall(self, answer: Answer) -> None:
        super().recall(answer)
        described: Mapping[str, Mapping[str, Any]] = answer.attributes if isinstance(answer, Neighbourhood) else {}
        if isinstance(answer, Profiles):
            described = {profile.node: profile.attributes for profile in answer.profiles}
        self._logins |= {node: values["label"] for node, values in described.items() if "label" in values}

    def throttled(self, reply: Reply) -> float | None:
        said = f"{reply.field('errors')} {reply.field('message')}".lower()
        limited = "rate_limit" in said or "rate limit" in said
        refused = reply.status == 403 or (bool(reply.field("errors")) and not reply.field("data"))
        if not (limited or reply.status == 429 or (refused and (reply.quota_spent or reply.retry_after is not None))):
            return None
        if reply.retry_after is not None:
            return reply.retry_after
        return (reply.quota_reset or 0.0) if reply.quota_spent else _SECONDARY_WAIT

    def failed(self, reply: Reply) -> bool:
        untyped = any("type" not in error for error in reply.field("errors") or ())
        return super().failed(reply) or (reply.status == 200 and untyped and not reply.field("data"))

    def own_word(self, reply: Reply) -> bool:
        return reply.status != 403 and isinstance(reply.field("message"), str)

    def _list_of(self, node: str, side: str, cursor: Any) -> Page | None:
        """Fetch a page, or None if the login is not the node's. GitHub gives up on a slow or costly query, in whole
        or in part, so that is asked again for less."""
        after, largest = cursor or (None, _SIZES[0])
        variables = {"l": self._logins[node], "c": after}
        for size in (size for size in _SIZES if size <= largest):
            first = size == _SIZES[0]
            try:
                data, faults = self._query(_LIST, variables, 0 if first else None, side=side, size=size)
            except Outage:
                if first:
                    continue
                raise
            if not faults or (data.get("user") and faults == {"FORBIDDEN"}):
                break
        user = data.get("user")
        if faults and not (user and user.get(side) and user[side].get("pageInfo")):
            raise Outage(self.name_of(""), "a partial reply", 200)
        if user is None or user.get("id", node) != node:
            return None
        listed = user[side]
        onward = (listed["pageInfo"]["endCursor"], size) if listed["pageInfo"]["hasNextPage"] else None
        owner = self._entry({"id": node, "login": self._logins[node], **user})
        return Page([self._entry(other) for other in listed["nodes"] or () if other], onward, owner, bool(faults))

    def _one(self, query: str, variables: Mapping[str, Any]) -> Any:
        """Fetch one user, or None if GitHub says that there is none."""
        data, faults = self._query(query, variables)
        found = data.get("user") or next(iter(data.get("nodes") or ()), None)
        if faults and not found:
            raise Outage(self.name_of(""), "a partial reply", 200)
        return found

    def _query(
        self, query: str, variables: Mapping[str, Any], retries: int | None = None, **parts: Any
    ) -> tuple[Mapping[str, Any], set[str]]:
        """Return the data, and the types of the errors for which it has gaps."""
        plain, full = (
            {"query": query % {"user": _PLAIN + about, "about": about, **parts}, "variables": variables}
            for about in ("", _ABOUT if self.attributes else "")
        )
        reply = self.checked(self.request(self._graphql or "", post=full, plain=plain, retries=retries))
        faults = {str(error.get("type")) for error in reply.field("errors") or ()} - {"NOT_FOUND"}
        if not reply.field("data") and not faults & {"RESOURCE_LIMITS_EXCEEDED", "MAX_NODE_LIMIT_EXCEEDED"}:
            raise Refusal(f"GitHub refused a query. {self.token_advice}", str(reply.field("errors")))
        return reply.field("data") or {}, faults

    def _user_url(self, login: str) -> str:
        if not login.strip("."):
            raise Inaccessible("not found")
        return f"{self.address}/users/{quote(login, safe='')}"

    def _entry(self, user: Mapping[str, Any]) -> Entry:
        node = text_id(user["id" if self._graphql else "node_id"])
        self._logins[node] = user["login"]
        counts = {side: user.get(side) for side in ("following", "followers")}
        counts = {side: count.get("totalCount") if isinstance(count, dict) else count for side, count in counts.items()}
        attributes = {name: user.get(name) for name in ("name", "bio", "company", "location")} | counts
        attributes["created_at"] = user.get("createdAt", user.get("created_at"))
        return Entry(node, user["login"], counts["following"], counts["followers"], attributes)
