"""``describe`` and ``rename``."""

from __future__ import annotations

from typing import Annotated

import typer

from coterie_cli.arguments import ANALYSIS, SHOWN_ROWS, Crawl, Json, Limit
from coterie_cli.flags import Csv, one_format
from coterie_cli.output import say, show_csv, show_json

app = typer.Typer()

OnePartition = Annotated[
    str | None, typer.Option("--partition", help="A stored partition; by default live, or else the only one.")
]
_HEADINGS = {"value": "values", "group": "groups", "words": "words", "number": "numbers", "leader": "leaders"}


@app.command(rich_help_panel=ANALYSIS)
def describe(
    name: Crawl,
    partition: OnePartition = None,
    attributes: Annotated[
        list[str] | None,
        typer.Option("--attribute", help="Use only this attribute or partition of known groups. Repeat it for more."),
    ] = None,
    limit: Limit = None,
    as_csv: Csv = False,
    as_json: Json = False,
) -> None:
    """Give each community a name, and show the evidence for it.

    Example: coterie describe demo
    """
    from coterie.services.analyse import describing
    from coterie.services.connecting import connected

    one_format(as_csv, as_json)
    with connected() as store:
        chosen = describing.USUAL if partition is None else partition
        rows = describing.describe(store, name, chosen, attributes=attributes or True)
    if as_json:
        show_json(rows[:limit])
        return
    if as_csv:
        texts = ["; ".join(item["text"] for item in evidence) for evidence in rows["evidence"]]
        show_csv(rows.assign(evidence=texts)[:limit])
        return
    shown = rows[: limit or SHOWN_ROWS].to_dict("records")
    for place, row in enumerate(shown):
        say("\n" * bool(place) + f"{row['name']}  (community {row['community']}, size {row['size']:,})")
        for kind, heading in _HEADINGS.items():
            for at, item in enumerate(item for item in row["evidence"] if item["kind"] == kind):
                say(f"  {'' if at else heading:<9}{item['text']}")
    if len(shown) < len(rows):
        say(f"\n... and {len(rows) - len(shown):,} more (--limit).")
    elif not shown:
        say("No communities.")


@app.command(rich_help_panel=ANALYSIS)
def rename(
    name: Crawl,
    community: Annotated[str, typer.Argument(help="The community's number, or its present name.")],
    new_name: Annotated[str, typer.Argument(help='What to call it. "" takes your name back.')],
    partition: OnePartition = None,
    as_json: Json = False,
) -> None:
    """Give a community a name of your own, which follows it through detect, resume and refresh.

    Example: coterie rename demo "Mr. Hi" "The instructor's side"
    """
    from coterie.services.analyse import describing
    from coterie.services.connecting import connected

    with connected() as store:
        done = describing.rename(store, name, community, new_name, describing.USUAL if partition is None else partition)
    if as_json:
        show_json(done)
    else:
        say(f"Community {done['community']} of {done['partition']} (size {done['size']:,}) is called: {done['name']}")
