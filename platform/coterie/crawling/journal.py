"""Pack a crawl's answers into bytes, from which it can be replayed.

Format 3 is zlib over a JSON list: the version, then ``[kind, score, cost, fields...]`` for each answer, with the
fields in the order of their class. A date or point is an object with the one key ``_TAG``. Format 2 is the same without
those, the reverse degrees and strengths, and a turn's last three fields.
Format 1 also lacks the kinds ``w`` and ``s``, ``fetched_at`` and ``carried_over``.
Later versions may append fields that have defaults.
"""

from __future__ import annotations

import json
import zlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, replace
from operator import attrgetter
from typing import Any

from coterie.answers import Event, Moved, Neighbourhood, Postponed, Profile, Profiles, Steering, Unavailable
from coterie.errors import StoreError
from coterie.typed import Typed

Record = tuple[Event, float, float]
"""An answer, the score of the node that was fetched, and the crawl's cost so far."""

_VERSION = 3
_TAG = "\0typed"
"""No property of Neo4j can have this name."""
_TAG_IN_JSON = json.dumps(_TAG).encode()
_KINDS: dict[str, type[Event]] = {
    "n": Neighbourhood,
    "u": Unavailable,
    "m": Moved,
    "p": Profiles,
    "w": Postponed,
    "s": Steering,
}
_LETTERS = {kind: letter for letter, kind in _KINDS.items()}
_VALUES = {kind: attrgetter(*(field.name for field in fields(kind))) for kind in (*_KINDS.values(), Profile)}


def pack(records: Iterable[Record]) -> bytes:
    """Return the bytes for ``records``."""
    rows = [(_LETTERS[type(answer)], score, cost, *_values(answer)) for answer, score, cost in records]
    return zlib.compress(
        json.dumps([_VERSION, *rows], separators=(",", ":"), default=_plain, skipkeys=True).encode(), 1
    )


def unpack(data: bytes) -> Iterator[Record]:
    """Yield the records in ``data``."""
    text = zlib.decompress(data)
    version, *rows = json.loads(text, object_hook=_untagged if _TAG_IN_JSON in text else None)
    if version > _VERSION:
        raise StoreError("A newer Coterie wrote this crawl's journal. Upgrade Coterie to resume it.")
    for letter, score, cost, *values in rows:
        if letter in "ps":
            values[0] = [Profile(*profile) for profile in values[0]]
        if letter == "s":
            values[5] = [Profile(*profile) for profile in values[5]]
        event = _KINDS[letter](*values)
        if isinstance(event, Steering) and event.by == "review" and event.exclude:
            # Release 0.2.0 took a review's "no" for an exclusion from the whole crawl.
            event = Steering()
        yield event, score, cost


def _plain(value: Any) -> Any:
    if isinstance(value, Profile):
        return _values(value)
    return value.tolist() if hasattr(value, "tolist") else str(value)


def _values(answer: Event | Profile) -> Any:
    """Return the fields of an answer. JSON would write a Typed value as its text alone."""
    if isinstance(answer, Neighbourhood) and any(map(_has_typed, answer.attributes.values())):
        answer = replace(answer, attributes={node: _tagged(told) for node, told in answer.attributes.items()})
    elif isinstance(answer, Profile) and _has_typed(answer.attributes):
        answer = replace(answer, attributes=_tagged(answer.attributes))
    return _VALUES[type(answer)](answer)


def _has_typed(attributes: Mapping[str, Any]) -> bool:
    return any(type(value[0] if type(value) is list and value else value) is Typed for value in attributes.values())


def _tagged(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {name: _tagged(each) for name, each in value.items()}
    if type(value) is list:
        return [_tagged(each) for each in value]
    return {_TAG: [str(value), value.kind, value.parts]} if isinstance(value, Typed) else value


def _untagged(value: dict[str, Any]) -> Any:
    return Typed(*value[_TAG]) if _TAG in value else value
