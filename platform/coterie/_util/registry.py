"""Named implementations of one contract, imported only when they are asked for."""

from __future__ import annotations

from collections.abc import Mapping
from pkgutil import resolve_name
from typing import Generic, TypeVar, cast

from coterie._util.text import did_you_mean, listed, quoted
from coterie.errors import UsageError

T = TypeVar("T")


class Registry(Generic[T]):
    """Built-in ``name -> "module:attribute"`` entries, plus those of an entry point group."""

    def __init__(self, kind: str, group: str, built_in: Mapping[str, str]) -> None:
        self._kind = kind
        self._group = group
        self._entries: dict[str, str | T] = dict(built_in)
        self._scanned = False

    def register(self, name: str, implementation: T) -> None:
        """Add an implementation for this process."""
        self._entries[name] = implementation

    def names(self) -> list[str]:
        """Return every registered name, built-in ones first."""
        if not self._scanned:
            from importlib.metadata import entry_points

            for entry in entry_points(group=self._group):
                self._entries.setdefault(entry.name, entry.value)
            self._scanned = True
        return list(self._entries)

    def __contains__(self, name: str) -> bool:
        return name in self._entries or name in self.names()

    def get(self, name: str) -> T:
        """Return the implementation called ``name``, or raise a UsageError that lists the valid names."""
        if not isinstance(name, str) or name not in self:
            names = self.names()
            raise UsageError(
                f"Unknown {self._kind} {quoted(name)}.{did_you_mean(str(name), names)} "
                f"Choose from: {listed(names, 50)}."
            )
        entry = self._entries[name]
        return cast(T, resolve_name(entry)) if isinstance(entry, str) else entry
