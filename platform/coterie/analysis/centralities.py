"""How central each node is."""

from __future__ import annotations

import logging
from collections.abc import Iterable
from typing import Any

import numpy as np

from coterie._util.options import require_choice
from coterie.analysis.common.limits import simplified
from coterie.analysis.drops import ALL_PATHS, check_coordinates, detours, straight_lines
from coterie.convert import as_graph
from coterie.graph import Floats, Graph
from coterie.nodes import node_list

CENTRALITIES = (
    *("degree", "closeness", "betweenness", "straightness", "information", "clustering"),
    *("pagerank", "hub", "authority"),
)
DIRECTED = ("in_degree", "out_degree")
FROM_ALL_PATHS = ("closeness", "betweenness", "straightness", "information")
_SPECTRAL = ("pagerank", "hub", "authority")
_QUICK = 1e8
_HITS_ROUNDS = 1000
_log = logging.getLogger(__name__)


def centralities(
    graph: Any, measures: str | Iterable[str] = (), *, coordinates: str | None = None, force: bool = False
) -> dict[str, Floats]:
    """Return each of ``measures`` for every node, in the order of ``graph.ids``. ``hits`` is hub and authority.

    Without ``measures`` it gives all of ``CENTRALITIES``; on a large graph, unless forced, those that need no paths.
    On a directed graph, ``in_degree`` and ``out_degree`` come before them, and count arcs.
    PageRank and HITS use weights and direction, and sum to 1. The others use neither. ``coordinates`` names the
    attributes, such as ``"x,y"``, that give straightness its straight lines.

    >>> centralities(Graph.from_edges(["ab", "bc"]), "betweenness")["betweenness"].tolist()
    [0.0, 1.0, 0.0]
    """
    graph, names = as_graph(graph), check_measures(measures)
    if not names:
        names = [*(DIRECTED if graph.directed else ()), *CENTRALITIES]
        if len(graph) * graph.edge_count > _QUICK and not force:
            _log.info("Left out, as slow on a graph of this size: %s. Name one to get it.", ", ".join(FROM_ALL_PATHS))
            names = [name for name in names if name not in FROM_ALL_PATHS]
    check_coordinates(coordinates, names)
    for name in names:
        if name in FROM_ALL_PATHS and not force:
            ALL_PATHS.check(graph, name, "pagerank or degree")
    found: dict[str, Floats] = {
        "in_degree": np.bincount(graph.indices, minlength=len(graph)) / max(len(graph) - 1, 1),
        "out_degree": graph.degrees / max(len(graph) - 1, 1),
    }
    if simple := [name for name in names if name not in (*_SPECTRAL, *DIRECTED)]:
        plain = simplified(graph, f"Centrality by {', '.join(simple)}")
        found |= {
            name: _plain(plain, name, coordinates) if plain.edge_count else np.zeros(len(plain)) for name in simple
        }
    if "pagerank" in names:
        found["pagerank"] = np.array(graph.to_igraph().pagerank(weights="weight" if graph.weighted else None))
    if "hub" in names or "authority" in names:
        found["hub"], found["authority"] = _hits(graph)
    return {name: found[name] for name in names}


def check_measures(measures: str | Iterable[str]) -> list[str]:
    """Return the distinct names that ``measures`` stands for, or raise an error that lists the valid ones."""
    names: list[str] = []
    for name in node_list(measures):
        name = str(name).replace("-", "_")
        require_choice("measure", name, (*CENTRALITIES, *DIRECTED, "hits"))
        names += ["hub", "authority"] if name == "hits" else [name]
    return list(dict.fromkeys(names))


def _plain(graph: Graph, name: str, coordinates: str | None) -> Floats:
    others = len(graph) - 1
    values: Floats
    if name == "degree":
        values = graph.degrees / others
    elif name == "closeness":
        # Scaled by the share of the graph that a node reaches, so that a small component is not the most central.
        components = graph.components()
        values = np.nan_to_num(graph.to_igraph().closeness()) * (np.bincount(components)[components] - 1) / others
    elif name == "betweenness":
        values = np.array(graph.to_igraph().betweenness()) * 2 / (others * max(others - 1, 1))
    elif name == "clustering":
        values = np.array(graph.to_igraph().transitivity_local_undirected(mode="zero"))
    elif name == "information":
        efficiency, lost = detours.losses(graph, detours.NODE_RATIO)
        values = lost / efficiency
    else:
        values = _straightness(graph, coordinates) / others
    return values


def _straightness(graph: Graph, coordinates: str | None) -> Floats:
    from scipy.sparse.csgraph import dijkstra

    lines, matrix, sums = straight_lines(graph, coordinates), graph.to_scipy(), []
    for start in range(0, len(graph), detours.SOURCES_AT_ONCE):
        stop = min(len(graph), start + detours.SOURCES_AT_ONCE)
        steps = dijkstra(matrix, indices=np.arange(start, stop), unweighted=True)
        sums.append((lines(start, stop) / np.maximum(steps, 1)).sum(axis=1))
    return np.concatenate(sums)


def _hits(graph: Graph) -> tuple[Floats, Floats]:
    # Iterating from equal scores has one result even where eigenvalues tie, as in a bipartite graph; solvers do not.
    if not graph.strengths.any():
        return np.zeros(len(graph)), np.zeros(len(graph))
    matrix, hubs = graph.to_scipy(), np.ones(len(graph))
    for _ in range(_HITS_ROUNDS):
        authorities = hubs @ matrix
        authorities /= authorities.sum()
        before, hubs = hubs, matrix @ authorities
        hubs /= hubs.sum()
        if np.abs(hubs - before).sum() < 1e-10:
            break
    else:
        _log.warning("HITS has not settled after %d rounds, so its scores are approximate.", _HITS_ROUNDS)
    return hubs, authorities
