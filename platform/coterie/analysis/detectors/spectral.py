"""Communities from eigenvectors. A node without edges is alone, beside the ``k`` communities."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from coterie._util.options import require_range
from coterie.analysis.common.limits import Limit
from coterie.analysis.detectors.base import Traits
from coterie.analysis.measures import modularity
from coterie.graph import Floats, Graph
from coterie.partition import Partition

_MOST_TRIED = 20
_DENSE = 500


def _limit(options: Mapping[str, Any]) -> Limit:
    return Limit(1, 0, 1e7 / max(options["k"] or 2 * _MOST_TRIED, 1))


@Traits(weights=True, limit=_limit)
def spectral(graph: Graph, random_seed: int, *, k: int | None = None, regulariser: float = 1.0) -> Partition:
    """Run k-means on the leading ``k`` eigenvectors of the normalised adjacency matrix.

    Each degree is raised by ``regulariser`` times the mean degree, which keeps small dangling pieces from taking the
    eigenvectors. Without ``k``, the best modularity chooses among 1 to 20.
    """
    require_range("regulariser", regulariser, 0)
    degrees = graph.strengths + regulariser * graph.strengths.mean()
    scale, matrix = 1 / np.sqrt(np.where(degrees > 0, degrees, 1))[:, None], graph.to_scipy()
    vectors = _leading(lambda block: scale * (matrix @ (scale * block)), len(graph), k, random_seed)
    return _clustered(graph, [vectors], k, random_seed)


@Traits(weights=True, direction=True, limit=_limit)
def hits(graph: Graph, random_seed: int, *, k: int | None = None) -> Partition:
    """Group the nodes that stand at the same ends of the later hub and authority vectors.

    The first pair of vectors ranks the nodes, and the signs of each later pair set two topics apart. k-means runs on
    the direction of each node's scores in the first ``k`` pairs. Without ``k``, modularity chooses among 1 to 20.
    """
    matrix = graph.to_scipy() / graph.strengths.max()
    authorities = _leading(lambda block: matrix.T @ (matrix @ block), len(graph), k, random_seed)
    hubs = matrix @ authorities
    return _clustered(graph, [hubs, authorities * np.linalg.norm(hubs, axis=0)], k, random_seed)


def _leading(multiply: Callable[[Floats], Any], count: int, k: int | None, random_seed: int) -> Floats:
    """Return the eigenvectors of a symmetric matrix, by falling eigenvalue."""
    from scipy.sparse.linalg import lobpcg

    wanted = min(k or _MOST_TRIED, count)
    if count <= max(_DENSE, 5 * wanted):
        values, vectors = np.linalg.eigh(multiply(np.eye(count)))
    else:
        # A block method finds repeated eigenvalues, and k-means needs no more precision than it reaches.
        start = np.random.default_rng(random_seed).normal(size=(count, wanted))
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            values, vectors = lobpcg(multiply, start, tol=1e-6, maxiter=150)
    return np.asarray(vectors[:, np.argsort(-values, kind="stable")[:wanted]], dtype=np.float64)


def _clustered(graph: Graph, parts: list[Floats], k: int | None, random_seed: int) -> Partition:
    from sklearn.cluster import KMeans
    from sklearn.exceptions import ConvergenceWarning

    linked = np.union1d(graph.indices, np.flatnonzero(graph.degrees))

    def into(clusters: int) -> Partition:
        points = np.hstack([part[linked, :clusters] for part in parts])
        points /= np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1e-9)
        means = KMeans(min(clusters, len(linked)), n_init=10 if k else 3, random_state=random_seed % 2**32)
        labels = clusters + np.arange(len(graph))
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            labels[linked] = means.fit_predict(points.round(9))
        return Partition.from_labels(graph.ids, labels, k=clusters)

    tried = [k] if k else range(1, min(_MOST_TRIED, len(linked)) + 1)
    return max(map(into, tried), key=lambda found: modularity(graph, found))
