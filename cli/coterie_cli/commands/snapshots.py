"""``refresh`` and ``diff``."""

from __future__ import annotations

from typing import Annotated

import typer

from coterie._util.text import counted
from coterie_cli.arguments import ANALYSIS, CRAWLING, SHOWN_ROWS, Crawl, Json, NewName, Options, pairs, seconds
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
    from coterie.services.connecting import connected
    from coterie.services.crawl import refreshing

    own = ("store", "name", "new_name", "skip_unchanged", "source", "max_nodes", "budget", "max_time")
    with connected() as store:
        record = refreshing.refresh(
            store,
            name,
            new_name,
            skip_unchanged=skip_unchanged,
            source=source,
            max_nodes=max_nodes,
            budget=budget,
            max_time=seconds(max_time),
            **pairs(option, taken=own),
        )
    show_outcome(record, as_json)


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
    from coterie.services.analyse import diffing
    from coterie.services.connecting import connected

    with connected() as store:
        found = diffing.diff(store, before, after, partition=partition)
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
