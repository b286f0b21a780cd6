"""What an API's reply says, in the terms that all APIs share."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(slots=True)
class Entry:
    """A node as a reply describes it, with its counts of outgoing and incoming links where given."""

    node: str
    label: str | None = None
    outgoing: Any = None
    incoming: Any = None
    attributes: Mapping[str, Any] = field(default_factory=dict)
    weight: float = 1.0


@dataclass(slots=True)
class Page:
    """Part of a list. ``cursor`` leads to the rest, ``owner`` is whose list it is, and ``partial`` marks gaps."""

    entries: list[Entry]
    cursor: Any = None
    owner: Entry | None = None
    partial: bool = False


def text_id(value: Any) -> str:
    """Return an id from a reply as text. Anything but a whole number or text means that the reply was misread."""
    if type(value) not in (int, str) or value == "":
        raise TypeError("an id must be text or a whole number")
    return str(value)
