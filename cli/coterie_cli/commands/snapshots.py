"""``refresh`` and ``diff``."""

from __future__ import annotations

from typing import Annotated

import typer

import coterie
from coterie._util.text import counted
from coterie_cli.arguments import ANALYSIS, CRAWLING, SHOWN_ROWS, Crawl, Json, NewName, Options, keywords, seconds
from coterie_cli.output import say, show_json
from coterie_cli.summary import show_outcome

app = typer.Typer()


@app.command(rich_help_panel=CRAWLING)
def refresh(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The crawl whose nodes to fetch again.")],
    new_name: NewName,
    skip_unchanged: Annotated[
        bool, typer.Option("--skip-unchanged", help="Carry over the lists of nodes whose counts are the same.")
    ] = False,
    max_nodes: Annotated[int | None, typer.Option(help="Go on to new nodes, up to this many in all.")] = None,
    budget: Annotated[float | None, typer.Option(help="Never spend more.")] = None,
    max_time: Annotated[str | None, typer.Option(help="Stop after this long: 90s, 15m, 2h.")] = None,
    source: Annotated[str | None, typer.Option(help="The newer file, if it is not where the old one was.")] = None,
    option: Options = None,
    as_json: Json = False,
) -> None:
    """Take a new snapshot of a crawl's nodes, with the same settings.

    Example: coterie refresh march --name april --skip-unchanged
    """
    settings = keywords(locals(), max_time=seconds(max_time))
    with coterie.connect() as db:
        show_outcome(db.refresh(**settings), as_json)


@app.command(rich_help_panel=ANALYSIS)
def diff(
    before: Crawl,
    after: Annotated[str, typer.Argument(metavar="LATER", help="A later snapshot of the same network.")],
    partition: Annotated[str | None, typer.Option(help="A partition of both; by default the live labels.")] = None,
    as_json: Json = False,
) -> None:
    """List the nodes and links that came and went between two crawls, and the members who moved.

    Example: coterie diff march april
    """
    with coterie.connect() as db:
        found = db.diff(before, after, partition=partition)
    if as_json:
        show_json(found)
        return
    sections = {
        "Nodes that came": found["nodes_added"],
        "Nodes that went": found["nodes_removed"],
        "Links that came": [" - ".join(link) for link in found["links_added"]],
        "Links that went": [" - ".join(link) for link in found["links_removed"]],
        "Members who moved": [f"{row['id']}, from {row['before']} to {row['after']}" for row in found["moved"]],
    }
    for title, lines in sections.items():
        say(f"{title}: {len(lines):,}")
        for line in lines[:SHOWN_ROWS]:
            say(f"  {line}")
        if len(lines) > SHOWN_ROWS:
            say(f"  ... and {len(lines) - SHOWN_ROWS:,} more (--json).")
    once = len(found["nodes_not_fetched"]) + len(found["nodes_newly_fetched"])
    if once or found["links_not_compared"]:
        say(
            f"\nNot compared, as only one crawl fetched them: {counted(once, 'node')} and "
            f"{counted(found['links_not_compared'], 'link')}."
        )
    if found["carried_over"]:
        say(f"\nThe lists of {counted(found['carried_over'], 'node')} were carried over, and show no change.")
