"""Draw the map for print, without a browser."""

from __future__ import annotations

import io
import logging
import re
import textwrap
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure

from coterie._util.text import counted
from coterie.analysis.layout.styling import Patch, node_colours, patches, radii
from coterie.graph import Floats, Graph, Ints
from coterie.reports.document import shortened

_STYLE: Any = {"text.parse_math": False, "text.usetex": False, "svg.fonttype": "none", "svg.hashsalt": "coterie"}
_STYLE |= {"pdf.fonttype": 42, "savefig.bbox": None, "figure.autolayout": False}
_INK = "#1b2733"
_MOST_LINKS = 300_000
_VECTOR_MARKS = 10_000
_MM = 25.4

log = logging.getLogger(__name__)
_DOUBTS = {
    "fragile": ("dashed", " A dashed frame marks a fragile community."),
    "chance": ("dotted", " A dotted frame marks a community that chance could explain."),
}
"""The frame of a name by its community's verdict, and what the key says of that."""


class MapFigure(Figure):
    """A matplotlib figure that shows itself in a notebook, and keeps its text as text when it is saved."""

    named: tuple[int, ...] = ()
    """The communities whose names it shows."""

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
    verdicts: Mapping[int, str] | None = None,
    most_named: int = 20,
    width: float = 180,
    any_letter: bool = False,
) -> MapFigure:
    """Draw ``graph`` at ``points``, ``width`` millimetres wide, with the ``names`` of the largest communities.

    Letters that no installed font has are left out with a warning, unless ``any_letter`` says that a viewer draws them.
    """
    coloured, sizes = patches(points, labels), radii(graph)
    low, high = (points - sizes[:, None]).min(axis=0), (points + sizes[:, None]).max(axis=0)
    across = max((high - low)[0] * 1.06, (high - low)[1], 4)
    span = np.array([across, max((high - low)[1] + 0.06 * across, 0.4 * across)])
    doubted = {p.number: verdicts[p.number] for p in coloured if verdicts and verdicts.get(p.number) in _DOUBTS}
    key = _key(graph, labels, coloured) + "".join(_DOUBTS[each][1] for each in _DOUBTS if each in doubted.values())
    lines = textwrap.wrap(key, int(width / 1.25))
    foot, tall = 0.06 + 0.11 * len(lines), width / _MM * span[1] / span[0]
    with _drawing():
        figure = MapFigure((width / _MM, tall + foot), dpi=144, facecolor="white")
        FigureCanvasAgg(figure)
        axes = figure.add_axes((0, foot / (tall + foot), 1, tall / (tall + foot)))
        (left, bottom), (right, top) = (low + high - span) / 2, (low + high + span) / 2
        axes.set(xlim=(left, right), ylim=(bottom, top))
        axes.set_axis_off()
        colours = to_rgba_array(node_colours(labels, coloured))
        unit = 72 * width / _MM / across
        _links(axes, graph, points, labels, colours, unit)
        _nodes(axes, points, sizes, colours, unit)
        wanted = [patch for patch in coloured if names.get(patch.number)][:most_named]
        fonts, texts = _typeset([names[patch.number] for patch in wanted], any_letter)
        figure.named = _place_names(axes, dict(zip(wanted, texts, strict=True)), fonts, points, sizes, doubted)
        figure.text(0.5, 0.05 / (tall + foot), "\n".join(lines), size=6, color="#566573", ha="center", va="bottom")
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


def _key(graph: Graph, labels: Ints, coloured: Sequence[Patch]) -> str:
    count = len(np.unique(labels[labels >= 0]))
    totals = f"{counted(len(graph), 'node')}, {counted(graph.edge_count, 'link')}"
    if graph.edge_count > _MOST_LINKS:
        totals += f" ({_MOST_LINKS:,} drawn)"
    key = f"{totals}, {counted(count, 'community', 'communities')}. Colour shows the community, and size the "
    key += "links received." if graph.directed else "number of links."
    grey = []
    if count > len(coloured):
        grey.append(counted(count - len(coloured), "small community", "small communities"))
    if (labels < 0).any():
        grey.append("nodes in none")
    return f"{key} Grey: {' and '.join(grey)}." if grey else key


def _links(axes: Any, graph: Graph, points: Floats, labels: Ints, colours: Floats, unit: float) -> None:
    tails, heads, _ = graph.undirected().edge_arrays()
    drawn = np.random.default_rng(0).permutation(len(tails))[:_MOST_LINKS]
    tails, heads = tails[drawn], heads[drawn]
    inside = labels[tails] == labels[heads]
    # The more ink the links would take, the fainter each is.
    width = float(np.clip(unit / 25, 0.15, 0.7))
    lengths = np.hypot(*(points[tails] - points[heads]).T) * unit * width / (axes.bbox.width / 2) ** 2
    for chosen, ink, most in ((~inside, 0.035, 0.35), (inside, 0.1, 0.5)):
        tints = colours[tails[chosen]] if chosen is inside else to_rgba_array("#6b7785")
        alpha = float(np.clip(ink / max(lengths[chosen].sum(), 1e-9), 0.025, most))
        segments: Any = np.stack([points[tails[chosen]], points[heads[chosen]]], axis=1)
        raster = len(tails) > _VECTOR_MARKS
        lines = LineCollection(segments, colors=tints, alpha=alpha, linewidths=width, rasterized=raster, zorder=1)
        axes.add_collection(lines, autolim=False)


def _nodes(axes: Any, points: Floats, sizes: Floats, colours: Floats, unit: float) -> None:
    order = np.argsort(sizes, kind="stable")
    across = 2 * sizes[order]
    discs = EllipseCollection(across, across, 0, units="x", offsets=points[order], offset_transform=axes.transData)
    discs.set(facecolor=colours[order], edgecolor="white", linewidth=np.minimum(across * unit / 16, 0.5), zorder=2)
    discs.set_rasterized(len(points) > _VECTOR_MARKS)
    axes.add_collection(discs, autolim=False)


def _place_names(
    axes: Any, names: Mapping[Patch, str], fonts: list[str], points: Floats, sizes: Floats, doubted: Mapping[int, str]
) -> tuple[int, ...]:
    """Put each name near its community, where it hides least. One that fits nowhere near is left out."""
    wanted, frame, pixel = list(names), axes.bbox, axes.figure.dpi / 72
    step = len(points) // 4000 + 1
    dots, ink = axes.transData.transform(points[::step]), step * sizes[::step] ** 2
    turns, far = np.arange(400) * 2.39996, np.sqrt(np.arange(400) / 400) * max(frame.width / 7, 45 * pixel)
    offsets = far[:, None] * np.column_stack([np.cos(turns), np.sin(turns)])
    middles = axes.transData.transform(np.array([(patch.x, patch.y) for patch in wanted]).reshape(-1, 2))
    taken: list[tuple[Floats, Floats]] = []
    named = []
    for (patch, name), middle in zip(names.items(), middles, strict=True):
        box = {"boxstyle": "round,pad=0.25", "fc": (1, 1, 1, 0.88), "ec": patch.colour, "lw": 0.8}
        if patch.number in doubted:
            box["ls"] = _DOUBTS[doubted[patch.number]][0]
        size = (6 + 3 * np.sqrt(patch.size / wanted[0].size)) * (0.85 if len(wanted) > 14 else 1)
        wrapped = textwrap.fill(name or f"community {patch.number}", 26, break_on_hyphens=False)
        text = axes.text(0, 0, wrapped, size=max(size, 6), family=fonts, color=_INK, bbox=box, zorder=4)
        text.set(ha="center", va="center")
        half = text.get_window_extent().size / 2 + 4 * pixel
        places = middle + offsets
        free = ((places - half >= frame.min) & (places + half <= frame.max)).all(axis=1)
        for centre, other in taken:
            free &= (np.abs(places - centre) >= half + other).any(axis=1)
        if not free.any():
            text.remove()
            continue
        places = places[free]
        hidden = (np.abs(places[:, None] - dots) < half).all(axis=2) @ ink / (patch.size * np.mean(sizes**2))
        covered = (np.abs(places[:, None] - middles) < half).all(axis=2).sum(axis=1)
        gaps = np.hypot(*np.maximum(np.abs(places - middle) - half, 0).T)
        best = np.argmin(hidden + 0.25 * covered + (3 * far[free] + 14 * gaps) / frame.width)
        x, y = axes.transData.inverted().transform(places[best])
        text.set_position((x, y))
        if gaps[best] > 3 * pixel:
            edge = axes.transData.inverted().transform(
                np.clip(middle, *(places[best] + [[-1], [1]] * (half - 3 * pixel)))
            )
            axes.plot([edge[0], patch.x], [edge[1], patch.y], color=_INK, linewidth=0.4, zorder=3)
        taken.append((places[best], half))
        named.append(patch.number)
    return tuple(named)


def _printable(text: str) -> str:
    """The two joiners are invisible, but shape the letters of some scripts."""
    return "".join(letter if letter.isprintable() or letter in "\u200c\u200d" else " " for letter in text)


def _typeset(names: Sequence[str], any_letter: bool) -> tuple[list[str], list[str]]:
    """Return matplotlib's own font followed by installed ones for the letters that it lacks, and the texts to set."""
    texts = [_printable(shortened(name, 66)) for name in names]
    families: list[str] = []
    lacking = set(map(ord, "".join(texts)))
    installed = (font for font in font_manager.fontManager.ttflist if not font.name.startswith("Last Resort"))
    for font in sorted(installed, key=lambda font: (font.name != "DejaVu Sans", "Sans" not in font.name, font.name)):
        if families and not lacking:
            break
        if font.style == "normal" and font.weight in (400, "normal"):
            with suppress(OSError, RuntimeError):
                held = lacking & font_manager.get_font(font.fname).get_charmap().keys()
                families += [font.name] if held or not families else []
                lacking -= held
    if lacking and not any_letter:
        letters = "".join(map(chr, sorted(lacking)[:8]))
        log.warning("The names lack letters that no installed font has (%s). Install one, or save as SVG.", letters)
        texts = [re.sub(r"(?<=[,:])[ ,]*,", "", text.translate(dict.fromkeys(lacking))).strip(" ,:") for text in texts]
    return [*families, "sans-serif"], [" ".join(text.split()) for text in texts]
