"""``describe`` and ``rename``."""

from __future__ import annotations

from typing import Annotated

import typer

import coterie
from coterie._util.text import counted
from coterie_cli.arguments import ANALYSIS, DEFAULT_PARTITION, SHOWN_ROWS, Crawl, Json, Limit, keywords
from coterie_cli.flags import Csv, one_format
from coterie_cli.output import say, show_csv, show_json

app = typer.Typer()

OnePartition = Annotated[str | None, typer.Option("--partition", help=f"A stored partition. {DEFAULT_PARTITION}")]
_HEADINGS = {"value": "values", "group": "groups", "words": "words", "number": "numbers", "leader": "leaders"}


@app.command(rich_help_panel=ANALYSIS)
def describe(
    name: Crawl,
    partition: OnePartition = None,
    attributes: Annotated[
        list[str] | None,
        typer.Option("--attribute", help="Use only this attribute or partition of known groups. Repeat it for more."),
    ] = None,
    stop_words: Annotated[
        list[str] | None, typer.Option("--stop-word", help="Keep this word or value out of names. Repeat it for more.")
    ] = None,
    synonyms: Annotated[
        str | None, typer.Option(metavar="FILE", help="A table of spellings, and those that they count as.")
    ] = None,
    reset: Annotated[bool, typer.Option("--reset", help="Forget the attributes, stop words and synonyms.")] = False,
    limit: Limit = None,
    as_csv: Csv = False,
    as_json: Json = False,
) -> None:
    """Give each community a name, and show the evidence for it. What you choose here holds wherever it is named.

    Example: coterie describe demo
    """
    settings = keywords(locals(), but=("limit", "as_csv"))
    one_format(as_csv, as_json)
    with coterie.connect() as db:
        rows = db.describe(**settings)
    if as_json:
        show_json(rows[:limit])
        return
    if as_csv:
        texts = ["; ".join(item["text"] for item in evidence) for evidence in rows["evidence"]]
        show_csv(rows.assign(evidence=texts)[:limit])
        return
    alone, rows = int((rows["size"] == 1).sum()), rows[rows["size"] > 1]
    shown = rows[: limit or SHOWN_ROWS].to_dict("records")
    for place, row in enumerate(shown):
        part = f", {row['at_hand']} fetched" if row["fetched"] < 1 else ""
        say("\n" * bool(place) + f"{row['name']}  (community {row['community']}, size {row['size']:,}{part})")
        for kind, heading in _HEADINGS.items():
            for at, item in enumerate(item for item in row["evidence"] if item["kind"] == kind):
                say(f"  {'' if at else heading:<9}{item['text']}")
    if len(shown) < len(rows):
        say(f"\n... and {len(rows) - len(shown):,} more (--limit).")
    elif not shown:
        say("No communities.")
    if alone:
        say(f"\n{counted(alone, 'node stands', 'nodes stand')} alone.")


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
    settings = keywords(locals())
    with coterie.connect() as db:
        done = db.rename(**settings)
    if as_json:
        show_json(done)
    else:
        say(f"Community {done['community']} of {done['partition']} (size {done['size']:,}) is called: {done['name']}")
