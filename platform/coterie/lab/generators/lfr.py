"""The benchmark of Lancichinetti, Fortunato and Radicchi."""

from __future__ import annotations

import math

import numpy as np
from numpy.random import Generator

from coterie._util.options import require_range
from coterie.errors import UsageError
from coterie.graph import Graph, Ints
from coterie.lab.checks import require_at_most, require_whole
from coterie.lab.generators.parts import assemble, power_law
from coterie.lab.generators.wiring import Seats, wire
from coterie.partition import Partition


def lfr(
    rng: Generator,
    *,
    nodes: int = 1000,
    mu: float = 0.3,
    degree: float = 20.0,
    max_degree: int = 50,
    gamma: float = 2.0,
    beta: float = 1.0,
    min_size: int = 20,
    max_size: int = 100,
) -> tuple[Graph, Partition]:
    """Draw degrees and community sizes from power laws, and lead a share ``mu`` of each node's links outside.

    Degrees have the exponent ``gamma`` and the mean ``degree``; sizes have the exponent ``beta``. The few slots that
    find no partner stay unused. networkx's generator is not used, because its graphs mix far more than ``mu`` says.
    """
    require_whole(1, nodes=nodes, max_degree=max_degree, min_size=min_size, max_size=max_size)
    require_range("mu", mu, 0, 1)
    require_range("gamma", gamma, 0, 20)
    require_range("beta", beta, 0, 20)
    require_at_most("min_size", min_size, max_size, "that is max_size")
    require_at_most("max_size", max_size, nodes - 1, "there must be two communities")
    require_at_most("max_degree", max_degree, nodes - 1, "a node has no more others to link to")
    require_at_most("(1 - mu) x max_degree", (1 - mu) * max_degree, max_size - 1, "a hub must fit into max_size")
    degrees = _degrees(rng, nodes, degree, max_degree, gamma)
    sizes = _sizes(rng, nodes, beta, min_size, max_size)
    seats = Seats.of(sizes)
    within = np.floor((1 - mu) * degrees + rng.random(nodes)).astype(np.int64)
    owner = _place(rng, within, sizes[seats.cluster])
    slots = np.minimum(within[owner], sizes[seats.cluster] - 1)
    inside = wire(rng, seats, slots, int(slots.sum()) // 2, 0)
    slots = (degrees - within)[owner]
    wanted = int(slots.sum()) // 2
    between = wire(rng, seats, slots, 0, wanted if mu == 1 else min(wanted, round(len(inside) * mu / (1 - mu))))
    tails, heads = np.concatenate([inside, between])[:, :2].T
    return assemble(nodes, tails, heads, seats.cluster[np.argsort(owner)], owner=owner)


def _degrees(rng: Generator, nodes: int, mean: float, high: int, gamma: float) -> Ints:
    """Draw from the two power laws whose lower bounds enclose ``mean``, mixed so as to meet it."""
    values = np.arange(high, 0, -1.0)
    means = (np.cumsum(values ** (1 - gamma)) / np.cumsum(values**-gamma))[::-1]
    require_range("degree, with this gamma and max_degree,", mean, means[0], high)
    low, share = divmod(float(np.interp(mean, means, values[::-1])), 1)
    lower, upper = (power_law(rng, nodes, gamma, min(int(low) + step, high), high) for step in (0, 1))
    return np.where(rng.random(nodes) < share, upper, lower)


def _sizes(rng: Generator, nodes: int, beta: float, low: int, high: int) -> Ints:
    """Draw sizes until they hold the nodes, then grow or shrink them within their bounds to fit exactly."""
    if math.ceil(nodes / high) > nodes // low:
        raise UsageError(f"No communities of {low:,} to {high:,} nodes add up to {nodes:,}. Widen the sizes' range.")
    sizes = power_law(rng, nodes // low, beta, low, high)
    sizes = sizes[: np.searchsorted(np.cumsum(sizes), nodes) + 1]
    excess = int(sizes.sum()) - nodes
    room = sizes - low if excess > 0 else high - sizes
    change: Ints = np.sign(excess) * rng.multivariate_hypergeometric(room, abs(excess))
    return sizes - change


def _place(rng: Generator, within: Ints, capacity: Ints) -> Ints:
    """Return each seat's node. The neediest node chooses first, among the seats of communities large enough."""
    seats = np.argsort(-capacity, kind="stable")
    nodes = np.argsort(-within, kind="stable")
    large_enough = np.searchsorted(-capacity[seats], -within[nodes])
    turns = np.arange(len(nodes))
    free = seats.tolist()
    for turn, pick in enumerate(rng.integers(turns, np.maximum(large_enough, turns + 1)).tolist()):
        free[turn], free[pick] = free[pick], free[turn]
    return nodes[np.argsort(free)]
