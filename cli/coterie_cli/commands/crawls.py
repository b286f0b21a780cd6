"""``list``, ``show``, ``frontier`` and ``delete``."""

from __future__ import annotations

import sys
from typing import Annotated

import typer

import coterie
from coterie._util.text import counted
from coterie.errors import UsageError
from coterie_cli.arguments import CRAWLING, Crawl, Json
from coterie_cli.output import say, show_json, show_record, show_table

app = typer.Typer()


@app.command("list", rich_help_panel=CRAWLING)
def list_crawls(as_json: Json = False) -> None:
    """List the stored crawls.

    Example: coterie list
    """
    counts = ("visited", "frontier", "edges", "communities")
    columns = ("name", "status", "strategy", *counts, "partition", "cost", "updated_at")
    with coterie.connect() as db:
        show_table(db.list(), as_json, columns=columns, empty="No crawls yet. Try: coterie demo")


@app.command(rich_help_panel=CRAWLING)
def show(name: Crawl, as_json: Json = False) -> None:
    """Show how a crawl was made, where it stands, and its partitions.

    Example: coterie show demo
    """
    with coterie.connect() as db:
        record = db.show(name)
    if as_json:
        show_json(record)
        return
    partitions = record.pop("partitions")
    show_record(record | {"communities": record["communities"] or None})
    say()
    show_table(partitions, empty="No partitions.")


@app.command(rich_help_panel=CRAWLING)
def frontier(
    name: Crawl, limit: Annotated[int, typer.Option(help="How many nodes to show.")] = 20, as_json: Json = False
) -> None:
    """Show the nodes that were seen and not fetched, by falling reference score.

    Example: coterie frontier demo --limit 5
    """
    with coterie.connect() as db:
        nodes = db.frontier(name, limit)
    columns = [column for column in nodes if column != "reverse_degree" or nodes[column].notna().any()]
    show_table(nodes, as_json, columns=columns, empty="The frontier is empty.")


@app.command(rich_help_panel=CRAWLING)
def delete(
    name: Crawl,
    partition: Annotated[str | None, typer.Option(help="Delete only this partition.")] = None,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask.")] = False,
    as_json: Json = False,
) -> None:
    """Delete a crawl with its nodes, edges and partitions, or one of its partitions.

    Example: coterie delete demo --yes
    """
    with coterie.connect() as db:
        if not yes and partition is None:
            _confirm(f"Delete {name!r} and its {counted(db.show(name)['visited'], 'visited node')}?")
        elif not yes:
            _confirm(f"Delete the partition {partition!r} of {name!r}?")
        db.delete(name, partition=partition)
    if as_json:
        show_json({"deleted": name} if partition is None else {"crawl": name, "deleted": partition})
    else:
        say(f"Deleted {name}." if partition is None else f"Deleted the partition {partition} of {name}.")


def _confirm(question: str) -> None:
    print(f"{question} [y/N] ", end="", file=sys.stderr, flush=True)
    answer = sys.stdin.readline()
    if not answer:
        raise UsageError("There was no answer, so nothing was deleted. Use --yes in scripts.")
    if answer.strip().lower() not in ("y", "yes"):
        raise typer.Abort
