"""Directed models of the web."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from coterie._util.options import require_range
from coterie.errors import UsageError
from coterie.graph import Floats, Graph, Ints
from coterie.lab.checks import as_list, require_at_most, require_whole
from coterie.lab.generators.parts import assemble, even_sizes, power_law
from coterie.partition import Partition


def copy(rng: Generator, *, nodes: int = 1000, out_degree: int = 7, alpha: float = 0.2) -> tuple[Graph, Partition]:
    """Kumar et al.'s copy model: each new page picks an older one as its prototype.

    Its i-th link goes to a uniformly chosen older page with probability ``alpha``, and otherwise where the prototype's
    i-th link goes. Growth starts from a clique, and a link made twice counts once.
    """
    require_whole(1, nodes=nodes, out_degree=out_degree)
    require_range("alpha", alpha, 0, 1)
    require_at_most("out_degree", out_degree, nodes - 1, "a page has no more others to link to")
    pages, first = np.arange(nodes), out_degree + 1
    heads = (rng.random((nodes, out_degree)) * pages[:, None]).astype(np.int64)
    heads[:first] = (pages[:first, None] + np.arange(1, first)) % first
    copied = rng.random((nodes, out_degree)) >= alpha
    for page in range(first, nodes):
        np.copyto(heads[page], heads[rng.integers(page)], where=copied[page])
    return assemble(nodes, np.repeat(pages, out_degree), heads.ravel(), directed=True)


def web(
    rng: Generator,
    *,
    nodes: int = 10_000,
    clustered: int | None = None,
    clusters: int = 20,
    out_degree: int = 7,
    p_in: float = 0.8,
    preference: float = 0.6,
    interaction: Sequence[Sequence[float]] | str | None = None,
    gamma: float = 2.1,
) -> tuple[Graph, Partition]:
    """Tawde, Oates and Glover's web with embedded communities, which hold ``clustered`` pages (by default half).

    1. Each community grows alone. A share ``p_in`` of a page's ``out_degree`` links stays inside, and goes with
       probability ``preference`` to a page chosen by its in-degree, otherwise to any.
    2. The other links go from community i to community j in proportion to ``interaction[i][j]`` (as text:
       ``0,1;1,0``); by default to all other communities alike.
    3. The remaining pages, which are in no group, add links until the in-degrees reach a power law with the exponent
       ``gamma`` and a mean near ``out_degree``.

    A link made twice counts once.
    """
    require_whole(1, nodes=nodes, clustered=clustered, clusters=clusters, out_degree=out_degree)
    require_range("p_in", p_in, 0, 1)
    require_range("preference", preference, 0, 1)
    require_range("gamma", gamma, 1, 10)
    clustered = clustered or max(1, nodes // 2)
    require_at_most("clustered", clustered, nodes, "there are no more nodes")
    require_at_most("clusters", clusters, clustered // (out_degree + 1), "each needs more pages than out_degree")
    chances = _interaction(interaction, clusters)
    sizes = even_sizes(clustered, clusters)
    starts, group = np.cumsum(sizes) - sizes, np.repeat(np.arange(clusters), sizes)
    tails = np.repeat(np.arange(clustered), out_degree)
    heads, inside = np.empty_like(tails), rng.random(len(tails)) < p_in
    for number, (start, size) in enumerate(zip(starts, sizes, strict=True)):
        links = np.arange(start * out_degree, (start + size) * out_degree)
        own, dangling = links[inside[links]], links[~inside[links]]
        heads[own] = start + _grow(rng, tails[own] - start, out_degree + 1, preference)
        others = rng.choice(clusters, len(dangling), p=chances[number])
        heads[dangling] = starts[others] + rng.integers(sizes[others])
    if clustered < nodes:
        linked = np.unique((tails * nodes + heads)[tails != heads]) % nodes
        more = _shortfall(rng, np.bincount(linked, minlength=nodes), gamma, out_degree)
        tails, heads = np.append(tails, rng.integers(clustered, nodes, len(more))), np.append(heads, more)
    names = rng.permutation(nodes)
    groups = np.append(group, np.full(nodes - clustered, -1))[np.argsort(names)]
    return assemble(nodes, names[tails], names[heads], groups, directed=True)


def _interaction(given: Sequence[Sequence[float]] | str | None, clusters: int) -> Floats:
    if given is None:
        return (1 - np.eye(clusters)) / (clusters - 1) if clusters > 1 else np.ones((1, 1))
    rows = [as_list("interaction", row, float) for row in (given.split(";") if isinstance(given, str) else given)]
    if len(rows) != clusters or any(len(row) != clusters for row in rows):
        raise UsageError(f"interaction must have {clusters} rows of {clusters} numbers, one for each cluster.")
    matrix: Floats = np.array(rows)
    if not (np.isfinite(matrix).all() and (matrix >= 0).all() and matrix.any(axis=1).all()):
        raise UsageError("interaction must hold numbers of at least 0, and one above 0 in every row.")
    matrix /= matrix.sum(axis=1)[:, None]
    return matrix


def _grow(rng: Generator, tails: Ints, founders: int, preference: float) -> Ints:
    """Return where a community's links go. The end of a random earlier link is a page chosen by its in-degree."""
    heads = rng.integers(np.maximum(tails, founders))
    for link in np.flatnonzero(rng.random(len(tails)) < preference).tolist():
        heads[link] = heads[rng.integers(max(link, 1))]
    return heads


def _shortfall(rng: Generator, in_degrees: Ints, gamma: float, mean: int) -> Ints:
    """Return each page once for every link that it lacks, when pages and a power law are matched by rank."""
    wanted = np.sort(power_law(rng, len(in_degrees), gamma, 1, len(in_degrees) - 1))
    wanted = np.ceil(wanted * mean / wanted.mean()).astype(np.int64)
    pages = np.lexsort((rng.random(len(in_degrees)), in_degrees))
    return np.repeat(pages, np.maximum(wanted - in_degrees[pages], 0))
