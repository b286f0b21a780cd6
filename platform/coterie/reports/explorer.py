"""The data behind the interactive map: which nodes and links it shows, and how each can be coloured."""

from __future__ import annotations

import json
import re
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
from coterie.analysis.trust.verdicts import Trust
from coterie.graph import Floats, Graph, Ints
from coterie.partition import Partition, is_missing
from coterie.reports.document import shortened
from coterie.reports.labels import short_labels

NODES, LINKS, FRONTIER, FRONTIER_LINKS = 30_000, 200_000, 10_000, 30_000
_NAME_BYTES = _ATTRIBUTE_BYTES = 2_500_000
_NAME_LENGTH, _VALUE_LENGTH = 200, 500
_RANKED, _MOST_PARTS = 5, 12
_SHADES = 7
_FIRST = ("year", "authors", "venue", "citations", "keywords")
"""A reader looks for these attributes before any other."""
_DATE = re.compile(r"\d{4}-\d\d-\d\d")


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


@dataclass(frozen=True)
class Parts:
    """What lies inside the communities of the leading partition, with its names and perhaps its verdicts."""

    found: Partition
    names: Mapping[int, str]
    trust: Trust | None


def explorer(
    graph: Graph,
    mapped: Mapped,
    labels: Mapping[str, str],
    order: Sequence[str],
    partitions: Mapping[str, Partition],
    earlier: Mapping[str, Graph],
    parts: Parts | None = None,
) -> tuple[dict[str, Any], list[str]]:
    """Return the map's data, and notes on what it leaves out. Nodes go by their place in its lists.

    Those that were visited come first, the most important last so that they are drawn on top, and then the frontier.
    The communities of a partition that has an ``earlier`` graph are measured on that.
    """
    views = [
        {"name": name} | _view(graph, mapped.points, found, mapped.names[name], earlier.get(name, graph))
        for name, found in partitions.items()
    ]
    if parts is not None:
        views.append(_parts_view(graph, mapped.points, parts, views[0]))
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
    inside = views.pop() if parts is not None else None
    short = short_labels(graph, mapped.attributes)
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
        "parts": inside,
        "short": {at: short[node] for at, node in enumerate(ids) if short.get(node) not in (None, labels.get(node))},
        "attributes": columns,
    }
    thinned = (
        f"The map is thinned. It shows and searches {len(ids):,} of {len(graph):,} nodes, the best-linked of each "
        f"community, and {len(links):,} of {graph.edge_count:,} links. The measures count everything."
    )
    data["caption"] = thinned if len(ids) < len(graph) or len(links) < graph.edge_count else ""
    return data, _notes(data, omitted)


def _parts_view(graph: Graph, points: Floats, parts: Parts, lead: Mapping[str, Any]) -> dict[str, Any]:
    """Return the largest parts of each listed community that has several. Each has a colour among its siblings."""
    labels = parts.found.labels_for(graph)
    families: dict[int, tuple[int, styling.Patch]] = {}
    for group in lead["groups"]:
        inside = np.where(lead["of"] == group["community"], labels, -1)
        patches = [patch for patch in styling.patches(points, inside) if patch.size > 1][:_MOST_PARTS]
        if len(patches) > 1:
            families |= {patch.number: (group["community"], patch) for patch in patches}
    shown = parts.found.among(
        tuple(node for node, label in zip(graph.ids, labels.tolist(), strict=True) if label in families)
    )
    groups = _view(graph, points, shown, parts.names, graph, most=len(families))["groups"] if families else []
    for group in groups:
        parent, patch = families[group["community"]]
        group |= {"parent": parent, "colour": patch.colour, "x": patch.x, "y": patch.y}
        if parts.trust and patch.number in parts.trust.verdicts:
            group["verdict"] = parts.trust.verdicts[patch.number]
            group["stability"] = round(parts.trust.stability[patch.number], 2)
    return {"name": "part", "count": len(groups), "of": labels, "groups": groups}


def _view(
    graph: Graph,
    points: Floats,
    partition: Partition,
    names: Mapping[int, str],
    measured: Graph,
    most: int = styling.MOST_COLOURED,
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
        is_alone = measures["size"][index] == 1 and partition.shares is None and at > 0
        if is_alone or (at >= most and number not in coloured):
            continue
        rows = np.array([*map(graph.position, cover[number])]) if cover else np.flatnonzero(labels == number)
        inside = np.zeros(len(graph))
        inside[rows] = 1
        group = {key: column[index].item() for key, column in measures.items()}
        group |= _group(number, names.get(number) or f"community {number}", group["size"], coloured.get(number))
        group["central"] = _ranked(rows, received[rows] @ inside)
        group["bridges"] = _ranked(rows, around[rows] @ (known * (1 - inside)))
        groups.append(group)
    alone = 0 if partition.shares else sum(size == 1 for size in partition.sizes.values())
    return {
        "count": partition.count,
        "alone": min(alone, partition.count - len(groups)),
        "of": labels,
        "groups": groups,
    }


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
        for name, values in sorted(
            graph.attributes.items(), key=lambda item: ((*_FIRST, item[0]).index(item[0]), item[0])
        )
        if name != "label" and values != graph.attributes.get("label")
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
    is_list = any(isinstance(value, list | tuple) for value in given)
    is_date = all(_DATE.match(text) for text in code)
    # Values that nearly every node has to itself, such as abstracts, can be searched but make no colours.
    repeat = 2 * len(code) <= max(sum(count for _, count in counts), 2 * _SHADES)
    column["kind"] = "number" if numeric or is_date else "list" if is_list else "category" if repeat else "text"
    if numeric and len(code) > 20:
        return column | _shades(np.array([float(text) if text else np.nan for text in texts]))
    if not (repeat or numeric):
        return column
    return column | {"groups": [_group(p.number, *counts[p.number], p) for p in styling.patches(points, codes)]}


def _text(value: Any) -> str:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple):
        return shortened("; ".join(map(str, value)), _VALUE_LENGTH)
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
        if view["count"] - view["alone"] > len(view["groups"])
    ]
    notes += filter(None, [data["caption"]])
    if omitted:
        notes.append(f"These attributes are too large for the page: {listed(omitted, 20)}.")
    return notes
