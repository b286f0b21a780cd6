"""Fit a discrete power law, in the manner of Clauset, Shalizi and Newman."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from coterie.errors import InputError
from coterie.graph import Floats

_SHORTEST_TAIL = 10
_STEEPEST = 20.0


def fit_power_law(values: Iterable[float], *, x_min: int | None = None) -> dict[str, Any]:
    """Fit ``p(x) = x ** -alpha / zeta(alpha, x_min)`` to the whole numbers from ``x_min`` up. Zeros are left out.

    ``alpha`` has the highest likelihood, and ``error`` is its standard error. Unless it is given, ``x_min`` is the
    value with the smallest Kolmogorov-Smirnov distance ``ks`` between the fit and the ``tail`` values that it covers.
    Without a tail of ten values, two of them different, every entry is None. A fit is no proof of a power law.

    >>> fit = fit_power_law(np.random.default_rng(0).zipf(2.5, 10_000))
    >>> round(fit["alpha"], 1), fit["x_min"]
    (2.5, 1)
    """
    data = np.asarray(values if isinstance(values, np.ndarray) else list(values), dtype=np.float64)
    if not (np.isfinite(data) & (data >= 0) & (data == np.floor(data))).all():
        raise InputError("A discrete power law fits only whole numbers that are not negative. Round the values.")
    sizes, counts = np.unique(data[data >= max(1, x_min or 1)], return_counts=True)
    tails = np.cumsum(counts[::-1])[::-1]
    starts = np.flatnonzero(tails[:-1] >= _SHORTEST_TAIL)[: 1 if x_min else None]
    fits = [_fit(sizes[start:], counts[start:].astype(np.float64), x_min or int(sizes[start])) for start in starts]
    return min(fits, key=lambda fit: fit["ks"], default=dict.fromkeys(("alpha", "error", "x_min", "ks", "tail")))


def survival(values: Any, alpha: float, x_min: int) -> Any:
    """Return the chance that a value of the fitted tail is at least each of ``values``."""
    from scipy.special import zeta

    return zeta(alpha, values) / zeta(alpha, x_min)


def _fit(sizes: Floats, counts: Floats, x_min: int) -> dict[str, Any]:
    from scipy.optimize import minimize_scalar
    from scipy.special import zeta

    tail = counts.sum()
    mean_log = counts @ np.log(sizes) / tail

    def loss(alpha: float) -> float:
        return float(alpha * mean_log + np.log(zeta(alpha, x_min)))

    alpha, step = float(minimize_scalar(loss, bounds=(1.001, _STEEPEST), method="bounded").x), 1e-4
    curvature = (loss(alpha + step) - 2 * loss(alpha) + loss(alpha - step)) / step**2
    above = 1 - np.cumsum(counts) / tail
    # Both curves are steps, so they are furthest apart just before or just after a value that occurs.
    gaps = survival(sizes + 1, alpha, x_min) - above, survival(sizes, alpha, x_min) - above - counts / tail
    error = float(1 / np.sqrt(tail * max(curvature, 1e-12)))
    return {"alpha": alpha, "error": error, "x_min": x_min, "ks": float(np.abs(gaps).max()), "tail": int(tail)}
