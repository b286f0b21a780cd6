"""Follows on GitHub: by GraphQL with a token, and by REST without. Nodes are keyed by GitHub's node id."""

from __future__ import annotations

import logging
import re
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import quote

from coterie.answers import Answer, Neighbourhood, Profiles
from coterie.sources.apis.paged import Entry, Page, PagedApi, text_id
from coterie.sources.net.credentials import Credentials
from coterie.sources.net.reply import Reply
from coterie.sources.net.trouble import Inaccessible, Outage, Refusal

_USER = "id login followers{totalCount} following{totalCount}"
_BY_LOGIN = "query($l:String!){user(login:$l){" + _USER + "}}"
_BY_ID = "query($ids:[ID!]!){nodes(ids:$ids){... on User{" + _USER + "}}}"
_LIST = (
    "query($l:String!,$c:String){user(login:$l){id login %s(first:%d,after:$c)"
    "{totalCount pageInfo{hasNextPage endCursor} nodes{" + _USER + "}}}}"
)
_SECONDARY_WAIT = 60.0

log = logging.getLogger(__name__)


class GitHub(PagedApi):
    """GraphQL gives degrees with each list. REST wants a request for each, so they are bought only on demand."""

    service = "GitHub"
    seed_forms = "a user's login or a profile's URL"
    token_advice = "Check GITHUB_TOKEN."

    def prepare(self) -> None:
        self.take_no_argument("github")
        self.serve("https://api.github.com", 0.1)
        self.credentials = Credentials.bearer(self.address, "GITHUB_TOKEN", "GH_TOKEN")
        self._graphql = f"{self.address.removesuffix('/v3')}/graphql" if self.credentials.secrets else None
        self._logins: dict[str, str] = {}
        if not self._graphql:
            self.degree_batch = 1 if self.degrees else 0
            log.warning("Without GITHUB_TOKEN, GitHub allows 60 requests an hour and gives no degrees with its lists.")

    def find(self, seed: str) -> Entry:
        login = re.sub(r"^(https?://[^/]+/|(www\.)?github\.com/|@)", "", seed).partition("/")[0].partition("?")[0]
        if not self._graphql:
            return self._entry(self.get(self._user_url(login)).json)
        if (user := self._query(_BY_LOGIN, {"l": login})["user"]) is None:
            raise Inaccessible("not found")
        return self._entry(user)

    def page(self, node: str, incoming: bool, cursor: Any, subject: Any) -> Page:
        side = "followers" if incoming else "following"
        if not self._graphql:
            reply = self.get(cursor or f"{self._user_url(self._logins.get(node, ''))}/{side}?per_page=100")
            return Page([self._entry(user) for user in reply.json], reply.next_link)
        user = self._list_of(node, side, cursor) if node in self._logins else None
        if user is None or user.get("id", node) != node:
            # The login has changed or been given up, and perhaps been taken by someone else.
            found = self._query(_BY_ID, {"ids": [node]})["nodes"][0]
            user = self._list_of(self._entry(found).node, side, cursor) if found else None
        if user is None:
            raise Inaccessible("not found")
        listed, owner = user[side], Entry(node, self._logins.get(node))
        following = listed["pageInfo"]["endCursor"] if listed["pageInfo"]["hasNextPage"] else None
        return Page([self._entry(other) for other in listed["nodes"] if other], following, owner)

    def look_up(self, nodes: Sequence[str]) -> list[Entry]:
        return [self._entry(self.get(self._user_url(self._logins.get(node, ""))).json) for node in nodes]

    def recall(self, answer: Answer) -> None:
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

    def _list_of(self, node: str, side: str, cursor: Any) -> Any:
        variables = {"l": self._logins[node], "c": cursor}
        try:
            return self._query(_LIST % (side, 100), variables, retries=0)["user"]
        except Outage:
            # GitHub gives up on a query after ten seconds, and a smaller page is quicker.
            return self._query(_LIST % (side, 25), variables)["user"]

    def _query(self, query: str, variables: Mapping[str, Any], retries: int | None = None) -> Any:
        post = {"query": query, "variables": variables}
        reply = self.checked(self.request(self._graphql or "", post=post, retries=retries))
        if not reply.field("data"):
            raise Refusal(f"GitHub refused a query. {self.token_advice}", str(reply.field("errors")))
        return reply.field("data")

    def _user_url(self, login: str) -> str:
        if not login.strip("."):
            raise Inaccessible("not found")
        return f"{self.address}/users/{quote(login, safe='')}"

    def _entry(self, user: Mapping[str, Any]) -> Entry:
        node = text_id(user["id" if self._graphql else "node_id"])
        self._logins[node] = user["login"]
        counts = [user.get(side) for side in ("following", "followers")]
        following, followers = (count["totalCount"] if isinstance(count, dict) else count for count in counts)
        return Entry(node, user["login"], following, followers)
