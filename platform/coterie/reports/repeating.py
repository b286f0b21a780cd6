"""The commands that repeat a crawl and its report.

Each turn of the crawl's history becomes one ``resume``, with the very seeds, exclusions and condition that the crawl
loop logged. Nothing here works out what they mean.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from coterie._util.text import shell_line
from coterie.crawling.history import Record, is_import, later_turns, limits
from coterie.reports.document import without_folder

_PLAN = ("strategy", "labels", "random_seed", "workers", "max_neighbours", "exclude", "where")
_REPEATED = {"seeds": "seed", "targets": "target", "text": "text", "exclude": "exclude"}
# These say who crawled, or let one in. They do not shape the result, and the page may be mailed.
_PRIVATE = re.compile(r"contact|cache|cluster$|user_?name|user$|password|token|secret|api_?key|header|proxy")
_VERBATIM = ("query", "edges_where", "split")
"""These may hold line breaks and slashes, and are no paths."""
_MOST_LISTED = 200


def commands(record: Record, partitions: Sequence[str], layout_seed: int, attributes: bool) -> str:
    """Return shell commands, or Python for a crawl that is not stored.

    The record's ``making`` lists how the stored ones of ``partitions`` were made, and those that they started from.
    """
    if not record.get("stored", True):
        return _in_python(record)
    name = record["name"]
    lines = [*_warnings(record), *_lines(record, record["making"])]
    if choices := json.loads(record.get("name_choices") or "{}"):
        chosen = choices["attributes"] if isinstance(choices["attributes"], list) else []
        if chosen or choices["stop_words"]:
            lines.append(_line(["describe", name], {"attribute": chosen, "stop_word": choices["stop_words"]}))
        if choices["synonyms"]:
            lines.append("# Give your table of synonyms to `coterie describe`, with --synonyms.")
    if layout_seed:
        lines.append(_line(["draw", name], {"output": "map.svg", "random_seed": layout_seed}))
    stored = {row["name"] for row in record["partitions"]}
    shown = {"partition": list(partitions) if stored.issuperset(partitions) else None, "no_attributes": not attributes}
    if scope := record.get("scope"):
        shown |= scope
    return "\n".join([*lines, _line(["report", name], {"output": "report.html"} | shown)])


def _in_python(record: Record) -> str:
    reached = limits(record)
    arguments = _without_long_lists(_settings(record) | _limit_flags(reached) | dict(reached["options"]))
    given = "".join(f", {key}={value!r}" for key, value in arguments.items() if _said(value))
    return f"run = coterie.crawl(source{given})  # with the same source and its options\nrun.report('report.html')"


def _warnings(record: Record) -> Iterator[str]:
    if record["parameters"].get("source_options", {}).get("anonymize"):
        yield "# The crawl is anonymised, so its real source, seeds and options are not shown here."
    if record["source"] == "<in memory>":
        yield "# The source was a Python object. Name a file that holds it in place of '<in memory>'."


def _lines(record: Record, makings: Sequence[Record]) -> Iterator[str]:
    """Yield the commands that make a crawl, with those of its partitions at the points where they were made."""
    makings = [*makings, *(making for turn in later_turns(record) for making in turn.get("making", ()))]
    own = {(making["at"], making["name"]): making for making in makings if making["crawl"] == record["name"]}
    waiting = [own[key] for key in sorted(own)]
    earlier = json.loads(record["earlier"]) if record.get("earlier") else None
    if earlier:
        yield from _lines(earlier, [making for making in makings if making["crawl"] != record["name"]])
    elif record.get("refreshed_from"):
        yield f"# Make the crawl {shell_line(record['refreshed_from'])} first. Its own report has the commands."
    if is_import(record):
        yield _import(record)
        yield from (_partition(record, making) for making in waiting)
        return

    turns, before = later_turns(record), earlier and limits(earlier)
    for count, (turn, reached) in enumerate(zip([None, *turns], _limits_of_stretches(record), strict=True)):
        end = turns[count]["visited"] if count < len(turns) else record["visited"]
        # Releases up to 0.2.0 did not note the turns of a partition.
        now = [m for m in waiting if (m["visited"] <= end if m["turns"] is None else m["turns"] == count)]
        waiting = [making for making in waiting if making not in now]
        stops = sorted({making["visited"] for making in now if making["visited"] < end})
        for step, visited in enumerate([*stops, end]):
            wanted = reached if visited == end else reached | {"max_nodes": visited, "stop": "max_nodes"}
            if step or turn:
                yield _resume(record, {} if step else turn or {}, wanted, before or {}, visited)
            elif record.get("refreshed_from"):
                yield _refresh(record, earlier, wanted, before or wanted)
            else:
                yield _crawl(record, wanted)
            yield from (_partition(record, making) for making in now if min(making["visited"], end) == visited)
            before = wanted
    for making in waiting:
        yield f"# The partition {shell_line(making['name'])} was made after this crawl had gone further."


def _limits_of_stretches(record: Record) -> list[dict[str, Any]]:
    """Return the limits that led to each later turn, and then to the end. Releases up to 0.2.0 kept only the last."""
    last = limits(record)
    return [turn.get("before") or last | {"max_nodes": turn["visited"]} for turn in later_turns(record)] + [last]


def _settings(record: Record) -> dict[str, Any]:
    parameters = record["parameters"]
    seeds = "targets" if "clusters" in parameters.get("options", {}) else "seeds"
    return {seeds: parameters.get("seeds")} | {key: parameters.get(key) for key in _PLAN}


def _limit_flags(reached: Record) -> dict[str, Any]:
    flags = {key: reached[key] for key in ("max_nodes", "budget", "max_depth", "all_components")}
    # No limit on the nodes can be 0, but one on the time can.
    return flags | {"max_nodes": None, "max_time": 0} if flags["max_nodes"] == 0 else flags


def _changed_options(reached: Record, before: Record) -> dict[str, Any]:
    changed = {key: value for key, value in reached["options"].items() if before["options"].get(key) != value}
    return changed | ({"all_components": False} if before["all_components"] and not reached["all_components"] else {})


def _crawl(record: Record, reached: Record) -> str:
    options = {**reached["options"], **record["parameters"].get("source_options", {})}
    flags = {"name": record["name"], **_settings(record), "text": options.pop("text", None), **_limit_flags(reached)}
    return _line(["crawl", *_sources(record)], flags, options)


def _sources(record: Record) -> list[str]:
    return [without_folder(line) for line in record["source"].split("\n")]


def _refresh(record: Record, earlier: Record | None, reached: Record, before: Record) -> str:
    flags = {"name": record["name"], **_limit_flags(reached)}
    if reached["stop"] == "refreshed":
        flags["max_nodes"] = None
    elif reached["max_nodes"] is None:
        flags["max_nodes"] = record["visited"] + 1
    if earlier and earlier["source"] != record["source"]:
        flags["source"] = without_folder(record["source"])
    inherited = {key: flags.pop(key) for key in ("max_depth", "all_components")}
    options = {key: value for key, value in inherited.items() if value != before[key]}
    return _line(["refresh", record["refreshed_from"]], flags, options | _changed_options(reached, before))


def _resume(record: Record, turn: Record, reached: Record, before: Record, visited: int) -> str:
    flags = {key: turn.get(key) for key in ("seeds", "exclude", "where")}
    flags |= turn.get("finishing") or {}
    flags |= {"retry_unavailable": bool(turn.get("retried")), **_limit_flags(reached)}
    if reached["max_nodes"] is None and before["max_nodes"] is not None:
        # The crawl ended by itself, but an earlier line has set a limit, which only a higher one lifts.
        flags["max_nodes"] = visited + 1
    return _line(["resume", record["name"]], flags, _changed_options(reached, before))


def _import(record: Record) -> str:
    if "model" in record["parameters"]:
        return f"# Generated by coterie generate, with {json.dumps(record['parameters'], default=str)}"
    options = record["parameters"].get("source_options", {})
    return _line(["import", *_sources(record)], {"name": record["name"]}, options)


def _partition(record: Record, making: Record) -> str:
    options, method = dict(making["parameters"]), making["method"]
    if "random_seed" not in options or method.startswith(("identify", "generate")):
        return f"# Add the partition {shell_line(making['name'])}, which came from {method.partition(':')[0]}."
    flags = {"method": method, "as": making["name"], "random_seed": options.pop("random_seed")}
    flags |= {"frontier": options.pop("frontier", None), "from": options.pop("start_from", None)}
    flags |= {key: options.pop(key, None) for key in ("inside", "community")}
    flags["unweighted"] = not options.pop("weighted", True) and record["weighted"]
    line = _line(["detect", record["name"]], flags, options)
    if flags["from"] not in (None, "live") and making["turns"] is None:
        return f"# First make the partition {shell_line(flags['from'])} as it was then, which is not recorded.\n{line}"
    return line


def _line(words: list[str], flags: Mapping[str, Any], options: Mapping[str, Any] | None = None) -> str:
    for key, value in _without_long_lists(flags).items():
        flag = f"--{_REPEATED.get(key, key)}".replace("_", "-")
        for each in filter(_said, value if isinstance(value, list) else [value]):
            words += [flag] if each is True else [flag, str(each)]
    for key, value in (options or {}).items():
        if value is not None and not _PRIVATE.search(key):
            text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
            text = text if key in _VERBATIM else without_folder(text)
            words += ["-o", f"{key}={text.lower() if isinstance(value, bool) else text}"]
    return shell_line("coterie", *words)


def _said(value: Any) -> bool:
    return value is not None and value is not False and value != []


def _without_long_lists(values: Mapping[str, Any]) -> dict[str, Any]:
    lists = {key: list(value) for key, value in values.items() if isinstance(value, list | tuple)}
    cut = {key: [f"<the {len(value):,} {key}>"] for key, value in lists.items() if len(value) > _MOST_LISTED}
    return {**values, **lists, **cut}
