"""Check named options against the keyword-only parameters of the callable that takes them."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Collection, Mapping
from typing import Any

from coterie.errors import UsageError, did_you_mean, listed, quoted

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_WORDS = {"bool": "true or false", "int": "a whole number", "float": "a number"}


def accepted(target: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    """Return the options of ``target``: its keyword-only parameters."""
    parameters = inspect.signature(target).parameters
    return {name: found for name, found in parameters.items() if found.kind is found.KEYWORD_ONLY}


def bind(target: Callable[..., Any], options: Mapping[str, Any], owner: str) -> dict[str, Any]:
    """Return ``options`` ready for ``target``: names checked, and text converted to the annotated type.

    ``owner`` names the target in messages. Options that are None are left out.

    >>> def walk(*, steps: int = 3) -> None: ...
    >>> bind(walk, {"steps": "5"}, "strategy 'walk'")
    {'steps': 5}
    """
    known = accepted(target)
    bound: dict[str, Any] = {}
    for given, value in options.items():
        name = given.replace("-", "_")
        if value is None:
            continue
        if name not in known:
            offer = f"Its options are: {listed(known, 50)}." if known else "It takes no options."
            raise UsageError(f"The {owner} has no option {quoted(given)}.{did_you_mean(name, known)} {offer}")
        bound[name] = _convert(name, value, known[name].annotation) if isinstance(value, str) else value
    for name, parameter in known.items():
        if parameter.default is parameter.empty and name not in bound:
            raise UsageError(f"The {owner} needs the option {name!r}.")
    return bound


def _convert(name: str, text: str, annotation: object) -> Any:
    written = annotation.__name__ if isinstance(annotation, type) else str(annotation)
    kinds = [kind.strip() for kind in written.split("|")]
    scalars = [kind for kind in kinds if kind in _WORDS]
    for kind in scalars:
        try:
            return _TRUTH[text.lower()] if kind == "bool" else int(text) if kind == "int" else float(text)
        except (KeyError, ValueError):
            continue
    if scalars and set(kinds) <= {*_WORDS, "None"}:
        raise UsageError(f"The option {name!r} must be {_WORDS[scalars[-1]]}, not {quoted(text)}.")
    return text


def require_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Raise a UsageError unless ``value`` is one of ``choices``."""
    if value not in choices:
        raise UsageError(f"{name} must be one of {listed(choices)}, not {quoted(value)}.")


def require_range(name: str, value: float | None, low: float, high: float = math.inf) -> None:
    """Raise a UsageError unless ``value`` is None or lies in ``[low, high]``."""
    if value is not None and not low <= value <= high:
        bound = f"at least {low:g}" if high == math.inf else f"between {low:g} and {high:g}"
        raise UsageError(f"{name} must be {bound}, not {value:g}.")
