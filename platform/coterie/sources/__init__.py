"""Where neighbours come from."""

from __future__ import annotations

from collections.abc import Callable

from coterie.registry import Registry
from coterie.sources.base import Source

SOURCES: Registry[Callable[..., Source]] = Registry(
    "source",
    "coterie.sources",
    {
        "example": "coterie.sources.examples:example_source",
    },
)
"""Factories by the word before the colon in ``WORD:ARGUMENT``. Each takes the argument, then keyword options."""

__all__ = ["SOURCES", "Source"]
