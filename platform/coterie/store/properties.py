"""Turn a source's attributes into Neo4j properties, and back."""

from __future__ import annotations

import json
import numbers
import re
from collections.abc import Mapping
from typing import Any

from coterie.store.typed_values import from_driver, to_driver
from coterie.typed import Typed

_CENTRALITIES = (
    "degree",
    "in_degree",
    "out_degree",
    "closeness",
    "betweenness",
    "straightness",
    "information",
    "clustering",
    "pagerank",
    "hub",
    "authority",
)
RESERVED = frozenset(
    {"crawl", "id", "state", "degree", "strength", "visit_order", "score", "community", "visited_at"}
    | {"reason", "truncated", "aliases", "excluded", "fetched_at", "carried_over", "map_x", "map_y"}
    | {"reverse_degree", "reverse_strength"}
    | {f"centrality_{name}" for name in _CENTRALITIES}
)
"""Coterie's own node properties. An attribute with such a name is stored with the prefix ``attr_``."""

_PREFIXED = re.compile(rf"(attr_)*({'|'.join(RESERVED)}|)")


def to_properties(attributes: Mapping[str, Any]) -> dict[str, Any]:
    """Return properties that Neo4j accepts and that overwrite none of Coterie's. ``label`` is the readable name.

    >>> to_properties({"state": "Ohio", "label": 7, "at": {"x": 1}})
    {'attr_state': 'Ohio', 'label': '7', 'at': '{"x": 1}'}
    """
    properties = {}
    for name, value in attributes.items():
        if value is not None:
            key = _text(name).replace("\0", "")
            if _PREFIXED.fullmatch(key):
                key = f"attr_{key}"
            properties[key] = _text(value) if key == "label" else _storable(value)
    return properties


def to_attributes(properties: Mapping[str, Any]) -> dict[str, Any]:
    """Return the source's attributes among a node's properties, under their own names."""
    return {
        attribute_name(key): from_driver(value)
        for key, value in properties.items()
        if key not in RESERVED and (key != "label" or value != properties.get("id"))
    }


def attribute_name(key: str) -> str:
    """Return the name of the attribute that the property ``key`` holds."""
    return key.removeprefix("attr_") if _PREFIXED.fullmatch(key) else key


def _text(value: object) -> str:
    return str(value).encode("utf-8", "replace").decode()


def _storable(value: Any) -> Any:
    if isinstance(value, Typed):
        return to_driver(value)
    if isinstance(value, list) and value and all(isinstance(item, Typed) for item in value):
        return [to_driver(item) for item in value]
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, bool | float):
        return value
    if isinstance(value, numbers.Integral):
        return int(value) if -(2**63) <= int(value) < 2**63 else str(value)
    if isinstance(value, list | tuple):
        items = [_storable(item) for item in value if item is not None]
        if len(items) == len(value) and {type(item) for item in items} in ({str}, {int}, {float}, {bool}, set()):
            return items
    if isinstance(value, list | tuple | dict):
        return json.dumps(value, default=str, skipkeys=True)
    return _text(value)
