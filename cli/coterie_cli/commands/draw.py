"""``draw``."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

import coterie
from coterie._util.text import counted, quoted
from coterie_cli.arguments import ANALYSIS, Crawl, Json, Only, keywords
from coterie_cli.output import say, show_json

app = typer.Typer()


@app.command(rich_help_panel=ANALYSIS)
def draw(
    name: Crawl,
    output: Annotated[Path, typer.Option(metavar="FILE", help="The file to write: .svg, .png or .pdf.")],
    partition: Annotated[str | None, typer.Option(help="The partition that gives the colours and names.")] = None,
    attributes: Annotated[
        bool, typer.Option("--attributes/--no-attributes", help="Let names come from attributes, or only from members.")
    ] = True,
    names: Annotated[int, typer.Option(help="How many of the largest communities to name.")] = 20,
    node_labels: Annotated[
        int | None, typer.Option(metavar="K", help="How many leading nodes to label. By default as many as fit.")
    ] = None,
    width: Annotated[float, typer.Option(metavar="MM", help="The width in millimetres.")] = 180,
    random_seed: Annotated[
        int | None, typer.Option(help="Lay the crawl out from this random seed, and keep that layout.")
    ] = None,
    community: Annotated[
        str | None, typer.Option(help="Show only this community, by number or name, with its parts.")
    ] = None,
    where: Only = None,
    as_json: Json = False,
) -> None:
    """Save the map of a crawl, fit to print, with names on its communities and leading nodes.

    Example: coterie draw demo --output demo.pdf
    """
    settings = keywords(locals())
    with coterie.connect() as db:
        drawn = db.draw(**settings)
    if as_json:
        show_json(drawn)
        return
    communities = f"{counted(drawn['communities'], 'community', 'communities')} of {quoted(drawn['partition'])}"
    say(f"Wrote {drawn['file']}: {counted(drawn['nodes'], 'node')} in {communities}, {drawn['named']} of them named.")
