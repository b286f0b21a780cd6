"""Find the links that an article's authors wrote, as opposed to those that its templates bring in."""

from __future__ import annotations

import html
import re
import unicodedata
from collections import Counter
from urllib.parse import unquote

_INERT = re.compile(
    r"<!--.*?(?:-->|\Z)|<(nowiki|pre|math|syntaxhighlight|source|includeonly)\b[^>]*(?<!/)>.*?</\1\s*>",
    re.DOTALL | re.IGNORECASE,
)
_NAVIGATION = re.compile(r"\{\{\s*(?:template:)?(?:navbox|sidebar|navigation)", re.IGNORECASE)
_ENTITY = re.compile(r"&#?\w+;")
_DIRECTION_MARK = re.compile(r"[\u200e\u200f\u202a-\u202e]")
_BRACES = re.compile(r"\{\{|\}\}")
_LINK = re.compile(r"\[\[([^\[\]{}|\n]+)(?:\||\]\])")


def written_links(text: str) -> Counter[str]:
    """Count the links to each title, spelt as MediaWiki spells it but for the case of its first letter.

    >>> dict(written_links("[[a_b#c|x]], [[:a b]] <!-- [[D]] --> {{Navbox|list={{x}} [[E]]}} [[File:F|see [[G]]]]"))
    {'a b': 2, 'File:F': 1, 'G': 1}
    """
    text = _INERT.sub("", text)
    while box := _NAVIGATION.search(text):
        text = text[: box.start()] + text[_end_of_template(text, box.start()) :]
    return Counter(map(_title, _LINK.findall(text)))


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
