"""A Graph from DataFrames."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from coterie._util.text import listed, quoted
from coterie.errors import InputError, UsageError
from coterie.graph import Graph
from coterie.nodes import OwnNodes, same_spelling


def is_frame(value: Any) -> bool:
    """Say whether ``value`` is a pandas DataFrame, without importing pandas."""
    return hasattr(value, "columns") and hasattr(value, "iloc")


def from_pandas(
    edges: Any,
    nodes: Any = None,
    *,
    directed: bool | None = None,
    weighted: bool = True,
    source_column: str | None = None,
    target_column: str | None = None,
    weight: str | None = None,
) -> Graph:
    """Convert a DataFrame of edges, and perhaps one of nodes whose ids are its column ``id`` or its index.

    The ends are the columns called source and target, or else the first two, and the weights the column called weight.
    A frame whose index equals its columns is an adjacency matrix.

    >>> import pandas as pd
    >>> from_pandas(pd.DataFrame({"source": [1, 2], "target": [2, 3]})).edges()
    [('1', '2'), ('2', '3')]
    """
    directed = bool(edges.attrs.get("directed")) if directed is None else directed
    attributes: dict[str, dict[str, Any]] = {}
    ids: list[str] = []
    own: dict[str, Any] = {}
    if nodes is not None:
        key = _column(nodes, None, "id")
        ids = _ids(nodes.index.to_series() if key is None else nodes[key], own)
        if len(set(ids)) < len(ids):
            raise InputError("The DataFrame of nodes repeats an id. Keep one row for each node.")
        for name in nodes.columns.drop([] if key is None else [key]):
            values = nodes[name].astype(object).where(nodes[name].notna(), None)
            attributes["id" if name == "attr_id" else str(name)] = _present(ids, values)
    if len(edges) > 2 and edges.index.equals(edges.columns) and source_column is None:
        names, matrix = _ids(edges.index.to_series(), own), edges.fillna(0).to_numpy()
        rows, columns = np.nonzero(matrix)
        weights = matrix[rows, columns] if weighted and (matrix[rows, columns] != 1).any() else None
        ids = list(dict.fromkeys([*names, *ids]))
        graph = Graph.from_arrays(ids, rows, columns, weights, directed=directed, attributes=attributes, merge="max")
        return replace(graph, own_nodes=OwnNodes(own))
    ends = [_column(edges, source_column, "source"), _column(edges, target_column, "target")]
    strength = _column(edges, weight, "weight")
    free = [name for name in edges.columns if name not in (*ends, strength)]
    if len(free) < ends.count(None):
        raise InputError(f"A DataFrame of edges needs a source and a target column, not: {listed(edges.columns)}.")
    series = [_ids(edges[free.pop(0) if end is None else end], own) for end in ends]
    if weighted and strength is not None:
        series.append(edges[strength].fillna(1).tolist())
    graph = Graph.from_edges(zip(*series, strict=True), nodes=ids, directed=directed, attributes=attributes)
    return replace(graph, own_nodes=OwnNodes(own))


def _present(ids: list[str], values: Iterable[Any]) -> dict[str, Any]:
    return {node: value for node, value in zip(ids, values, strict=True) if value is not None}


def _column(frame: Any, given: str | None, usual: str) -> Any:
    if given is not None and given not in frame.columns:
        raise UsageError(f"The DataFrame has no column {quoted(given)}. Its columns are: {listed(frame.columns)}.")
    return given if given is not None else next((name for name in frame.columns if str(name).lower() == usual), None)


def _ids(series: Any, own: dict[str, Any]) -> list[str]:
    """Return a column's ids, and note in ``own`` the values that are not text.

    As in a file, 1 in a column of numbers is "1" in a column of text. A column that mixes types must tell them apart.
    """
    if series.isna().any():
        raise InputError(
            f"Row {quoted(series.index[series.isna().argmax()])} of the DataFrame has no id in {quoted(series.name)}. "
            "Drop the row; if the id is NA or the like, read the file with coterie.read_graph."
        )
    # pandas turns a column of whole numbers into floats as soon as one is missing, and leaves them so.
    if series.dtype.kind == "f" and (series % 1 == 0).all():
        series = series.astype("int64")
    values = series.tolist()
    ids = [str(value) for value in values]
    mixed = len(set(map(type, values))) > 1
    for name, value in zip(ids, values, strict=True):
        if mixed or not isinstance(value, str):
            first = own.setdefault(name, value)
            if mixed and first != value:
                raise same_spelling(first, value)
    return ids
