"""OpenAlex's JSON: a page of its API, a list of works, or a work on each line."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from coterie.formats.document import Document
from coterie.formats.graphs.nodelink import load
from coterie.formats.records import fields, tabular
from coterie.formats.records.works import Work, works_of

_A_WORK = re.compile(r'(?s)[\[{].*?"id":\s*"https:\\?/\\?/openalex\.org\\?/W\d')
_GRAPH = re.compile(r'"(nodes|links|edges|elements|items)":')
_PATHS = [name for names in fields.OPENALEX.names.values() for name in names.split("|") if name.islower()]


def recognises(document: Document) -> bool:
    """Recognise OpenAlex's works, in JSON or as a table."""
    if _A_WORK.match(document.head):
        return not _GRAPH.search(document.head)
    return tabular.has_header(tabular.is_openalex)(document)


def works(document: Document) -> Iterator[Work]:
    """Yield the works. Their nested fields get the names that they have in OpenAlex's own tables."""
    if not document.head.startswith(("{", "[")):
        return tabular.table_works(document, fields.OPENALEX)
    body = load(document)
    pages = body if isinstance(body, list) else [body]
    found = [work for page in pages for work in _listed(page)]
    for number, work in enumerate(found, 1):
        if not isinstance(work, dict) or "id" not in work:
            raise document.error("expected a work with an id.", f"record {number}")
    return works_of(map(_flat, found), fields.OPENALEX)


def abstract_of(places: Mapping[str, Sequence[int]]) -> str:
    """Put an abstract together from the places of its words.

    >>> abstract_of({"word": [0, 2], "by": [1]})
    'word by word'
    """
    return " ".join(word for _, word in sorted((place, word) for word in places for place in places[word]))


def _listed(page: Any) -> list[Any]:
    return page["results"] if isinstance(page, dict) and isinstance(page.get("results"), list) else [page]


def _flat(work: dict[str, Any]) -> dict[str, Any]:
    record = {path: _at(work, path.split(".")) for path in _PATHS}
    places = work.get("abstract_inverted_index")
    if isinstance(places, dict) and all(_are_places(each) for each in places.values()):
        record["abstract"] = abstract_of(places)
    return record


def _are_places(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(place, int) for place in value)


def _at(value: Any, path: list[str]) -> Any:
    """Return the text at a path, or a list of texts if the path leads through a list."""
    if isinstance(value, list):
        return [found if isinstance(found := _at(item, path), str) else "" for item in value]
    if path:
        return _at(value.get(path[0]), path[1:]) if isinstance(value, dict) else ""
    return "" if value is None or isinstance(value, dict) else str(value)
