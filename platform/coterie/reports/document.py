"""What a report holds, whatever it is written as."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from numbers import Integral, Real
from pathlib import PurePath
from typing import Any, Literal

# For lines: Okabe and Ito's colours without yellow and black, then three of Paul Tol's.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288", "#999933", "#882255")

UNSTORED = "leiden (not stored)"
"""The name of the partition that is found for a crawl that has none."""


@dataclass(frozen=True)
class Series:
    """Values to draw. None breaks a line, and ``low`` and ``high`` give it a band.

    A pale ``band`` and a solid ``block`` have only those two.
    """

    name: str
    x: Sequence[Any]
    y: Sequence[Any]
    kind: Literal["line", "marked", "dashed", "points", "bars", "band", "block"] = "line"
    low: Sequence[float] = ()
    high: Sequence[float] = ()


@dataclass(frozen=True)
class Label:
    """Text that starts at a point of a chart."""

    x: float
    y: float
    text: str


@dataclass(frozen=True)
class Figure:
    """A chart. ``name`` names its file, ``rules`` are upright lines, and ``log`` holds the axes that are logarithmic.

    ``rows`` labels the y values 0, 1, ... With ``matrix`` it is a square heat map of values up to 1 over ``rows``.
    With ``labels`` it is a diagram, without axes or legend. A ``thin`` one has too little data for a page, and is
    only saved.
    """

    name: str
    title: str
    x: str
    y: str
    series: Sequence[Series] = ()
    caption: str = ""
    log: str = ""
    rules: Sequence[float] = ()
    rows: Sequence[str] = ()
    matrix: Sequence[Sequence[float | None]] = ()
    wide: bool = False
    labels: Sequence[Label] = ()
    thin: bool = False


@dataclass(frozen=True)
class Table:
    """Rows that share their keys, which are the headings."""

    title: str
    rows: Sequence[Mapping[str, Any]]


@dataclass(frozen=True)
class Section:
    """Figures and tables under one heading. A page shows a ``folded`` section last, and only once it is opened."""

    title: str
    figures: Sequence[Figure] = ()
    tables: Sequence[Table] = ()
    folded: bool = False


@dataclass(frozen=True)
class Methods:
    """A paragraph for a paper, the commands that repeat the work, and the references."""

    paragraph: str
    commands: str
    bibtex: str


@dataclass(frozen=True)
class Document:
    """A report: what was found, how it was made, the evidence, and what is not shown."""

    kind: str
    title: str
    findings: Sequence[str]
    making: Mapping[str, Any]
    sections: Sequence[Section]
    left_out: Sequence[str] = ()
    headline: Mapping[str, Any] = field(default_factory=dict)
    explorer: Mapping[str, Any] | None = None
    methods: Methods | None = None

    @property
    def figures(self) -> list[Figure]:
        """Every figure, in order."""
        return [figure for section in self.sections for figure in section.figures]


def cell(value: Any) -> str:
    """Return a value as people read it.

    >>> cell(12345), cell(0.123456), cell(115.0), cell(float("nan")), cell(True)
    ('12,345', '0.123', '115', '', 'yes')
    """
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}"
    if isinstance(value, Integral):
        return f"{int(value):,}"
    if isinstance(value, Real):
        number = float(value)
        return "" if not math.isfinite(number) else f"{number:,.0f}" if abs(number) >= 100 else f"{number:.3g}"
    return str(value)


def without_folder(source: str) -> str:
    """Keep the sender's folders, and any password in an address, out of a page that may be mailed.

    >>> without_folder("api:/home/ann/shop.toml"), without_folder("https://ann:secret@example.org/v1")
    ('api:shop.toml', 'https://example.org/v1')
    """
    if "\n" in source:
        return ", ".join(map(without_folder, source.split("\n")))
    if source.startswith("api:"):
        return f"api:{without_folder(source.removeprefix('api:'))}"
    source = re.sub(r"(?<=://)[^/]*@", "", source)
    return PurePath(source).name if PurePath(source).is_absolute() else source


def shortened(text: str, limit: int) -> str:
    """Cut ``text`` to ``limit`` characters."""
    return text if len(text) <= limit else text[: limit - 1] + "…"
