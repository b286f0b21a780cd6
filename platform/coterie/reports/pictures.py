"""Save a figure as SVG or PNG, without a browser."""

from __future__ import annotations

import io
import re
import warnings
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import LogFormatter

from coterie.reports.document import COLOURS, Figure

_STYLE: Any = {
    "text.parse_math": False,
    "svg.fonttype": "none",
    "axes.spines.top": False,
    "axes.spines.right": False,
}
_LINES = {"line": "-", "marked": ".-", "dashed": "--", "points": "."}


def save_figure(figure: Figure, path: Path) -> None:
    """Write ``figure`` in the format that the suffix of ``path`` names."""
    _draw(figure, path, path.suffix.lstrip("."))


def as_svg(figure: Figure) -> str:
    """Return ``figure`` as an element for a page."""
    _draw(figure, text := io.StringIO(), "svg")
    svg = text.getvalue()
    svg = re.sub(r"(?s)<metadata>.*?</metadata>", "", svg[svg.index("<svg") :])
    # These ids would repeat from one figure to the next.
    return re.sub(r'(?<=<g) id="[^"]*"', "", re.sub(r"\n\s*", " ", svg))


def _draw(figure: Figure, target: Any, kind: str) -> None:
    style = _STYLE | {"svg.hashsalt": figure.name}
    with matplotlib.rc_context(style), warnings.catch_warnings():
        if kind == "svg":
            warnings.filterwarnings("ignore", "Glyph .* missing")  # The viewer draws the letters.
        canvas = Canvas(
            (11 if figure.wide else 6.4, 6 if len(figure.rows) > 10 or figure.labels else 4.2), layout="constrained"
        )
        axes = canvas.subplots()
        axes.set(title=figure.title, xlabel=figure.x, ylabel=figure.y)
        (_heat if figure.matrix else _series)(axes, figure)
        if figure.rows:
            axes.set_yticks(range(len(figure.rows)), figure.rows)
        canvas.savefig(target, format=kind, dpi=200, metadata={"Date": None})


def _heat(axes: Any, figure: Figure) -> None:
    values = np.array(figure.matrix, dtype=float)
    axes.imshow(values, cmap="Blues", vmin=0, vmax=1)
    axes.set_xticks(range(len(figure.rows)), figure.rows)
    for row, column in np.argwhere(np.isfinite(values)):
        value = values[row, column]
        axes.text(column, row, f"{value:.2f}", ha="center", va="center", color="white" if value > 0.6 else "black")


def _series(axes: Any, figure: Figure) -> None:
    names = list(dict.fromkeys(series.name for series in figure.series))
    handles: dict[str, Any] = {}
    for at, series in enumerate(figure.series):
        colour = COLOURS[names.index(series.name) % len(COLOURS)]
        x, y = np.array(series.x, dtype=float), np.array(series.y, dtype=float)
        if series.kind in ("band", "block"):
            opacity = 0.25 if series.kind == "band" else 1
            axes.fill_between(x, series.low, series.high, color=colour, alpha=opacity, linewidth=0)
            continue
        if series.kind == "bars":
            width = 0.8 * (x[1] - x[0] if len(x) > 1 else 1) / len(names)
            drawn = axes.bar(x + (at - (len(names) - 1) / 2) * width, y, width, color=colour)
        else:
            (drawn,) = axes.plot(x, y, _LINES[series.kind], color=colour)
        handles.setdefault(series.name, drawn)
        if series.low:
            axes.fill_between(x, series.low, series.high, color=colour, alpha=0.15, linewidth=0)
    for rule in figure.rules:
        axes.axvline(rule, color="#999999", linewidth=0.6, linestyle=":")
    for axis in figure.log if any(series.x for series in figure.series) else "":
        axes.set(**{f"{axis}scale": "log"})
        # The usual labels of a log axis are formulas, which are switched off so that names stay text.
        getattr(axes, f"{axis}axis").set_major_formatter("{x:g}")
        getattr(axes, f"{axis}axis").set_minor_formatter(LogFormatter())
    for label in figure.labels:
        axes.text(label.x, label.y, label.text, size=7, va="center")
    if figure.labels:
        axes.set_axis_off()
    elif len(names) > 1:
        axes.legend(handles.values(), names, frameon=False)
