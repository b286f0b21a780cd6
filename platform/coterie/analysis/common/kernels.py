"""What the compiled kernels share."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from coterie.graph import Floats, Graph, Ints

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile ``function`` on its first call, and keep the machine code on disk."""
    return cast(F, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def frozen(array: Any, dtype: type) -> Any:
    """Return a read-only view of one fixed type. A kernel is compiled anew for each type that it meets."""
    view: Any = np.ascontiguousarray(array, dtype=dtype).view()
    view.flags.writeable = False
    return view


def adjacency(graph: Graph) -> tuple[Ints, Ints]:
    """Return ``indptr`` and ``indices`` in the types that the kernels take."""
    return frozen(graph.indptr, np.int64), frozen(graph.indices, np.int32)


def weights_of(graph: Graph) -> Floats:
    """Return the weights for a kernel; they are empty if the graph has none."""
    weights: Floats = frozen([] if graph.weights is None else graph.weights, np.float64)
    return weights
