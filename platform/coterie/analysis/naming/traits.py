"""Turn attributes of any kind into traits, which a node has or lacks."""

from __future__ import annotations

import itertools
import re
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from coterie.analysis.naming.choices import Choices
from coterie.analysis.naming.phrases import key_of, terms
from coterie.columns.lists import items_of
from coterie.partition import Partition

_FEW_NUMBERS = 12
_MOST_CODES = 200
_LONGEST_VALUE = 60
_TEXT_READ = 2_000
_ALL_TEXT_READ = 8_000_000
_IDENTIFIER = re.compile(r"(?i:(.*[_ .-])?(id|uid|did|doi|url|uri|href|avatar|link|pmid|page|volume))|.*[a-z]I[dD]")
# An exported or drawn graph carries what was found in it, which is no evidence about it.
_RESULT = re.compile(
    r"[xyzrgb]|size|color|colour|degree|strength|visit_order|score|visited_at|modularity[_ ]class|community"
    r"|(community|centrality|layout|viz)[_.].*",
    re.IGNORECASE,
)
_MISSING = re.compile(r"(?i)none|null|nan|n/a|unknown|undefined|\[(deleted|removed)\]|\\N|[-?]")
_PATH = re.compile(r"[^\W\d][\w-]{2,}(?:(?:[./>]| > )[^\W\d][^./>]{2,})+")
"""A place in a hierarchy, such as Science.Biology.Birds or Europe/Oslo."""
_ENTITY = re.compile(r"&#?\w+;")
_DATE = re.compile(r"(\d{4})-\d\d-\d\d([T ]\d\d:.*)?")
_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?")


@dataclass(frozen=True)
class Traits:
    """The traits that one attribute gives. ``holders`` has a row for each of ``nodes``, and a column for each value.

    ``kind`` is ``value``, ``group``, ``words`` or ``number``. ``nodes`` are those that have the attribute at all, as
    positions in the graph, and ``raw`` holds their texts or numbers. Of much text, only the share ``read`` is used.
    """

    kind: str
    attribute: str
    values: Sequence[str]
    nodes: Any
    holders: Any
    raw: Sequence[Any] = ()
    read: float = 1.0

    @cached_property
    def by_trait(self) -> Any:
        """``holders``, stored column by column."""
        return self.holders.tocsc()

    def rows_with(self, column: int) -> Any:
        """Return the rows of the nodes that have one trait."""
        return self.by_trait.indices[self.by_trait.indptr[column] : self.by_trait.indptr[column + 1]]


def is_telling(name: str) -> bool:
    """Say whether an attribute of this name could tell what a community is about."""
    return not (_IDENTIFIER.fullmatch(name) or _RESULT.fullmatch(name))


def of_groups(name: str, groups: Partition, position: Mapping[str, int], choices: Choices) -> Traits:
    """Return the known groups that each node is in."""
    rows = {
        position[node]: {groups.names.get(n, str(n)) for n in (groups.shares[node] if groups.shares else (main,))}
        for node, main in zip(groups.ids, groups.labels.tolist(), strict=True)
        if node in position
    }
    return _traits("group", name, list(rows), _values([[*each] for each in rows.values()], choices))


def of_attribute(
    name: str, column: Mapping[str, Any], position: Mapping[str, int], choices: Choices
) -> Iterator[Traits]:
    """Yield the traits of an attribute, whose values decide whether it is a category, a number or text."""
    held = {at: items for node, at in position.items() if (items := _items(column.get(node)))}
    nodes, lists = list(held), list(held.values())
    flat = [item for items in lists for item in items]
    if not flat:
        return
    if len(flat) == len(nodes) and name != "label" and (numbers := _numbers(flat)) is not None:
        yield from _of_numbers(name, nodes, numbers)
        return
    texts = [[_text(item) for item in items] for items in lists]
    texts = texts if name == "label" else _split(texts)
    count = sum(map(len, texts))
    distinct = {text for items in texts for text in items}
    repeats = len(distinct) <= max(count / 2, 2) or count > len(nodes)
    if name != "label" and repeats and sum(map(len, distinct)) <= _LONGEST_VALUE * len(distinct):
        yield _traits("value", name, nodes, _values(texts, choices))
    else:
        joined = ["\n".join(items)[:_TEXT_READ] for items in texts]
        read = min(1.0, _ALL_TEXT_READ / max(sum(map(len, joined)), 1))
        some = np.flatnonzero(np.random.default_rng(0).random(len(nodes)) < read).tolist()
        nodes, joined = [nodes[at] for at in some], [joined[at] for at in some]
        if choices.synonyms:
            joined = _respelled(joined, choices.synonyms)
        stop_words = {key_of(word) for word in choices.stop_words}
        found = (terms(text, stop_words) for text in joined)
        yield replace(_traits("words", name, nodes, found, joined), read=read)


def _split(texts: list[list[str]]) -> list[list[str]]:
    """Take cells such as ``a; b`` for lists, if many are such and their parts repeat as no sentences would."""
    for separator in ";|":
        cells = [cell for items in texts for cell in items if separator in _ENTITY.sub("", cell)]
        if 3 * len(cells) < len(texts):
            continue
        split = [[part for cell in items for part in items_of(cell, separator)] for items in texts]
        parts = Counter(part for items in split for part in items)
        if 3 * len(parts) <= 2 * parts.total():
            return split
    return texts


def _values(texts: Sequence[Sequence[str]], choices: Choices) -> Iterator[set[str]]:
    """Yield each node's values in their commonest spelling. A place in a hierarchy also gives the levels above it."""
    uses = Counter(text for items in texts for text in items)
    is_hierarchy = sum(bool(_PATH.fullmatch(text)) for text in uses) >= 0.8 * len(uses) and _has_few_roots(uses)
    stop_words = {word.casefold() for word in choices.stop_words}
    spellings: dict[str, str] = {}
    meanings: dict[str, list[str]] = {}
    for text in sorted(uses, key=lambda text: (-uses[text], text)):
        levels = [level.strip().replace("_", " ") for level in re.split("[./>]", text)] if is_hierarchy else [text]
        levels = [choices.synonyms.get(level.casefold(), level) for level in levels]
        kept = [
            level for level in levels if level and level.casefold() not in stop_words and not _MISSING.fullmatch(level)
        ]
        meanings[text] = [spellings.setdefault(level.casefold().replace("-", " "), level) for level in kept]
    return ({value for text in items for value in meanings[text]} for items in texts)


def _has_few_roots(paths: Iterable[str]) -> bool:
    """The names of sites and files have dots too, but each has a beginning of its own."""
    roots = [re.split("[./>]", path)[0] for path in paths]
    return 3 * len({*roots}) <= len(roots)


def _respelled(texts: Sequence[str], synonyms: Mapping[str, str]) -> list[str]:
    spellings = "|".join(map(re.escape, sorted(synonyms, key=len, reverse=True)))
    pattern = re.compile(rf"(?<!\w)(?:{spellings})(?!\w)", re.IGNORECASE)
    return [pattern.sub(lambda found: synonyms.get(found[0].casefold(), found[0]) or ",", text) for text in texts]


def _of_numbers(name: str, nodes: list[int], numbers: Any) -> Iterator[Traits]:
    """Whole numbers that repeat may be codes. Many different ones are a quantity, with a top and bottom quarter."""
    distinct = len(np.unique(numbers))
    codes = (numbers == np.round(numbers)).all() and distinct <= min(_MOST_CODES, max(len(nodes) / 2, 2))
    if codes:
        yield _traits("value", name, nodes, ({str(int(number))} for number in numbers.tolist()))
    if not codes or distinct > _FEW_NUMBERS:
        low, high = np.quantile(numbers, [0.25, 0.75])
        ends = np.column_stack(
            [
                numbers >= high if (numbers >= high).mean() <= 0.5 else numbers > high,
                numbers <= low if (numbers <= low).mean() <= 0.5 else numbers < low,
            ]
        )
        yield Traits("number", name, ("high", "low"), np.array(nodes), csr_array(ends.astype(np.int32)), numbers)


def _traits(kind: str, name: str, nodes: list[int], rows: Iterable[set[str]], raw: Sequence[str] = ()) -> Traits:
    numbers: dict[str, int] = defaultdict(itertools.count().__next__)
    columns, ends = array("i"), array("q", [0])
    for row in rows:
        columns.extend(map(numbers.__getitem__, row))
        ends.append(len(columns))
    holders = csr_array((np.ones(len(columns), np.int32), np.array(columns), ends), shape=(len(nodes), len(numbers)))
    # A word that one node alone has can never stand out, and most words are such.
    kept = np.bincount(np.array(columns), minlength=len(numbers)) >= (2 if kind == "words" else 1)
    values = sorted(value for value, keep in zip(numbers, kept.tolist(), strict=True) if keep)
    return Traits(kind, name, values, np.array(nodes, dtype=int), holders[:, [numbers[v] for v in values]], raw)


def _items(value: Any) -> list[Any]:
    value = value.tolist() if hasattr(value, "tolist") else value
    items = sorted(value, key=str) if isinstance(value, set | frozenset) else value
    return [item for item in (items if isinstance(items, list | tuple) else (items,)) if _is_known(item)]


def _is_known(item: Any) -> bool:
    if isinstance(item, str):
        return bool(item.strip()) and not _MISSING.fullmatch(item.strip())
    return isinstance(item, int | float) and abs(item) < 1e300


def _text(item: Any) -> str:
    if isinstance(item, bool):
        return str(item).lower()
    return str(item).strip()


def _numbers(items: list[Any]) -> Any:
    """Return the items as numbers, if all are. A date counts as its year."""
    found = []
    for item in items:
        if isinstance(item, str):
            if date := _DATE.fullmatch(item):
                item = date[1]
            elif not _NUMBER.fullmatch(item):
                return None
        elif isinstance(item, bool):
            return None
        found.append(float(item))
    return np.array(found)
