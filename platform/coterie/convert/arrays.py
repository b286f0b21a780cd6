"""A Graph from a matrix, or from rows of edges."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from coterie._util.text import quoted
from coterie.errors import InputError
from coterie.graph import Graph
from coterie.nodes import OwnNodes

log = logging.getLogger(__name__)


def from_array(array: Any, directed: bool | None = None, weighted: bool = True) -> Graph:
    """Convert a numpy array: a square one is an adjacency matrix, and one with two or three columns lists edges."""
    array = np.asarray(array)
    square = array.ndim == 2 and len(array) == array.shape[1]
    if array.ndim != 2 or not (square or array.shape[1] in (2, 3)):
        raise _no_matrix(array.shape)
    if square and array.dtype.kind in "biuf":
        if len(array) in (2, 3) and array.diagonal().any():
            log.warning("The square array was read as an adjacency matrix. If its rows are edges, pass it as a list.")
        return from_matrix(array, directed, weighted)
    rows = array.tolist()
    # A column of weights makes floats of the ends as well.
    if are_whole_floats(array[:, :2]):
        rows = [(int(source), int(target), *weight) for source, target, *weight in rows]
    return from_rows(rows, directed, weighted)


def are_whole_floats(ids: Any) -> bool:
    """Say whether an array of ids holds whole numbers as floats. Refuse those too long for a float to tell apart."""
    if ids.dtype.kind != "f" or not (ids % 1 == 0).all():
        return False
    if (longest := np.abs(ids).max(initial=0)) >= 2 ** (np.finfo(ids.dtype).nmant + 1):
        raise InputError(
            f"The id {longest:.0f} is held as a float, which rounds a number that long, so different nodes may have "
            "become one. Load the ids again as text or as integers."
        )
    return True


def from_matrix(matrix: Any, directed: bool | None = None, weighted: bool = True) -> Graph:
    """Convert a square scipy or numpy matrix, whose nodes are 0, 1, ... It is directed unless it is symmetric.

    >>> from_matrix(np.array([[0, 2], [2, 0]]))
    <Graph: 2 nodes, 1 edges, undirected, weighted>
    """
    from scipy.sparse import csr_array

    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise _no_matrix(matrix.shape)
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"An adjacency matrix holds real numbers, and this one holds {matrix.dtype}. Convert it.")
    sparse = csr_array(matrix.astype(np.float64))
    sparse.sum_duplicates()
    sparse.eliminate_zeros()
    symmetric = not len(sparse.data) or abs(sparse - sparse.T).max() <= 1e-12 * abs(sparse).max()
    entries = sparse.tocoo()
    ids, own_nodes = OwnNodes.of(range(matrix.shape[0]))
    graph = Graph.from_arrays(
        ids,
        entries.row,
        entries.col,
        entries.data if weighted and (entries.data[entries.row != entries.col] != 1).any() else None,
        directed=not symmetric if directed is None else directed,
        merge="max" if symmetric else "sum",
    )
    return replace(graph, own_nodes=own_nodes)


def from_rows(rows: Iterable[Any], directed: bool | None = None, weighted: bool = True) -> Graph:
    """Convert pairs, or triples that end with a weight or with a dict of edge data as networkx lists them."""
    # The edges of a networkx multigraph end with their keys, which are no weights.
    keyed = type(rows).__name__.endswith("MultiEdgeView")
    rows = list(rows)
    if len(rows) in (2, 3) and _is_adjacency(rows):
        raise InputError(
            "These lists could be an adjacency matrix or edges. Pass a numpy.array for a matrix, or tuples for edges."
        )
    cells = 3 if weighted and not keyed else 2
    return Graph.from_edges((_edge(row)[:cells] for row in rows), directed=bool(directed))


def _edge(row: Any) -> tuple[Any, ...]:
    cells = row.tolist() if isinstance(row, np.ndarray) else row
    if isinstance(cells, str | bytes) or not isinstance(cells, Sequence) or len(cells) not in (2, 3):
        raise InputError(
            f"Each edge must be (source, target) or (source, target, weight), and {quoted(row)} is neither. "
            "Pass an adjacency matrix as a numpy.array."
        )
    if any(end is None or end != end for end in cells[:2]):
        raise InputError(f"The edge {quoted(row)} lacks an end. Drop it.")
    return (*cells[:2], cells[2].get("weight")) if len(cells) == 3 and isinstance(cells[2], Mapping) else (*cells,)


def _is_adjacency(rows: list[Any]) -> bool:
    return all(isinstance(row, list) and len(row) == len(rows) and row[at] == 0 for at, row in enumerate(rows))


def _no_matrix(shape: tuple[int, ...]) -> InputError:
    return InputError(
        f"An array of shape {shape} is neither a square adjacency matrix nor rows of edges. If it links two kinds of "
        "node, pass a list of pairs whose two sides have different ids."
    )
