"""VOSviewer's JSON, with the map's places, clusters, colours and names."""

from __future__ import annotations

import json
import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any
from urllib.parse import quote

from coterie.formats.attributes import edge_rows
from coterie.formats.base import Format
from coterie.formats.graphs import nodelink
from coterie.graph import Graph, Look

_MOST_CLUSTERS = 1000
_GREY = "#C8C8C8"
_MEASURES = {"year": "scores", "citations": "weights", "works": "weights"}
_NUMBER_OR_NOTHING = re.compile(r"(?i)|nan|null|[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|infinity)|0[xob][\da-f]+")
_KEEPS_TEXT = "\u200b"
"""A space without width."""


def write(graph: Graph) -> Iterator[str]:
    """Write items and links. Attributes stand apart in each item, since VOSviewer reads a description as HTML."""
    look, labels = graph.look, graph.attributes.get("label", {})
    cluster_of, clusters, colours = _clusters(look) if look else ([], [], [])
    received = graph.reversed().degrees.tolist()
    renumbered = any(map(_is_misread, graph.ids))
    ids = [str(at + 1) for at in range(len(graph))] if renumbered else graph.ids
    measures = _measures(graph)
    yield f'{{"directed": {json.dumps(graph.directed)},\n"network": {{"items": ['
    for at, (node, data) in enumerate(zip(graph.ids, nodelink.node_data(graph), strict=True)):
        label = str(labels.get(node, node))
        item: dict[str, Any] = {"id": ids[at], "label": label + _KEEPS_TEXT * _is_misread(label)}
        if renumbered:
            item[nodelink.RENUMBERED] = node
        if look:
            weights = {"Links received" if graph.directed else "Neighbours": received[at]}
            item |= {"x": look.points[at][0], "y": look.points[at][1], "cluster": cluster_of[at], "weights": weights}
        for (kind, title), values in measures.items():
            if kind == "weights" or node in values:
                item.setdefault(kind, {})[title] = values.get(node, 0)
        if isinstance(doi := data.get("doi"), str) and doi.startswith("10."):
            item["url"] = f"https://doi.org/{quote(doi)}"
        data.pop("label", None)
        data |= {"label": label} if item["label"] != label else {}
        yield f"{',' * bool(at)}\n  {json.dumps(item | ({'attributes': data} if data else {}), default=str)}"
    yield '\n],\n"links": ['
    for at, (tail, head, weight) in enumerate(edge_rows(graph, [json.dumps(node) for node in ids])):
        ending = "}" if weight is None else f', "strength": {weight}}}'
        yield f'{"," * bool(at)}\n  {{"source_id": {tail}, "target_id": {head}{ending}'
    config = {"color_schemes": {"cluster_colors": colours}}
    yield f'\n],\n"clusters": {json.dumps(clusters)}}},\n"config": {json.dumps(config)}}}\n' if look else "\n]}}\n"


def _is_misread(text: str) -> bool:
    """VOSviewer turns whatever looks like a number into one, and takes nan and null for nothing.

    >>> [_is_misread(text) for text in ("Nan", "007", "1e3", "1234567890123456789", "7", "Ann")]
    [True, True, True, True, False, False]
    """
    return bool(_NUMBER_OR_NOTHING.fullmatch(text.strip())) and not re.fullmatch(r"0|[1-9]\d{0,14}", text)


def _measures(graph: Graph) -> dict[tuple[str, str], Mapping[str, Any]]:
    """Return the attributes by which VOSviewer can size the items (weights) and colour them (scores)."""
    found = {}
    for name, values in graph.attributes.items():
        usable = all(type(value) in (int, float) and 0 <= value < math.inf for value in values.values())
        if usable and name.lower() in _MEASURES:
            found[_MEASURES[name.lower()], name.capitalize()] = values
    return found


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
