"""Say how a crawl ended."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import islice
from typing import Any

from coterie._util.text import counted
from coterie_cli.output import command, say, show_json

_HOSTS = 10
_LIMIT_FLAGS = {"max_nodes": "--max-nodes", "budget": "--budget", "max_depth": "--max-depth"}


def show_outcome(crawl: Mapping[str, Any], as_json: bool) -> None:
    """Print what a crawl, resume or import stored, why it stopped, and how to go on."""
    if as_json:
        show_json(crawl)
        return
    name, reason = crawl["name"], crawl["stop_reason"]
    counts = [f"{counted(crawl['visited'], 'node')} visited", counted(crawl["edges"], "edge")]
    optional = [
        (crawl["frontier"], "in the frontier", "in the frontier"),
        (sum(crawl["unavailable"].values()), "unavailable", "unavailable"),
        (crawl["excluded"], "excluded", "excluded"),
        (crawl["communities"], "community", "communities"),
        (crawl["requests"], "request", "requests"),
        (crawl["cache_hits"], "reply from the cache", "replies from the cache"),
    ]
    counts += [counted(count, one, many) for count, one, many in optional if count]
    if crawl["cost"] != crawl["requests"]:
        counts.append(f"cost {crawl['cost']:,.6g}")
    say(f"{name}: {', '.join(counts)}.")
    say(f"{crawl['status'].capitalize()}, as {crawl['stop_message']}.")
    for host, state in islice(crawl["waiting"].items(), _HOSTS):
        say(f"Waiting for {host}: {counted(state['nodes'], 'node')}, as {state['reason']}.")
    if len(crawl["waiting"]) > _HOSTS:
        say(f"`{command('show', name)}` lists all {len(crawl['waiting']):,} hosts that nodes wait for.")
    if sampling := crawl.get("sampling"):
        say(
            f"{sampling['hit_rate']:.1%} of {sampling['tried']:,} ids exist, which implies "
            f"{sampling['population']:,.0f} nodes in the range (standard error {sampling['standard_error']:,.0f})."
        )
    rest = (crawl["source_nodes"] or 0) - crawl["visited"]
    if reason in _LIMIT_FLAGS:
        say(f"To go further: {command('resume', name, _LIMIT_FLAGS[reason])} MORE")
    elif reason == "exhausted" and rest > 0 and not (crawl["frontier"] or crawl["parameters"]["all_components"]):
        say(f"The source has {counted(rest, 'more node')}. To go on: {command('resume', name, '--all-components')}")
    elif reason == "refreshed":
        say(f"To go further: {command('resume', name, '--max-nodes')} MORE")
    elif reason == "stuck":
        say(f"To try for longer: {command('resume', name, '-o')} patience=MORE")
    elif crawl["status"] == "paused" or reason == "max_time":
        say(f"To go on: {command('resume', name)}")
