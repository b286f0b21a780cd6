"""Make one corpus of the works in any number of files, and find what their references stand for."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields
from typing import Any

from coterie.formats.records.citing import Cited, read_reference
from coterie.formats.records.spelling import folded, surname_key
from coterie.formats.records.works import Work

_LONGEST_ID = 300
"""An id that is made of text is cut to this, which leaves it far below what Neo4j can index."""


def distinct_works(works: Iterable[Work]) -> dict[str, Work]:
    """Return each work once, by its id: its DOI, or else its database's id, or else its author, year and title.

    Two records are one work if they share an id. They also are if they share first author, year and title, unless
    their DOIs, volumes or pages differ, or one database gives them two ids.
    """
    kept: list[Work] = []
    known: dict[Any, Work] = {}
    # The fullest record leads, so that the order of the files does not matter.
    for work in sorted(works, key=lambda work: (-len(work.references), not work.doi, work.id, work.title, work.doi)):
        keys = [key for key in (("doi", work.doi), ("id", work.id), ("pmid", work.pmid)) if key[1]]
        wording = _wording(work)
        same = next((known[key] for key in keys if key in known), None)
        if same is None and wording in known and not _differ(work, known[wording]):
            same = known[wording]
        if same is None:
            kept.append(same := work)
        else:
            _fill(same, work)
        for key in [*keys, wording] if work.title else keys:
            known.setdefault(key, same)
    by_id: dict[str, Work] = {}
    for work in kept:
        own = work.doi or work.id or (work.pmid and f"PMID:{work.pmid}") or _wording(work)[:_LONGEST_ID] or "untitled"
        by_id[f"{own} ({len(by_id)})" if own in by_id else own] = work
    return by_id


def _wording(work: Work) -> str:
    return " ".join(filter(None, (_surname(work), str(work.year or ""), folded(work.title))))


def _surname(work: Work) -> str:
    return surname_key(work.authors[0]) if work.authors else ""


def _differ(one: Work, other: Work) -> bool:
    same_database = one.id[:2] == other.id[:2]
    pairs = [(one.doi, other.doi), (one.pmid, other.pmid), (one.id * same_database, other.id)]
    # An author's column in a journal has one title all year.
    pairs += [(one.volume, other.volume), (one.page, other.page)]
    return any(first and second and first != second for first, second in pairs)


def _fill(work: Work, other: Work) -> None:
    if not work.authors or (any(other.author_ids) and not any(work.author_ids)):
        work.authors, work.author_ids = other.authors, other.author_ids
    for field in fields(Work):
        if getattr(work, field.name) in (None, "", [], {}):
            setattr(work, field.name, getattr(other, field.name))
    if other.id not in ("", work.id):
        work.aliases.append(other.id)


class References:
    """What each work cites, as ids: those of the corpus's own works, or made-up ones for the works ``outside``.

    ``matched`` counts the references to the corpus by what they were matched by.
    """

    def __init__(self, works: dict[str, Work], respell: Callable[[str], str] | None) -> None:
        self._works = works
        self._by_id = {key: node for node, work in works.items() for key in (work.doi, work.id, *work.aliases) if key}
        self._by_author: dict[tuple[str, int | None], list[str]] = defaultdict(list)
        for node, work in works.items():
            self._by_author[_surname(work), work.year].append(node)
        self.outside: dict[str, Cited] = {}
        self.matched: Counter[str] = Counter()
        uses = Counter(text for work in works.values() for text in work.references)
        self.total = uses.total()
        spelled = {text: respell(text) if respell else text for text in uses}
        nodes = self._identify({text: read_reference(new) for text, new in spelled.items() if new}, uses)
        self.of = {node: [nodes[text] for text in work.references if text in nodes] for node, work in works.items()}

    def _identify(self, references: dict[str, Cited], uses: Counter[str]) -> dict[str, str]:
        nodes: dict[str, str] = {}
        dois: dict[str, set[str]] = defaultdict(set)
        keys: dict[str, str] = {}
        for text, cited in references.items():
            if match := self._match(cited):
                nodes[text] = match[0]
                self.matched[match[1]] += uses[text]
            else:
                keys[text] = _key(cited)
                dois[keys[text]].update(cited.dois[:1])
        # The commonest wording comes first, and labels the work.
        for text in sorted(keys, key=lambda text: (-uses[text], text)):
            cited, key = references[text], keys[text]
            # A reference without a DOI joins one that has the same wording and a DOI, if there is just one.
            own = cited.dois[:1] or dois[key]
            node = next(iter(own)) if len(own) == 1 else key[:_LONGEST_ID]
            if node:
                nodes[text] = node
                if node not in self._works:
                    self.outside.setdefault(node, cited)
        return nodes

    def _match(self, cited: Cited) -> tuple[str, str] | None:
        """Return the work of the corpus that a reference stands for, and what shows that."""
        for doi in cited.dois:
            if doi in self._by_id:
                return self._by_id[doi], "DOI"
        if cited.text in self._by_id:
            return self._by_id[cited.text], "id"
        if not cited.surname or (cited.surname, cited.year) not in self._by_author:
            return None
        # If both had a DOI, it was not the same one.
        able = [
            node for node in self._by_author[cited.surname, cited.year] if not (cited.dois and self._works[node].doi)
        ]
        for evidence, fits in (("volume and page", _same_place), ("title", _has_title)):
            found = [node for node in able if fits(cited, self._works[node])]
            if len(found) == 1:
                return found[0], evidence
        return None


def _key(cited: Cited) -> str:
    """Journals are abbreviated in many ways, so the numbers count where a reference has them all."""
    if " " not in cited.text:
        return cited.text
    if cited.surname and cited.year and cited.volume and cited.page:
        return f"{cited.surname} {cited.year} v{cited.volume} p{cited.page}"
    return folded(cited.text)


def _same_place(cited: Cited, work: Work) -> bool:
    return bool(cited.volume and cited.page) and (cited.volume, cited.page) == (folded(work.volume), folded(work.page))


def _has_title(cited: Cited, work: Work) -> bool:
    """Say whether the reference holds the whole title, which a longer one may begin with."""
    title = folded(work.title)
    if not title or title not in folded(cited.text):
        return False
    ends: Sequence[int] = [found.start() for found in re.finditer(r"[,(.]|$", cited.text)]
    starts = [found.end() for found in re.finditer(r"[,.)]", cited.text)]
    return any(folded(cited.text[start:end]) == title for start in starts for end in ends if end - start >= len(title))
