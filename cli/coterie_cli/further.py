"""``-o KEY=VALUE`` for commands that pass it on beside arguments of their own."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from coterie.errors import UsageError, quoted
from coterie_cli.arguments import pairs


def further(words: list[str] | None, *, taken: Iterable[str]) -> dict[str, Any]:
    """Parse ``KEY=VALUE`` words, and refuse a key that the command fills in itself."""
    options = pairs(words)
    for key in taken:
        if key in options:
            raise UsageError(f"{quoted(key)} cannot be set with -o. See --help for this command's own flags.")
    return options
