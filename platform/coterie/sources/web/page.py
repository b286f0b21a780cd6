"""Read a page's title and the links that a crawler may follow."""

from __future__ import annotations

import codecs
import hashlib
import html
import re
from dataclasses import dataclass, field
from urllib.parse import quote

from ada_url import join_url
from selectolax.lexbor import LexborHTMLParser, LexborNode
from w3lib.encoding import html_body_declared_encoding, http_content_type_encoding, read_bom

from coterie.sources.net.reply import ASCII, Reply
from coterie.sources.net.source import PRODUCT
from coterie.sources.web.urls import normalise, unprefixed

_AGENT = PRODUCT.lower()
_WITH_VALUE = ("unavailable_after", "max-snippet", "max-image-preview", "max-video-preview")
_REFRESH = re.compile(r"""\s*[\d.]+(?:\s*[;,]\s*|\s+)(?:url\s*=\s*)?(?:'([^']*)|"([^"]*)|(.*))""", re.I | re.DOTALL)
_RAW_TEXT = "script|style|title|textarea|iframe|noframes|noembed|template"
_SELF_CLOSED = re.compile(rf"""<({_RAW_TEXT})((?:\s+[^\s<>=/]+\s*=\s*(?:"[^"<]*"|'[^'<]*'))*)\s*/>""")
_CDATA = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)", re.DOTALL)
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]+")
_KEPT_IN_QUERY = bytes(byte for byte in range(0x21, 0x7F) if byte not in b"\"#<>'")
_LONGEST_TITLE, _LONGEST_DESCRIPTION = 300, 1000


@dataclass(slots=True)
class WebPage:
    """``links`` are normalised and each given once. ``digest`` hashes the content; an empty page has none.

    ``leads`` hashes where the links lead, as equal pages in two folders can lead to different ones. A sitemap ``lists``
    either "pages" or "sitemaps". ``conditions`` are the headers that ask whether the page has changed.
    """

    title: str
    links: list[str]
    digest: str | None
    cut: bool
    leads: str | None = None
    attributes: dict[str, str] = field(default_factory=dict)
    lists: str | None = None
    conditions: dict[str, str] = field(default_factory=dict)


def read_page(url: str, reply: Reply) -> WebPage:
    """Parse the HTML that ``url`` gave. Its links may include ``url`` itself."""
    text, encoding = _decoded(reply)
    if is_xml := reply.media_type.endswith("xml"):
        text = _CDATA.sub(lambda data: html.escape(data[0][9:-3]), text)
    # To an HTML parser, all that follows <script/> is inside it. Archives serve XHTML as HTML, so its own word counts.
    if is_xml or "/1999/xhtml" in text[:1000]:
        text = _SELF_CLOSED.sub(r"<\1\2></\1>", text)
    tree = LexborHTMLParser(text)
    follow = not any(map(_header_forbids, reply.headers.get_list("x-robots-tag")))
    title, base = None, None
    said: dict[str, str] = {}
    targets: dict[str, None] = {}
    for element in tree.css("html,a,area,frame,iframe,base,meta,title"):
        tag, attributes = element.tag, element.attributes
        target = None
        if tag in ("a", "area"):
            relation = attributes.get("rel")
            target = None if relation and "nofollow" in relation.lower().split() else attributes.get("href")
        elif tag == "meta":
            content = attributes.get("content") or ""
            name = (attributes.get("name") or attributes.get("http-equiv") or attributes.get("property") or "").lower()
            if name.strip() in ("robots", _AGENT):
                follow = follow and not any(map(_forbids, content.lower().split(",")))
            elif (attributes.get("http-equiv") or "").lower() == "refresh":
                target = _refresh_target(content)
            else:
                said.setdefault(name.strip(), content)
        elif tag == "base":
            base = (attributes["href"] or "") if base is None and "href" in attributes else base
        elif tag == "title":
            title = _text(element) if title is None else title
        elif tag == "html":
            said["lang"] = attributes.get("lang") or attributes.get("xml:lang") or ""
        else:
            target = attributes.get("src")
        if target:
            targets[target.partition("#")[0]] = None
    written = list(targets)
    if encoding != "utf-8":
        written, base = (
            [_with_query_in(encoding, target) for target in written],
            base and _with_query_in(encoding, base),
        )
    links = _resolved(written, url, base)
    if refresh := _refresh_target(quote(reply.raw_header("refresh") or b"", safe=ASCII)):
        links += _resolved([refresh], url, None)
    digest = _digest(reply.body) if reply.body.strip() and not reply.cut else None
    leads = _digest(" ".join(map(unprefixed, links)).encode())
    links = list(dict.fromkeys(links)) if follow else []
    conditions = {} if headers_change_links(reply) else reply.conditions
    return WebPage(title or "", links, digest, reply.cut, leads, _attributes(said, reply), conditions=conditions)


def headers_change_links(reply: Reply) -> bool:
    """Say whether a reply's headers add or forbid links, so that an unchanged body does not mean unchanged links."""
    return "refresh" in reply.headers or any(map(_header_forbids, reply.headers.get_list("x-robots-tag")))


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def _attributes(said: dict[str, str], reply: Reply) -> dict[str, str]:
    language = said.get("lang") or said.get("content-language") or reply.headers.get("content-language", "")
    description = " ".join((said.get("description") or said.get("og:description", "")).split())
    found = {"description": description[:_LONGEST_DESCRIPTION], "lang": language.partition(",")[0].strip()[:35]}
    return {name: value for name, value in found.items() if value}


def _refresh_target(content: str) -> str:
    """Read a refresh as browsers do: a quote ends the address only if one began it.

    >>> _refresh_target("0; url=/o'brien"), _refresh_target("5,URL = '/a b' c"), _refresh_target("5")
    ("/o'brien", '/a b', '')
    """
    found = _REFRESH.match(content)
    return "".join(found.groups("")).strip() if found else ""


def _with_query_in(encoding: str, target: str) -> str:
    """Escape a link's query in the page's encoding. Its path is always in UTF-8.

    >>> _with_query_in("cp1252", "é?é=ż")
    'é?%E9=%26%23380%3B'
    """

    def escaped(run: re.Match[str]) -> str:
        try:
            return quote(run[0].encode(encoding), safe=_KEPT_IN_QUERY)
        except UnicodeEncodeError:
            return f"%26%23{ord(run[0])}%3B" if len(run[0]) == 1 else re.sub(".", escaped, run[0])

    path, mark, query = target.partition("?")
    return path + mark + _BEYOND_ASCII.sub(escaped, query)


def _resolved(targets: list[str], url: str, base: str | None) -> list[str]:
    try:
        base = join_url(url, base) if base else url
    except ValueError:
        base = url
    # Most links resolve alike from every page of a folder, which lets `normalise` remember them.
    folder = base[: base.partition("?")[0].partition("#")[0].rfind("/") + 1] or base
    links = (normalise(target, folder if target[:1] not in "?" and _plain(target) else base) for target in targets)
    return [link for link in dict.fromkeys(links) if link]


def _plain(target: str) -> bool:
    return target[0] > " " and (":" not in target or "://" in target)


def _decoded(reply: Reply) -> tuple[str, str]:
    """Decode by the byte order mark, else the header, else the page's own word, else a guess.

    Returns the text, and the encoding of the queries in its links.
    """
    encoding, mark = read_bom(reply.body)
    body = reply.body[len(mark or b"") :]
    encoding = encoding or http_content_type_encoding(reply.headers.get("content-type"))
    if not encoding:
        encoding = html_body_declared_encoding(body) or _guess(body)
        # A declaration that could be read as ASCII is not in UTF-16.
        encoding = "utf-8" if encoding.startswith("utf-16") else encoding
    try:
        encoding = codecs.lookup(encoding).name
        # Pages that declare GB2312 or GBK are read by the larger standard.
        text = body.decode("gb18030" if encoding in ("gbk", "gb2312") else encoding, "replace")
        return text, "utf-8" if encoding.startswith("utf") else encoding
    except (LookupError, UnicodeError):
        return body.decode(errors="replace"), "utf-8"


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
