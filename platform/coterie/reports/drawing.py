"""Draw the map for print, without a browser."""

from __future__ import annotations

import io
import textwrap
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.colors import to_rgb, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from coterie._util.text import counted
from coterie.analysis.layout.styling import Patch, importance, node_colours, patches, radii
from coterie.graph import Floats, Graph, Ints
from coterie.reports.document import shortened
from coterie.reports.fonts import typeset
from coterie.reports.lettering import Sheet

_STYLE: Any = {"text.parse_math": False, "text.usetex": False, "svg.fonttype": "none", "svg.hashsalt": "coterie"}
_STYLE |= {"pdf.fonttype": 42, "savefig.bbox": None, "figure.autolayout": False}
_INK = "#1b2733"
_MOST_LINKS = 300_000
_VECTOR_MARKS = 10_000
_MM = 25.4

_POINTS = 72
_MOST_LABELS = 100
"""More labels than this hide more than they tell, unless they are asked for."""
_FEW_NODES = 150
"""Only so small a graph has its nodes labelled unasked where they are bare numbers."""
_MOSTLY_FETCHED = 0.85
_DOUBTS = {
    "fragile": ("dashed", " A dashed frame marks a fragile community."),
    "chance": ("dotted", " A dotted frame marks a community that chance could explain."),
}
"""The frame of a name by its community's verdict, and what the key says of that."""
_Measure = Callable[[str, float], Floats]
"""Gives half the width and height of a text in a size."""


@dataclass(frozen=True)
class Marks:
    """What a map says besides names: the ``verdicts``, the share ``fetched`` of each community, and the ``seeds``.

    ``texts`` has the labels of the nodes that go by something other than their id.
    """

    verdicts: Mapping[int, str] = field(default_factory=dict)
    fetched: Mapping[int, float] = field(default_factory=dict)
    seeds: Collection[str] = ()
    texts: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class _Text:
    """Text at a place, in points from the lower left corner of the map. A line may lead from it to an ``anchor``."""

    text: str
    place: Floats
    half: Floats
    size: float
    box: Mapping[str, Any]
    anchor: Floats | None = None
    ink: str = _INK


class MapFigure(Figure):
    """A matplotlib figure that shows itself in a notebook, and keeps its text as text when it is saved."""

    named: tuple[int, ...] = ()
    """The communities whose names it shows."""
    labelled: tuple[str, ...] = ()
    """The nodes whose labels it shows."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        """Save the figure as matplotlib does."""
        with _drawing():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=130)
        return buffer.getvalue()


def draw_map(
    graph: Graph,
    points: Floats,
    labels: Ints,
    names: Mapping[int, str],
    *,
    marks: Marks | None = None,
    most_named: int = 20,
    node_labels: int | None = None,
    width: float = 180,
    any_letter: bool = False,
) -> MapFigure:
    """Draw ``graph`` at ``points``, ``width`` millimetres wide, with the ``names`` of the largest communities.

    Up to ``node_labels`` leading nodes are labelled. ``any_letter`` says that a viewer draws the letters.
    """
    marks, coloured = marks or Marks(), patches(points, labels)
    sheet = _sheet(points, radii(graph), width / _MM * _POINTS)
    wanted = [patch for patch in coloured if names.get(patch.number) and patch.size > 1][:most_named]
    leaders = _leaders(graph, labels, wanted, marks, node_labels)
    titles = [shortened(names[patch.number], 66) for patch in wanted]
    tags = [shortened(marks.texts.get(graph.ids[row], graph.ids[row]), 26) for row in leaders]
    colours = to_rgba_array(node_colours(labels, coloured))
    fonts, texts = typeset([*titles, *tags], any_letter)
    with _drawing():
        figure = MapFigure(dpi=2 * _POINTS, facecolor="white")
        measure = partial(_half_size, FigureCanvasAgg(figure), fonts)
        named = {patch: text for patch, text in zip(wanted, texts, strict=False) if text}
        placed, listed = _place_names(sheet, named, labels, points, marks, measure)
        tagged = _place_labels(
            sheet, dict(zip(leaders, texts[len(titles) :], strict=True)), graph, colours, measure, node_labels
        )
        legend = _legend(listed, sheet.size[0], measure)
        key = textwrap.wrap(_key(graph, labels, coloured, named, marks), int(width / 1.25))
        foot = 5 + 8 * len(key) - min((each.place[1] - each.half[1] - 4 for each in legend), default=0)

        figure.set_size_inches(sheet.size[0] / _POINTS, (sheet.size[1] + foot) / _POINTS)
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, sheet.size[0]), ylim=(-foot, sheet.size[1]))
        axes.set_axis_off()
        _links(axes, graph, sheet, labels, colours)
        _nodes(axes, sheet, colours)
        _seeds(axes, sheet, [graph.position(seed) for seed in marks.seeds if seed in graph])
        for text in (*placed, *legend, *tagged.values()):
            _write(axes, text, fonts)
        figure.text(0.5, 3 / (sheet.size[1] + foot), "\n".join(key), size=6, color="#566573", ha="center", va="bottom")
    figure.named = tuple(patch.number for patch in named)
    figure.labelled = tuple(graph.ids[row] for row in tagged)
    return figure


def save_map(figure: MapFigure, path: Path) -> None:
    """Write ``figure`` in the format that the suffix of ``path`` names. The same map gives the same bytes."""
    kind = path.suffix.lower().lstrip(".")
    figure.savefig(path, format=kind, dpi=300, metadata={"CreationDate" if kind == "pdf" else "Date": None})


@contextmanager
def _drawing() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def _sheet(points: Floats, sizes: Floats, width: float) -> Sheet:
    """Fit the layout onto the page, with a margin in which names find room."""
    low, high = (points - sizes[:, None]).min(axis=0), (points + sizes[:, None]).max(axis=0)
    across = max((high - low)[0] * 1.14, (high - low)[1] * 1.05, 4)
    span = np.array([across, max((high - low)[1] + 0.1 * across, 0.4 * across)])
    unit = width / across
    return Sheet(span * unit, (points - (low + high - span) / 2) * unit, sizes * unit)


def _leaders(graph: Graph, labels: Ints, named: Sequence[Patch], marks: Marks, count: int | None) -> list[int]:
    """Return the nodes to label, first things first: the seeds, the leader of each named community, and the rest."""
    links = importance(graph)
    order = np.argsort(-links, kind="stable")
    if count is None and len(graph) > _FEW_NODES and not marks.texts and all(map(str.isdecimal, graph.ids)):
        return []
    seeds = [graph.position(seed) for seed in marks.seeds if seed in graph][:3]
    firsts = [int(order[np.argmax(labels[order] == patch.number)]) for patch in named]
    wanted = _MOST_LABELS if count is None else count
    if count is None and len(graph) > _FEW_NODES:
        order = order[links[order] > links.min()]
    # Many find no room, so several times as many are tried.
    return list(dict.fromkeys([*seeds, *order[:3].tolist(), *firsts, *order[: 4 * wanted].tolist()]))[: 4 * wanted]


def _half_size(canvas: Any, fonts: list[str], text: str, size: float) -> Floats:
    font, lines = FontProperties(family=fonts, size=size), text.split("\n")
    pixels = max(canvas.get_renderer().get_text_width_height_descent(line, font, False)[0] for line in lines)
    return np.array([pixels * _POINTS / canvas.figure.dpi, 1.22 * size * len(lines)]) / 2


def _place_names(
    sheet: Sheet, names: Mapping[Patch, str], labels: Ints, points: Floats, marks: Marks, measure: _Measure
) -> tuple[list[_Text], list[tuple[str, Mapping[str, Any]]]]:
    """Put each name beside its community. One that would hide nodes gets a number, and is returned for a legend."""
    placed: list[_Text] = []
    listed: list[tuple[str, Mapping[str, Any]]] = []
    crowded: list[tuple[Floats, Mapping[str, Any]]] = []
    largest = max((patch.size for patch in names), default=1)
    for patch, name in names.items():
        box: dict[str, Any] = {"boxstyle": "round,pad=0.25", "fc": _tint(patch.colour), "ec": patch.colour, "lw": 1}
        box["ls"] = _DOUBTS.get(marks.verdicts.get(patch.number, ""), ("solid",))[0]
        share = marks.fetched.get(patch.number, 1)
        part = f"({share:.0%} fetched)" if share < _MOSTLY_FETCHED else ""
        size = max(6, (6 + 2.5 * np.sqrt(patch.size / largest)) * (0.9 if len(names) > 14 else 1))
        wrapped = "\n".join([*textwrap.wrap(name, 24, break_on_hyphens=False), *filter(None, [part])])
        half, members = measure(wrapped, size) + 0.25 * size + 1.5, np.flatnonzero(labels == patch.number)
        middle = sheet.points[members[np.argmin(np.hypot(*(points[members] - (patch.x, patch.y)).T))]]
        if found := sheet.beside_community(members, middle, half):
            sheet.take(found[0], half)
            placed.append(_Text(wrapped, found[0], half, size, box, found[1]))
        else:
            listed.append((f"{len(listed) + 1}  {name} {part}".strip(), box))
            crowded.append((sheet.points[members[np.argsort(np.hypot(*(sheet.points[members] - middle).T))]], box))
    for number, (around, frame) in enumerate(crowded, 1):
        half = measure(str(number), 6) + 3
        place = next(iter(around[sheet.are_free(around, half)]), None)
        if place is not None:
            sheet.take(place, half)
            placed.append(_Text(str(number), place, half, 6, frame))
    return placed, listed


def _place_labels(
    sheet: Sheet, tags: Mapping[int, str], graph: Graph, colours: Floats, measure: _Measure, count: int | None
) -> dict[int, _Text]:
    links = importance(graph)
    # Labels keep further apart where most nodes must do without one.
    air = 0.8 if count is not None or len(graph) <= _FEW_NODES else 2.2
    box: dict[str, Any] = {"boxstyle": "round,pad=0.08", "fc": (1, 1, 1, 0.6), "lw": 0}
    placed: dict[int, _Text] = {}
    for row, tag in tags.items():
        size = 5 + 4 * links[row] / max(links.max(), 1)
        half = measure(tag, size) + 0.08 * size
        if tag and (place := sheet.at_node(row, half, air)) is not None:
            sheet.take(place, half)
            is_inside = np.hypot(*(np.abs(place - sheet.points[row]) + half)) < 1.15 * sheet.radii[row]
            placed[row] = _Text(
                tag,
                place,
                half,
                size,
                box | {"fc": "none"} if is_inside else box,
                ink=_ink_on(colours[row]) if is_inside else _INK,
            )
        if len(placed) == (_MOST_LABELS if count is None else count):
            break
    return placed


def _legend(listed: Sequence[tuple[str, Mapping[str, Any]]], width: float, measure: _Measure) -> list[_Text]:
    """Set the entries in rows below the map."""
    entries: list[_Text] = []
    left, top, tallest = 4.0, 0.0, 0.0
    for name, box in listed:
        text = textwrap.fill(name, int(width / 4.2))
        half = measure(text, 6) + 3
        if left + 2 * half[0] > width and entries:
            left, top, tallest = 4.0, top - tallest, 0.0
        entries.append(_Text(text, np.array([left + half[0], top - half[1]]), half, 6, box))
        left, tallest = left + 2 * half[0] + 2, max(tallest, 2 * half[1])
    return entries


def _ink_on(colour: Floats) -> str:
    """White shows better than black on a colour of less than half the brightness."""
    return "white" if colour[:3] @ (0.3, 0.59, 0.11) < 0.5 else _INK


def _tint(colour: str) -> tuple[float, ...]:
    return tuple(1 - 0.16 * (1 - part) for part in to_rgb(colour))


def _write(axes: Any, text: _Text, fonts: list[str]) -> None:
    style = {"size": text.size, "family": fonts, "color": text.ink, "ha": "center", "va": "center", "zorder": 4}
    axes.text(*text.place, text.text, bbox=dict(text.box), **style)
    if text.anchor is not None:
        edge = np.clip(text.anchor, text.place - text.half + 1.5, text.place + text.half - 1.5)
        axes.plot(*np.column_stack([edge, text.anchor]), color=text.box["ec"], linewidth=0.7, zorder=3)


def _key(graph: Graph, labels: Ints, coloured: Sequence[Patch], named: Collection[Patch], marks: Marks) -> str:
    sizes = np.unique(labels[labels >= 0], return_counts=True)[1]
    count, alone = int((sizes > 1).sum()), int((sizes == 1).sum())
    key = f"{counted(len(graph), 'node')}, {counted(graph.edge_count, 'link')}"
    key += f" ({_MOST_LINKS:,} drawn)" * (graph.edge_count > _MOST_LINKS)
    key += f", {counted(count, 'community', 'communities')}. Colour shows the community, and size the "
    key += "links received." if graph.directed else "number of links."
    small = count - sum(patch.size > 1 for patch in coloured)
    grey = [counted(small, "small community", "small communities")] * bool(small)
    grey += [counted(alone, "lone node")] * (alone > sum(patch.size == 1 for patch in coloured))
    grey += ["nodes in none"] * bool((labels < 0).any())
    key += f" Grey: {', '.join(grey)}." * bool(grey)
    key += " A black ring marks a seed." * any(seed in graph for seed in marks.seeds)
    verdicts = {marks.verdicts.get(patch.number) for patch in named}
    key += "".join(said for verdict, (_, said) in _DOUBTS.items() if verdict in verdicts)
    if any(marks.fetched.get(patch.number, 1) < _MOSTLY_FETCHED for patch in named):
        key += " “Fetched” is the share of a community's links that lead to visited nodes."
    return key


def _links(axes: Any, graph: Graph, sheet: Sheet, labels: Ints, colours: Floats) -> None:
    tails, heads, _ = graph.undirected().edge_arrays()
    drawn = np.random.default_rng(0).permutation(len(tails))[:_MOST_LINKS]
    tails, heads, points = tails[drawn], heads[drawn], sheet.points
    inside = labels[tails] == labels[heads]
    # The more ink the links would take, the fainter each is.
    width = float(np.clip(sheet.size[0] / np.sqrt(len(graph)) / 40, 0.15, 0.7))
    lengths = np.hypot(*(points[tails] - points[heads]).T) * width / sheet.size[0] ** 2
    for chosen, ink, most in ((~inside, 0.03, 0.3), (inside, 0.08, 0.45)):
        tints = colours[tails[chosen]] if chosen is inside else to_rgba_array("#6b7785")
        alpha = float(np.clip(ink / max(lengths[chosen].sum(), 1e-9), 0.025, most))
        segments: Any = np.stack([points[tails[chosen]], points[heads[chosen]]], axis=1)
        raster = len(tails) > _VECTOR_MARKS
        lines = LineCollection(segments, colors=tints, alpha=alpha, linewidths=width, rasterized=raster, zorder=1)
        axes.add_collection(lines, autolim=False)


def _nodes(axes: Any, sheet: Sheet, colours: Floats) -> None:
    order = np.argsort(sheet.radii, kind="stable")
    across, places = 2 * sheet.radii[order], sheet.points[order]
    discs = EllipseCollection(across, across, 0, units="x", offsets=places, offset_transform=axes.transData)
    discs.set(facecolor=colours[order], edgecolor="white", linewidth=np.minimum(across / 16, 0.5), zorder=2)
    discs.set_rasterized(len(order) > _VECTOR_MARKS)
    axes.add_collection(discs, autolim=False)


def _seeds(axes: Any, sheet: Sheet, rows: list[int]) -> None:
    if rows:
        areas = (2 * sheet.radii[rows] + 3.5) ** 2
        axes.scatter(*sheet.points[rows].T, areas, facecolors="none", edgecolors="black", linewidths=1, zorder=3)
