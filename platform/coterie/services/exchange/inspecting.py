"""Show how a file would be read, without storing anything."""

from __future__ import annotations

import os
from collections import Counter
from typing import Any

from coterie._util.options import checked
from coterie._util.text import listed
from coterie.columns.sides import SIDE
from coterie.errors import UsageError
from coterie.formats import read_labels
from coterie.formats.base import format_name
from coterie.formats.reading import Paths, read_files, reader_options
from coterie.graph import Graph

_SHOWN = 5


@checked
def inspect(path: Paths, *, labels: bool = False, **options: Any) -> dict[str, Any]:
    """Say how a file would be read. Nothing is stored, and no database is needed.

    Parameters
    ----------
    path : str, path or list of them
        The file, which may be compressed or in an archive, or several exports of papers.
    labels : bool
        Read it as known groups, and not as a graph.
    **options
        The arguments of ``read_graph``, or with ``labels`` those of ``read_labels``.

    Returns
    -------
    dict
        The ``format``, the ``columns`` that were used, the numbers of ``nodes`` and ``edges``, whether they are
        ``directed`` and ``weighted``, the sizes of any ``sides``, the nodes' ``attributes``, the ``first_edges`` and
        the reader's ``notes``. With ``labels``: ``nodes``, ``groups``, ``first_groups`` and ``notes``.
    """
    if labels:
        if not isinstance(path, str | os.PathLike):
            raise UsageError("Known groups come from one file. Name that alone.")
        found = read_labels(path, **options)
        groups = [
            {"group": found.names.get(number, str(number)), "size": len(members), "first_members": members[:_SHOWN]}
            for number, members in list(found.communities().items())[:_SHOWN]
        ]
        counts = {"nodes": len(found), "groups": found.count}
        return {"file": os.fspath(path), **counts, "first_groups": groups, "notes": list(found.details["notes"])}
    graph, document = read_files(path, reader_options(options))
    sizes = Counter(graph.attributes.get(SIDE, {}).values())
    projected = document.options.project is not None
    return {
        "file": os.fspath(path) if isinstance(path, str | os.PathLike) else listed(path),
        "format": format_name(document),
        "columns": document.columns,
        "nodes": len(graph),
        "edges": graph.edge_count,
        "directed": graph.directed,
        "weighted": graph.weighted,
        "sides": {side: sizes[side] for side in document.sides or () if not projected},
        "attributes": list(graph.attributes),
        "first_edges": _first_edges(graph, [] if projected or document.options.min_weight else document.first_edges),
        "notes": list(graph.notes),
    }


def _first_edges(graph: Graph, listed: list[tuple[str, str]]) -> list[dict[str, Any]]:
    """Return the edges that the file lists first, or else the graph's first, with the weights that they end up with."""
    tails, heads, _ = graph.edge_arrays()
    own = [(graph.ids[tail], graph.ids[head]) for tail, head in zip(tails[:_SHOWN], heads[:_SHOWN], strict=True)]
    edges: dict[Any, dict[str, Any]] = {}
    for tail, head in [(tail, head) for tail, head in listed if tail != head] or own:
        edge: dict[str, Any] = {"source": tail, "target": head}
        if graph.weights is not None:
            edge["weight"] = float(
                graph.weights[graph.indptr[graph.position(tail)] + graph.neighbours(tail).index(head)]
            )
        edges.setdefault((tail, head) if graph.directed else frozenset((tail, head)), edge)
    return list(edges.values())[:_SHOWN]
