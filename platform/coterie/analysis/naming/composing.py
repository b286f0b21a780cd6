"""Word a community's name from the evidence about it."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping

from coterie.analysis.naming.evidence import Finding
from coterie.analysis.naming.phrases import stems

_LONGEST_PART = 60
_ROOM = 44
_LARGE = 50
_CODE = re.compile(r"[-\d.]+|[a-z]", re.IGNORECASE)


def names_for(found: list[Finding], leaders: list[str], size: int) -> Iterator[str]:
    """Yield names for a community, each more particular than the last."""
    # What is known of a handful of members does not name them all.
    found = [finding for finding in found if len(finding.rows) >= size * finding.traits.read / 10]
    people = [after(label) for label in leaders]
    values = _categories(found)
    category = " & ".join(map(_category, values))
    words = [each for each in found if each.kind == "words" and each.share >= 0.02 and not _says(category, each)]
    topic = _topic(words, people, _ROOM - len(category))
    if category:
        coded = all(_CODE.fullmatch(finding.term) for finding in values)
        if not coded and (len(values) > 1 or values[0].fit >= 0.7):
            yield category
        if not topic and not coded and size >= _LARGE and len(pair := ", ".join(people[:2])) <= _ROOM:
            topic = pair
        second = _categories([each for each in found if each.traits.attribute != values[0].traits.attribute])
        further = [_category(each) for each in second if len(second) == 1 and each.share > 0.8]
        yield from (f"{category}: {detail}" for detail in [topic, *further, *people] if detail not in ("", category))
    elif topic:
        yield topic
        yield from (f"{topic}: {label}" for label in people)
    elif quantity := next((each for each in found if each.kind == "number" and each.share >= 0.5), None):
        yield from (f"{quantity.term} {short(quantity.traits.attribute)}: {label}" for label in people)
    else:
        yield from people[:1]
        yield from (f"{people[0]}, {short(label)}" for label in leaders[1:])


def after(label: str) -> str:
    """Return the name of a community that is called after a member. A bare number would pass for its own."""
    return f"around {short(label)}" if label.isdigit() else short(label)


def all_different(offers: Mapping[int, list[str]], taken: set[str]) -> dict[int, str]:
    """Give each community its first name that no other has or wants first; the last resort is its number.

    >>> all_different({0: ["Oslo", "Oslo: Ann"], 1: ["oslo", "Oslo: Bo"], 2: ["Rome"]}, {"Rome"})
    {0: 'Oslo: Ann', 1: 'Oslo: Bo', 2: 'Rome (2)'}
    """
    wanted = Counter(names[0].casefold() for names in offers.values() if names)
    taken, chosen = {name.casefold() for name in taken}, {}
    for number, names in offers.items():
        shared = len(names) > 1 and wanted[names[0].casefold()] > 1
        name = next((name for name in names[shared:] if name and name.casefold() not in taken), None)
        name = name or (f"{names[0]} ({number})" if names and names[0] else f"community {number}")
        while name.casefold() in taken:
            name += f" ({number})"
        chosen[number] = name
        taken.add(name.casefold())
    return chosen


def is_plain(text: str) -> bool:
    """Say whether ``text`` is free of control codes and of what no file can hold."""
    return text.isprintable() or not any(unicodedata.category(c) in ("Cc", "Cs") or c in "\ufffe\uffff" for c in text)


def short(text: str) -> str:
    """Return one plain line of limited length, cut between words where that is possible."""
    if not is_plain(text):
        text = "".join(letter if is_plain(letter) else " " for letter in text)
    text = " ".join(text.split())
    if len(text) <= _LONGEST_PART:
        return text
    cut = text[:_LONGEST_PART]
    return (cut.rpartition(" ")[0] if " " in cut[_LONGEST_PART // 2 :] else cut[:-1]).rstrip(" ,:;-") + "…"


def _categories(found: list[Finding]) -> list[Finding]:
    """Return the value that most members have, or else two of one attribute that most have between them."""
    values = [finding for finding in found if finding.kind in ("value", "group")]
    # To lack a flag, as most nodes do, says nothing.
    values = [each for each in values if each.elsewhere < 0.5 or each.term.casefold() not in ("false", "no")]
    most = [finding for finding in values if finding.share > 0.5]
    if most:
        return [max(most, key=lambda each: (each.share > 0.8, each.fit * (1 if _CODE.fullmatch(each.term) else 2)))]
    for first in values:
        for second in values:
            pair = first.traits is second.traits and first is not second and min(first.share, second.share) >= 0.2
            if pair and len(first.holders | second.holders) > 0.6 * len(first.rows):
                return sorted([first, second], key=lambda finding: -finding.count)
    return []


def _category(finding: Finding) -> str:
    attribute, value = short(finding.traits.attribute), short(finding.term)
    if value.casefold() in ("true", "yes", "false"):
        return f"not {attribute}" if value.casefold() == "false" else attribute
    return f"{attribute} {value}" if _CODE.fullmatch(value) or value.casefold() == "no" else value


def _says(category: str, word: Finding) -> bool:
    return stems(word.term) <= stems(category) or (len(word.term) > 3 and word.term in category.casefold())


def _topic(words: list[Finding], people: list[str], room: int) -> str:
    """Join the best terms. Where few members use them, the leading members say as much, and are added."""
    chosen = words[:1]
    for finding in (each for each in words[1:] if not each.is_first_name):
        fits = len(", ".join(each.value for each in (*chosen, finding))) <= room
        if len(chosen) < 3 and finding.fit >= words[0].fit / 4 and (fits or len(chosen) == 1):
            chosen.append(finding)
    parts = [short(finding.value) for finding in chosen]
    if chosen and len(frozenset().union(*(each.holders for each in chosen))) < 0.2 * len(chosen[0].rows):
        said = stems(" ".join(parts))
        leader = next((label for label in people if not stems(label) & said and not label.startswith("around ")), None)
        parts = [*parts[:2], leader] if leader else parts
    return ", ".join(parts)
