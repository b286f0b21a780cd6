"""Find the words and phrases of a text that could name a topic. Each stands in the text as it is quoted."""

from __future__ import annotations

import html
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

from coterie.analysis.text.words import UNSPACED, marks

_MOST_WORDS, _MOST_SIGNS = 4, 8
"""The longest phrase, in words, and in characters of a script without spaces."""
_SPELLINGS = 9
_HANGUL = "\uac00-\ud7a3"
"""Korean has spaces, but joins its particles to the words."""
_NOISE = re.compile(
    r"</?[a-zA-Z][^<>]*>|\b(?:https?://|www\.)\S+|^RT @\w+|(?:©|\(c\) |[Cc]opyright )\W*\d{4}[^.\n]*|©[^.\n]*"
    r"|All [Rr]ights [Rr]eserved"
)
# Such words mark a language, not a topic. They may stand inside a phrase, as in "Academy of Sciences".
_JOINERS = frozenset(
    """
    about after all also an and any are as at be been being between both but by can could did do does each for from had
    has have he her here his how however if in into is it its may me more most much my no not of on one only or other
    our out over she should so some such than that the their them then there these they this those through to two under
    up use used uses using very was we were what when where which while who will with within would you your
    au aux avec ce ces dans de des du elle en est et il la le les ne nous ou par pas pour qui que se ses son sur un une
    al como con del el es las lo los mi para por su una ao com da das dos em na nas nos os um uma
    che dei degli dell della delle di gli nel per am auf aus bei dem den der die ein eine für ich im ist mit und vom von
    zu zum zur een het op te van voor av och og på för til în și ja ve bir dla oraz pro za
    на не по из от для что это как за та في من على إلى عن של את על के की का और में है से
    describe describes give given gives highly paper present presented presents propose proposed shown well dr mr mrs
    rt via amp et al etc new based approach approaches method methods result results show shows study however several
    www org net edu gov html htm php index
    """.split()  # noqa: SIM905
)


class _Unit(NamedTuple):
    """A word, or one character of a script without spaces, with its place in the text."""

    key: str
    start: int
    end: int
    is_sign: bool


def terms(text: str, stop_words: Collection[str] = ()) -> set[str]:
    """Return the words of ``text`` and its phrases, in lower case. None begins or ends with a joiner.

    >>> sorted(terms("Academy of Sciences, the U.S. Army &amp; COVID-19"))
    ['academy', 'academy of sciences', 'army', 'covid 19', 'sciences', 'us', 'us army']
    """
    return {term for term, _, _ in _places(_cleaned(text), stop_words)}


def key_of(text: str) -> str:
    """Return a word or phrase as ``terms`` would give it."""
    units = [unit for run in _runs(_cleaned(text)) for unit in run]
    return "".join(unit.key if unit.is_sign or not at else f" {unit.key}" for at, unit in enumerate(units))


def stems(term: str) -> set[str]:
    """Return rough stems, by which two terms can be seen to say the same."""
    units = (unit for run in _runs(_cleaned(term)) for unit in run)
    return {word.removesuffix("s")[:5] for unit in units for word in unit.key.split() if word not in _JOINERS}


def is_unspaced(term: str) -> bool:
    """Say whether a term is in a script whose words have no plain ends."""
    return not term.isascii() and _runs(term)[0][0].is_sign


def spelling(term: str, texts: Iterable[str]) -> str:
    """Return the commonest way in which ``texts`` write a term.

    >>> spelling("us army", ["The U.S. Army", "U.S. Army Band", "us army"])
    'U.S. Army'
    """
    seen: Counter[str] = Counter()
    for text in map(_cleaned, islice(texts, _SPELLINGS)):
        seen.update(islice((text[start:end] for found, start, end in _places(text, ()) if found == term), 1))
    return max(sorted(seen, reverse=True), key=seen.__getitem__, default=term)


def _cleaned(text: str) -> str:
    return _NOISE.sub(",", unicodedata.normalize("NFC", html.unescape(text)))


def _places(text: str, stop_words: Collection[str]) -> Iterator[tuple[str, int, int]]:
    """Yield each term with its start and end."""
    for run in _runs(text):
        for at, first in enumerate(run):
            if first.is_sign:
                # One character says too little, and a Korean word starts after a space.
                if at == 0 or not "\uac00" <= first.key <= "\ud7a3":
                    phrase = first.key
                    for unit in run[at + 1 : at + _MOST_SIGNS]:
                        phrase += unit.key
                        if phrase not in stop_words:
                            yield phrase, first.start, unit.end
            elif first.key not in _JOINERS:
                phrase = ""
                for unit in run[at : at + _MOST_WORDS]:
                    phrase = f"{phrase} {unit.key}" if phrase else unit.key
                    if unit.key in stop_words or phrase in stop_words:
                        break
                    if unit.key not in _JOINERS and len(unit.key) > 1:
                        yield phrase, first.start, unit.end


def _runs(text: str) -> list[list[_Unit]]:
    """Return the stretches of words that only spaces part, and of characters that nothing parts."""
    runs: list[list[_Unit]] = []
    end, was_sign = -1, None
    for found in _pattern(text.isascii()).finditer(text):
        word, is_sign = found[0], found.lastgroup == "sign"
        if word.replace("-", "").isdigit():
            continue
        gap = text[end : found.start()]
        if is_sign is not was_sign or (gap if is_sign else gap not in (" ", "_")):
            runs.append([])
        key = word.casefold() if word.isalnum() else word.casefold().replace(".", "").replace("-", " ")
        end, was_sign = found.end(), is_sign
        runs[-1].append(_Unit(key, found.start(), end, is_sign))
    return runs


@cache
def _pattern(ascii_only: bool) -> re.Pattern[str]:
    """Initials, a word with any hyphens and apostrophes, or a character. In Thai that takes its vowels along."""
    accents = marks(ascii_only=ascii_only)
    letters = rf"(?:[^\W_{UNSPACED}{_HANGUL}][{accents}\u200c\u200d]*)+"
    sign = rf"[\u0e40-\u0e44]?(?=\w)[{UNSPACED}{_HANGUL}][{accents}\u0e30\u0e32\u0e33]*"
    return re.compile(rf"\b(?:[A-Z]\.){{2,}}|{letters}(?:[-'’]{letters})*|(?P<sign>{sign})")
