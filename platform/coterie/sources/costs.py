"""What fetching each node of a graph costs."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from coterie._util.text import listed, quoted
from coterie.errors import InputError
from coterie.graph import Graph


def prices_of(costs: str | Mapping[Any, Any], graph: Graph) -> dict[str, float]:
    """Return ``{id: cost}`` from a mapping, or from the node attribute of ``graph`` that ``costs`` names."""
    if not isinstance(costs, Mapping):
        if costs not in graph.attributes:
            names = listed(graph.attributes) or "none"
            raise InputError(f"The costs {quoted(costs)} are neither a file nor a node attribute (there are: {names}).")
        costs = graph.attributes[costs]
    prices = {str(node): _number(cost) for node, cost in costs.items()}
    for node, price in prices.items():
        if not 0 < price < math.inf:
            raise InputError(f"The cost of {quoted(node)} is not a positive number. Correct it, or leave it out for 1.")
    return prices


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return math.nan
