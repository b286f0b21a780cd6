"""Conditions on a node's attributes, such as ``year >= 2015 and lang == 'en'``.

The text is parsed with Python's grammar and then interpreted here; nothing in it is ever run. A comparison with a
missing value, or of text with a number, is neither true nor false but unknown, which is None.
"""

from __future__ import annotations

import ast
import math
import operator
import re
import warnings
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from typing import Any

from coterie._util.text import did_you_mean, listed, quoted
from coterie.errors import UsageError
from coterie.typed import Typed, position

Values = Callable[[str], Any]
"""Gives an attribute's value, or None if it is missing."""
Truth = bool | None
_Part = Callable[[Values, bool], Any]

_LONGEST = 4000
_CONSTANTS = {"true": True, "false": False, "null": None}
_TIME_KINDS = {kind: kind.removeprefix("local") for kind in ("date", "datetime", "localdatetime", "time", "localtime")}
_TIME_KINDS["duration"] = "duration"
_ORDERS = {
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_TEXT_OR_KEYWORD = re.compile(r"""('(?:\\.|[^'])*'|"(?:\\.|[^"])*")|\b(?:and|or|not|in|is)\b""", re.IGNORECASE)
_NEGATED_GROUP = re.compile(r"\b(?:NOT|Not)\s*\(")
"""Python would read this as a call."""
_HOW = "Compare attributes with ==, !=, <, <=, >, >=, in and is null, join them with and, or and not, and quote text."


class Condition:
    """A parsed condition. ``names`` are the attributes that it reads.

    >>> recent = Condition("year >= 2015 and lang in ['en', 'de']")
    >>> [recent.holds(values.get) for values in ({"year": 2020, "lang": "en"}, {"year": 1999}, {"year": 2020})]
    [True, False, None]
    """

    def __init__(self, text: str) -> None:
        self.text = text.strip()
        self.names: set[str] = set()
        if len(self.text) > _LONGEST:
            raise UsageError(f"A condition has at most {_LONGEST:,} characters. Exclude single nodes with --exclude.")
        try:
            self._root = self._test(_parsed(" ".join(self.text.splitlines())))
        except (SyntaxError, RecursionError, MemoryError, ValueError) as error:
            if isinstance(error, UsageError):
                raise
            raise UsageError(f"The condition {quoted(self.text)} cannot be read. {_HOW}") from None
        if not self.names:
            raise UsageError(f"The condition {quoted(self.text)} names no attribute. {_HOW}")

    def holds(self, values: Values, *, complete: bool = True) -> Truth:
        """Return True, False, or None for unknown. Unless the values are ``complete``, a missing one may yet come."""
        truth: Truth = self._root(values, complete)
        return truth

    def find_names(self, known: Collection[str], kind: str) -> dict[str, str]:
        """Return each of ``names`` as it is spelled among ``known``, in any case. ``kind`` is what one is called."""
        spellings = {name.casefold(): name for name in known}
        found = {}
        for name in sorted(self.names):
            if name.casefold() not in spellings:
                offer = did_you_mean(name, known) or f" There are: {listed(known) or 'none'}."
                raise UsageError(f"The condition names {quoted(name)}, and there is no such {kind}.{offer}")
            found[name] = name if name in known else spellings[name.casefold()]
        return found

    def _test(self, node: ast.expr) -> _Part:
        match node:
            case ast.BoolOp(op=op, values=operands):
                parts, decisive = [self._test(each) for each in operands], isinstance(op, ast.Or)
                return lambda *given: _joined((part(*given) for part in parts), decisive)
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                inner = self._test(operand)
                return lambda *given: _negated(inner(*given))
            case ast.Compare(left=left, ops=ops, comparators=rights):
                parts = list(map(self._comparison, [left, *rights], ops, rights))
                return lambda *given: _joined((part(*given) for part in parts), False)
        value = self._value(node)
        return lambda *given: _compared(operator.eq, value(*given), True)

    def _comparison(self, left: ast.expr, op: ast.cmpop, right: ast.expr) -> _Part:
        first, second = self._value(left), self._value(right)
        negate = _negated if isinstance(op, ast.IsNot | ast.NotEq | ast.NotIn) else lambda truth: truth
        if _is_null(right) and isinstance(op, ast.Is | ast.IsNot | ast.Eq | ast.NotEq):
            return lambda values, complete: negate(False if first(values, complete) is not None else complete or None)
        if isinstance(op, ast.In | ast.NotIn):
            return lambda *given: negate(_contained(first(*given), second(*given)))
        if type(op) not in _ORDERS or _is_null(left) or _is_null(right):
            raise UsageError(f"In the condition {quoted(self.text)}, write NAME is null, or compare with ==.")
        return lambda *given: _compared(_ORDERS[type(op)], first(*given), second(*given))

    def _value(self, node: ast.expr) -> _Part:
        match node:
            case ast.Name(id=name) if name.lower() in _CONSTANTS:
                return lambda *_: _CONSTANTS[name.lower()]
            case ast.Name(id=name) | ast.Call(func=ast.Name(id="attribute"), args=[ast.Constant(str(name))]):
                self.names.add(name)
                return lambda values, _: _plain(values(name))
            case ast.Call(func=ast.Name(id=kind), args=[ast.Constant(str(text))]) if kind in _TIME_KINDS:
                literal = Typed(text, _TIME_KINDS[kind])
                if position(literal, literal.kind) is None:
                    raise UsageError(f"{quoted(text)} is no {kind}. Write it as in ISO 8601, such as 2020-01-31.")
                return lambda *_: literal
            case ast.Constant(value=str() | int() | float() | None as constant):
                return lambda *_: constant
            case ast.UnaryOp(op=ast.USub(), operand=ast.Constant(value=int() | float() as number)):
                return lambda *_: -number
            case ast.List(elts=items) | ast.Tuple(elts=items) | ast.Set(elts=items):
                parts = [self._value(item) for item in items]
                return lambda *given: [part(*given) for part in parts]
        raise UsageError(f"A condition cannot hold {quoted(ast.unparse(node))}. {_HOW}")


def _parsed(text: str) -> ast.expr:
    """Keywords may be in capitals, as in Cypher, unless the text reads well with ``OR`` or ``IN`` as an attribute."""
    with warnings.catch_warnings(action="ignore"):
        if not _NEGATED_GROUP.search(text):
            with suppress(SyntaxError):
                return ast.parse(text, mode="eval").body
        lowered = _TEXT_OR_KEYWORD.sub(lambda found: found[1] or found[0].lower(), text)
        return ast.parse(lowered, mode="eval").body


def _is_null(node: ast.expr) -> bool:
    return ast.unparse(node).lower() in ("none", "null")


def _negated(truth: Truth) -> Truth:
    return None if truth is None else not truth


def _joined(truths: Iterable[Truth], decisive: bool) -> Truth:
    """Return ``decisive`` if any of ``truths`` is: True for or, and False for and."""
    found = set(truths)
    return decisive if decisive in found else None if None in found else not decisive


def _plain(value: Any) -> Any:
    """Return a value as it comes back from the journal, so that a resumed crawl decides the same."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if value is None or value == "" or (isinstance(value, float) and math.isnan(value)):
        return None
    return value if isinstance(value, str | int | float) else str(value)


def _compared(order: Callable[[Any, Any], bool], left: Any, right: Any) -> Truth:
    if kind := next((each.kind for each in (left, right) if isinstance(each, Typed) and each.kind != "point"), None):
        first, second = position(left, kind), position(right, kind)
        if first is not None and second is not None:
            return order(first, second)
        if kind in ("date", "datetime") and isinstance(left if isinstance(right, Typed) else right, int):
            return order(*(int(each[:4]) if isinstance(each, Typed) else each for each in (left, right)))
    if isinstance(left, str) and isinstance(right, str):
        return order(left, right)
    left, right = _number(left), _number(right)
    return None if left is None or right is None else order(left, right)


def _number(value: Any) -> float | None:
    if not isinstance(value, str):
        return value if isinstance(value, int | float) else None
    with suppress(ValueError):
        return int(value)  # A float would round a long id.
    try:
        number = float(_CONSTANTS.get(value.lower(), value))  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return None
    return None if math.isnan(number) else number


def _contained(part: Any, whole: Any) -> Truth:
    if isinstance(whole, str) and isinstance(part, str):
        return part.casefold() in whole.casefold()
    if part is None or not isinstance(whole, list):
        return None
    return any(_compared(operator.eq, part, item) for item in whole)
