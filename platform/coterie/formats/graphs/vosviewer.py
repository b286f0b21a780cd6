"""VOSviewer's JSON, with the map's places, clusters, colours and names."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from coterie.formats.attributes import edge_rows
from coterie.formats.base import Format
from coterie.formats.graphs import nodelink
from coterie.graph import Graph, Look

_MOST_CLUSTERS = 1000
_GREY = "#C8C8C8"


def write(graph: Graph) -> Iterator[str]:
    """Write items and links. Attributes stand apart in each item, since VOSviewer reads a description as HTML."""
    look, labels = graph.look, graph.attributes.get("label", {})
    cluster_of, clusters, colours = _clusters(look) if look else ([], [], [])
    received = graph.reversed().degrees.tolist()
    yield f'{{"directed": {json.dumps(graph.directed)},\n"network": {{"items": ['
    for at, (node, data) in enumerate(zip(graph.ids, nodelink.node_data(graph), strict=True)):
        item: dict[str, Any] = {"id": node, "label": str(labels.get(node, node))}
        if look:
            weights = {"Links received" if graph.directed else "Neighbours": received[at]}
            item |= {"x": look.points[at][0], "y": look.points[at][1], "cluster": cluster_of[at], "weights": weights}
        data.pop("label", None)
        yield f"{',' * bool(at)}\n  {json.dumps(item | ({'attributes': data} if data else {}), default=str)}"
    yield '\n],\n"links": ['
    for at, (tail, head, weight) in enumerate(edge_rows(graph, [json.dumps(node) for node in graph.ids])):
        ending = "}" if weight is None else f', "strength": {weight}}}'
        yield f'{"," * bool(at)}\n  {{"source_id": {tail}, "target_id": {head}{ending}'
    config = {"color_schemes": {"cluster_colors": colours}}
    yield f'\n],\n"clusters": {json.dumps(clusters)}}},\n"config": {json.dumps(config)}}}\n' if look else "\n]}}\n"


def _clusters(look: Look) -> tuple[list[int], list[dict[str, Any]], list[dict[str, Any]]]:
    """VOSviewer numbers its clusters from 1 to 1000. The last takes whatever is left."""
    sizes = Counter(number for number in look.communities if number >= 0)
    ranked = sorted(sizes, key=lambda number: (-sizes[number], number))[: _MOST_CLUSTERS - 1]
    cluster = {number: at for at, number in enumerate(ranked, 1)}
    cluster_of = [cluster.get(number, len(ranked) + 1) for number in look.communities]
    colour_of = dict(zip(look.communities, look.colours, strict=True))
    rows = [(look.names.get(number, f"community {number}"), colour_of[number]) for number in ranked]
    if len(ranked) + 1 in cluster_of:
        rows.append(("others", _GREY))
    return (
        cluster_of,
        [{"cluster": at, "label": title} for at, (title, _) in enumerate(rows, 1)],
        [{"cluster": at, "color": colour} for at, (_, colour) in enumerate(rows, 1)],
    )


VOSVIEWER = Format((".vosviewer.json",), nodelink.read, write, draws=True)
