"""Check and parse the parameters of models and experiments."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from numbers import Integral
from typing import Any, TypeVar

from coterie._util.text import quoted
from coterie.errors import UsageError

T = TypeVar("T")


def require_whole(low: int, /, **values: object) -> None:
    """Raise a UsageError unless each value is None or a whole number of at least ``low``."""
    for name, value in values.items():
        if value is not None and not (isinstance(value, Integral) and int(value) >= low):
            raise UsageError(f"{name} must be a whole number of at least {low}, not {value!r}.")


def require_at_most(what: str, value: float, bound: float, why: str) -> None:
    """Raise a UsageError that states the broken ``bound``, and ``why`` it holds."""
    if value > bound:
        raise UsageError(f"{what} must be at most {bound:,.10g}, not {value:,.10g}: {why}.")


def as_list(name: str, given: Any, kind: Callable[[str], T]) -> list[T]:
    """Return one value, several, or a text of values with commas between them, as a list that is not empty.

    >>> as_list("sizes", "10, 20", int), as_list("p_in", 0.5, float)
    ([10, 20], [0.5])
    """
    if isinstance(given, str):
        given = given.split(",")
    items = given if isinstance(given, Iterable) else [given]
    values = []
    for item in items:
        try:
            values.append(kind(str(item).strip()))
        except ValueError:
            numbers = "whole numbers" if kind is int else "numbers"
            raise UsageError(f"{name} must be a list of {numbers}, but it holds {quoted(item)}.") from None
    if not values:
        raise UsageError(f"{name} is empty. Give at least one value.")
    return values


def parse_specs(name: str, given: str | Iterable[str]) -> dict[str, tuple[str, dict[str, str]]]:
    """Return the name and options of each text such as ``walktrap k=4``. Commas also separate the texts.

    >>> parse_specs("methods", "lpa, walktrap k=4")
    {'lpa': ('lpa', {}), 'walktrap k=4': ('walktrap', {'k': '4'})}
    """
    specs = {}
    for spec in (spec for text in as_list(name, given, str) for spec in text.split(",")):
        head, *words = spec.split() or [""]
        if not head or not all("=" in word for word in words):
            raise UsageError(f"Each of the {name} is a name, then any KEY=VALUE options, but not {quoted(spec)}.")
        specs[" ".join([head, *words])] = head, {key: value for key, _, value in (w.partition("=") for w in words)}
    return specs
