"""Check named options against the keyword-only parameters of the callable that takes them."""

from __future__ import annotations

import inspect
import math
import os
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import wraps
from numbers import Real
from typing import Any, ParamSpec, TypeVar

from coterie._util.text import did_you_mean, listed, quoted
from coterie.errors import UsageError

P = ParamSpec("P")
R = TypeVar("R")

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_PARSERS: dict[str, Callable[[str], Any]] = {"bool": lambda text: _TRUTH[text.lower()], "int": int, "float": float}
_WORDS = {"bool": "true or false", "int": "a whole number", "float": "a number"}
_ALL_WORDS = {**_WORDS, "str": "text", "Place": "a path", "os.PathLike[str]": "a path"}


class UnknownOption(UsageError, TypeError):
    """No one takes an option of this name. ``known`` are the names that its owner takes."""

    def __init__(self, given: str, owner: str, known: Iterable[str], others: Iterable[str] = ()) -> None:
        self.given, self.owner, self.known, self.others = given, owner, list(known), list(others)
        super().__init__(given, owner, self.known, self.others)

    def __str__(self) -> str:
        hint = did_you_mean(self.given.replace("-", "_"), [*self.known, *self.others])
        offer = f"Its options are: {listed(self.known, 50)}." if self.known else "It takes no options."
        return f"The {self.owner} has no option {quoted(self.given)}.{hint} {offer}"


@contextmanager
def suggesting(names: Iterable[str]) -> Iterator[None]:
    """Let the error for an unknown option inside the block also offer ``names``, which were taken before it."""
    try:
        yield
    except UnknownOption as error:
        error.others.extend(name for name in names if name != error.given)
        raise


def checked(function: Callable[P, R]) -> Callable[P, R]:
    """Make a public function check and convert its plain arguments by their annotations, and suggest their names.

    >>> @checked
    ... def walk(steps: int = 3) -> int: return steps
    >>> walk(5e3), walk("5")
    (5000, 5)
    """
    parameters = inspect.signature(function).parameters
    named = {name: each for name, each in parameters.items() if each.kind in _BY_NAME and name != "self"}
    positional = [each for each in parameters.values() if each.kind in _BY_PLACE]
    takes_more = any(each.kind is each.VAR_KEYWORD for each in parameters.values())

    @wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        for name in () if takes_more else kwargs.keys() - named.keys():
            raise UnknownOption(name, f"function {function.__name__}", named)
        values: Any = [*map(_argument, positional, args), *args[len(positional) :]]
        keywords: Any = {name: _argument(named[name], v) if name in named else v for name, v in kwargs.items()}
        with suggesting(named):
            return function(*values, **keywords)

    return call


_BY_NAME = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
_BY_PLACE = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.POSITIONAL_ONLY)


def forwarded(arguments: Mapping[str, Any], but: Collection[str] = ()) -> dict[str, Any]:
    """Return a function's ``locals()``, taken on its first line, as keywords to pass on. None of them can be missed."""
    named = {name: value for name, value in arguments.items() if name not in ("self", "options", *but)}
    return named | dict(arguments.get("options", {}))


def accepted(target: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    """Return the options of ``target``: its keyword-only parameters."""
    parameters = inspect.signature(target).parameters
    return {name: found for name, found in parameters.items() if found.kind is found.KEYWORD_ONLY}


def bind(target: Callable[..., Any], options: Mapping[str, Any], owner: str, *, whole: bool = True) -> dict[str, Any]:
    """Return ``options`` ready for ``target``: names checked, and values converted to the annotated type.

    ``owner`` names the target in messages. Options that are None are left out. For an extension only text is
    converted, as its annotations may be narrower than what it takes. Unless the options are ``whole``, required
    ones may be missing.

    >>> def walk(*, steps: int = 3) -> None: ...
    >>> bind(walk, {"steps": "5"}, "strategy 'walk'")
    {'steps': 5}
    """
    known, ours = accepted(target), str(getattr(target, "__module__", "")).startswith("coterie.")
    bound: dict[str, Any] = {}
    for given, value in options.items():
        name = given.replace("-", "_")
        if value is None:
            continue
        if name not in known:
            raise UnknownOption(given, owner, known)
        bound[name] = _converted(known[name], value) if ours or isinstance(value, str) else value
    for name, parameter in known.items():
        if whole and parameter.default is parameter.empty and name not in bound:
            raise UsageError(f"The {owner} needs the option {name!r}.")
    return bound


def _argument(parameter: inspect.Parameter, value: Any) -> Any:
    """Unlike an option, which may come from the command line, an argument that may be text stays as it is."""
    return value if isinstance(value, str) and "str" in str(parameter.annotation) else _converted(parameter, value)


def _converted(parameter: inspect.Parameter, value: Any) -> Any:
    """Return ``value`` as the annotated type. Only annotations made of plain types are enforced."""
    annotation = parameter.annotation
    written = annotation.__name__ if isinstance(annotation, type) else str(annotation)
    kinds = [kind.strip() for kind in written.split("|")]
    plain = [kind for kind in kinds if kind != "None"]
    if not plain or not set(plain) <= _ALL_WORDS.keys():
        return _from_text(value, plain) if isinstance(value, str) and plain else value
    if value is None and ("None" in kinds or parameter.default is not parameter.empty):
        if "None" in kinds:
            return None
        return False if plain == ["bool"] else parameter.default
    result = _from_text(value, plain) if isinstance(value, str) else _from_value(value, plain)
    if result is None:
        shown = quoted(value) if isinstance(value, str | Real) else f"a {type(value).__name__}"
        raise UsageError(f"The option {parameter.name!r} must be {_ALL_WORDS[plain[-1]]}, not {shown}.")
    return result


def _from_text(text: str, kinds: list[str]) -> Any:
    for kind in kinds:
        if kind in _PARSERS:
            with suppress(KeyError, ValueError):
                return _PARSERS[kind](text)
    return text if set(kinds) - _WORDS.keys() else None


def _from_value(value: Any, kinds: list[str]) -> Any:
    if isinstance(value, os.PathLike):
        if {"Place", "os.PathLike[str]"} & {*kinds}:
            return value
        return os.fspath(value) if "str" in kinds else None
    number = value.item() if getattr(value, "ndim", None) == 0 else value
    if not isinstance(number, Real) or number != number:
        return None
    if "bool" in kinds and (isinstance(number, bool) or (len(kinds) == 1 and number in (0, 1))):
        return bool(number)
    if "float" in kinds or ("int" in kinds and number == math.inf):
        return number
    return math.floor(number) if "int" in kinds and number % 1 == 0 else None


def require_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Raise a UsageError unless ``value`` is one of ``choices``."""
    if not isinstance(value, str) or value not in choices:
        raise UsageError(f"{name} must be one of {listed(choices)}, not {quoted(value)}.")


def require_range(name: str, value: float | None, low: float, high: float = math.inf) -> None:
    """Raise a UsageError unless ``value`` is None or lies in ``[low, high]``."""
    if value is not None and not low <= value <= high:
        bound = f"at least {low:g}" if high == math.inf else f"between {low:g} and {high:g}"
        raise UsageError(f"{name} must be {bound}, not {value:g}.")
