"""Citations (``openalex``) and co-authors (``openalex:coauthors``). Nodes are keyed by OpenAlex id, such as W12."""

from __future__ import annotations

import logging
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any
from urllib.parse import quote, unquote

from coterie._util.options import require_choice
from coterie._util.text import quoted
from coterie.errors import UsageError
from coterie.formats.records.openalex import abstract_of
from coterie.formats.records.spelling import dois_in
from coterie.sources.apis.paged import Entry, Page, PagedApi, text_id
from coterie.sources.net.credentials import Credentials
from coterie.sources.net.reply import Reply
from coterie.sources.net.trouble import Doubt, Inaccessible, NotCached, Refusal, Refused, Renamed

_WORK = "id,display_name,doi,publication_year,referenced_works_count,cited_by_count"
_ABOUT = ",primary_location,authorships,topics"
_TOLD = ("doi", "year", "venue", "authors", "topics", "citations", "abstract")
_AUTHOR = "id,display_name,orcid,works_count"
_PLACEHOLDERS = ("A9999999999", "A5317838346")
_OWN_ID = re.compile(r"(?:.*openalex\.org/(?:\w+/)?)?([WA]\d+)", re.IGNORECASE)
_DOI = re.compile(r"(?:doi:\s*|(?:https?://)?(?:dx\.)?doi\.org/)?(10\.\d+/\S+)", re.IGNORECASE)
_ORCID = re.compile(r"(?:orcid:|(?:https?://)?orcid\.org/)?((?:\d{4}-){3}\d{3}[\dX])")
_SIGN = re.compile(r"""["“”*?~^|&!=<>()\[\]{}/\\]|(?<!\w)[-+:]|:(?!\w)""")
"""What a search can read as syntax. A hyphen or colon inside a word is not."""
_CONNECTIVE = re.compile(r"\b(?:AND|OR|NOT)\b")

log = logging.getLogger(__name__)


@dataclass(eq=False, repr=False, kw_only=True)
class OpenAlex(PagedApi):
    """A work links to the works that it cites. Co-authors are linked with the number of their joint works."""

    direction: str = "both"
    abstracts: bool = False

    fixed_options = frozenset({"abstracts"})
    service = "OpenAlex"
    seed_forms = "an OpenAlex id, a DOI or a full title; for co-authors, an OpenAlex id, an ORCID or a full name"
    token_advice = "Check OPENALEX_API_KEY."
    page_size = 100

    def prepare(self) -> None:
        require_choice("What follows 'openalex:'", self.argument or "citations", ("citations", "coauthors"))
        self.serve("https://api.openalex.org", 0.11)
        self.credentials = Credentials.bearer(self.address, "OPENALEX_API_KEY")
        self._found: dict[str, Entry] = {}
        self._authors = self.argument == "coauthors"
        self._records = f"{self.address}/{'authors' if self._authors else 'works'}"
        self._fields = _AUTHOR if self._authors else _WORK
        self._about = _ABOUT if self.attributes and not self._authors else ""
        if self.abstracts:
            if not self._about:
                raise UsageError("Abstracts belong to works, and are attributes. Leave out -o abstracts=true.")
            self._about += ",abstract_inverted_index"
        if self._authors:
            self.direction, self.directed, self.weighted = "out", False, True
        else:
            self.degree_batch = 100

    def told(self) -> Collection[str] | None:
        return ("orcid", "works") if self._authors else _TOLD

    def expect_attributes(self, names: Collection[str]) -> None:
        super().expect_attributes(names)
        if "abstract" in names and not self.abstracts:
            raise UsageError("Abstracts are kept only on request. Crawl with -o abstracts=true.")

    def find_works(self, works: Sequence[str]) -> dict[str, str]:
        if self._authors:
            raise UsageError("A library lists works, and openalex:coauthors takes authors. Crawl openalex.")
        # A filter cannot hold a comma, a bar or a plus sign, so such a DOI is asked for by itself, as a title is.
        dois = [work for work in dict.fromkeys(works) if _DOI.fullmatch(work) and not {*",|+"} & {*work}]
        entries: dict[str, Entry] = {}
        for start in range(0, len(dois), self.page_size):
            entries |= self._asking("", partial(self._by_doi, dois[start : start + self.page_size]))
        for work in sorted({*works} - {*dois}):
            with suppress(Inaccessible):
                entries[work] = self._asking("", partial(self.find, work))
        self._found |= {entry.node: entry for entry in entries.values()}
        return {work: entries[work].node for work in works if work in entries}

    def _by_doi(self, dois: Sequence[str]) -> dict[str, Entry]:
        params = {"filter": f"doi:{'|'.join(dois)}", "per_page": 100, "select": _WORK, "corpus": "all"}
        # Of two records with one DOI, the first is kept.
        works = reversed(self._select(self._records, params)["results"])
        return {doi: _entry(work) for work in works for doi in dois_in(work.get("doi") or "")}

    def find(self, seed: str) -> Entry:
        if seed in self._found:
            return self._found[seed]
        if found := _OWN_ID.fullmatch(seed):
            key = found[1].upper()
            if key.startswith("A") != self._authors:
                raise Inaccessible("works belong to openalex, and authors to openalex:coauthors")
        elif found := (_ORCID if self._authors else _DOI).fullmatch(seed):
            key = f"orcid:{found[1]}" if self._authors else f"doi:{quote(unquote(found[1]))}"
        else:
            return self._search(seed)
        return _entry(self._select(f"{self._records}/{key}", {"select": self._fields}))

    def subject(self, node: str) -> Any:
        fields = self._fields if self._authors else f"{self._fields},referenced_works"
        url, plain = f"{self._records}/{quote(node, safe='')}", {"select": fields}
        reply = self.request(url, {"select": fields + self._about}, plain=None if self.abstracts else plain)
        if reply.cut and self._about and not self.abstracts:
            reply = self.request(url, plain)
        if reply.status == 404:
            # OpenAlex may answer so for a merged id, and then names no successor.
            raise Refused("merged or deleted", 404)
        if reply.location:
            if not _OWN_ID.fullmatch(current := _short(reply.location.partition("?")[0])):
                raise Refused("redirects elsewhere", reply.status, Doubt.SHAPE)
        else:
            current = _short(self.checked(reply).json["id"])
        if current != node:
            raise Renamed(current)
        return self.checked(reply).json

    def page(self, node: str, incoming: bool, cursor: Any, subject: Any) -> Page:
        if not self._authors and not incoming:
            return Page([Entry(_short(work)) for work in subject["referenced_works"]], owner=_entry(subject))
        params: dict[str, Any] = {"filter": f"cites:{node}", "per_page": 100, "select": _WORK}
        if self._authors:
            params = {"filter": f"authorships.author.id:{node}", "per_page": 200, "group_by": "authorships.author.id"}
        found = self._select(f"{self.address}/works", {**params, "corpus": "all", "cursor": cursor or "*"})
        if self._authors:
            entries = [
                Entry(_short(group["key"]), group.get("key_display_name"), weight=float(group["count"]))
                for group in found["group_by"]
                if _OWN_ID.fullmatch(group["key"]) and _short(group["key"]) not in _PLACEHOLDERS
            ]
        else:
            entries = [_entry(work) for work in found["results"]]
        return Page(entries, found["meta"].get("next_cursor"), _entry(subject))

    def look_up(self, nodes: Sequence[str]) -> list[Entry]:
        params = {"filter": f"openalex:{'|'.join(nodes)}", "per_page": 100, "select": _WORK, "corpus": "all"}
        return [_entry(work) for work in self._select(self._records, params)["results"]]

    def throttled(self, reply: Reply) -> float | None:
        # The reset header counts to midnight even when only the limit for one second was passed.
        if reply.status != 429:
            return None
        daily = "insufficient budget" in str(reply.field("message")).lower()
        return max(reply.retry_after or 0.0, (reply.quota_reset or 0.0) if daily else 0.0)

    def spent(self, reply: Reply) -> bool:
        # Single records are free, and a key may have a prepaid balance. So OpenAlex is left to refuse what it must.
        return False

    def own_word(self, reply: Reply) -> bool:
        return reply.status == 404

    def wrong_address(self, refusal: Refused) -> bool:
        # OpenAlex's 404 looks like any server's, so ask for something that it must have.
        try:
            return (
                not self.offline and self.get(self._records, {"per_page": 1, "select": "id"}).field("results") is None
            )
        except (Inaccessible, Refusal):
            return True

    def _select(self, url: str, params: Mapping[str, Any]) -> Any:
        """Fetch records with their attributes. Works with thousands of authors can make that reply too large."""
        if not self._about:
            return self.get(url, params).json
        full = {**params, "select": params["select"] + self._about}
        return self.get(url, full, None if self.abstracts else params).json

    def _search(self, text: str) -> Entry:
        if not (words := _words(text)):
            raise Inaccessible("not found")
        try:
            entries = self._matches(_without_operators(text))
        except NotCached:
            entries = self._matches(words)  # Releases up to 0.2.0 asked so, and their caches can be replayed.
        same = [entry for entry in entries if _words(entry.label or "") == words]
        if same and (len(same) == 1 or not self._authors):
            if len(same) > 1:
                log.warning(
                    "%d works have a seed's title, and the crawl takes the one that OpenAlex ranks first. "
                    "To choose another, give its id or DOI.",
                    len(same),
                )
            return same[0]
        near = ", ".join(f"{entry.node} {quoted(entry.label)}" for entry in (same or entries)[:3])
        raise Inaccessible(f"no single exact match (near: {near})" if near else "not found")

    def _matches(self, search: str) -> list[Entry]:
        found = self._select(self._records, {"search": search, "per_page": 25, "select": self._fields})
        return [_entry(record) for record in found["results"]]


def _without_operators(text: str) -> str:
    """Take the search syntax out of a title or name. The rest stays, as OpenAlex indexes "Zipf's" as one word.

    >>> _without_operators("Is Web 2.0 NOT O'Brien-like? A* (a reply): -1")
    "Is Web 2.0 not O'Brien-like A a reply 1"
    """
    plain = _CONNECTIVE.sub(lambda word: word[0].lower(), _SIGN.sub(" ", text))
    return " ".join(plain.split())


def _words(text: str) -> str:
    return " ".join(re.findall(r"\w+", text.casefold()))


def _short(url: Any) -> str:
    return text_id(url).rpartition("/")[2]


def _names(records: Iterable[Mapping[str, Any]]) -> list[str]:
    return [record["display_name"] for record in records if record.get("display_name")]


def _entry(record: Mapping[str, Any]) -> Entry:
    names = {"doi": "doi", "year": "publication_year", "orcid": "orcid", "works": "works_count"}
    attributes = {name: record.get(field) for name, field in names.items()}
    authors = record.get("authorships")
    attributes |= {
        "venue": ((record.get("primary_location") or {}).get("source") or {}).get("display_name"),
        "authors": authors and _names(each.get("author") or {} for each in authors),
        "topics": record.get("topics") and _names(record["topics"]),
        "abstract": abstract_of(record.get("abstract_inverted_index") or {}),
        "citations": record.get("cited_by_count"),
    }
    counts = record.get("referenced_works_count"), record.get("cited_by_count")
    return Entry(_short(record["id"]), record.get("display_name"), *counts, attributes)
