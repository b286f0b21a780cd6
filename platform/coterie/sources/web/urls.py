"""Give each page one URL, which is its id."""

from __future__ import annotations

import re
import string
from functools import lru_cache

from ada_url import join_url

from coterie._util.text import quoted
from coterie.errors import UsageError

_PARTS = re.compile(r"(https?://)(?:[^/@]*@)?([^/]*?)\.?(:\d+)?(/[^?#]*)(?:\?([^#]*))?")
_ESCAPE = re.compile(r"%[0-9a-fA-F]{2}")
_UNRESERVED = frozenset(f"{string.ascii_letters}{string.digits}-._~")
_PATH_SESSION = re.compile(r"(?i:;jsessionid=[^/;]*)|/\((?:[A-Z]\([^/()]*\))+\)(?=/)")
_NOISE = re.compile(r"(utm_\w+|fbclid|gclid|msclkid|phpsessid|jsessionid|aspsessionid\w*|sessionid)(=|$)", re.I)
_PREFIX = re.compile(r"^https?://(www\.)?")
_NUMBER = re.compile(r"[0-9a-f]{16,}|\d+")


@lru_cache(maxsize=1 << 16)
def normalise(link: str, base: str = "about:blank") -> str | None:
    """Resolve ``link`` as a browser does and return its one form, or None if it is no HTTP address.

    The fragment, any user and password, and parameters that only track or hold a session are dropped. Escapes are made
    uniform. The order of the query is kept, as it can matter.

    >>> normalise("../%7euser/a%2fb?utm_source=x&b=1&a=2#top", "HTTP://Example.org.:80/docs/")
    'http://example.org/~user/a%2Fb?b=1&a=2'
    """
    try:
        found = _PARTS.match(join_url(base, link))
    except ValueError:
        return None
    if found is None:
        return None
    scheme, host, port, path, query = found.groups("")
    query = query and "&".join(pair for pair in query.split("&") if not _NOISE.match(pair))
    rest = _PATH_SESSION.sub("", path) + (f"?{query}" if query else "")
    return f"{scheme}{host}{port}{_ESCAPE.sub(_uniform, rest) if '%' in rest else rest}"


def seed_url(seed: str) -> str:
    """Return the URL for what a user typed. Without a scheme, it is https."""
    text = seed.strip() if "://" in seed else f"https://{seed.strip()}"
    if re.match(r"\w+://[^/?#]*@", text):
        raise UsageError("A seed is stored with the crawl, so it may hold no user or password. Remove them.")
    if (url := normalise(text)) is None:
        raise UsageError(f"The seed {quoted(seed)} is not a web address. It should look like https://example.org/.")
    return url


def origin(url: str) -> str:
    """Return the scheme, host and port of a normalised URL."""
    return url[: url.index("/", 8)]


def host(url: str) -> str:
    """Return the host of a normalised URL, with any port."""
    return url.split("/", 3)[2]


def hostname(url: str) -> str:
    """Return the host of a normalised URL, without port or brackets."""
    return re.sub(r":\d+$", "", host(url)).strip("[]")


def path(url: str) -> str:
    """Return the path and query of a normalised URL."""
    return url[url.index("/", 8) :]


def unprefixed(url: str) -> str:
    """Return a normalised URL without its scheme and ``www.``, under all of which a site is often served."""
    return _PREFIX.sub("", url)


def shape(url: str) -> str:
    """Return what is left of a URL without its numbers and its query's values. Endless spaces repeat one shape.

    >>> shape("https://example.org/calendar/2031/05?day=3")
    'example.org/calendar/0/0?'
    """
    before, mark, _ = path(url).partition("?")
    return host(url) + _NUMBER.sub("0", before) + mark


def _uniform(escape: re.Match[str]) -> str:
    character = chr(int(escape[0][1:], 16))
    return character if character in _UNRESERVED else escape[0].upper()
