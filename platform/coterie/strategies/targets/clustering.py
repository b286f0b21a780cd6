"""Cluster a few target nodes by the edges seen around them."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np

from coterie.graph import Floats, Ints

_STEPS, _DECAY, _REGULARISER = 10, 0.9, 0.1
_BLOCK = 64


def diffusion_affinity(adjacency: Any, targets: Ints) -> Floats:
    """Return the square root of the sum over t = 1..10 of (0.9 N)^t among ``targets``, with a zero diagonal.

    N is the symmetrically normalised ``adjacency``. Targets that share no edge are thus still linked by the paths
    between them, and the root keeps a few close pairs from outweighing the many distant ones.
    """
    scale = 1 / np.sqrt(np.maximum(adjacency.sum(axis=1), 1e-12))
    step = (adjacency.multiply(scale[:, None]).multiply(scale[None, :]) * _DECAY).tocsr().astype(np.float32)
    affinity = np.zeros((len(targets), len(targets)))
    for start in range(0, len(targets), _BLOCK):
        reach = step[:, targets[start : start + _BLOCK]].toarray()
        for _ in range(_STEPS):
            affinity[:, start : start + _BLOCK] += reach[targets]
            reach = step @ reach
    np.fill_diagonal(affinity, 0)
    return np.sqrt(affinity)


def spectral_clusters(affinity: Floats, k: int, random_seed: int) -> Ints:
    """Cluster by k-means on the leading eigenvectors of the normalised affinity, regularised by 0.1 x mean degree."""
    from scipy.linalg import eigh
    from sklearn.cluster import KMeans

    count, degrees = len(affinity), affinity.sum(axis=1)
    if count <= k:
        return np.arange(count)
    regulariser = _REGULARISER * degrees.mean() or 1.0
    scale = 1 / np.sqrt(degrees + regulariser)
    vectors = eigh((affinity + regulariser / count) * np.outer(scale, scale), subset_by_index=(count - k, count - 1))[1]
    points = vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-12)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Number of distinct clusters")
        labels: Ints = KMeans(k, n_init=10, random_state=random_seed).fit_predict(points)
    return labels
