"""The quality of each community, and of a partition as a whole."""

from __future__ import annotations

from typing import Any

import numpy as np

from coterie.analysis.common.families import member_matrix
from coterie.analysis.common.powerlaw import fit_power_law, survival
from coterie.analysis.measures import covered, modularity, p_in
from coterie.convert import as_graph
from coterie.graph import Graph
from coterie.partition import Partition, as_partition

_SCALES = (1_000, 5_000, 10_000, 50_000, 100_000)
_UNLIKELY = 0.05


def community_quality(graph: Any, partition: Any) -> dict[str, Any]:
    """Return columns with an entry for each community. A node counts in all its communities, if it is in the graph.

    They are ``community``, ``size``, ``inner_links``, ``outer_links``, ``density`` (inner links / possible ones) and
    ``conductance`` (outer weight / the smaller of the volumes inside and outside). What is undefined is NaN.

    >>> community_quality(Graph.from_edges(["ab", "bc", "cd"]), [{"a", "b"}])["conductance"].round(2)
    array([0.33])
    """

    graph = as_graph(graph)
    numbers, members = member_matrix(graph, _within(graph, partition))
    sizes = members.sum(axis=0).astype(np.int64)

    def ends(of: Graph) -> tuple[Any, Any]:
        """Return the weight of the edges' ends in each community: those of its inner edges, and all."""
        matrix = of.to_scipy()
        matrix = matrix + matrix.T if of.directed else matrix
        return (matrix @ members).multiply(members).sum(axis=0), matrix.sum(axis=1) @ members

    inner, touching = ends(graph.unweighted())
    inside, volume = ends(graph) if graph.weighted else (inner, touching)
    total = graph.strengths.sum() * (2 if graph.directed else 1)
    smaller = np.minimum(volume, total - volume)
    return {
        "community": numbers,
        "size": sizes,
        "inner_links": (inner // 2).astype(np.int64),
        "outer_links": (touching - inner).astype(np.int64),
        "density": inner / (2 if graph.directed else 1) / np.where(sizes > 1, sizes * (sizes - 1), np.nan),
        "conductance": np.maximum(volume - inside, 0) / np.where(smaller > 1e-12 * total, smaller, np.nan),
    }


def partition_quality(graph: Any, partition: Any) -> dict[str, Any]:
    """Return modularity, Pin, and the communities' sizes with a power-law fit.

    They are measured on the ``nodes`` that have a community, whose share of the graph is ``coverage``. ``larger_than``
    counts the communities above fixed sizes. ``out_of_scale`` lists those so large that the fitted law gives any one
    of their size a chance below 5%.
    """
    graph = as_graph(graph)
    partition = _within(graph, partition)
    part = covered(graph, partition)
    numbers, sizes = np.array(list(partition.sizes.items()), dtype=np.int64).reshape(-1, 2).T
    distinct, counts = np.unique(sizes, return_counts=True)
    fit, unlikely = fit_power_law(sizes), np.zeros(len(sizes), dtype=bool)
    if fit["alpha"] is not None:
        chances = survival(np.maximum(distinct, fit["x_min"]), fit["alpha"], fit["x_min"])
        unlikely = np.isin(sizes, distinct[1 - (1 - chances) ** fit["tail"] < _UNLIKELY])
    return {
        "nodes": len(partition),
        "coverage": len(partition) / max(len(graph), 1),
        "communities": len(sizes),
        "modularity": modularity(part, partition),
        "p_in": p_in(part, partition),
        "largest": int(sizes.max(initial=0)),
        "median_size": float(np.median(sizes)) if len(sizes) else None,
        "size_distribution": [
            {"size": size, "communities": count} for size, count in zip(distinct.tolist(), counts.tolist(), strict=True)
        ],
        "power_law": fit,
        "larger_than": {scale: int((sizes > scale).sum()) for scale in _SCALES},
        "out_of_scale": numbers[unlikely].tolist(),
    }


def _within(graph: Graph, partition: Any) -> Partition:
    return as_partition(partition, graph).among(graph.ids)
