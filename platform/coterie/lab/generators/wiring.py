"""Wire free slots into links inside and between clusters (van Kester's thesis, Algorithm 3).

A link's first end is drawn in proportion to free slots, and its second end likewise among those that may be linked to
it. A node that has no such partner left is struck off for that kind of link, so the wiring always ends.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from coterie.analysis.common.kernels import kernel
from coterie.graph import Ints
from coterie.lab.generators.parts import even_sizes

INSIDE, BETWEEN = 0, 1
_GUESSES = 12
_BATCHES = 16


@dataclass(frozen=True)
class Seats:
    """Memberships in cluster order: cluster c has the seats from ``starts[c]`` up to ``starts[c + 1]``.

    A node in two clusters has two seats, each the ``twin`` of the other; any other seat is its own twin.
    """

    starts: Ints
    cluster: Ints
    twin: Ints

    @classmethod
    def of(cls, sizes: Ints) -> Seats:
        """Return the seats of clusters that do not overlap."""
        cluster = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
        return cls(np.append(0, np.cumsum(sizes)), cluster, np.arange(len(cluster), dtype=np.int32))


def wire(rng: Generator, seats: Seats, slots: Ints, inside: int, between: int, *, inside_first: bool = False) -> Ints:
    """Return rows of ``(seat, seat, kind)``: as many of the wanted links as the slots allowed.

    The two kinds are made in turns, a batch at a time, unless ``inside_first`` is set.
    """
    links = np.zeros((inside + between, 3), dtype=np.int32)
    made = np.zeros(1 << (len(links) * 3 // 2 + 1).bit_length(), dtype=np.int64)
    free = np.tile(slots.clip(0, 2**31 - 1).astype(np.int32), (2, 1))
    sizes = even_sizes(inside, _BATCHES), even_sizes(between, _BATCHES)
    batches = [(kind, int(sizes[kind][turn])) for turn in range(_BATCHES) for kind in (INSIDE, BETWEEN)]
    count = 0
    for kind, size in sorted(batches) if inside_first else batches:
        if not size:
            continue
        end = count + size
        state = seats.starts, seats.cluster, seats.twin, free[kind], sum_tree(free[kind]), made
        # Drawing a batch's ends beforehand, in seat order, spares most of the random reads of memory.
        for last in (False, True):
            if (wanted := end - count) and free[kind].any():
                tails, spare = _offers(rng, free[kind], wanted), (wanted + wanted // 4) * kind
                heads = _offers(rng, free[kind], spare)[rng.permutation(spare)]
                new = _wire(rng, kind, tails, heads, last, *state, links[count:])
                _take_slots(free[1 - kind], links[count : count + new])
                count += new
    return links[:count]


@kernel
def _take_slots(free: Ints, links: Ints) -> None:
    for row in range(len(links)):
        for seat in (links[row, 0], links[row, 1]):
            free[seat] -= free[seat] > 0


@kernel
def _offers(rng: Generator, weights: Ints, count: int) -> Ints:
    """Draw seats by weight, in rising order. Beside each is a number that its weight must still exceed when used.

    An offer that stands is thus a draw by the weights of that later moment.
    """
    gaps = np.empty(count + 1)
    for at in range(count + 1):
        gaps[at] = rng.standard_exponential() + (gaps[at - 1] if at else 0.0)
    offers, total = np.empty((count, 2), dtype=np.int64), weights.sum()
    seat = before = 0
    for at in range(count):
        point = min(int(gaps[at] / gaps[count] * total), total - 1)
        while before + weights[seat] <= point:
            before += weights[seat]
            seat += 1
        offers[at, 0], offers[at, 1] = seat, point - before
    return offers


@kernel
def _wire(
    rng: Generator,
    kind: int,
    tails: Ints,
    heads: Ints,
    last: bool,
    starts: Ints,
    cluster: Ints,
    twin: Ints,
    weights: Ints,
    tree: Ints,
    made: Ints,
    links: Ints,
) -> int:
    """Make a link for each offer in ``tails``, and return how many. Only the ``last`` round replaces lapsed offers."""
    row = turn = 0
    for at in range(len(tails)):
        tail, head = tails[at, 0], -1
        if weights[tail] <= tails[at, 1]:
            if not last:
                continue
            tail = draw(rng, tree, 0, len(weights), INSIDE)
        while turn < len(heads) and weights[heads[turn, 0]] <= heads[turn, 1]:
            turn += 1
        if tail >= 0 and turn < len(heads) and _allowed(tail, heads[turn, 0], kind, cluster, twin, made):
            head = heads[turn, 0]
        turn += 1
        while head < 0:
            if tail < 0:
                return row
            head = _partner(rng, tail, kind, starts, cluster, twin, tree, weights, made)
            if head < 0:
                add(tree, tail, -weights[tail])
                weights[tail] = 0
                tail = draw(rng, tree, 0, len(weights), INSIDE)
        place, key = _place(made, tail, head, twin)
        made[place] = key
        links[row, 0], links[row, 1], links[row, 2] = tail, head, kind
        for seat in (tail, head):
            weights[seat] -= 1
            add(tree, seat, -1)
        row += 1
    return row


@kernel
def _partner(
    rng: Generator, tail: int, kind: int, starts: Ints, cluster: Ints, twin: Ints, tree: Ints, weights: Ints, made: Ints
) -> int:
    """Return a seat that ``tail`` may be linked to, or -1. Guess a few times, then look at every candidate."""
    first, end = starts[cluster[tail]], starts[cluster[tail] + 1]
    for _ in range(_GUESSES):
        head = draw(rng, tree, first, end, kind)
        if head < 0 or _allowed(tail, head, kind, cluster, twin, made):
            return head
    if kind == BETWEEN:
        first, end = 0, len(weights)
    head, seen = -1, 0
    for seat in range(first, end):
        if weights[seat] and _allowed(tail, seat, kind, cluster, twin, made):
            seen += weights[seat]
            if rng.random() * seen < weights[seat]:
                head = seat
    return head


@kernel
def _allowed(tail: int, head: int, kind: int, cluster: Ints, twin: Ints, made: Ints) -> bool:
    ours, theirs = (cluster[tail], cluster[twin[tail]]), (cluster[head], cluster[twin[head]])
    if tail == head or (kind == BETWEEN and (ours[0] in theirs or ours[1] in theirs)):
        return False
    return not made[_place(made, tail, head, twin)[0]]


@kernel
def _place(table: Ints, tail: int, head: int, twin: Ints) -> tuple[int, int]:
    """Return where a link stands in a hash table, or the empty place where it would, and its key.

    The table follows the order of the seats, so that wiring a cluster stays in the processor's cache. Each miss looks
    in a wider window, which lets the links of a hub spread out.
    """
    a, b = min(tail, twin[tail]), min(head, twin[head])
    low, high, mask = min(a, b), max(a, b), len(table) - 1
    key = mixed = int(low * len(twin) + high)
    home, window = (low if key & 1 else high) * len(table) // len(twin), 15
    while True:
        mixed = mixed * 0x2545F4914F6CDD1D + 1
        place = (home + (mixed >> 29 & window)) & mask
        if table[place] == 0 or table[place] == key:
            return place, key
        window = (2 * window + 1) & mask


@kernel
def draw(rng: Generator, tree: Ints, first: int, end: int, kind: int) -> int:
    """Draw a seat by its weight, inside ``[first, end)`` or outside it. Return -1 if all weights there are 0."""
    before = sum_before(tree, first)
    within = sum_before(tree, end) - before
    total = within if kind == INSIDE else sum_before(tree, len(tree) - 1) - within
    if total == 0:
        return -1
    point = int(rng.random() * total)
    return find(tree, point + (before if kind == INSIDE else within if point >= before else 0))


@kernel
def sum_tree(weights: Ints) -> Ints:
    """Return a Fenwick tree, which gives running sums of changing weights in logarithmic time."""
    tree = np.zeros(len(weights) + 1, dtype=np.int64)
    for at in range(1, len(tree)):
        tree[at] += weights[at - 1]
        if at + (at & -at) < len(tree):
            tree[at + (at & -at)] += tree[at]
    return tree


@kernel
def add(tree: Ints, seat: int, change: int) -> None:
    """Change the weight of ``seat``."""
    at = seat + 1
    while at < len(tree):
        tree[at] += change
        at += at & -at


@kernel
def sum_before(tree: Ints, seat: int) -> int:
    """Return the summed weight of the seats before ``seat``."""
    total = 0
    while seat > 0:
        total += tree[seat]
        seat &= seat - 1
    return total


@kernel
def find(tree: Ints, point: int) -> int:
    """Return the seat at which the running sum of the weights passes ``point``."""
    seat, step = 0, 1 << int(np.log2(len(tree)))
    while step:
        if seat + step < len(tree):
            passed = tree[seat + step] <= point
            point -= tree[seat + step] * passed
            seat += step * passed
        step >>= 1
    return seat
