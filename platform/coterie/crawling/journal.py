"""Pack a crawl's answers into bytes, from which it can be replayed.

Format 3 is zlib over a JSON list: the version, then ``[kind, score, cost, fields...]`` for each answer, with the
fields in the order of their class. Format 2 is the same without the reverse degrees and strengths, and a turn's
last three fields. Format 1 also lacks the kinds ``w`` and ``s``, ``fetched_at`` and ``carried_over``.
Later versions may append fields that have defaults.
"""

from __future__ import annotations

import json
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import fields
from operator import attrgetter
from typing import Any

from coterie.answers import Event, Moved, Neighbourhood, Postponed, Profile, Profiles, Steering, Unavailable
from coterie.errors import StoreError

Record = tuple[Event, float, float]
"""An answer, the score of the node that was fetched, and the crawl's cost so far."""

_VERSION = 3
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
    rows = [(_LETTERS[type(answer)], score, cost, *_VALUES[type(answer)](answer)) for answer, score, cost in records]
    return zlib.compress(
        json.dumps([_VERSION, *rows], separators=(",", ":"), default=_plain, skipkeys=True).encode(), 1
    )


def unpack(data: bytes) -> Iterator[Record]:
    """Yield the records in ``data``."""
    version, *rows = json.loads(zlib.decompress(data))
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
        return _VALUES[Profile](value)
    return value.tolist() if hasattr(value, "tolist") else str(value)
