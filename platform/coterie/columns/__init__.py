"""What a table's columns mean, judged by their names and values. Files and DataFrames share this code."""

from __future__ import annotations


class Unclear(Exception):
    """A table has no reading, or several. The message names the options that choose one.

    ``options`` are those of a likely reading, which whoever reports the error spells as a command or a call.
    """

    def __init__(self, message: str, **options: str) -> None:
        super().__init__(message)
        self.options = options


class TwoReadings(Unclear):
    """Two pairs of columns could be the ends of the edges."""
