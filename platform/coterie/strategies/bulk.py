"""Record many visits at once, which is how a long journal is read quickly."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain, compress, repeat
from operator import attrgetter
from typing import Any

import numpy as np

from coterie.answers import Neighbourhood
from coterie.graph import Floats, Ints
from coterie.strategies.seen import VISITED, Seen


def visit_all(seen: Seen, answers: Sequence[Neighbourhood]) -> tuple[list[int], list[int]]:
    """Leave ``seen`` as ``visit`` would for each answer in turn, but report no degrees as learnt.

    ``seen`` must have no depth limit and no excluded node, and its edges must be ``in_arrays``. Return each visited
    node's length for ``adjacent.items``, and the open nodes among the neighbours, in order of their first listing.
    """
    # Each answer takes one place for its own node, and then one for each neighbour.
    names: list[str] = []
    for answer in answers:
        names.append(answer.node)
        names += answer.neighbours
    counts = np.array([len(answer.neighbours) for answer in answers])
    starts = np.cumsum(counts + 1) - counts - 1
    known, numbers = len(seen.ids), _numbered(seen, names)
    nodes, others = numbers[starts], np.delete(numbers, starts)

    weights = _column(answers, "weights", 1.0)
    for node, count in zip(*(each.tolist() for each in np.unique(others, return_counts=True)), strict=True):
        seen.links[node] += count
    np.add.at(np.frombuffer(seen.link_weight), others, weights)
    turns, incoming = np.repeat(np.arange(len(answers)), counts), _column(answers, "incoming", 0.0).astype(np.int8)
    edges, lengths = seen.adjacent.link_all(nodes, turns, others, weights, incoming)
    seen.edge_count += edges

    if any(answer.degrees for answer in answers):
        _learn_degrees(seen, answers, others, turns, nodes)
    np.frombuffer(seen.state, np.uint8)[nodes], np.frombuffer(seen.open, np.uint8)[nodes] = VISITED, False
    seen.frontier -= len(nodes)
    seen.order += nodes.tolist()
    numbered = np.maximum(np.maximum.accumulate(numbers)[starts + counts] + 1, known).tolist()
    for answer, node, count in zip(answers, nodes.tolist(), numbered, strict=True):
        if answer.degree is not None:
            seen.degree[node] = answer.degree
        if answer.reverse_degrees or answer.reverse_degree is not None:
            seen.learn_reverse_degrees(answer)
        if answer.attributes:
            seen.describe(node, answer.attributes.get(answer.node, {}))
            seen.describe_others(answer, count)
    seen.take_degrees()
    return lengths.tolist(), list(dict.fromkeys(others[np.frombuffer(seen.open, np.bool_)[others]].tolist()))


def _numbered(seen: Seen, names: list[str]) -> Ints:
    # Each name is looked up only once in the large index, most of which is out of the processor's cache.
    places: dict[str, int] = {}
    first = np.fromiter(map(places.setdefault, names, range(len(names))), np.int64, len(names))
    found = np.fromiter(map(seen.index.get, places, repeat(-1)), np.int64, len(places))
    new, known = found < 0, len(seen.ids)
    seen.add_all(list(compress(places, new.tolist())))
    found[new] = np.arange(known, len(seen.ids))
    numbers = np.empty(len(names), np.int64)
    numbers[first == np.arange(len(names))] = found
    return numbers[first]


def _column(answers: Sequence[Neighbourhood], name: str, default: float) -> Floats:
    """Return the values that run beside the neighbours of all answers."""
    columns: list[Iterable[Any] | None] = list(map(attrgetter(name), answers))
    if not any(columns):
        return np.full(sum(len(answer.neighbours) for answer in answers), default)
    filled = (column or repeat(default, len(each.neighbours)) for column, each in zip(columns, answers, strict=True))
    return np.array(list(chain.from_iterable(filled)), dtype=np.float64)


def _learn_degrees(seen: Seen, answers: Sequence[Neighbourhood], others: Ints, turns: Ints, nodes: Ints) -> None:
    """Give each node without a degree the first that a list tells, unless its own answer has told one before."""
    own_turn = np.full(len(seen.ids), len(answers))
    telling = np.flatnonzero([answer.degree is not None for answer in answers])
    own_turn[nodes[telling]] = telling
    told = np.flatnonzero(turns < own_turn[others])
    entries, known = told - np.searchsorted(turns, np.arange(len(answers)))[turns[told]], seen.degree
    for node, turn, entry in zip(others[told].tolist(), turns[told].tolist(), entries.tolist(), strict=True):
        if known[node] is None and (degrees := answers[turn].degrees) and degrees[entry] is not None:
            strengths = answers[turn].strengths
            known[node], seen.strength[node] = degrees[entry], strengths[entry] if strengths else None
