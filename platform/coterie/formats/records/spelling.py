"""Reduce DOIs, names and titles to what different databases agree on."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from urllib.parse import unquote

from coterie._util.text import DOI

_DOI = re.compile(rf"\b{DOI}")
_INITIALS = re.compile(r"(?:[^\W\da-z]\.?-?){1,3}|(?:\w\w?\.-?)+")
_NOT_WORD = re.compile(r"[\W_]+")
_ACCENT = re.compile("[\u0300-\u036f]")
_MARKUP = re.compile(r"</?(?:i|b|em|sub|sup|inf|scp)>", re.IGNORECASE)
_SUFFIXES = {"jr", "sr", "ii", "iii", "iv"}
_NAMES_REMEMBERED = 2**18


def dois_in(text: str) -> list[str]:
    """Return the DOIs in a text, in lower case.

    >>> dois_in("Oak O, 1990, DOI [10.1000/A(1), https://doi.org/10.1000/b%3C2].")
    ['10.1000/a(1)', '10.1000/b<2']
    """
    found = []
    for doi in _DOI.findall(text):
        doi = unquote(doi).lower().rstrip(".,;")
        for opening, closing in ("[]", "()"):
            if doi.endswith(closing) and doi.count(closing) > doi.count(opening):
                doi = doi[:-1].rstrip(".,;")
        found.append(doi)
    return found


def without_markup(text: str) -> str:
    """Take out the tags with which databases mark italics and indices."""
    return _MARKUP.sub("", text) if "<" in text else text


def tidy(text: str) -> str:
    """Return text with plain spaces, composed accents and no markup."""
    return " ".join(without_markup(text if text.isascii() else unicodedata.normalize("NFC", text)).split())


def folded(text: str) -> str:
    """Return the words of a text in lower case, without accents.

    >>> folded('"Mud" and  its Über-uses')
    'mud and its uber uses'
    """
    if not text.isascii():
        text = _ACCENT.sub("", unicodedata.normalize("NFKD", text))
    return _NOT_WORD.sub(" ", text.casefold()).strip()


@lru_cache(_NAMES_REMEMBERED)
def name_key(name: str) -> str:
    """Return a person's name with the given names first, however it was written.

    >>> name_key("de Cedar, Cy"), name_key("Cy de Cedar"), name_key("Elm E.F."), name_key("ELM, EF")
    ('cy de cedar', 'cy de cedar', 'e f elm', 'e f elm')
    """
    family, comma, rest = name.partition(",")
    surname, given = family.split(), rest.split()
    while not comma and len(surname) > 1 and (_INITIALS.fullmatch(surname[-1]) or folded(surname[-1]) in _SUFFIXES):
        given.insert(0, surname.pop())
    suffixes = [word for word in given if folded(word) in _SUFFIXES]
    given = [" ".join(word) if _are_initials(word, family) else word for word in given if word not in suffixes]
    return folded(" ".join([*given, *surname, *suffixes]))


def surname_key(name: str) -> str:
    """Return the last word of a surname, which is all that every way of citing keeps."""
    words = [word for word in name_key(name).split() if word not in _SUFFIXES]
    return words[-1] if words else ""


def _are_initials(word: str, family: str) -> bool:
    """In a name that is all in capitals, three letters may be a given name."""
    return word.isupper() and len(word) <= (2 if family.isupper() else 3)
