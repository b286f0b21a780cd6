"""Any JSON API, described by a TOML file: ``api:SPEC.toml``."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any
from urllib.parse import quote, urljoin

import httpx

from coterie._util.options import require_range
from coterie.answers import Answer, Fetched, Neighbourhood, Postponed, Profile
from coterie.errors import InputError, UsageError
from coterie.sources.apis.paged import Entry, Page, PagedApi, text_id
from coterie.sources.apis.spec import at, credentials, meaning, read_spec
from coterie.sources.net.reply import Reply
from coterie.sources.net.trouble import Doubt, Inaccessible, Refusal, Refused

_TABLES = ("out", "in", "seed", "degrees")


class DescribedApi(PagedApi):
    """Each table of the spec gives a URL template, and the paths at which the reply holds what is needed."""

    service = "The API"
    token_advice = "Check the spec's [headers] and the variables that they name."

    def prepare(self) -> None:
        self._spec = spec = read_spec(self.argument)
        require_range("The spec's delay", spec.get("delay"), 0, 86400)
        self.serve(spec.get("base_url", ""), spec.get("delay", 1.0))
        if not self.address:
            raise InputError(f"{self.argument} needs the key 'base_url', unless --base-url is given.")
        self.credentials = credentials(spec, self.address)
        if not spec.get("directed", "in" in spec):
            self.direction, self.directed = "out", False
        for side in (self.direction,) if self.direction in ("out", "in") else ("out", "in"):
            if side not in spec:
                raise UsageError(f"The direction {self.direction!r} needs a table [{side}] in {self.argument}.")
        self.weighted = any("weight" in spec.get(side, {}) for side in ("out", "in"))
        self.degree_batch = spec["degrees"].get("batch", 1) if "degrees" in spec else 0
        sides = (self.direction,) if self.direction in ("out", "in") else ("out", "in")
        self._unproven = {spec[side].get("items", "") for side in sides}
        self._untried: set[str] = set()

    def fingerprint(self) -> str:
        return meaning(self._spec)

    def resolve(self, seed: str) -> Profile:
        profile = super().resolve(seed)
        self._untried.add(profile.node)
        return profile

    def find_id(self, name: str) -> str:
        return super().resolve(name).node

    def fetch(self, node: str, limit: int | None = None) -> Fetched | Postponed:
        found = super().fetch(node, limit)
        self._untried.discard(node)
        if isinstance(found, Neighbourhood) and (unproven := sorted(self._unproven)):
            if self._untried:
                return Postponed(node, self.name_of(""), "no reply has had a list yet")
            raise Refusal(
                f"The API's reply has no list at {unproven[0]!r}. Correct `items` in the spec, or start from a node "
                "that has links."
            )
        return found

    def recall(self, answer: Answer) -> None:
        super().recall(answer)
        if isinstance(answer, Neighbourhood):
            self._unproven.clear()

    def wrong_address(self, refusal: Refused) -> bool:
        return False  # Nothing tells how this API says that it has no such node.

    def told(self) -> Collection[str] | None:
        return {name for table in _TABLES for name in self._spec.get(table, {}).get("attributes", ())}

    def find(self, seed: str) -> Entry:
        if (table := self._spec.get("seed")) is None:
            return Entry(seed)
        if not (found := self._entries(self.get(self._url(table, "{seed}", [seed])), table, single=True)):
            raise Inaccessible("not found")
        return found[0]

    def page(self, node: str, incoming: bool, cursor: Any, subject: Any) -> Page:
        table = self._spec["in" if incoming else "out"]
        paging, url = table.get("paging", "none"), self._url(table, "{id}", [node])
        if paging in ("link", "url"):
            reply = self.get(cursor or url)
            onward = reply.next_link if paging == "link" else at(reply.json, table["next"])
            return Page(self._entries(reply, table), urljoin(reply.url, onward) if onward else None)
        if paging in ("offset", "page"):
            place, count = cursor or (table.get("start", 0 if paging == "offset" else 1), 0)
            reply = self.get(_with(url, table["param"], place))
            size, total = len(self._items(reply, table)), at(reply.json, table.get("total"))
            ended = not size or (isinstance(total, int) and count + size >= total)
            onward = None if ended else (place + (size if paging == "offset" else 1), count + size)
            return Page(self._entries(reply, table), onward)
        reply = self.get(url if cursor is None else _with(url, table["param"], cursor))
        return Page(self._entries(reply, table), at(reply.json, table.get("next")) or None)

    def look_up(self, nodes: Sequence[str]) -> list[Entry]:
        table = self._spec["degrees"]
        return self._entries(self.get(self._url(table, "{ids}", nodes)), table, single=True)

    def throttled(self, reply: Reply) -> float | None:
        rule = self._spec.get("throttle", {})
        said = at(reply.json, rule.get("path"))
        if str(said) == rule["equals"] if "equals" in rule else said:
            return reply.retry_after or rule.get("wait") or reply.quota_reset or 0.0
        if reply.status == 403 and reply.quota_spent:
            return reply.retry_after or reply.quota_reset or 0.0
        return super().throttled(reply)

    def checked(self, reply: Reply) -> Reply:
        if reason := self._spec.get("unavailable", {}).get(str(reply.status)):
            raise Refused(reason, reply.status, Doubt.WORD if self.own_word(reply) else Doubt.SHAPE, common=True)
        return super().checked(reply)

    def _url(self, table: Mapping[str, Any], placeholder: str, values: Sequence[str]) -> str:
        # An id of dots alone would climb the path.
        texts = (quote(value, safe="") if value.strip(".") else "%2E" * len(value) for value in values)
        url: str = table["url"].replace(placeholder, table.get("separator", ",").join(texts))
        return url if table["url"].startswith(("http://", "https://")) else f"{self.address}/{url.lstrip('/')}"

    def _items(self, reply: Reply, table: Mapping[str, Any], single: bool = False) -> list[Any]:
        path = table.get("items", "")
        items = at(reply.json, path)
        if not single and (isinstance(items, list) or reply.status == 204):
            self._unproven.discard(path)
        if isinstance(items, list):
            return items
        if single or reply.status == 204:
            return [] if items is None else [items]
        if items is not None:
            raise Refusal(f"The API's reply has no list at {path!r}. Correct `items` in the spec.")
        if _is_complaint(reply.json):
            raise Refused("answered with an error", reply.status, Doubt.VAGUE)
        # Many APIs leave an empty list out. `fetch` believes that once the path has led to a list.
        return []

    def _entries(self, reply: Reply, table: Mapping[str, Any], single: bool = False) -> list[Entry]:
        return [_entry(item, table) for item in self._items(reply, table, single) if item is not None]


def _is_complaint(body: Any) -> bool:
    """Say whether a reply without a list reports a fault, though its status is 200."""
    if not isinstance(body, dict):
        return True
    failed = body.get("ok") is False or body.get("success") is False or body.get("status") in ("error", "fail")
    only_words = bool(body) and body.keys() <= {"message", "detail", "code"}
    return failed or only_words or any(value for key, value in body.items() if key.lower().startswith("error"))


def _with(url: str, name: str, value: Any) -> str:
    return str(httpx.URL(url).copy_set_param(name, value))


def _entry(item: Any, table: Mapping[str, Any]) -> Entry:
    path = table.get("id", "id" if isinstance(item, dict) else "")
    try:
        node = text_id(at(item, path))
    except TypeError:
        raise Refusal(f"An item in the API's reply has no id at {path!r}. Correct `id` in the spec.") from None
    label, outgoing, incoming, weight = (at(item, table.get(key)) for key in ("label", "degree", "in_degree", "weight"))
    attributes = {name: at(item, where) for name, where in table.get("attributes", {}).items()}
    try:
        return Entry(node, label, outgoing, incoming, attributes, 1.0 if weight is None else float(weight))
    except ValueError:
        raise Refusal(f"The API's reply has no number at {table['weight']!r}. Correct `weight` in the spec.") from None
