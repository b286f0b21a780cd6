"""Dates, times, durations and points from a graph store. They pass as their text, and go back in their own type."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any, Self

_AMOUNT = r"(?:(-?[\d.]+)%s)?"
_DURATION = re.compile("P" + "".join(_AMOUNT % unit for unit in "YMWD") + "T?" + "".join(_AMOUNT % u for u in "HMS"))
_SECONDS = (31_556_952, 2_629_746, 604_800, 86_400, 3600, 60, 1)
"""In a mean year, a mean month, a week and so on."""


class Typed(str):
    """Text that remembers its ``kind`` in Neo4j, and the ``parts`` of it that the text does not show exactly."""

    kind: str
    parts: list[Any]

    def __new__(cls, text: str, kind: str = "", parts: Sequence[Any] = ()) -> Self:
        value = super().__new__(cls, text)
        value.kind, value.parts = kind, list(parts)
        return value


def position(value: Any, kind: str) -> float | None:
    """Return text of a ``kind`` as seconds, by which it can be ordered, or None. A time without a zone is in UTC.

    >>> position("1970-01-01T01:01+01:00", "date"), position("PT2M", "duration"), position("soon", "date")
    (60.0, 120.0, None)
    """
    if not isinstance(value, str):
        return None
    try:
        if kind == "duration":
            found = _DURATION.fullmatch(value)
            return found and sum(float(n or 0) * unit for n, unit in zip(found.groups(), _SECONDS, strict=True))
        moment = datetime.fromisoformat(f"1970-01-01T{value}" if kind == "time" else value)
    except ValueError:
        return None
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.fromtimestamp(0, UTC)).total_seconds()
