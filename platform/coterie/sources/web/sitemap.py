"""Read a sitemap: XML, an index of further sitemaps, a list of URLs, or the ``Sitemap`` lines of a robots.txt."""

from __future__ import annotations

import html
import re

from coterie.sources.web.page import WebPage
from coterie.sources.web.urls import normalise

_ROOT = re.compile(r"\s*(?:<[?!][^>]*>\s*)*<(\w+:|)(urlset|sitemapindex)[\s>/]")
_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_ENTITY = re.compile(r"&#?\w+;")
_DECLARED = re.compile(r"^\s*sitemap\s*:\s*(\S+)", re.IGNORECASE | re.MULTILINE)


def read_sitemap(url: str, body: bytes, cut: bool) -> WebPage | None:
    """Return a sitemap as a page that links to what it lists, or None if ``body`` is none.

    >>> read_sitemap("http://a/s", b"<urlset><url><loc> http://a/?b&amp;c </loc></url></urlset>", False).links
    ['http://a/?b&c']
    """
    text = body.decode("utf-16" if body.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig", "replace")
    xml = _COMMENT.sub("", text)
    if root := _ROOT.match(xml):
        # Sitemaps are often not well-formed, so no XML parser reads them here.
        places = re.findall(rf"<{root[1]}loc>\s*(?:<!\[CDATA\[([^<>]*)\]\]>\s*|([^<]*))</", xml)
        listed = [literal or _ENTITY.sub(lambda entity: html.unescape(entity[0]), plain) for literal, plain in places]
        is_index, cut = root[2] == "sitemapindex", cut or not re.search(rf"</{root[1]}{root[2]}|{root[2]}[^>]*/>", xml)
    elif is_index := url.endswith("/robots.txt"):
        listed = _DECLARED.findall(text)
    else:
        listed = text.split()[: -1 if cut else None]
        if not listed or not all(line.startswith(("http://", "https://")) for line in listed):
            return None
    links = [link for link in dict.fromkeys(normalise(entry, url) for entry in listed) if link]
    return WebPage("Sitemap", links, None, cut, lists="sitemaps" if is_index else "pages")
