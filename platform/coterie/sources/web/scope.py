"""Which URLs belong to a crawl: the user's lists, and limits against endless spaces."""

from __future__ import annotations

import re
import zlib
from collections import Counter
from collections.abc import Iterable, Sequence

from ada_url import idna_to_ascii

from coterie._util.text import quoted
from coterie.errors import UsageError
from coterie.sources.web import urls

Patterns = str | Sequence[str]
"""A list, or its entries in one text with commas between."""

NOT_PAGES = (
    "7z,apk,avi,avif,bin,bmp,bz2,css,csv,deb,dmg,doc,docx,eot,epub,exe,flac,flv,gif,gz,ico,iso,jar,jpeg,jpg,js,json,m4a,"
    "mkv,mov,mp3,mp4,mpeg,mpg,msi,odp,ods,odt,ogg,otf,pdf,png,ppt,pptx,ps,rar,rpm,rss,svg,swf,tar,tgz,tif,tiff,ttf,txt,"
    "wav,webm,webp,whl,wmv,woff,woff2,xls,xlsx,xml,xz,zip"
)
_LONGEST_URL, _DEEPEST_PATH, _MOST_REPEATS = 2000, 20, 3


class Scope:
    """A denial beats an allowance. An empty list of allowed paths or extensions allows all."""

    def __init__(
        self, hosts: tuple[Patterns, Patterns], paths: tuple[Patterns, Patterns], extensions: tuple[Patterns, Patterns]
    ) -> None:
        self.seed_hosts: set[str] = set()
        self.denials = zlib.crc32(repr([sorted(_listed(given[1])) for given in (hosts, paths, extensions)]).encode())
        """A number that changes with the deny lists."""
        self._hosts = [_pattern(map(_host_pattern, _listed(given))) for given in hosts]
        self._paths = [_pattern(map(_path_pattern, _listed(given))) for given in paths]
        self._extensions = [{entry.lower().lstrip(".") for entry in _listed(given)} for given in extensions]

    def denies_host(self, url: str) -> bool:
        """Say whether the host is on the deny list."""
        return _matches(self._hosts[1], urls.host(url))

    def allows_host(self, url: str) -> bool:
        """Say whether the host is a seed's or allowed, and not denied."""
        host = urls.host(url)
        return (host in self.seed_hosts or _matches(self._hosts[0], host)) and not _matches(self._hosts[1], host)

    def denies_path(self, url: str) -> bool:
        """Say whether the path is on the deny list."""
        return _matches(self._paths[1], urls.path(url))

    def allows_path(self, url: str) -> bool:
        """Say whether the path and its extension are allowed. A path without an extension passes on that count."""
        path, (allowed, denied) = urls.path(url), self._extensions
        _, dot, extension = path.partition("?")[0].rpartition("/")[2].lower().rpartition(".")
        if dot and (extension in denied or (allowed and extension not in allowed)):
            return False
        return (self._paths[0] is None or _matches(self._paths[0], path)) and not _matches(self._paths[1], path)


class Limits:
    """Admits URLs until their host, or their shape, has too many. Calendars and faceted searches never end."""

    def __init__(self, per_host: int, similar: int) -> None:
        self._per_host, self._similar = per_host, similar
        self.admitted: set[str] = set()
        self._hosts: Counter[str] = Counter()
        self._shapes: Counter[str] = Counter()

    def has_room(self, url: str, listed: bool = False) -> bool:
        """Say whether a new URL is within the limits. What a sitemap has ``listed`` is no endless space."""
        few = listed or self._shapes[urls.shape(url)] < self._similar
        return few and self._hosts[urls.host(url)] < self._per_host and not is_trap(url)

    def admit(self, url: str) -> None:
        """Count a URL."""
        if url not in self.admitted:
            self.admitted.add(url)
            self._hosts[urls.host(url)] += 1
            self._shapes[urls.shape(url)] += 1


def is_trap(url: str) -> bool:
    """Say whether a URL is too long, too deep or too repetitive to be anything but a loop.

    >>> is_trap("https://example.org/a/b/a/b/a/b/a/b/")
    True
    """
    steps = [step for step in urls.path(url).partition("?")[0].split("/") if step]
    return len(url) > _LONGEST_URL or len(steps) > _DEEPEST_PATH or any(steps.count(s) > _MOST_REPEATS for s in steps)


def _listed(given: Patterns) -> list[str]:
    entries = given.split(",") if isinstance(given, str) else given
    return [text for entry in entries if (text := str(entry).strip())]


def _host_pattern(entry: str) -> str:
    if "/" in entry:
        raise UsageError(f"A host is written like example.org or *.example.org, not {quoted(entry)}.")
    entry = entry.lower() if entry.isascii() else idna_to_ascii(entry).decode()
    return re.escape(entry).replace(r"\*", ".*") + r"(:\d+)?$"


def _path_pattern(entry: str) -> str:
    if not entry.startswith(("/", "*")):
        raise UsageError(f"A path starts with / or *, which {quoted(entry)} does not.")
    if not entry.isascii() or " " in entry:
        entry = urls.path(urls.normalise(f"http://host/{entry}") or "http://host//")[1:]
    return re.escape(entry.removesuffix("$")).replace(r"\*", ".*") + ("$" if entry.endswith("$") else "")


def _pattern(parts: Iterable[str]) -> re.Pattern[str] | None:
    joined = "|".join(f"(?:{part})" for part in parts)
    return re.compile(joined) if joined else None


def _matches(pattern: re.Pattern[str] | None, text: str) -> bool:
    return pattern is not None and pattern.match(text) is not None
