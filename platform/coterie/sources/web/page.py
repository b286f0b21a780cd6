"""Read a page's title and the links that a crawler may follow."""

from __future__ import annotations

import hashlib
import re
from dataclasses import dataclass

from ada_url import join_url
from selectolax.lexbor import LexborHTMLParser, LexborNode
from w3lib.encoding import html_body_declared_encoding, http_content_type_encoding, read_bom

from coterie.sources.net.reply import Reply
from coterie.sources.net.source import PRODUCT
from coterie.sources.web.urls import normalise

_AGENT = PRODUCT.lower()
_WITH_VALUE = ("unavailable_after", "max-snippet", "max-image-preview", "max-video-preview")
_REFRESH = re.compile(r"""\s*[\d.]+\s*[;,]\s*(?:url\s*=\s*)?['"]?([^'"]+)""", re.IGNORECASE)
_LONGEST_TITLE = 300


@dataclass(slots=True)
class WebPage:
    """``links`` are normalised and each given once. ``digest`` hashes the content; an empty page has none."""

    title: str
    links: list[str]
    digest: str | None
    cut: bool


def read_page(url: str, reply: Reply) -> WebPage:
    """Parse the HTML that ``url`` gave."""
    tree = LexborHTMLParser(_decoded(reply))
    follow = not any(map(_header_forbids, reply.headers.get_list("x-robots-tag")))
    title, base = None, None
    targets: dict[str, None] = {}
    for element in tree.css("a,area,frame,iframe,base,meta,title"):
        tag, attributes = element.tag, element.attributes
        target = None
        if tag in ("a", "area"):
            relation = attributes.get("rel")
            target = None if relation and "nofollow" in relation.lower().split() else attributes.get("href")
        elif tag == "meta":
            content = attributes.get("content") or ""
            if (attributes.get("name") or "").strip().lower() in ("robots", _AGENT):
                follow = follow and not any(map(_forbids, content.lower().split(",")))
            elif (attributes.get("http-equiv") or "").lower() == "refresh" and (found := _REFRESH.match(content)):
                target = found[1]
        elif tag == "base":
            base = (attributes["href"] or "") if base is None and "href" in attributes else base
        elif tag == "title":
            title = _text(element) if title is None else title
        else:
            target = attributes.get("src")
        if target:
            targets[target.partition("#")[0]] = None
    digest = hashlib.sha256(reply.body).hexdigest()[:32] if reply.body.strip() and not reply.cut else None
    return WebPage(title or "", _resolved(list(targets), url, base) if follow else [], digest, reply.cut)


def _resolved(targets: list[str], url: str, base: str | None) -> list[str]:
    try:
        base = join_url(url, base) if base else url
    except ValueError:
        base = url
    # Most links resolve alike from every page of a folder, which lets `normalise` remember them.
    folder = base[: base.partition("?")[0].partition("#")[0].rfind("/") + 1] or base
    links = (normalise(target, folder if target[:1] not in "?" and _plain(target) else base) for target in targets)
    return [link for link in dict.fromkeys(links) if link and link != url]


def _plain(target: str) -> bool:
    return target[0] > " " and (":" not in target or "://" in target)


def _decoded(reply: Reply) -> str:
    """Decode by the byte order mark, else the header, else the page's own word, else a guess."""
    encoding, mark = read_bom(reply.body)
    body = reply.body[len(mark or b"") :]
    encoding = encoding or http_content_type_encoding(reply.headers.get("content-type"))
    if not encoding:
        encoding = html_body_declared_encoding(body) or _guess(body)
        # A declaration that could be read as ASCII is not in UTF-16.
        encoding = "utf-8" if encoding.startswith("utf-16") else encoding
    try:
        return body.decode(encoding, "replace")
    except (LookupError, UnicodeError):
        return body.decode(errors="replace")


def _guess(body: bytes) -> str:
    try:
        body.decode()
    except UnicodeDecodeError as error:
        if error.reason != "unexpected end of data":
            from charset_normalizer import from_bytes

            guesses = from_bytes(body[:100_000])
            best = guesses.best()
            # Short Western text fits many code pages equally well, and browsers then take this one.
            western = any(
                "cp1252" in guess.could_be_from_charset and best and guess.chaos <= best.chaos for guess in guesses
            )
            return "cp1252" if best is None or western else best.encoding
    return "utf-8"


def _text(element: LexborNode) -> str:
    return " ".join(element.text().split())[:_LONGEST_TITLE]


def _forbids(directive: str) -> bool:
    return ":" not in directive and not {"nofollow", "none"}.isdisjoint(directive.split())


def _header_forbids(value: str) -> bool:
    """Read one X-Robots-Tag line, in which ``name:`` addresses what follows to one crawler.

    >>> _header_forbids("otherbot: noindex, nofollow"), _header_forbids("max-snippet: 5, nofollow")
    (False, True)
    """
    addressed = True
    for directive in value.lower().split(","):
        if (found := re.match(r"\s*([a-z][\w-]*)\s*:(.*)", directive)) and found[1] not in _WITH_VALUE:
            addressed, directive = found[1] == _AGENT, found[2]
        if addressed and _forbids(directive):
            return True
    return False
