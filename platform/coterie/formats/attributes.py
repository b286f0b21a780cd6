"""Node attributes on their way into a file, and out of one."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from coterie.graph import Graph

_WHOLE = re.compile(r"0|-?[1-9]\d{0,17}", re.ASCII)
_REAL = re.compile(r"-?(0|[1-9]\d{0,15})(\.\d+)?([eE][+-]\d{1,3})?|-?inf", re.ASCII)
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


@dataclass(frozen=True)
class Column:
    """An attribute whose values all have one ``kind``: long, double, boolean or string."""

    name: str
    kind: str
    values: Mapping[str, Any]


def columns(graph: Graph) -> list[Column]:
    """Return the attributes for a format with typed columns. Lists, maps and mixed values become text."""
    result = []
    for name, given in graph.attributes.items():
        values = {node: value for node, raw in given.items() if (value := plain(raw)) is not None}
        kinds = {str if type(value) is int and abs(value) >= 2**63 else type(value) for value in values.values()}
        if name == "label" or not (kinds <= {int, float} or kinds == {bool}):
            result.append(Column(name, "string", {node: text(value) for node, value in values.items()}))
        elif float in kinds:
            result.append(Column(name, "double", {node: float(value) for node, value in values.items()}))
        else:
            result.append(Column(name, "boolean" if bool in kinds else "long", values))
    return [column for column in result if column.values]


def plain(value: Any) -> Any:
    """Return ``value`` without numpy's types, and None for NaN."""
    value = value.tolist() if hasattr(value, "tolist") else value
    return None if isinstance(value, float) and math.isnan(value) else value


def text(value: Any) -> str:
    """Spell a value as files do.

    >>> text(True), text([1, "a"]), text(0.5)
    ('true', '[1, "a"]', '0.5')
    """
    return json.dumps(value, default=str, ensure_ascii=False) if isinstance(value, bool | list | dict) else str(value)


def typed(cells: Sequence[str]) -> list[Any]:
    """Return cells as numbers or truth values if all are such, with None for an empty one. ``007`` stays text.

    >>> typed(["7", ""]), typed(["7", "0.5"]), typed(["7", "007"])
    ([7, None], [7.0, 0.5], ['7', '007'])
    """
    distinct = set(cells) - {""}
    if all(map(_WHOLE.fullmatch, distinct)):
        return [int(cell) if cell else None for cell in cells]
    if all(map(_REAL.fullmatch, distinct)):
        return [float(cell) if cell else None for cell in cells]
    if all(cell.lower() in ("true", "false") for cell in distinct):
        return [cell.lower() == "true" if cell else None for cell in cells]
    return [cell or None for cell in cells]


def defused(cell: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula. The table reader takes it off.

    >>> defused("=1+1"), defused("a=b")
    ("'=1+1", 'a=b')
    """
    return f"'{cell}" if _FORMULA.match(cell) else cell


def edge_scores(graph: Graph) -> Iterator[dict[str, float]]:
    """Yield the scores of each edge, in the order of ``edge_rows``."""
    scores = {name: values.tolist() for name, values in graph.edge_scores.items()}
    for at in range(graph.edge_count):
        yield {name: values[at] for name, values in scores.items() if math.isfinite(values[at])}


def edge_rows(graph: Graph, names: Sequence[Any]) -> Iterator[tuple[Any, Any, float | None]]:
    """Yield each edge's two ends, spelled as in ``names``, and its weight or None."""
    tails, heads, weights = graph.edge_arrays()
    values = [None] * len(tails) if weights is None else weights.tolist()
    return zip(map(names.__getitem__, tails.tolist()), map(names.__getitem__, heads.tolist()), values, strict=True)
