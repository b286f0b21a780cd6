"""Say how a crawl ended."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from coterie_cli.output import command, say, show_json

_LIMIT_FLAGS = {"max_nodes": "--max-nodes", "budget": "--budget", "max_depth": "--max-depth"}


def show_outcome(crawl: Mapping[str, Any], as_json: bool) -> None:
    """Print what a crawl, resume or import stored, why it stopped, and how to go on."""
    if as_json:
        show_json(crawl)
        return
    name, reason = crawl["name"], crawl["stop_reason"]
    counts = [f"{crawl['visited']:,} nodes visited", f"{crawl['edges']:,} edges"]
    optional = {
        "in the frontier": crawl["frontier"],
        "unavailable": sum(crawl["unavailable"].values()),
        "communities": crawl["communities"],
        "requests": crawl["requests"],
    }
    counts += [f"{count:,} {what}" for what, count in optional.items() if count]
    if crawl["cost"] != crawl["requests"]:
        counts.append(f"cost {crawl['cost']:,.6g}")
    say(f"{name}: {', '.join(counts)}.")
    say(f"{crawl['status'].capitalize()}, as {crawl['stop_message']}.")
    if sampling := crawl.get("sampling"):
        say(
            f"{sampling['hit_rate']:.1%} of {sampling['tried']:,} ids exist, which implies "
            f"{sampling['population']:,.0f} nodes in the range (standard error {sampling['standard_error']:,.0f})."
        )
    if reason in _LIMIT_FLAGS:
        say(f"To go further: {command('resume', name, _LIMIT_FLAGS[reason])} MORE")
    elif crawl["status"] == "paused" or reason == "max_time":
        say(f"To go on: {command('resume', name)}")
