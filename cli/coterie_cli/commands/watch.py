"""``watch``."""

from __future__ import annotations

import json
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any

import typer

import coterie
from coterie_cli.arguments import CRAWLING, Crawl, Json
from coterie_cli.output import say, show_table

app = typer.Typer()

_CLEAR_SCREEN = "\x1b[H\x1b[2J"


@app.command(rich_help_panel=CRAWLING)
def watch(
    name: Crawl,
    interval: Annotated[float, typer.Option(help="The seconds between updates.")] = 1.0,
    once: Annotated[bool, typer.Option("--once", help="Print the present state, and end.")] = False,
    as_json: Json = False,
) -> None:
    """Follow a running crawl until it stops. Ctrl-C leaves it running. With --json, each update is one line.

    Example: coterie watch demo
    """
    with coterie.connect() as db, suppress(KeyboardInterrupt):
        for update, state in enumerate(db.watch(name, interval=interval)):
            running = state["status"] == "running" and not once
            if as_json:
                print(json.dumps(state))
            elif sys.stdout.isatty() or not running:
                print(_CLEAR_SCREEN if sys.stdout.isatty() and (running or update) else "", end="")
                _show_all(state)
            else:
                say(_line(state))
            sys.stdout.flush()
            if once:
                return


def _line(state: Mapping[str, Any]) -> str:
    forms = {
        "visited": "{:,} visited",
        "rate": "{:,.2f} a second",
        "frontier": "{:,} in the frontier",
        "requests": "{:,} requests",
        "budget_left": "budget left {:,.10g}",
        "nodes_left": "{:,} nodes left",
        "communities": "{:,} communities",
        "complete": "{:,} complete",
    }
    return ", ".join(form.format(state[key]) for key, form in forms.items() if state[key] is not None)


def _show_all(state: Mapping[str, Any]) -> None:
    stopped = state["status"] not in ("running", "interrupted") and state["stop_message"]
    say(f"{state['name']}: {state['status']}" + (f", as {stopped}" if stopped else ""))
    say(_line(state))
    say("\nLatest communities")
    show_table(
        state["latest"],
        columns=("community", "name", "size", "fetched", "at_hand", "complete", "node"),
        empty="None yet.",
    )
    say("\nLargest complete communities")
    show_table(state["completed"], columns=("community", "name", "size", "fetched", "at_hand"), empty="None yet.")
