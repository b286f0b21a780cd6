"""The data behind the interactive map: which nodes and links it shows, and how each can be coloured."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

from coterie._util.text import listed
from coterie.analysis.layout import styling
from coterie.analysis.layout.places import extended
from coterie.analysis.quality import community_quality
from coterie.graph import Floats, Graph, Ints
from coterie.partition import Partition, is_missing
from coterie.reports.document import shortened

NODES, LINKS, FRONTIER, FRONTIER_LINKS = 30_000, 200_000, 10_000, 30_000
_NAME_BYTES = _ATTRIBUTE_BYTES = 2_500_000
_NAME_LENGTH, _VALUE_LENGTH = 200, 500
_RANKED = 5
_SHADES = 7


@dataclass(frozen=True)
class Mapped:
    """What a map needs besides its graph.

    ``points`` run beside the graph's ids, and ``names`` has the communities' for each partition. ``frontier`` gives
    the visited neighbours of nodes that were not fetched. Without ``attributes``, the page holds none but the labels.
    """

    points: Floats
    random_seed: int
    names: Mapping[str, Mapping[int, str]]
    frontier: Mapping[str, Sequence[str]] = field(default_factory=dict)
    attributes: bool = True


def explorer(
    graph: Graph,
    mapped: Mapped,
    labels: Mapping[str, str],
    order: Sequence[str],
    partitions: Mapping[str, Partition],
    earlier: Mapping[str, Graph],
) -> tuple[dict[str, Any], list[str]]:
    """Return the map's data, and notes on what it leaves out. Nodes go by their place in its lists.

    Those that were visited come first, the most important last so that they are drawn on top, and then the frontier.
    The communities of a partition that has an ``earlier`` graph are measured on that.
    """
    views = [
        {"name": name} | _view(graph, mapped.points, found, mapped.names[name], earlier.get(name, graph))
        for name, found in partitions.items()
    ]
    groups = [group for view in views for group in view["groups"]]
    leaders = [row for group in groups for key in ("central", "bridges") for row, _ in group[key]]
    rows = _thinned(graph, labels, views[0]["of"], leaders)
    place = np.full(len(graph), -1)
    place[rows] = np.arange(len(rows))
    for group in groups:
        for key in ("central", "bridges"):
            group[key] = [[int(place[row]), count] for row, count in group[key]]
    for view in views:
        view["of"] = view["of"][rows].tolist()
    ids, points = [graph.ids[row] for row in rows.tolist()], mapped.points[rows]
    links = place[np.column_stack(graph.edge_arrays()[:2])]
    links = _sample(links[(links >= 0).all(axis=1)], LINKS)
    waiting, beside, ties = _frontier(graph, mapped, labels, ids)
    columns, omitted = _attributes(graph, ids, points) if mapped.attributes else ([], [])
    visit = {node: at for at, node in enumerate(order)}
    data = {
        "visited": len(ids),
        "visits": len(order),
        "directed": graph.directed,
        "grey": styling.GREY,
        "ids": [shortened(node, _NAME_LENGTH) for node in (*ids, *waiting)],
        "labels": [shortened(labels.get(node, ""), _NAME_LENGTH) for node in (*ids, *waiting)],
        "points": np.concatenate([points, beside]).round(2).ravel().tolist(),
        "radii": styling.radii(graph)[rows].round(2).tolist(),
        "degrees": graph.unweighted().undirected().degrees[rows].tolist(),
        "received": styling.importance(graph)[rows].tolist() if graph.directed else [],
        "order": [visit[node] for node in ids] if order else [],
        "links": np.concatenate([links, ties]).ravel().tolist(),
        "partitions": views,
        "attributes": columns,
    }
    thinned = (
        f"The map is thinned. It shows and searches {len(ids):,} of {len(graph):,} nodes, the best-linked of each "
        f"community, and {len(links):,} of {graph.edge_count:,} links. The measures count everything."
    )
    data["caption"] = thinned if len(ids) < len(graph) or len(links) < graph.edge_count else ""
    return data, _notes(data, omitted)


def _view(
    graph: Graph, points: Floats, partition: Partition, names: Mapping[int, str], measured: Graph
) -> dict[str, Any]:
    measures, labels = community_quality(measured, partition), partition.labels_for(graph)
    cover = None if partition.shares is None else partition.communities()
    coloured = {patch.number: patch for patch in styling.patches(points, labels)}
    received = graph.reversed().unweighted().to_scipy()
    known = np.array([node in measured for node in graph.ids] if measured is not graph else np.ones(len(graph)), float)
    around = graph.undirected().unweighted().to_scipy()
    groups = []
    for at, index in enumerate(np.argsort(-measures["size"], kind="stable").tolist()):
        number = int(measures["community"][index])
        if at >= styling.MOST_COLOURED and number not in coloured:
            continue
        rows = np.array([*map(graph.position, cover[number])]) if cover else np.flatnonzero(labels == number)
        inside = np.zeros(len(graph))
        inside[rows] = 1
        group = {key: column[index].item() for key, column in measures.items()}
        group |= _group(number, names.get(number) or f"community {number}", group["size"], coloured.get(number))
        group["central"] = _ranked(rows, received[rows] @ inside)
        group["bridges"] = _ranked(rows, around[rows] @ (known * (1 - inside)))
        groups.append(group)
    return {"count": partition.count, "of": labels, "groups": groups}


def _group(number: int, name: str, size: int, patch: styling.Patch | None) -> dict[str, Any]:
    shown = {"community": number, "name": shortened(name, _NAME_LENGTH), "size": size, "colour": styling.GREY}
    return shown | ({"colour": patch.colour, "x": patch.x, "y": patch.y} if patch else {})


def _ranked(rows: Ints, counts: Floats) -> list[list[int]]:
    top = np.argsort(-counts, kind="stable")[:_RANKED]
    return [[int(rows[at]), int(counts[at])] for at in top if counts[at]]


def _thinned(graph: Graph, labels: Mapping[str, str], communities: Ints, leaders: Sequence[int]) -> Ints:
    """Keep the leaders, and then the same share of each community, its most important members first."""
    importance = styling.importance(graph)
    order = np.lexsort((-importance, communities))
    _, starts, sizes = np.unique(communities[order], return_index=True, return_counts=True)
    share = (np.arange(len(order)) - np.repeat(starts, sizes) + 0.5) / np.repeat(sizes, sizes)
    wanted = list(dict.fromkeys([*leaders, *order[np.argsort(share, kind="stable")[:NODES]].tolist()]))[:NODES]
    count = max(_fitting([graph.ids[row] for row in wanted], labels, _NAME_BYTES), len(set(leaders)))
    rows = np.array(wanted[:count])
    return rows[np.lexsort((rows, importance[rows]))]


def _fitting(nodes: Sequence[str], labels: Mapping[str, str], room: int) -> int:
    lengths = [len(json.dumps([node[:_NAME_LENGTH], labels.get(node, "")[:_NAME_LENGTH]])) for node in nodes]
    return int(np.searchsorted(np.cumsum(lengths), room))


def _sample(links: Ints, most: int) -> Ints:
    return links if len(links) <= most else links[np.sort(np.random.default_rng(0).permutation(len(links))[:most])]


def _frontier(
    graph: Graph, mapped: Mapped, labels: Mapping[str, str], ids: Sequence[str]
) -> tuple[list[str], Floats, Ints]:
    """Return the frontier nodes that are shown, their places, and their links."""
    place = {node: at for at, node in enumerate(ids)}
    waiting = [
        node for node, others in mapped.frontier.items() if node not in graph and not place.keys().isdisjoint(others)
    ]
    waiting = waiting[: _fitting(waiting[:FRONTIER], labels, _NAME_BYTES // 3)]
    wider = Graph.from_edges((node, other) for node in waiting for other in mapped.frontier[node] if other in place)
    points = extended(graph, mapped.points, wider)[[wider.position(node) for node in waiting]]
    ties = [(place[other], at) for at, node in enumerate(waiting, len(ids)) for other in wider.neighbours(node)]
    return waiting, points, _sample(np.array(ties, dtype=np.int64).reshape(-1, 2), FRONTIER_LINKS)


def _attributes(graph: Graph, ids: Sequence[str], points: Floats) -> tuple[list[dict[str, Any]], list[str]]:
    """Return the attributes that fit, each with its distinct values and a legend, and the names of the rest."""
    columns = [
        _column(name, [values.get(node) for node in ids], points)
        for name, values in sorted(graph.attributes.items())
        if name != "label"
    ]
    room, omitted = _ATTRIBUTE_BYTES, []
    for size, name in sorted((len(json.dumps(column, separators=(",", ":"))), column["name"]) for column in columns):
        room -= size
        if room < 0:
            omitted.append(name)
    return [column for column in columns if column["values"] and column["name"] not in omitted], omitted


def _column(name: str, given: Sequence[Any], points: Floats) -> dict[str, Any]:
    texts = [_text(value) for value in given]
    counts = Counter(filter(None, texts)).most_common()
    code = {text: at for at, (text, _) in enumerate(counts)}
    codes = np.array([code.get(text, -1) for text in texts])
    column = {"name": shortened(name, _NAME_LENGTH), "values": list(code), "codes": codes.tolist(), "count": len(code)}
    numeric = all(type(value) in (int, float) for value, text in zip(given, texts, strict=True) if text)
    if numeric and len(code) > 20:
        return column | _shades(np.array([float(text) if text else np.nan for text in texts]))
    return column | {"groups": [_group(p.number, *counts[p.number], p) for p in styling.patches(points, codes)]}


def _text(value: Any) -> str:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple):
        return shortened(", ".join(map(str, value)), _VALUE_LENGTH)
    return "" if is_missing(value) else shortened(str(value), _VALUE_LENGTH)


def _shades(values: Floats) -> dict[str, Any]:
    """Divide numbers into ranges that hold about as many nodes each, from dark to light."""
    known = np.isfinite(values)
    starts = np.unique(np.quantile(values[known], np.arange(_SHADES) / _SHADES, method="lower"))
    shade, groups = np.where(known, np.searchsorted(starts, values, "right") - 1, -1), []
    for at in range(len(starts)):
        held = values[shade == at]
        ends = dict.fromkeys(f"{end:.6g}" for end in (held.min(), held.max()))
        colour = to_hex(colormaps["viridis"](0.95 * at / max(len(starts) - 1, 1)))
        groups.append({"community": at, "name": " to ".join(ends), "size": len(held), "colour": colour})
    return {"of": shade.tolist(), "groups": groups, "count": len(groups)}


def _notes(data: Mapping[str, Any], omitted: Sequence[str]) -> list[str]:
    notes = [
        f"The legend of “{view['name']}” lists the {len(view['groups'])} largest of {view['count']:,} communities."
        for view in data["partitions"]
        if view["count"] > len(view["groups"])
    ]
    notes += filter(None, [data["caption"]])
    if omitted:
        notes.append(f"These attributes are too large for the page: {listed(omitted, 20)}.")
    return notes
