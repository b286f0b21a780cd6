"""Find the places in a host's URLs that may hold a session id, and take them out.

A slot names such a place: ``?name`` in the query, ``;name`` after a path's segment, or ``/2:32`` for the second segment
of the path when that has 32 characters.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable

from coterie.sources.web import urls
from coterie.sources.web.page import WebPage

_TOKEN = re.compile(r"(?=.*\d|.*[a-z][A-Z])[\w.,=-]{8,}|[a-z]{16,}")
_SEGMENT_TOKEN = re.compile(r"(?=.*\d)(?:[0-9A-Za-z]{12,}|[0-9a-f-]{36})")
_TELLING_NAME = re.compile(r"sid|sess|token|cfid|^\?s$", re.IGNORECASE)
_PATH_PARAMETER = re.compile(r"(;[^/;=]+)=([^/;]*)")


def slots_of(url: str) -> dict[str, str]:
    """Return the value in each of a URL's slots.

    >>> slots_of("http://a/0123456789ab/p;s=1?x=2&y")
    {'/1:12': '0123456789ab', ';s': '1', '?x': '2'}
    """
    path, _, query = urls.path(url).partition("?")
    steps = enumerate(path.split("/")[:-1])
    found = {f"/{place}:{len(step)}": step for place, step in steps if _SEGMENT_TOKEN.fullmatch(step)}
    pairs = (pair.partition("=") for pair in query.split("&"))
    return found | dict(_PATH_PARAMETER.findall(path)) | {f"?{name}": value for name, _, value in pairs if value}


def without(url: str, slots: Collection[str]) -> str:
    """Return a URL without the given slots.

    >>> without("http://a/0123456789ab/p;s=1?x=2&y", {"/1:12", ";s", "?x"})
    'http://a/p?y'
    """
    if not slots or not (held := slots_of(url).keys() & slots):
        return url
    path, _, query = urls.path(url).partition("?")
    path = "/".join(step for place, step in enumerate(path.split("/")) if f"/{place}:{len(step)}" not in held)
    path = _PATH_PARAMETER.sub(lambda found: "" if found[1] in held else found[0], path)
    query = "&".join(pair for pair in query.split("&") if f"?{pair.partition('=')[0]}" not in held)
    return urls.origin(url) + path + (f"?{query}" if query else "")


def suspects(links: Iterable[str]) -> dict[str, str]:
    """Return the slots that are worth a test, each with a link that has it.

    They hold what looks like a token, have a telling name, or repeat one value in several links.
    """
    found: dict[str, str] = {}
    repeats: Counter[tuple[str, str]] = Counter()
    for link in links:
        for slot, value in slots_of(link).items():
            repeats[slot, value] += 1
            if repeats[slot, value] > 1 or _TOKEN.fullmatch(value) or _TELLING_NAME.search(slot):
                found.setdefault(slot, link)
    return found


def values(links: Iterable[str], slot: str) -> set[str]:
    """Return what the links hold in a slot."""
    return {held[slot] for held in map(slots_of, links) if slot in held}


def alike(one: WebPage | str, other: WebPage | str, slots: Collection[str], *own: str) -> bool:
    """Say whether two pages or redirects differ in the slots alone. ``own`` are the URLs that gave them."""

    def essence(found: WebPage | str) -> object:
        if isinstance(found, str):
            return without(found, slots)
        return found.title, {without(link, slots) for link in found.links} - {without(url, slots) for url in own}

    return essence(one) == essence(other)
