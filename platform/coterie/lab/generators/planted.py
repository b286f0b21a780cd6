"""Groups planted in a uniformly random graph."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.random import Generator

from coterie._util.options import require_range
from coterie.graph import Graph, Ints
from coterie.lab.checks import require_at_most, require_whole
from coterie.lab.generators.parts import assemble, even_sizes, igraph_edges
from coterie.partition import Partition

_MOST_BLOCKS = 5000


def planted(
    rng: Generator, *, nodes: int = 1000, clusters: int = 10, z_in: float = 12.0, z_out: float = 4.0
) -> tuple[Graph, Partition]:
    """Link pairs independently, so that a node has on average ``z_in`` links in its cluster and ``z_out`` outside."""
    sizes, inside, outside = _checked_pairs(nodes, clusters, z_in, z_out)
    require_at_most(
        "clusters", clusters, _MOST_BLOCKS, "each pair of clusters is drawn. The model 'cluster' takes more"
    )
    chances = np.full((clusters, clusters), z_out * nodes / 2 / max(outside, 1))
    np.fill_diagonal(chances, z_in * nodes / 2 / max(inside, 1))
    tails, heads = igraph_edges(rng, lambda graphs: graphs.SBM(chances.clip(0, 1).tolist(), sizes.tolist()))
    names = rng.permutation(nodes)
    return assemble(nodes, names[tails], names[heads], np.repeat(np.arange(clusters), sizes)[np.argsort(names)])


def girvan_newman(rng: Generator, *, z_out: float = 4.0) -> tuple[Graph, Partition]:
    """Plant 4 groups of 32 nodes, with a mean degree of 16 of which ``z_out`` links lead outside."""
    require_range("z_out", z_out, 0, 16)
    return planted(rng, nodes=128, clusters=4, z_in=16 - z_out, z_out=z_out)


def netdiscover(
    rng: Generator,
    *,
    nodes: int = 36_000,
    clustered: int | None = None,
    clusters: int = 5,
    z_in: float = 8.0,
    z_out: float = 3.0,
    noise_links: int | None = None,
    targets: int | None = None,
    skew: float = 0.8,
) -> tuple[Graph, Partition]:
    """Hide ``clustered`` nodes in planted groups among noise nodes, whose ``noise_links`` lead to any node.

    The defaults give NetDiscover's synthetic graph, and scale with ``nodes``: 6,000 clustered nodes, 166,654 noise
    links and 500 targets. The groups cover the clustered nodes only. Each node has the attributes ``target`` (true
    for a sample of the clustered nodes) and ``cost``: 1 / rank ** ``skew`` for a random rank, scaled to a mean of 1.
    """
    from coterie.lab.generators.wiring import Seats, wire

    require_whole(1, nodes=nodes, clustered=clustered)
    require_whole(0, noise_links=noise_links, targets=targets)
    require_range("skew", skew, 0, 10)
    clustered = clustered or max(1, nodes // 6)
    require_at_most("clustered", clustered, nodes, "there are no more nodes")
    sizes, _, _ = _checked_pairs(clustered, clusters, z_in, z_out)
    noise = nodes - clustered
    noise_links = round(noise * 166_654 / 30_000) if noise_links is None else noise_links
    pairs = noise * clustered + noise * (noise - 1) // 2
    require_at_most("noise_links", noise_links, pairs // 2, "that links half of the pairs with a noise node")
    targets = clustered // 12 if targets is None else targets
    require_at_most("targets", targets, clustered, "they are drawn from the clustered nodes")

    # With slots to spare, every pair is about as likely as any other.
    seats = Seats.of(sizes)
    links = wire(rng, seats, np.full(clustered, 100 * clustered), *(round(z * clustered / 2) for z in (z_in, z_out)))
    noisy = _noise(rng, nodes, clustered, noise_links)
    names = rng.permutation(nodes)
    tails, heads = names[np.concatenate([links[:, :2], noisy]).T]
    graph, truth = assemble(nodes, tails, heads, np.concatenate([seats.cluster, np.full(noise, -1)])[np.argsort(names)])
    costs = zipf_costs(rng, graph.ids, skew)
    chosen = set(map(str, rng.choice(names[:clustered], targets, replace=False).tolist()))
    attributes: dict[str, dict[str, Any]] = {"cost": costs, "target": {node: node in chosen for node in graph.ids}}
    return replace(graph, attributes=attributes), truth


def zipf_costs(rng: Generator, ids: Sequence[str], skew: float) -> dict[str, float]:
    """Give each node the cost 1 / rank ** ``skew`` for a random rank, scaled to a mean of 1."""
    costs = rng.permutation(np.arange(1, len(ids) + 1) ** -float(skew))
    return dict(zip(ids, (costs / costs.mean()).tolist(), strict=True))


def _checked_pairs(nodes: int, clusters: int, z_in: float, z_out: float) -> tuple[Ints, int, int]:
    """Return the clusters' sizes, and the numbers of pairs inside and between them."""
    require_whole(1, nodes=nodes, clusters=clusters)
    require_range("z_in", z_in, 0)
    require_range("z_out", z_out, 0)
    require_at_most("clusters", clusters, nodes, "each needs a node")
    sizes = even_sizes(nodes, clusters)
    inside = int((sizes * (sizes - 1) // 2).sum())
    outside = nodes * (nodes - 1) // 2 - inside
    require_at_most("z_in", z_in, 2 * inside / nodes, "a node has no more others in its cluster")
    require_at_most("z_out", z_out, 2 * outside / nodes, "there are no more nodes outside a cluster")
    return sizes, inside, outside


def _noise(rng: Generator, nodes: int, first: int, count: int) -> Ints:
    """Return ``count`` distinct edges, each from a node numbered ``first`` or higher to any other."""
    keys = np.empty(0, dtype=np.int64)
    while missing := count - len(keys):
        tails, heads = rng.integers(first, nodes, missing), rng.integers(0, nodes, missing)
        keys = np.union1d(keys, (np.maximum(tails, heads) * nodes + np.minimum(tails, heads))[tails != heads])
    return np.column_stack(np.divmod(keys, nodes))
