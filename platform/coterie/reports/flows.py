"""The chart of communities that flow from one snapshot into the next."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from coterie.reports.document import Figure, Label, Series, shortened

Rows = Sequence[Mapping[str, Any]]
_MOST_SNAPSHOTS, _MOST_COMMUNITIES = 8, 8
"""More names than these do not fit side by side, or one above the other."""
_GAP, _HALF_WIDTH = 0.05, 0.04
_MARKS = {"fragile": " (fragile)", "chance": " (chance)"}


def flow_figure(snapshots: Rows, communities: Rows, events: Rows) -> Figure:
    """Stack the largest communities of the last snapshots, and join those that are related by a band."""
    shown = [snapshot for snapshot in snapshots if snapshot["communities"]][-_MOST_SNAPSHOTS:]
    blocks: dict[tuple[Any, int], tuple[int, float, float]] = {}
    families: dict[tuple[Any, int], str] = {}
    related = {(e["previous"], e["before"], e["snapshot"], e["after"]): e["shared"] for e in events if e["shared"]}
    series, labels = [], []
    for column, snapshot in enumerate(shown):
        own = [row for row in communities if row["snapshot"] == snapshot["snapshot"]]
        largest = sorted(own, key=lambda row: -row["size"])[:_MOST_COMMUNITIES]
        origins = {
            (c, d): (a, b) for (a, b, c, d), _ in sorted(related.items(), key=lambda e: e[1]) if (a, b) in blocks
        }

        def below_its_origin(row: Mapping[str, Any], origins: Mapping[Any, Any] = origins) -> float:
            origin = origins.get((row["snapshot"], row["community"]))
            return -blocks[origin][1] if origin else 1

        top, total = 1.0, sum(row["size"] for row in largest)
        for row in sorted(largest, key=below_its_origin):
            key, height = (row["snapshot"], row["community"]), row["size"] / total * (1 - _GAP * (len(largest) - 1))
            blocks[key] = column, top, height
            families[key] = families[origins[key]] if key in origins else str(len(families))
            edges = [column - _HALF_WIDTH, column + _HALF_WIDTH]
            series.append(Series(families[key], edges, [], "block", [top - height] * 2, [top] * 2))
            text = f"{shortened(row['name'], 22)}\n{row['size']:,}{_MARKS.get(row['verdict'], '')}"
            labels.append(Label(column + 1.5 * _HALF_WIDTH, top - height / 2, text))
            top -= height + _GAP
        labels.append(Label(column - _HALF_WIDTH, 1.04, _heading(snapshot)))
    series = [*_bands(related, blocks, families), *series]
    caption = (
        f"The {_MOST_COMMUNITIES} largest communities of each snapshot, with their sizes. A block's height is its "
        "share of those, and a band joins related communities."
    )
    if len(shown) == _MOST_SNAPSHOTS < len(snapshots):
        caption += f" Only the last {_MOST_SNAPSHOTS} snapshots are shown."
    return Figure("flows", "How the communities flow", "", "", series, caption, wide=True, labels=labels)


def _bands(related: Mapping[Any, int], blocks: Mapping[Any, Any], families: Mapping[Any, str]) -> list[Series]:
    """Divide each block's side among its bands, from the top, by what they carry."""
    pairs = [((a, b), (c, d), shared) for (a, b, c, d), shared in related.items() if {(a, b), (c, d)} <= blocks.keys()]
    carried: dict[Any, float] = defaultdict(float)
    for old, new, shared in pairs:
        carried[old, "out"] += shared
        carried[new, "in"] += shared
    used: dict[Any, float] = defaultdict(float)

    def side(block: Any, way: str, shared: int) -> tuple[float, float]:
        _, top, height = blocks[block]
        high = top - used[block, way]
        used[block, way] += height * shared / carried[block, way]
        return top - used[block, way], high

    along = np.linspace(0, 1, 13)
    curve, bands = (1 - np.cos(np.pi * along)) / 2, []
    for old, new, shared in sorted(pairs, key=lambda pair: (-blocks[pair[0]][1], -blocks[pair[1]][1])):
        ends = zip(side(old, "out", shared), side(new, "in", shared), strict=True)
        low, high = ((left + (right - left) * curve).round(4).tolist() for left, right in ends)
        x = blocks[old][0] + _HALF_WIDTH + along * (1 - 2 * _HALF_WIDTH)
        bands.append(Series(families[old], x.round(4).tolist(), [], "band", low, high))
    return bands


def _heading(snapshot: Mapping[str, Any]) -> str:
    start = snapshot.get("start")
    if start is None:
        return shortened(str(snapshot["snapshot"]), 22)
    end = snapshot["end"]
    if hasattr(start, "year"):
        return f"before {end:%Y-%m-%d}" if end - start >= np.timedelta64(1, "D") else f"before {end:%d %b %H:%M}"
    return f"{start} to {end - 1}" if isinstance(start, int) and isinstance(end, int) else f"{start:g} to {end:g}"
