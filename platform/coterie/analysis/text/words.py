"""Split text in any script into words."""

from __future__ import annotations

import re
import unicodedata
from functools import cache
from itertools import groupby, pairwise

# Thai, Lao, Myanmar, Khmer, kana and Han, which are written without spaces.
UNSPACED = (
    "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005\u3040-\u30ff\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff"
    "\U00020000-\U000323af"
)
_MARKUP = re.compile(r"</?[a-z][^<>]*>|&#?\w+;|\b(?:https?://|www\.)[!-;=?-~]+")
# The soft hyphen and joiners, the optional vowel signs of Hebrew and Arabic, and the dot that folding leaves on İ.
_SILENT = re.compile("[\u00ad\u200c\u200d\u2060\ufe00-\ufe0f\u05b0-\u05bd\u0640\u064b-\u0652]|(?<=i)\u0307")


def words(text: object) -> list[str]:
    """Return the words of ``text`` in order, with repeats, and folded to lower case.

    A word is a run of two or more letters or digits, with their marks, that is no plain number. Scripts that are
    written without spaces give each pair of neighbouring characters, which needs no dictionary. HTML tags and web
    addresses are left out. A list gives the words of its items, and a value that is no text gives none.

    >>> words("<p>Graph-based STRASSE, Straße 2024</p>")
    ['graph', 'based', 'strasse', 'strasse']
    >>> words(["हिन्दी भाषा", "机器学习", None])
    ['हिन्दी', 'भाषा', '机器', '器学', '学习']
    """
    if isinstance(text, list | tuple):
        return [word for item in text for word in words(item)]
    if not isinstance(text, str):
        return []
    plain = _SILENT.sub("", _MARKUP.sub(" ", unicodedata.normalize("NFKC", text).casefold()))
    runs, characters = _patterns(ascii_only=plain.isascii())
    found: list[str] = []
    for unspaced, spaced in runs.findall(plain):
        if unspaced:
            found += [first + second for first, second in pairwise(characters.findall(unspaced))] or [unspaced]
        elif (len(spaced) > 1 or "\uac00" <= spaced <= "\ud7a3") and not spaced.isdigit():  # Hangul has short words
            found.append(spaced)
    return found


@cache
def marks(*, ascii_only: bool) -> str:
    """Return the combining marks as ranges for a pattern, as Python's ``\\w`` lacks them. Listing all takes a while."""
    codes = range(0x300, 0x370 if ascii_only else 0x1F000)
    spans = (list(span) for mark, span in groupby(map(chr, codes), lambda c: unicodedata.category(c)[0] == "M") if mark)
    return "".join(f"{span[0]}-{span[-1]}" for span in spans)


@cache
def _patterns(*, ascii_only: bool) -> tuple[re.Pattern[str], re.Pattern[str]]:
    """Return the patterns of a run of letters and of one letter."""
    accents = marks(ascii_only=ascii_only)
    unspaced, spaced = rf"(?=\w)[{UNSPACED}][{accents}]*", rf"[^\W_{UNSPACED}][{accents}]*"
    return re.compile(f"((?:{unspaced})+)|((?:{spaced})+)"), re.compile(unspaced)
