"""Move links without changing their kind, so that Pin stays as it is."""

from __future__ import annotations

import numpy as np
from numpy.random import Generator

from coterie.analysis.common.kernels import kernel
from coterie.graph import Ints
from coterie.lab.generators.wiring import BETWEEN, INSIDE, Seats, add, draw, sum_tree

_SWITCH_TRIES = 200_000


@kernel
def free_slots(slots: Ints, links: Ints) -> Ints:
    """Return what ``links`` leave of each seat's slots, which is negative where they take more."""
    free = slots.copy()
    for row in range(len(links)):
        free[links[row, 0]] -= 1
        free[links[row, 1]] -= 1
    return free


def complete(rng: Generator, seats: Seats, slots: Ints, links: Ints, wanted: tuple[int, int]) -> Ints:
    """Add links for which the free slots cannot be paired: u and v split a link a-b into u-a and v-b.

    The tries are limited, so fewer than the ``wanted`` links of each kind may be returned.
    """
    between = int(np.count_nonzero(links[:, 2]))
    missing = [wanted[INSIDE] - len(links) + between, wanted[BETWEEN] - between]
    if not any(missing) or not len(links):
        return links
    cluster, twin = seats.cluster.tolist(), seats.twin.tolist()

    def pair(a: int, b: int) -> frozenset[int]:
        return frozenset((min(a, twin[a]), min(b, twin[b])))

    def kind_of(a: int, b: int) -> int:
        return BETWEEN if {cluster[a], cluster[twin[a]]}.isdisjoint((cluster[b], cluster[twin[b]])) else INSIDE

    stubs = np.repeat(np.arange(len(slots)), free_slots(slots, links).clip(0, 2 * sum(missing))).tolist()
    rows = links.tolist()
    made = {pair(a, b) for a, b, _ in rows}
    for x, y, z, turn in rng.random((_SWITCH_TRIES, 4)):
        if not any(missing):
            break
        first, second, row = int(x * len(stubs)), int(y * len(stubs)), int(z * len(rows))
        a, b = rows[row][:2] if turn < 0.5 else rows[row][1::-1]
        new = [[u, v, kind_of(u, v)] for u, v in ((stubs[first], a), (stubs[second], b))]
        pairs, gained = {pair(u, v) for u, v, _ in new}, new[0][2] + new[1][2] - rows[row][2]
        distinct = first != second and len(pairs) == 2 and min(map(len, pairs)) == 2 and made.isdisjoint(pairs)
        if distinct and gained in (INSIDE, BETWEEN) and missing[gained]:
            made ^= {*pairs, pair(a, b)}
            rows[row] = new[0]
            rows.append(new[1])
            missing[gained] -= 1
            del stubs[max(first, second)], stubs[min(first, second)]
    return np.array(rows, dtype=np.int32)


def connect(rng: Generator, seats: Seats, slots: Ints, links: Ints) -> int:
    """Move links that lie on cycles until there is one component, and return how many components are left.

    A stray part is tied to its own cluster where that is possible, and to another cluster otherwise. Free slots are
    used first. Every move leaves one component fewer, so this ends.
    """
    kind, idle = INSIDE, 0
    while True:
        component, spare = _forest(links, seats.twin, kind)
        sizes = np.bincount(component)
        if (count := int(np.count_nonzero(sizes))) == 1 or idle == 2:
            return count
        # Each stray joins a component of higher rank, so the new links cannot close a cycle.
        rank = (sizes * len(component) + np.arange(len(sizes)))[component]
        highest = np.maximum.reduceat(rank, seats.starts[:-1])[seats.cluster] if kind == INSIDE else rank.max()
        anchored = rank == highest
        strays = rng.permutation(np.flatnonzero(~anchored))
        strays = strays[np.argsort(free_slots(slots, links)[strays] <= 0, kind="stable")]
        strays = strays[np.unique(component[strays], return_index=True)[1]]
        moved = rng.permutation(np.flatnonzero(spare))[: len(strays)]
        strays = rng.permutation(strays)[: len(moved)]
        free = free_slots(slots, np.delete(links, moved, axis=0)).clip(0) * anchored
        partners = _partners(rng, strays, kind, seats.starts, seats.cluster, free, anchored.astype(np.int64))
        found = partners >= 0
        if kind == BETWEEN:
            ours, theirs = (seats.cluster[np.stack([ends, seats.twin[ends]])] for ends in (strays, partners))
            found &= (ours[:, None] != theirs).all(axis=(0, 1))
        links[moved[found], 0], links[moved[found], 1] = strays[found], partners[found]
        kind, idle = (kind, 0) if found.any() else (1 - kind, idle + 1)


@kernel
def _partners(rng: Generator, strays: Ints, kind: int, starts: Ints, cluster: Ints, free: Ints, anchored: Ints) -> Ints:
    by_slots, evenly = sum_tree(free), sum_tree(anchored)
    partners = np.empty(len(strays), dtype=np.int64)
    for at, stray in enumerate(strays):
        for tree in (by_slots, evenly):
            partners[at] = draw(rng, tree, starts[cluster[stray]], starts[cluster[stray] + 1], kind)
            if partners[at] >= 0:
                break
        if partners[at] >= 0 and free[partners[at]]:
            free[partners[at]] -= 1
            add(by_slots, partners[at], -1)
    return partners


@kernel
def _forest(links: Ints, twin: Ints, kind: int) -> tuple[Ints, Ints]:
    """Return each seat's component, and which links of ``kind`` can all go without splitting any."""
    parent = np.minimum(np.arange(len(twin)), twin).astype(np.int32)
    spare = np.zeros(len(links), dtype=np.int8)
    for turn in (1 - kind, kind):
        for row in range(len(links)):
            if links[row, 2] == turn:
                a, b = _root(parent, links[row, 0]), _root(parent, links[row, 1])
                parent[max(a, b)] = min(a, b)
                spare[row] = a == b and turn == kind
    for seat in range(len(parent)):
        parent[seat] = parent[parent[seat]]
    return parent, spare


@kernel
def _root(parent: Ints, seat: int) -> int:
    while parent[seat] != seat:
        parent[seat] = parent[parent[seat]]
        seat = parent[seat]
    return seat
