"""Write a report as one HTML page, or as Markdown."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Mapping
from dataclasses import replace
from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined

from coterie.reports.document import Document, Table, cell
from coterie.reports.terms import terms_in


def html(document: Document) -> str:
    """Return a page that holds its data, charts and scripts, and that is forbidden to load anything."""
    from coterie.reports.pictures import as_svg

    text = json.dumps(_finite({"explorer": document.explorer}), separators=(",", ":"), allow_nan=False)
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters |= {"cell": cell, "svg": as_svg}
    sections = [replace(each, figures=[one for one in each.figures if not one.thin]) for each in document.sections]
    sections = [section for section in sections if section.figures or section.tables]
    scripts = ["page.js", *(("map.js", "members.js", "explorer.js") if document.explorer else ())]
    return environment.from_string(_asset("page.html.j2")).render(
        document=document,
        sections=sections,
        terms=terms_in(document),
        data=text.replace("<", "\\u003c"),
        style=_asset("page.css"),
        scripts=map(_asset, scripts),
    )


def markdown(document: Document, pictures: Mapping[str, str]) -> str:
    """Return the findings and tables. ``pictures`` gives the address of each figure that was saved, by its name."""
    blocks = [f"# {document.kind}: {_text(document.title)}", *map(_text, document.findings)]
    blocks += [f"![The map]({pictures['map']})"] if "map" in pictures else []
    blocks += ["## How it was made", "\n".join(f"- {key}: {_text(value)}" for key, value in document.making.items())]
    for section in document.sections:
        shown = [figure for figure in section.figures if figure.name in pictures]
        parts = [f"![{_text(figure.title)}]({pictures[figure.name]})\n\n{_text(figure.caption)}" for figure in shown]
        parts += map(_table, section.tables)
        blocks += [f"## {_text(section.title)}", *parts] if parts else []
    if methods := document.methods:
        blocks += ["## Methods", _text(methods.paragraph), "### To repeat it", _code(methods.commands)]
        blocks += ["### To cite", _code(methods.bibtex)]
    return "\n\n".join(blocks) + "\n"


def _code(text: str) -> str:
    fence = "`" * (3 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence}\n{text}\n{fence}"


def _table(table: Table) -> str:
    lines = [map(_text, table.rows[0]), ["---"] * len(table.rows[0]), *(map(_text, r.values()) for r in table.rows)]
    return f"### {_text(table.title)}\n\n" + "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _text(value: Any) -> str:
    return re.sub(r"[\\`*_\[\]<>|&~$]", r"\\\g<0>", " ".join(cell(value).split()))


def _finite(value: Any) -> Any:
    if isinstance(value, float):
        return float(f"{value:.7g}") if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [item if type(item) in (int, str) else _finite(item) for item in value]
    return value


def _asset(name: str) -> str:
    return files(__package__).joinpath("assets", name).read_text("utf-8")
