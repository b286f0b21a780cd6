"""Word a community's name. One principle chooses it: a name should cover many of the members, and few other nodes."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from coterie.analysis.naming.evidence import LEVEL, Finding

_LONGEST_PART = 60
_MOST_PARTS, _ROOM = 3, 56
_GAIN = 0.02
"""A further part must raise the fit by this much, as it makes the name longer."""
_ENOUGH, _OWN = 0.25, 1 / 3
"""A name must cover the first share of the members. With a fit below the second, it needs a detail or a leader too."""
_DETAIL = 0.1
"""Words that only narrow a category down must cover this share."""
_CLEAR_CODE = 0.6
"""A code must fit this well to be worth a reader's while."""
_COVER = 0.7
"""The F score's beta. A name that fits other communities too misleads more than one that leaves members out."""
_BARE_WORD = 0.8
"""A common noun by itself, such as "design", counts this much beside a phrase or a proper name."""
_STARTS, _WEIGHED = 6, 30
"""So many of the best findings are tried as a name's first part, and so many as further ones."""
_CODE = re.compile(r"[-+\d.]+|[a-z]", re.IGNORECASE)


class Summary(NamedTuple):
    """Findings that cover a share of a community's members between them. ``fit`` is the F score of that cover."""

    parts: list[Finding]
    coverage: float
    fit: float

    @property
    def worth(self) -> float:
        """The fit, less what the name loses by bare words and by its length."""
        clear = sum(_BARE_WORD if _is_bare(part) else 1 for part in self.parts) / len(self.parts)
        return self.fit * clear - _GAIN * len(self.parts)


def summaries_of(found: Sequence[Finding], size: int) -> list[Summary]:
    """Return the findings that best cover a community of ``size`` members, and perhaps words that narrow those down.

    A code or a range of numbers tells a reader little, so it comes into question only if nothing else does.
    """
    # What is known of a handful of members does not name them all.
    found = [each for each in found if len(each.rows) >= size * each.traits.read / 4 and not _says_nothing(each)]
    best = _best([each for each in found if not _is_code(each)], _ENOUGH)
    if best is None:
        codes = (_cover([each]) for each in found if _is_code(each))
        best = max((each for each in codes if each.fit >= _CLEAR_CODE), key=lambda each: each.fit, default=None)
    if best is None:
        return []
    said = set().union(*(part.stems for part in best.parts))
    words = [each for each in found if each.kind == "words" and not each.stems & said]
    detail = _best(words, _DETAIL) if best.parts[0].kind != "words" else None
    return [best, detail] if detail else [best]


def names_for(summaries: Sequence[Summary], leaders: Sequence[str], size: int) -> Iterator[str]:
    """Yield names for a community, each more particular than the last. A lone node keeps its own label."""
    people = [short(label) for label in leaders]
    if size == 1:
        yield from people
        return
    topic, *details = [_joined([*map(_worded, summary.parts)]) for summary in summaries] or [""]
    if summaries and summaries[0].fit >= _OWN and not _is_code(summaries[0].parts[0]):
        yield topic
    yield from (f"{topic}: {detail}" for detail in details)
    # One name may be a namesake's, so two stand where there is room and nothing else is said.
    fewest = 2 if not topic and len(people) > 1 and size > 2 and len(people[0] + people[1]) <= _ROOM / 1.5 else 1
    for count in range(fewest, len(people) + 1):
        yield f"{topic}: " * bool(topic) + after(_joined(people[:count]))


def _joined(parts: Sequence[str]) -> str:
    """Join the parts of a name so that a reader can tell them apart.

    >>> _joined(["Peru", "Chile"]), _joined(["Elm, Eva", "Ash, Al"])
    ('Peru, Chile', 'Elm, Eva; Ash, Al')
    """
    return ("; " if any("," in part for part in parts) else ", ").join(parts)


def after(label: str) -> str:
    """Return the name of a community that is called after a member, which must not pass for its topic."""
    return f"around {label if len(label) <= 2 * _LONGEST_PART and is_plain(label) else short(label)}"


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


def _best(found: Sequence[Finding], least: float) -> Summary | None:
    """Return the best set of findings that covers at ``least`` this share of the members."""
    found = sorted(found, key=lambda each: -each.fit * (_BARE_WORD if _is_bare(each) else 1))[:_WEIGHED]
    grown = (_grown(first, found, least) for first in found[:_STARTS])
    enough = [each for each in grown if each.coverage >= least]
    return max(enough, key=lambda each: (each.fit >= _OWN, each.worth), default=None)


def _grown(first: Finding, found: Sequence[Finding], least: float) -> Summary:
    """Add to a finding, one at a time, those of its sort that are worth most."""
    summary = _cover([first])
    while len(summary.parts) < _MOST_PARTS:
        others = (each for each in found if all(_go_together(part, each) for part in summary.parts))
        wider = [_cover([*summary.parts, each]) for each in others]
        wider = [each for each in wider if sum(len(part.term) for part in each.parts) <= _ROOM]
        best = max(wider, key=lambda each: each.worth, default=summary)
        if best.worth <= summary.worth and (summary.coverage >= least or best is summary):
            break
        summary = best
    return summary._replace(parts=sorted(summary.parts, key=lambda part: -part.count))


def _go_together(one: Finding, other: Finding) -> bool:
    """Countries go with countries, and phrases with phrases. None says again what another has said."""
    both_whole_texts = one.kind == other.kind == "words" and one.traits.read == other.traits.read == 1
    repeats = one.stems <= other.stems or other.stems <= one.stems
    return (one.traits is other.traits or both_whole_texts) and not repeats


def _is_code(finding: Finding) -> bool:
    return finding.kind == "number" or bool(_CODE.fullmatch(finding.term))


def _is_bare(finding: Finding) -> bool:
    return " " not in finding.term and finding.value.islower()


def _cover(parts: list[Finding]) -> Summary:
    members = len(frozenset().union(*(part.holders for part in parts)))
    everyone = len(frozenset().union(*(part.all_holders for part in parts)))
    size = max(max(len(part.rows) for part in parts), members)
    return Summary(parts, members / size, (1 + _COVER**2) * members / (_COVER**2 * size + everyone))


def _says_nothing(finding: Finding) -> bool:
    """What most other nodes have too says little, unless it is beyond chance. A given name never says anything."""
    common = finding.elsewhere >= 0.5 and (finding.p > LEVEL or finding.term.casefold() in ("false", "no"))
    return common or finding.is_first_name


def _worded(finding: Finding) -> str:
    attribute, value = short(finding.traits.attribute), short(finding.value)
    if finding.kind == "number":
        return f"{value} {attribute}"
    if finding.kind != "words" and value.casefold() in ("true", "yes", "false", "no"):
        return f"not {attribute}" if value.casefold() in ("false", "no") else attribute
    return f"{attribute} {value}" if _CODE.fullmatch(value) else value
