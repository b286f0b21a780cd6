"""A work, and how it is made of a record's fields."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from coterie.columns.lists import items_of
from coterie.formats.records.citing import split_references
from coterie.formats.records.fields import Dialect
from coterie.formats.records.spelling import dois_in, tidy

Record = Mapping[str, Any]
"""The fields of an export by its own names. Each is text, or a list of texts."""

_YEAR = re.compile(r"(?<!\d)(1[5-9]|20)\d\d(?!\d)")
_NAME_WITH_ID = re.compile(r"(.+?) \((\d{5,})\)")
_NEXT_NAME = re.compile(r",(?! ?(?:Jr|Sr|II|III)\b)")
_NOTHING = re.compile(r"\[(no .* (available|found)|anonymous)\]|anonymous|et al\.?|others", re.IGNORECASE)
_PLACEHOLDERS = {"A9999999999", "A5317838346"}
"""OpenAlex files the authors that it does not know under these ids."""
_SHOWN = ("title", "year", "venue", "doi", "pmid", "keywords", "topics", "abstract", "citations", "type", "url")


@dataclass(slots=True)
class Work:
    """A paper, book or the like. ``author_ids`` runs beside ``authors``.

    ``id`` is its database's own, and ``aliases`` are those of other databases. ``others`` holds any further columns.
    """

    id: str = ""
    doi: str = ""
    pmid: str = ""
    title: str = ""
    year: int | None = None
    venue: str = ""
    volume: str = ""
    page: str = ""
    abstract: str = ""
    citations: int | None = None
    type: str = ""
    url: str = ""
    authors: list[str] = field(default_factory=list)
    author_ids: list[str] = field(default_factory=list)
    keywords: list[str] = field(default_factory=list)
    topics: list[str] = field(default_factory=list)
    references: list[str] = field(default_factory=list)
    aliases: list[str] = field(default_factory=list)
    others: dict[str, Any] = field(default_factory=dict)

    def attributes(self) -> dict[str, Any]:
        """Return what its node says of it."""
        own = {name: getattr(self, name) for name in ("authors", *_SHOWN, "volume", "page")}
        return self.others | {name: value for name, value in own.items() if value or value == 0}


def works_of(records: Iterable[Record], dialect: Dialect, separator: str | None = None) -> Iterator[Work]:
    """Yield the work of each record. ``separator`` stands in for the dialect's."""
    known: dict[tuple[str, ...], dict[str, list[str]]] = {}
    for record in records:
        headings = tuple(record)
        if headings not in known:
            known[headings] = dialect.among(list(headings))
        fields = {name: _first(record, own) for name, own in known[headings].items()}
        yield _work(fields, separator or dialect.separator)


def _first(record: Record, names: list[str]) -> Any:
    for name in names:
        if record[name]:
            return record[name]
    return ""


def _work(fields: Mapping[str, Any], separator: str) -> Work:
    def text(name: str) -> str:
        value = fields.get(name, "")
        value = (" " if name == "abstract" else "; ").join(value) if isinstance(value, list) else value
        return "" if _NOTHING.fullmatch(value) else tidy(value)

    year, citations = _YEAR.search(text("year")), text("citations").removesuffix(".0")
    authors, author_ids = _authors(fields.get("authors", ""), fields.get("author_ids", ""), separator)
    return Work(
        id=short_id(text("id")),
        doi=next(iter(dois_in(text("doi"))), ""),
        pmid=text("pmid").rpartition("/")[2],
        title=text("title"),
        year=int(year[0]) if year else None,
        venue=text("venue"),
        volume=text("volume"),
        page=re.split("[-–]", text("page"))[0].strip(),
        abstract=text("abstract"),
        citations=int(citations) if citations.isdecimal() and len(citations) < 10 else None,
        type=text("type"),
        url=text("url"),
        authors=authors,
        author_ids=author_ids,
        keywords=_terms(fields.get("keywords", ""), separator),
        topics=_terms(fields.get("topics", ""), separator),
        references=_references(fields.get("references", ""), separator),
    )


def short_id(text: str) -> str:
    """Return an id without OpenAlex's address before it."""
    return text.removeprefix("https://openalex.org/")


def _terms(value: str | list[str], separator: str) -> list[str]:
    cells = value if isinstance(value, list) else [value]
    return list(dict.fromkeys(tidy(term) for cell in cells for term in items_of(cell, separator)))


def _references(value: str | list[str], separator: str) -> list[str]:
    if isinstance(value, str):
        value = (
            split_references(value) if separator == ";" and not value.startswith("['") else items_of(value, separator)
        )
    return [short_id(reference) for reference in value if reference]


def _authors(names: str | list[str], ids: str | list[str], separator: str) -> tuple[list[str], list[str]]:
    """Return the names and their ids. Where the two lists differ in length, no id can be trusted."""
    ids = ids if isinstance(ids, list) else [each.strip() for each in ids.rstrip(";").split(separator)]
    if isinstance(names, str):
        names = _split_names(names, separator, len(ids) if any(ids) else None)
    if len(ids) != len(names):
        ids = [""] * len(names)
    authors = []
    for name, given in zip(names, ids, strict=True):
        if with_id := _NAME_WITH_ID.fullmatch(name):
            name, given = with_id.groups()
        given = short_id(given)
        if name and not _NOTHING.fullmatch(name):
            authors.append((tidy(name), "" if given in _PLACEHOLDERS or given == "None" else given))
    return [name for name, _ in authors], [given for _, given in authors]


def _split_names(text: str, separator: str, count: int | None) -> list[str]:
    """Split at the separator, or else at commas if those part whole names.

    >>> _split_names("Oak O., Yew Y., Jr.", ";", None), _split_names("de Cedar, Cy Bo", ";", None)
    (['Oak O.', 'Yew Y., Jr.'], ['de Cedar, Cy Bo'])
    """
    if text.startswith("['"):
        return items_of(text, separator)
    if separator not in text and count != 1:
        names = [name.strip() for name in _NEXT_NAME.split(text)]
        with_initials = all(re.search(r"\w{2}.* [A-Z][A-Z.-]*(,.*)?$", name) for name in names)
        if len(names) == count or with_initials or (len(names) > 2 and all(" " in name for name in names)):
            return names
    return [name.strip() for name in text.strip(f" {separator}").split(separator)]
