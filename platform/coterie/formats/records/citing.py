"""References as Web of Science and Scopus write them: part a list of them, and read what one says of its work."""

from __future__ import annotations

import re
from typing import NamedTuple

from coterie.formats.records.spelling import dois_in, folded, surname_key, without_markup

_WOS = re.compile(r"([^,]*), (\d{4}), [^,]*(?:, V([^,]+))?(?:, [Pp]([^,\s]+))?")
_YEAR = re.compile(r"\((\d{4})\)")
_PAGES = re.compile(r", (\d+)(?: \([^)]*\))?(?:, [\d-]+)?, pp?\. (\w+)")
_DOI_PART = re.compile(r"[,.\s]*(?:\bDOI\b:? ?\[?|(?:https?://)?(?:dx\.)?doi\.org/)*\b10\.\d{4,9}/.*", re.IGNORECASE)
_INITIALS = r"(?:[^\W\da-z]\w?\.[ -]?)+"
_LONE_NAME = re.compile(rf"[^,;()\d]{{2,40}} {_INITIALS}|[^,;()\d]{{2,40}}, [^\W\da-z][^,;()\d]{{1,30}}")
_FIRST_AUTHOR = re.compile(rf"[^,;()\d]{{2,40}}?,? {_INITIALS}(?:,|$)")
_EDITORS = re.compile(rf"[^,;()\d]{{2,40}}, {_INITIALS}(?:, Eds?\.?.*)?")


class Cited(NamedTuple):
    """What a reference says. ``text`` is its wording without any DOI."""

    text: str
    dois: list[str]
    surname: str
    year: int | None
    volume: str
    page: str


def read_reference(reference: str) -> Cited:
    """Return the parts by which a reference can be matched.

    >>> read_reference("de Oak O, 1990, OLD J, V1, P50, DOI 10.1000/X")
    Cited(text='de Oak O, 1990, OLD J, V1, P50', dois=['10.1000/x'], surname='oak', year=1990, volume='1', page='50')
    >>> read_reference("Oak O.; Yew Y., On x, Old J, 1, 4, pp. 50-59, (1990)")[2:]
    ('oak', 1990, '1', '50')
    """
    dois = dois_in(reference) if "10." in reference else []
    text = without_markup(reference)
    if dois:
        before, label, _ = text.partition(", DOI ")
        text = before if label else _DOI_PART.sub("", text)
    if found := _WOS.match(text):
        return Cited(text, dois, surname_key(found[1]), int(found[2]), folded(found[3] or ""), folded(found[4] or ""))
    year, pages = _YEAR.findall(text), _PAGES.search(text)
    surname = surname_key(re.split("[,;]", text, maxsplit=1)[0])
    volume, page = (pages[1], pages[2].lower()) if pages else ("", "")
    return Cited(text, dois, surname, int(year[-1 if text.endswith(")") else 0]) if year else None, volume, page)


def split_references(text: str) -> list[str]:
    """Part references at their semicolons. Scopus also puts those between authors, in titles and before publishers.

    >>> split_references("Oak O.; Yew Y., Springs; a survey, Old J, (1990); Pine P., A page; Elm E., Gears, (2001)")
    ['Oak O.; Yew Y., Springs; a survey, Old J, (1990)', 'Pine P., A page', 'Elm E., Gears, (2001)']
    >>> split_references("Oak, O., (1990) A Book, , Yew, Y.; Fir, F., Eds.; Springer: Berlin; (1995) Rules")
    ['Oak, O., (1990) A Book, , Yew, Y.; Fir, F., Eds.; Springer: Berlin', '(1995) Rules']
    """
    if " " not in text:
        return [part for part in re.split(r";(?!2-.(?:;|$))", text) if part]  # Some DOIs end in ";2-X".
    pieces = [piece for piece in map(str.strip, text.rstrip("; ").split("; ")) if piece]
    if not _YEAR.search(text):
        return pieces
    dated = [piece for piece in pieces if _YEAR.search(piece)]
    year_comes_last = 2 * sum(bool(_YEAR.fullmatch(piece[-6:])) for piece in dated) > len(dated)
    is_new = _follows_year_last if year_comes_last else _follows_year_inside
    references = [[pieces[0]]]
    for piece in pieces[1:]:
        if is_new(references[-1][-1], piece):
            references.append([piece])
        else:
            references[-1].append(piece)
    return ["; ".join(parts) for parts in references]


def _follows_year_last(before: str, piece: str) -> bool:
    if _YEAR.fullmatch(before[-6:]):
        return True
    # A reference may have no year, and then only the next one's author shows where it ends.
    return bool(_FIRST_AUTHOR.match(piece)) and not _is_lone_name(before)


def _is_lone_name(piece: str) -> bool:
    return bool(_LONE_NAME.fullmatch(piece)) and ("," not in piece or not _FIRST_AUTHOR.match(piece[:-1] + " "))


def _follows_year_inside(before: str, piece: str) -> bool:
    if _FIRST_AUTHOR.match(piece):
        return not _EDITORS.fullmatch(piece)
    # What comes before a year that has no author is the first half of a title.
    unfinished = bool(_FIRST_AUTHOR.match(before)) and not _YEAR.search(before)
    return bool(_YEAR.search(piece)) and (piece.startswith("(") or not unfinished)
