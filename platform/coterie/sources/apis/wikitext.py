"""Find the links that an article's authors wrote, as opposed to those that its templates bring in."""

from __future__ import annotations

import html
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from urllib.parse import quote, unquote

_INERT = re.compile(
    r"<!--.*?(?:-->|\Z)|<(nowiki|pre|math|syntaxhighlight|source|includeonly)\b[^>]*(?<!/)>.*?</\1\s*>",
    re.DOTALL | re.IGNORECASE,
)
_NAVIGATION = re.compile(r"\{\{\s*(?:template:)?(?:navbox|sidebar|navigation)", re.IGNORECASE)
_ENTITY = re.compile(r"&#?\w+;")
_DIRECTION_MARK = re.compile(r"[\u200e\u200f\u202a-\u202e]")
_BRACES = re.compile(r"\{\{|\}\}")
_LINK = re.compile(r"\[\[([^\[\]{}|\n]+)(?:\||\]\])")
_LONGEST_TITLE = 255
"""The most bytes that MediaWiki allows a title."""
_LONGEST_BATCH = 4000
"""How much of a URL a batch of titles may fill. Servers commonly refuse a URL of more than 8,000 characters."""


def written_links(text: str) -> Counter[str]:
    """Count the links to each title, spelt as MediaWiki spells it but for what depends on the wiki's language.

    >>> dict(written_links("[[a_b#c|x]], [[:a b]] <!-- [[D]] --> {{Navbox|list={{x}} [[E]]}} [[File:F|see [[G]]]]"))
    {'a b': 2, 'File:F': 1, 'G': 1}
    """
    text = _INERT.sub("", text)
    while box := _NAVIGATION.search(text):
        text = text[: box.start()] + text[_end_of_template(text, box.start()) :]
    titles = map(_title, _LINK.findall(text))
    return Counter(title for title in titles if 0 < len(title.encode()) <= _LONGEST_TITLE and "|" not in title)


def sure_titles(written: Iterable[str], linked: Collection[str]) -> dict[str, str]:
    """Pair written titles with those that the page is known to link to, where that takes no knowledge of the language.

    That is so if they are equal, or if just one of the ``linked`` differs in nothing but the case of its first letter.

    >>> sure_titles(["graph", "Il", "il", "中國"], ["Graph", "Il", "İl", "中国"])
    {'graph': 'Graph', 'Il': 'Il'}
    """
    alike = defaultdict(list)
    for title in linked:
        alike[_uncapitalised(title)].append(title)
    fitting = {spelt: [spelt] if spelt in linked else alike[_uncapitalised(spelt)] for spelt in written}
    return {spelt: titles[0] for spelt, titles in fitting.items() if len(titles) == 1}


def in_batches(titles: Iterable[str], most: int) -> Iterator[list[str]]:
    """Split titles into batches of at most ``most`` that fit into a URL.

    >>> [len(batch) for batch in in_batches(["a"] * 60, 50)], [len(batch) for batch in in_batches(["я" * 99] * 9, 50)]
    ([50, 10], [6, 3])
    """
    batch: list[str] = []
    for title in titles:
        if len(batch) == most or len(quote("|".join([*batch, title]), safe="")) > _LONGEST_BATCH:
            yield batch
            batch = []
        batch.append(title)
    if batch:
        yield batch


def _uncapitalised(title: str) -> str:
    # The small form of İ is an i followed by a dot.
    return title[0].lower()[0] + title[1:]


def _title(target: str) -> str:
    """Spell a link's target as MediaWiki does, which knows no entity without its semicolon.

    >>> _title("Pasted\\u200e"), _title("Rock&notes_&amp;_more")
    ('Pasted', 'Rock&notes & more')
    """
    decoded = _ENTITY.sub(lambda entity: html.unescape(entity[0]), unquote(target))
    words = _DIRECTION_MARK.sub("", decoded).partition("#")[0].replace("_", " ").split()
    return unicodedata.normalize("NFC", " ".join(words).removeprefix(":").strip())


def _end_of_template(text: str, start: int) -> int:
    depth = 0
    for braces in _BRACES.finditer(text, start):
        depth += 1 if braces[0] == "{{" else -1
        if not depth:
            return braces.end()
    return start + 2
