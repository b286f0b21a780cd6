"""``report``."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

import coterie
from coterie_cli.arguments import ANALYSIS, Crawl, Json, Only, keywords
from coterie_cli.output import say, show_json

app = typer.Typer()


@app.command(rich_help_panel=ANALYSIS)
def report(
    name: Crawl,
    output: Annotated[Path, typer.Option(metavar="FILE", help="The file to write: .html, or .md for Markdown tables.")],
    partition: Annotated[
        list[str] | None,
        typer.Option(help="Show only this partition; repeat it. The first leads."),
    ] = None,
    figures: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Also save the map and each chart in this folder.")
    ] = None,
    figure_format: Annotated[str, typer.Option(help="Save them as svg or png.")] = "svg",
    attributes: Annotated[
        bool, typer.Option("--attributes/--no-attributes", help="Put the nodes' attributes in the page, or not.")
    ] = True,
    community: Annotated[
        str | None, typer.Option(help="Show only this community, by number or name, with its parts.")
    ] = None,
    where: Only = None,
    as_json: Json = False,
) -> None:
    """Write one page that shows what a crawl found. It works offline, and can be mailed.

    Example: coterie report demo --output demo.html
    """
    settings = keywords(locals(), but=("partition",), partitions=partition)
    with coterie.connect() as db:
        written = db.report(**settings)
    if as_json:
        show_json(written)
        return
    for finding in written["findings"]:
        say(finding)
    charts = f", and {len(written['figures'])} figures in {figures}" if figures else ""
    say(f"Wrote {written['file']} ({written['bytes']:,} bytes){charts}.")
