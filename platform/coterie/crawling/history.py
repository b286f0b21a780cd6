"""How a stored crawl came about, as its record tells.

The record's ``steering`` lists the turns that the crawl loop took, as the loop itself logs them while it runs or
replays. Each has what the user asked for, and in ``before`` the limits that brought the crawl to that point.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

Record = Mapping[str, Any]

IMPORT = "import"
"""The strategy of a crawl that was stored whole."""
_AT_THE_START = ("crawl", "refresh")
_TO_REPEAT = (
    *("name", "source", "strategy", "parameters", "steering", "status", "stop_status", "stop_reason"),
    *("visited", "cost", "weighted", "refreshed_from", "earlier"),
)


def is_import(record: Record) -> bool:
    """Say whether a crawl was stored whole. It then has no journal, no frontier and no turns."""
    return bool(record["strategy"] == IMPORT)


def turns(record: Record) -> list[dict[str, Any]]:
    """Return all steering of a crawl, be its record as Neo4j holds it or as ``show`` gives it."""
    steering = record.get("steering", [])
    return list(json.loads(steering) if isinstance(steering, str) else steering)


def later_turns(record: Record) -> list[dict[str, Any]]:
    """Return the steering that came after the start."""
    return [turn for turn in turns(record) if turn["by"] not in _AT_THE_START]


def first_rules(record: Record) -> dict[str, Any]:
    """Return the ``exclude`` and ``where`` that a crawl began with. A refresh has those of the earlier crawl."""
    inherited = (turn for turn in turns(record) if turn["by"] == "refresh")
    start = next(inherited, record["parameters"])
    return {key: start.get(key) for key in ("exclude", "where")}


def limits(record: Record) -> dict[str, Any]:
    """Return the limits and the strategy's options under which a crawl comes to where it stands, and its ``stop``.

    A crawl that ended by the clock or by hand is limited to the number of nodes that it has.
    """
    parameters, stop = record["parameters"], record.get("stop_reason")
    found = {key: parameters.get(key) for key in ("max_nodes", "budget", "max_depth", "all_components", "options")}
    status = record["status"]
    if stop and status in ("running", "interrupted"):
        # A writer has taken the crawl since that stop, but has not gone on with it.
        status = record.get("stop_status")
    if status != "finished" or stop in ("max_time", "max_nodes", "refreshed"):
        found["max_nodes"] = record["visited"]
    if found["budget"] is not None:
        found["budget"] = max(found["budget"], record["cost"])
    return found | {"stop": stop}


def as_earlier(record: Record) -> str:
    """Return what a refresh keeps of the crawl that it fetches again, so that it can be repeated once that is gone."""
    return json.dumps({key: record[key] for key in _TO_REPEAT if key in record})
