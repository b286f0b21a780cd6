"""The figures that describe a network as a whole."""

from __future__ import annotations

from typing import Any

import numpy as np

from coterie.analysis.common.powerlaw import fit_power_law
from coterie.analysis.statistics.distances import distances
from coterie.convert import as_graph
from coterie.graph import Graph, Ints

_DENSE_NODES = 200

PARTIAL_BIASES = {
    ("nodes", "edges"): "lower bounds, as they count only what was fetched",
    ("density",): "usually too high, as a crawl follows links",
    ("components", "largest_component"): "a crawl misses the components that hold no seed, and cuts the others short",
    ("mean_degree", "max_degree", "degree_distributions"): (
        "links to nodes that were not fetched are missing, and well-linked nodes are found first, "
        "so degrees and their power law can err either way"
    ),
    ("clustering", "transitivity"): "they describe the region around the seeds, and are often too high",
    ("largest_eigenvalue",): "a lower bound",
    ("diameter", "effective_diameter", "mean_distance"): (
        "usually too short, as the crawl stays near its seeds, though a missing shortcut lengthens a path"
    ),
}
"""How each figure of a partial crawl differs from that of the whole network."""


def statistics(graph: Any, *, samples: int | None = None, random_seed: int = 0) -> dict[str, Any]:
    """Describe a Graph or a networkx graph. Weights are ignored, and a figure that is not defined is None.

    ``edges``, ``density``, the degrees and the strong components follow the direction of arcs; the other figures
    ignore it. ``clustering`` is the mean local coefficient, with 0 for a node of degree below 2. Distances on a large
    graph are estimated from ``samples`` nodes, and ``sampled`` then names them. ``degree_distributions`` has
    ``degrees``, ``counts`` and a ``power_law`` fit for ``degree``, and for ``in_degree`` and ``out_degree`` if there
    are arcs.

    >>> found = statistics(Graph.from_edges(["ab", "bc", "ca", "cd"]))
    >>> found["edges"], found["transitivity"], found["diameter"]
    (4, 0.6, 2)
    """
    graph = as_graph(graph).unweighted()
    plain = graph.undirected()
    spans = distances(plain, samples=samples, random_seed=random_seed)
    degrees = {"degree": graph.degrees}
    if graph.directed:
        incoming = np.bincount(graph.indices, minlength=len(graph))
        degrees = {"degree": graph.degrees + incoming, "in_degree": incoming, "out_degree": graph.degrees}
    return {
        **size(graph),
        "directed": graph.directed,
        "max_degree": int(degrees["degree"].max(initial=0)),
        **components(graph),
        **_clustering(plain),
        "largest_eigenvalue": largest_eigenvalue(plain),
        **spans,
        "degree_distributions": {name: _distribution(values) for name, values in degrees.items()},
    }


def size(graph: Graph) -> dict[str, Any]:
    """Return the nodes, edges, density and mean degree. An arc adds to the degree of both its ends."""
    nodes, pairs = len(graph), len(graph) * (len(graph) - 1)
    return {
        "nodes": nodes,
        "edges": graph.edge_count,
        "density": len(graph.indices) / pairs if pairs else None,
        "mean_degree": 2 * graph.edge_count / nodes if nodes else None,
    }


def components(graph: Graph) -> dict[str, int]:
    """Return the number of components and the size of the largest; for arcs, of the strong ones as well."""
    from scipy.sparse.csgraph import connected_components

    found: dict[str, int] = {}
    for prefix in ("", "strong_") if graph.directed else ("",):
        labels = connected_components(graph.unweighted().to_scipy(), connection="strong" if prefix else "weak")[1]
        sizes = np.bincount(labels)
        found |= {f"{prefix}components": len(sizes), f"largest_{prefix}component": int(sizes.max(initial=0))}
    return found


def largest_eigenvalue(graph: Graph) -> float:
    """Return the largest eigenvalue of an undirected graph's adjacency matrix.

    >>> round(largest_eigenvalue(Graph.from_edges(["ab", "bc", "ca"])), 6)
    2.0
    """
    from scipy.sparse.linalg import eigsh

    if not graph.edge_count:
        return 0.0
    matrix = graph.to_scipy()
    if len(graph) <= _DENSE_NODES:
        return float(np.linalg.eigvalsh(matrix.toarray())[-1])
    # The value's error is about the square of the tolerance, and a tighter one stalls on chains and grids.
    start = np.random.default_rng(0).random(len(graph)) + graph.degrees
    return float(eigsh(matrix, k=1, which="LA", v0=start, tol=1e-5, return_eigenvectors=False)[0])


def _clustering(graph: Graph) -> dict[str, float | None]:
    if not len(graph):
        return {"clustering": None, "transitivity": None}
    local = np.array(graph.to_igraph().transitivity_local_undirected(mode="zero"))
    wedges = graph.degrees * (graph.degrees - 1.0)
    return {"clustering": float(local.mean()), "transitivity": float(local @ wedges / max(wedges.sum(), 1))}


def _distribution(degrees: Ints) -> dict[str, Any]:
    values, counts = np.unique(degrees, return_counts=True)
    return {"degrees": values.tolist(), "counts": counts.tolist(), "power_law": fit_power_law(degrees)}
