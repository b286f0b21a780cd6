"""Give each community a short name, with the evidence for it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from coterie._util.text import counted
from coterie.analysis.evidence import Finding, findings
from coterie.analysis.phrases import stems
from coterie.analysis.traits import of_attribute, of_groups
from coterie.graph import Graph
from coterie.partition import Partition

_LEADERS = 3
_SHOWN = {"value": 4, "group": 3, "words": 6, "number": 2}
_LONGEST_PART = 60
_ROOM = 44
_CODE = re.compile(r"[-\d.]+|\w|true|false|yes|no", re.IGNORECASE)


@dataclass(frozen=True)
class Leader:
    """A leading member, with the ``links`` that it has from the other members."""

    id: str
    label: str
    links: int


def describe(
    graph: Graph,
    partition: Partition,
    *,
    attributes: bool | Sequence[str] = True,
    groups: Mapping[str, Partition] | None = None,
    names: Mapping[int, str] | None = None,
) -> pd.DataFrame:
    """Return the ``community``, ``size``, ``name`` and ``evidence`` of each community, largest first.

    ``attributes`` lists those to use; with False, communities are called after their leading members. ``groups`` are
    known groups by the name of their kind. ``names`` and the partition's own names stand as they are.
    """
    fixed = {**partition.names, **(names or {})}
    numbers = sorted(partition.sizes, key=lambda number: (-partition.sizes[number], number))
    members = _members(graph, partition, numbers)
    found: dict[int, list[Finding]] = {}
    if attributes is not False:
        position = {graph.ids[at]: at for at in np.unique(members.indices).tolist()}
        used = sorted(graph.attributes) if attributes is True else attributes
        traits = [each for name in used for each in of_attribute(name, graph.attributes[name], position)]
        traits += [of_groups(name, known, position) for name, known in sorted((groups or {}).items())]
        found = findings(members, traits)
    leading = _leaders(graph, members)
    evidence = [_distinct(found.get(row, [])) for row in range(len(numbers))]
    offers = {
        number: list(_names(evidence[row], leading[row], partition.sizes[number]))
        for row, number in enumerate(numbers)
        if number not in fixed
    }
    titles = {**_all_different(offers, {fixed[number] for number in numbers if number in fixed}), **fixed}
    return pd.DataFrame(
        {
            "community": np.array(numbers, dtype=np.int64),
            "size": np.array([partition.sizes[number] for number in numbers], dtype=np.int64),
            "name": [titles[number] for number in numbers],
            "evidence": [
                [*(finding.as_row() for finding in each), *(_leader_row(leader, graph) for leader in leaders)]
                for each, leaders in zip(evidence, leading, strict=True)
            ],
        }
    )


def _members(graph: Graph, partition: Partition, numbers: list[int]) -> Any:
    """Return the sparse matrix of communities, in the order of ``numbers``, by the nodes of ``graph``."""
    if partition.shares is None:
        labels = partition.labels_for(graph)
        nodes = np.flatnonzero(labels >= 0)
        labels = labels[nodes]
    else:
        pairs = [(at, number) for at, node in enumerate(graph.ids) for number in partition.shares.get(node, ())]
        nodes, labels = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    rows = pd.Index(numbers).get_indexer(pd.Index(labels))
    return csr_array((np.ones(len(nodes), np.int32), (rows, nodes)), shape=(len(numbers), len(graph)))


def _leaders(graph: Graph, members: Any) -> list[list[Leader]]:
    """Rank each community's members by the links that they receive from it, and then from anywhere."""
    links = csr_array((np.ones(len(graph.indices), np.int32), graph.indices, graph.indptr), shape=(len(graph),) * 2)
    table = (members + (members @ links).multiply(members)).tocoo()
    received = np.bincount(graph.indices, minlength=len(graph))
    order = np.lexsort((table.col, -received[table.col], -table.data, table.row))
    rows, labels = table.row[order], graph.attributes.get("label", {})
    leaders: list[list[Leader]] = [[] for _ in range(members.shape[0])]
    for at in order[np.arange(len(rows)) - np.searchsorted(rows, rows) < _LEADERS].tolist():
        node = graph.ids[table.col[at]]
        leaders[table.row[at]].append(Leader(node, str(labels.get(node, "")).strip() or node, int(table.data[at]) - 1))
    return leaders


def _leader_row(leader: Leader, graph: Graph) -> dict[str, Any]:
    links = f"{counted(leader.links, 'link')} {'from' if graph.directed else 'with'} members"
    row = {"kind": "leader", "id": leader.id, "value": leader.label, "count": leader.links}
    return row | {"text": f"{_short(leader.label)} ({links})"}


def _distinct(found: list[Finding]) -> list[Finding]:
    """Keep the best findings of each kind, without those that repeat another."""
    kept: list[Finding] = []
    for finding in found:
        if finding.kind == "words":
            finding = _as_phrase(finding, found)
        if sum(other.kind == finding.kind for other in kept) < _SHOWN[finding.kind] and not any(
            _repeats(finding, other) for other in kept
        ):
            kept.append(finding)
    return kept


def _as_phrase(word: Finding, found: list[Finding]) -> Finding:
    """Return the longest phrase in which a term mostly stands: "genetic algorithm" says more than "genetic"."""
    for other in found:
        longer = other.traits is word.traits and len(other.term) > len(word.term) and word.term in other.term
        if longer and other.count >= 0.5 * word.count and stems(word.term) < stems(other.term):
            return _as_phrase(other, found)
    return word


def _repeats(finding: Finding, earlier: Finding) -> bool:
    if finding.kind == earlier.kind == "words":
        return bool(stems(finding.term) & stems(earlier.term))
    if finding.kind == "number":
        return finding.traits.attribute == earlier.traits.attribute
    return "words" not in (finding.kind, earlier.kind) and (finding.term, finding.count) == (
        earlier.term,
        earlier.count,
    )


def _names(found: list[Finding], leaders: list[Leader], size: int) -> Iterator[str]:
    """Yield names for a community, each more particular than the last."""
    found = [finding for finding in found if len(finding.rows) >= size / 10]
    people = [_short(leader.label) for leader in leaders]
    people = [f"around {label}" if label.isdigit() else label for label in people]
    values = _categories(found)
    category = " & ".join(map(_category, values))
    said = stems(category)
    words = [each for each in found if each.kind == "words" and each.share >= 0.04 and not stems(each.term) <= said]
    topic = _topic(words, _ROOM - len(category))
    if category:
        coded = all(_CODE.fullmatch(finding.term) for finding in values)
        if len(values) > 1 or (values[0].fit >= 0.7 and not (coded and topic)):
            yield category
        yield from (f"{category}: {detail}" for detail in filter(None, [topic, *people]))
    elif topic:
        yield topic
        yield from (f"{topic}: {label}" for label in people)
    elif quantity := next((each for each in found if each.kind == "number" and each.share >= 0.5), None):
        yield from (f"{quantity.term} {_short(quantity.traits.attribute)}: {label}" for label in people)
    else:
        yield from people[:1]
        yield from (f"{people[0]}, {_short(leader.label)}" for leader in leaders[1:])


def _categories(found: list[Finding]) -> list[Finding]:
    """Return the value that most members have, or else two of one attribute that most have between them."""
    values = [finding for finding in found if finding.kind in ("value", "group")]
    most = [finding for finding in values if finding.share > 0.5]
    if most:
        return [max(most, key=lambda each: (each.share > 0.8, not _CODE.fullmatch(each.term), each.fit))]
    for first in values:
        for second in values:
            pair = first.traits is second.traits and first is not second and min(first.share, second.share) >= 0.2
            if pair and len(first.holders | second.holders) > 0.6 * len(first.rows):
                return sorted([first, second], key=lambda finding: -finding.count)
    return []


def _category(finding: Finding) -> str:
    attribute, value = _short(finding.traits.attribute), _short(finding.term)
    if value in ("true", "false"):
        return attribute if value == "true" else f"not {attribute}"
    return f"{attribute} {value}" if _CODE.fullmatch(value) else value


def _topic(words: list[Finding], room: int) -> str:
    chosen = [_short(finding.value) for finding in words[:1]]
    for finding in words[1:3]:
        if finding.fit >= words[0].fit / 2 and len(", ".join([*chosen, finding.value])) <= room:
            chosen.append(finding.value)
    return ", ".join(chosen)


def _all_different(offers: Mapping[int, list[str]], taken: set[str]) -> dict[int, str]:
    """Give each community its first name that no other wants as much; the last resort is its number."""
    wanted = Counter(names[0].casefold() for names in offers.values() if names)
    taken, chosen = {name.casefold() for name in taken}, {}
    for number, names in offers.items():
        shared = len(names) > 1 and wanted[names[0].casefold()] > 1
        name = next((name for name in names[shared:] if name.casefold() not in taken), None)
        name = name or (f"{names[0]} ({number})" if names else f"community {number}")
        while name.casefold() in taken:
            name += f" ({number})"
        chosen[number] = name
        taken.add(name.casefold())
    return chosen


def _short(text: str) -> str:
    """Return one line of at most ``_LONGEST_PART`` characters, cut between words where that is possible."""
    text = " ".join("".join(c if c.isprintable() or c in "\u200c\u200d" else " " for c in text[:500]).split())
    if len(text) <= _LONGEST_PART:
        return text
    cut = text[:_LONGEST_PART]
    return (cut.rpartition(" ")[0] if " " in cut[_LONGEST_PART // 2 :] else cut[:-1]).rstrip(" ,:;-") + "…"
