"""What fetching each node of a graph costs."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from coterie.errors import InputError, listed, quoted
from coterie.formats import Document
from coterie.graph import Graph


def read_costs(costs: str | Mapping[Any, Any], graph: Graph) -> dict[str, float]:
    """Return ``{id: cost}`` from a mapping, a node attribute of ``graph``, or a file with an id and a cost a line."""
    if isinstance(costs, str) and costs in graph.attributes:
        costs = graph.attributes[costs]
    elif not isinstance(costs, Mapping):
        if not os.path.isfile(costs):
            names = listed(graph.attributes) or "none"
            raise InputError(f"The costs {quoted(costs)} are neither a file nor a node attribute (there are: {names}).")
        costs = _table(Path(costs), graph)
    prices = {str(node): _number(cost) for node, cost in costs.items()}
    for node, price in prices.items():
        if not 0 < price < math.inf:
            raise InputError(f"The cost of {quoted(node)} is not a positive number. Correct it, or leave it out for 1.")
    return prices


def _table(path: Path, graph: Graph) -> dict[str, str]:
    table: dict[str, str] = {}
    for number, line in enumerate(Document(path).text.splitlines(), 1):
        if not line.strip() or line.startswith("#"):
            continue
        row = re.fullmatch(r'\s*"?(.+?)"?\s*[\s,;]\s*"?([^\s,;"]+)"?\s*', line)
        if row and row[1] in graph:
            table[row[1]] = row[2]
        elif table or not row or not math.isnan(_number(row[2])):  # a first row without a number is a header
            raise InputError(f"{path}, line {number}: expected a node of the graph and its cost, not {quoted(line)}.")
    return table


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return math.nan
