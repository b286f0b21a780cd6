"""``list``, ``show``, ``frontier`` and ``delete``."""

from __future__ import annotations

import sys
from typing import Annotated

import typer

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
    from coterie.services import catalog
    from coterie.services.connecting import connected

    counts = ("visited", "frontier", "edges", "communities")
    columns = ("name", "status", "strategy", *counts, "partition", "cost", "updated_at")
    with connected() as store:
        show_table(catalog.list_crawls(store), as_json, columns=columns, empty="No crawls yet. Try: coterie demo")


@app.command(rich_help_panel=CRAWLING)
def show(name: Crawl, as_json: Json = False) -> None:
    """Show how a crawl was made, where it stands, and its partitions.

    Example: coterie show demo
    """
    from coterie.services import catalog
    from coterie.services.connecting import connected

    with connected() as store:
        record = catalog.show(store, name)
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
    from coterie.services import catalog
    from coterie.services.connecting import connected

    with connected() as store:
        nodes = catalog.frontier(store, name, limit)
    columns = [column for column in nodes if column != "reverse_degree" or nodes[column].notna().any()]
    show_table(nodes, as_json, columns=columns, empty="The frontier is empty.")


@app.command(rich_help_panel=CRAWLING)
def delete(
    name: Crawl, yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask.")] = False, as_json: Json = False
) -> None:
    """Delete a crawl with its nodes, edges and partitions.

    Example: coterie delete demo --yes
    """
    from coterie.services import catalog
    from coterie.services.connecting import connected

    with connected() as store:
        if not yes:
            visited = counted(catalog.show(store, name)["visited"], "visited node")
            print(f"Delete {name!r} and its {visited}? [y/N] ", end="", file=sys.stderr, flush=True)
            answer = sys.stdin.readline()
            if not answer:
                raise UsageError("There was no answer, so nothing was deleted. Use --yes in scripts.")
            if answer.strip().lower() not in ("y", "yes"):
                raise typer.Abort
        catalog.delete(store, name)
    if as_json:
        show_json({"deleted": name})
    else:
        say(f"Deleted {name}.")
