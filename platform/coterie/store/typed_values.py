"""Turn the driver's dates, times, durations and points into ``Typed`` text, and back without loss."""

from __future__ import annotations

from typing import Any

import pytz
from neo4j import spatial, time

from coterie.typed import Typed

_POINTS = {
    7203: spatial.CartesianPoint,
    9157: spatial.CartesianPoint,
    4326: spatial.WGS84Point,
    4979: spatial.WGS84Point,
}
"""The driver's class for each of Neo4j's coordinate systems."""
_DRIVER_TYPES = (time.Date, time.DateTime, time.Time, time.Duration, spatial.Point)


def from_driver(value: Any) -> Any:
    """Return a property's value with such types as Typed, also in a list.

    >>> from_driver([time.Date(1970, 1, 2)])[0].kind
    'date'
    """
    if type(value) is list:
        return [from_driver(item) for item in value] if value and isinstance(value[0], _DRIVER_TYPES) else value
    if not isinstance(value, _DRIVER_TYPES):
        return value
    if isinstance(value, time.DateTime):
        return Typed(str(value), "datetime", [getattr(value.tzinfo, "zone", None)])
    if isinstance(value, time.Duration):
        return Typed(str(value), "duration", [value.months, value.days, value.seconds, value.nanoseconds])
    if isinstance(value, spatial.Point):
        return Typed(str(value), "point", [value.srid, *value])
    return Typed(str(value), "date" if isinstance(value, time.Date) else "time")


def to_driver(value: Typed) -> Any:
    """Return the value that ``from_driver`` was given."""
    match value.kind, value.parts:
        case "date", _:
            return time.Date.from_iso_format(value)
        case "time", _:
            return time.Time.from_iso_format(value)
        case "datetime", [zone]:
            moment = time.DateTime.from_iso_format(value)
            return moment.as_timezone(pytz.timezone(zone)) if zone else moment
        case "duration", [months, days, seconds, nanoseconds]:
            return time.Duration(months=months, days=days, seconds=seconds, nanoseconds=nanoseconds)
        case "point", [system, *coordinates]:
            return _POINTS[system](coordinates)
    return str(value)


def is_broken(value: Any) -> bool:
    """Say whether the driver could not make a value, as for a date outside the years 1 to 9999."""
    return any(map(is_broken, value)) if type(value) is list else type(value).__name__ == "BrokenHydrationObject"
