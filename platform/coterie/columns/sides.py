"""Two-mode graphs, such as people by events: keep the sides apart, mark them, and project onto one."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from coterie._util.text import quoted
from coterie.columns import Unclear
from coterie.columns import names as words
from coterie.errors import UsageError
from coterie.graph import Floats, Graph, Ints

SIDE = "side"
"""The node attribute that names a node's side."""
Sides = tuple[str, str]
OF_MATRIX: Sides = ("row", "column")
OF_EDGES: Sides = ("source", "target")
_PLACES = (("1", "first", "left", "row", "source"), ("2", "second", "right", "column", "col", "target"))
_MARKS = (SIDE, "bipartite", "type", "mode", "labels")
"""The attributes by which tools mark the sides."""
_BLOCK_PAIRS = 4_000_000
"""So many pairs take about 100 MB while they are counted."""


def side_names(first: str, second: str) -> Sides:
    """Name two sides after the headings of their columns.

    >>> side_names("paper_id", "Author"), side_names(":START_ID(A)", ":END_ID(B)"), side_names("", "")
    (('paper', 'author'), ('A', 'B'), ('source', 'target'))
    """
    one, two = (words.declared(name)[2] or words.stem(name) for name in (first, second))
    return (one, two) if one and two and one != two and not words.is_numbering([one, two]) else OF_EDGES


def apart(first: Sequence[str], second: Sequence[str], sides: Sides) -> dict[str, str]:
    """Return the side of each id, first side first. If the sides have an id in common, all become ``side:id``.

    >>> apart(["1"], ["1", "2"], ("paper", "author"))
    {'paper:1': 'paper', 'author:1': 'author', 'author:2': 'author'}
    """
    collide = not {*first}.isdisjoint(second)
    pairs = zip(sides, (first, second), strict=True)
    return {f"{side}:{node}" if collide else node: side for side, nodes in pairs for node in nodes}


def side_listed(nodes: Iterable[str], first: Sequence[str], second: Sequence[str], sides: Sides) -> str:
    """Return the side that a table of ``nodes`` is about."""
    known = set(nodes)
    shares = [len(known.intersection(ids)) / max(1, len(known.union(ids))) for ids in (first, second)]
    return sides[shares[1] > shares[0]]


def has_marks(attributes: Mapping[str, Mapping[str, Any]]) -> bool:
    """Say whether the nodes' attributes mark two sides, in which case an edge may start on either."""
    return any(len({*map(str, of.values())}) == 2 for name, of in attributes.items() if name.lower() in _MARKS)


def marked(attributes: Mapping[str, Mapping[str, Any]] | None, side_of: Mapping[str, str]) -> dict[str, Any]:
    """Add the sides to the attributes. One that is in their way gets the prefix ``attr_``."""
    others = {name: found for name, found in (attributes or {}).items() if (name, found) != (SIDE, side_of)}
    return {f"attr_{name}" if name == SIDE else name: found for name, found in others.items()} | {SIDE: side_of}


def with_sides(graph: Graph) -> tuple[Graph, Sides]:
    """Mark the sides of a graph whose nodes have an attribute with two values, which differs across every edge."""
    tails, heads, _ = graph.edge_arrays()
    for name in sorted(graph.attributes, key=lambda name: (*_MARKS, name).index(name)):
        side_of = {node: str(value) for node, value in graph.attributes[name].items()}
        kinds = sorted({*side_of.values()})
        if len(kinds) == 2 and len(side_of) == len(graph):
            second = np.array([side_of[node] == kinds[1] for node in graph.ids])
            if (second[tails] != second[heads]).all():
                sides = next((pair for pair in (OF_MATRIX, OF_EDGES) if {*pair} == {*kinds}), (kinds[0], kinds[1]))
                return replace(graph, attributes=marked(graph.attributes, side_of)), sides
    raise Unclear(
        "nothing tells its two sides apart. Give the nodes an attribute, such as side, with two values that differ "
        "across every edge, or drop --two-mode and --project."
    )


def side_called(wanted: str | int, sides: Sides) -> str:
    """Return the side that a user means: by its name, in the singular or plural, or by its place."""
    word = str(wanted).strip()
    if word in sides:
        return word
    for spellings in ([(side.lower(), words.spelled(side)) for side in sides], _PLACES):
        for side, known in zip(sides, spellings, strict=True):
            if {word.lower(), words.stem(word), words.stem(word).removesuffix("s"), f"{word.lower()}s"} & {*known}:
                return side
    raise UsageError(f"There is no side {quoted(word)} to project onto. Choose {' or '.join(map(quoted, sides))}.")


def sharing_rows(members: Any, least: float = 1, most: float = math.inf) -> tuple[Ints, Ints, Floats]:
    """Return the pairs of a sparse 0-1 matrix's rows that share at least ``least`` columns, and how many they share.

    It works in blocks, so that memory follows the pairs that are kept. More than ``most`` raise OverflowError early.
    """
    from scipy.sparse import triu

    able = np.flatnonzero(np.diff(members.indptr) >= least)
    members = members[able]
    turned = members.T.tocsr()
    work = np.cumsum(members @ np.diff(turned.indptr))
    cuts = np.unique(np.searchsorted(work, np.arange(0, work[-1] if len(work) else 0, _BLOCK_PAIRS))).tolist()
    none = np.empty(0, dtype=np.int64)
    parts, count = [(none, none, np.empty(0))], 0
    for start, end in pairwise([*cuts, len(able)]):
        shared = triu(members[start:end] @ turned, k=start + 1, format="coo")
        kept = shared.data >= least
        parts.append((able[shared.row[kept] + start], able[shared.col[kept]], shared.data[kept].astype(np.float64)))
        count += int(kept.sum())
        if count > most:
            raise OverflowError
    tails, heads, counts = map(np.concatenate, zip(*parts, strict=True))
    return tails, heads, counts


def projected(
    graph: Graph, side: str, weighted: bool = True, check_pairs: Callable[[int], None] = lambda pairs: None
) -> Graph:
    """Link the nodes of one side that have neighbours in common. The weight is the number of those.

    The nodes lose the prefix that kept them apart. ``check_pairs`` is told how many edges there may be at most.
    """
    side_of = graph.attributes[SIDE]
    kept = np.flatnonzero([side_of.get(node) == side for node in graph.ids])
    links = graph.unweighted().undirected().to_scipy()[kept]
    degrees = np.bincount(links.indices).astype(np.float64)
    check_pairs(min(int(degrees @ (degrees - 1)), len(kept) ** 2) // 2)
    tails, heads, shared = sharing_rows(links)
    prefix = f"{side}:" if all(node.startswith(f"{own}:") for node, own in side_of.items()) else ""
    ids = {graph.ids[at]: graph.ids[at].removeprefix(prefix) for at in kept.tolist()}
    attributes = {
        name: found
        for name, given in graph.attributes.items()
        if name != SIDE and (found := {ids[node]: value for node, value in given.items() if node in ids})
    }
    weights = shared if weighted else None
    result = Graph.from_arrays([*ids.values()], tails, heads, weights, attributes=attributes, in_order=True)
    note = f"projected onto {quoted(side)}" + ", with shared neighbours as weights" * weighted
    return replace(result, notes=(*graph.notes, note), own_nodes=graph.own_nodes)
