"""Find the words and phrases of a text that could name a topic, and how their authors write them."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from itertools import islice

from coterie.analysis.text.words import words

_LONGEST = 5
_SPELLINGS = 40
_ADDRESS = re.compile(r"</?[a-zA-Z][^<>]*>|\b(?:https?://|www\.)\S+")
_INITIALS = re.compile(r"\b(?:[A-Z]\.){2,}")
_BREAK = re.compile(r"[.,;:!?()\[\]|/\n\"“”•·–—、。，：；！？（）]|\s-\s|\b\d+\b")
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
    www org net edu gov html htm php index
    """.split()  # noqa: SIM905
)


def terms(text: str) -> set[str]:
    """Return the words of ``text``, and its phrases of up to five words, which neither begin nor end with a joiner.

    >>> sorted(terms("Academy of Sciences, the U.S. Army"))
    ['academy', 'academy of sciences', 'army', 'sciences', 'us', 'us army']
    """
    found = set()
    for clause in _BREAK.split(_INITIALS.sub(lambda match: match[0].replace(".", ""), _ADDRESS.sub(",", text))):
        run = words(clause)
        for start, first in enumerate(run):
            if first in _JOINERS:
                continue
            found.add(first)
            phrase, previous, weight = first, first, 1
            for word in run[start + 1 : start + _LONGEST]:
                # A script without spaces comes as overlapping pairs of characters.
                overlaps = len(word) == 2 and word[0] == previous[-1] and _unspaced(word)
                phrase, previous = phrase + (word[1] if overlaps else " " + word), word
                if word not in _JOINERS:
                    found.add(phrase)
                    weight += not overlaps
                    if weight == 4:
                        break
    return found


def stems(term: str) -> set[str]:
    """Return rough stems, by which two terms can be seen to say the same."""
    return {word.removesuffix("s")[:5] for word in words(term) if word not in _JOINERS}


def spelling(term: str, texts: Iterable[str]) -> str:
    """Return the commonest way in which ``texts`` write a term.

    >>> spelling("us army", ["The U.S. Army", "U.S. Army Band", "us army"])
    'U.S. Army'
    """
    parts = (r"\.?".join(map(re.escape, word)) if len(word) < 4 else re.escape(word) for word in term.split())
    pattern = r"(?:\W+\w)??\W+".join(parts)
    whole = rf"(?<!\w)(?:\w['\u2019])?{pattern}(?:(?<=\.\w)\.|(?!\w))"
    found = re.compile(pattern if _unspaced(term) else whole, re.IGNORECASE)
    matches = (found.search(unicodedata.normalize("NFKC", text)) for text in texts)
    seen = Counter(" ".join(match[0].split()) for match in islice(filter(None, matches), _SPELLINGS))
    return max(sorted(seen, reverse=True), key=seen.__getitem__, default=term)


def _unspaced(word: str) -> bool:
    return not word.isascii() and len(words(word[0] * 3)) > 1
