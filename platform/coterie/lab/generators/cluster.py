"""The cluster graph generator of van Kester's thesis (TU Delft, 2011), chapter 3."""

from __future__ import annotations

import logging
from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from coterie._util.options import require_range
from coterie._util.text import did_you_mean, listed, quoted
from coterie.errors import UsageError
from coterie.graph import Graph, Ints
from coterie.lab.checks import as_list, require_at_most, require_whole
from coterie.lab.generators.feasibility import require_room
from coterie.lab.generators.parts import assemble, even_sizes, power_law
from coterie.lab.generators.rewiring import complete, connect, free_slots
from coterie.lab.generators.wiring import Seats, wire
from coterie.partition import Partition

_DISTRIBUTIONS = ("equal", "uniform", "power-law")
_MOST_SLOTS = 100_000_000

log = logging.getLogger(__name__)


def cluster(
    rng: Generator,
    *,
    nodes: int | None = None,
    links: int | None = None,
    clusters: int | None = None,
    p_in: float = 0.7,
    slots: int | str | Sequence[int] = "equal",
    min_slots: int | None = None,
    max_slots: int | None = None,
    gamma: float = 1.5,
    sizes: str | Sequence[int] | None = None,
    overlap: float = 0.0,
    connected: bool = True,
) -> tuple[Graph, Partition]:
    """Give each node slots, and wire ``links`` links between free slots, a share ``p_in`` of them inside clusters.

    ``slots`` caps the degrees. It is a number for all nodes, a list with one for each, ``equal`` (a tenth above the
    mean degree), ``uniform``, or ``power-law`` with the exponent ``gamma``; the last two draw from ``min_slots`` to
    ``max_slots``. Clusters are equal unless ``sizes`` lists them. A share ``overlap`` of the nodes joins a second
    cluster, and gives it half of its slots. ``connected`` rewires to one component, and keeps ``p_in``.

    By default there are 1,000 nodes, ten links a node, and a cluster for every hundred nodes (at least two).
    """
    require_whole(1, nodes=nodes, clusters=clusters, min_slots=min_slots, max_slots=max_slots)
    require_whole(0, links=links)
    require_range("p_in", p_in, 0, 1)
    require_range("overlap", overlap, 0, 1)
    require_range("gamma", gamma, 0, 20)
    given = None if isinstance(slots, str) and slots in _DISTRIBUTIONS else _given_slots(slots)
    for name, most in ("slots", max(given or [0])), ("min_slots", min_slots), ("max_slots", max_slots):
        require_at_most(name, most or 0, _MOST_SLOTS, "no node can use more")
    counts = _sizes(len(given) if nodes is None and given and len(given) > 1 else nodes, clusters, sizes)
    nodes = int(counts.sum())
    links = 10 * nodes if links is None else links
    inside = round(links * p_in)
    wanted = inside, links - inside
    require_at_most("links", links, nodes * (nodes - 1) // 2, f"{nodes:,} nodes have no more pairs")
    each = _slots(rng, given or str(slots), nodes, links, min_slots, max_slots, gamma)
    if connected:
        _require_connectable(each, links, wanted[1], 1 if overlap else len(counts))
    seats, owner, room = _seat(rng, counts, each, round(overlap * nodes))
    require_room(seats, room, *wanted)

    made = _wired(rng, seats, room, wanted)
    if connected and (parts := connect(rng, seats, room, made)) > 1:
        raise UsageError(
            f"{parts:,} components are left, as no link can be spared. Give more links, or connected=false."
        )
    if over := np.count_nonzero(np.bincount(owner, free_slots(room, made)) < 0):
        log.warning(f"To make one component, {over:,} nodes got more links than they have slots.")
    group = np.empty(nodes, dtype=np.int64)
    group[owner] = seats.cluster
    graph, truth = assemble(nodes, made[:, 0], made[:, 1], group, owner=owner)
    if len(owner) > nodes:
        truth = Partition.from_groups([members.tolist() for members in np.split(owner, seats.starts[1:-1])])
    return graph, truth


def _given_slots(slots: int | str | Sequence[int]) -> list[int]:
    if isinstance(slots, str) and slots[:1].isalpha():
        raise UsageError(
            f"slots must be a number, a list of numbers or one of {listed(_DISTRIBUTIONS)}, not {quoted(slots)}."
            + did_you_mean(slots, _DISTRIBUTIONS)
        )
    given = as_list("slots", slots, int)
    require_whole(0, slots=min(given))
    return given


def _sizes(nodes: int | None, clusters: int | None, sizes: str | Sequence[int] | None) -> Ints:
    if sizes is None:
        nodes = nodes or 1000
        clusters = clusters or min(nodes, max(2, nodes // 100))
        require_at_most("clusters", clusters, nodes, "each needs a node")
        return even_sizes(nodes, clusters)
    counts = as_list("sizes", sizes, int)
    require_whole(1, sizes=min(counts))
    if nodes not in (None, sum(counts)) or clusters not in (None, len(counts)):
        raise UsageError(f"sizes gives {sum(counts):,} nodes in {len(counts):,} clusters, so the others must agree.")
    return np.array(counts)


def _slots(
    rng: Generator, slots: str | list[int], nodes: int, links: int, low: int | None, high: int | None, gamma: float
) -> Ints:
    usual = max(1, -(-22 * links // (10 * nodes)))
    if slots not in ("uniform", "power-law"):
        if low or high:
            raise UsageError("min_slots and max_slots go with slots=uniform or slots=power-law.")
        if isinstance(slots, list) and len(slots) not in (1, nodes):
            raise UsageError(f"slots lists {len(slots):,} numbers, but there are {nodes:,} nodes. Give one for each.")
        return np.full(nodes, usual if slots == "equal" else slots)
    low = low or max(1, usual // (2 if slots == "uniform" else 7))
    high = high or max(low, 2 * usual - usual // 2 if slots == "uniform" else nodes - 1)
    require_at_most("min_slots", low, high, "that is max_slots")
    return rng.integers(low, high + 1, nodes) if slots == "uniform" else power_law(rng, nodes, gamma, low, high)


def _require_connectable(slots: Ints, links: int, between: int, clusters: int) -> None:
    for have, need, what in (
        (links, len(slots) - 1, "links"),
        (between, clusters - 1, "links between clusters (lower p_in)"),
        (int(slots.min()), min(1, len(slots) - 1), "slot at every node"),
    ):
        if have < need:
            raise UsageError(f"One component needs at least {need:,} {what}, not {have:,}. Or say connected=false.")


def _seat(rng: Generator, sizes: Ints, slots: Ints, shared: int) -> tuple[Seats, Ints, Ints]:
    """Deal the nodes into clusters, ``shared`` of them into two. Return the seats, with each one's node and slots."""
    seats, owner = Seats.of(sizes), rng.permutation(len(slots))
    if not shared:
        return seats, owner, slots[owner]
    if len(sizes) < 2:
        raise UsageError("overlap needs at least 2 clusters.")
    twice = rng.choice(len(owner), shared, replace=False)
    second = (seats.cluster[twice] + rng.integers(1, len(sizes), shared)) % len(sizes)
    twin, room = np.append(seats.twin, twice), np.append(slots[owner], slots[owner[twice]] // 2)
    twin[twice] = len(owner) + np.arange(shared)
    room[twice] -= room[len(owner) :]
    clusters = np.append(seats.cluster, second)
    order = np.argsort(clusters, kind="stable")
    plain = Seats.of(np.bincount(clusters))
    seats = Seats(plain.starts, plain.cluster, np.argsort(order)[twin[order]].astype(np.int32))
    return seats, np.append(owner, owner[twice])[order], room[order]


def _wired(rng: Generator, seats: Seats, slots: Ints, wanted: tuple[int, int]) -> Ints:
    # Links between clusters can use up slots that a nearly full cluster needs, so the second try makes them last.
    for inside_first in (False, True):
        made = complete(rng, seats, slots, wire(rng, seats, slots, *wanted, inside_first=inside_first), wanted)
        if len(made) == sum(wanted):
            return made
    inside, between = np.bincount(made[:, 2], minlength=2).tolist()
    raise UsageError(
        f"The slots ran out after {inside:,} of {wanted[0]:,} links inside clusters and {between:,} of {wanted[1]:,} "
        "between them. Give more slots or fewer links, or change p_in."
    )
