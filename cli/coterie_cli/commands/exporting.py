"""``export`` and ``write-back``."""

from __future__ import annotations

from typing import Annotated

import typer

import coterie
from coterie._util.text import counted, shell_line
from coterie_cli.arguments import (
    DATA,
    DEFAULT_PARTITION,
    Crawl,
    Frontier,
    Json,
    Only,
    Options,
    keywords,
    named_partition,
)
from coterie_cli.output import say, show_json

app = typer.Typer()


@app.command(rich_help_panel=DATA)
def export(
    name: Crawl,
    file: Annotated[
        str,
        typer.Argument(
            help="Ends in .graphml, .gexf, .gml, .csv, .neo4j.csv, .parquet, .json or .vosviewer.json; for a reading "
            "list in .ris, .bib or .xlsx."
        ),
    ],
    community: Annotated[str | None, typer.Option(help="Only this community, by number or name.")] = None,
    partition: Annotated[
        str,
        typer.Option(
            help="The partition that --community belongs to, or else the one to write as `community`. "
            + DEFAULT_PARTITION,
            callback=named_partition,
            show_default=False,
        ),
    ] = "live",
    where: Only = None,
    frontier: Frontier = False,
    file_format: Annotated[str | None, typer.Option("--format", help="The format, if the suffix does not say.")] = None,
    layout: Annotated[
        bool, typer.Option("--layout/--no-layout", help="Give Gephi and VOSviewer the map's places, colours and sizes.")
    ] = True,
    as_json: Json = False,
) -> None:
    """Write a crawl or one community to a file, with visit order, scores and all partitions.

    Example: coterie export demo demo.gexf
    """
    settings = keywords(locals(), but=("file", "file_format"), path=file, format=file_format)
    with coterie.connect() as db:
        result = db.export(**settings)
    if as_json:
        show_json(result)
    else:
        size = f"{counted(result['nodes'], 'node')} and {counted(result['edges'], 'edge')}"
        if file.lower().endswith((".ris", ".bib")):
            size = counted(result["nodes"], "work")
        say(f"Wrote {size} to {' and '.join(result['files'])}.")
        if file_format == "neo4j-admin" or (file_format is None and ".neo4j.csv" in file.lower()):
            edges, nodes = result["files"]
            words = [f"--nodes=Node={nodes}", f"--relationships={edges}", "--multiline-fields=true"]
            say(f"Load them into a new database with: neo4j-admin database import full DATABASE {shell_line(*words)}")


@app.command("write-back", rich_help_panel=DATA)
def write_back(
    name: Crawl,
    partition: Annotated[
        str,
        typer.Option(help=f"The partition to copy. {DEFAULT_PARTITION}", callback=named_partition, show_default=False),
    ] = "live",
    target: Annotated[str, typer.Option("--property", help="The property to set on your nodes.")] = "community",
    to: Annotated[
        str | None, typer.Option(metavar="neo4j:LABEL", help="Your nodes, if the crawl did not come from them.")
    ] = None,
    id_property: Annotated[str | None, typer.Option(help="The property that holds their ids.")] = None,
    names: Annotated[bool, typer.Option("--names", help="Write the groups' names, not their numbers.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Count what would change, and change nothing.")] = False,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace values that are there already.")] = False,
    option: Options = None,
    as_json: Json = False,
) -> None:
    """Copy a partition onto your own nodes in Neo4j, as a property.

    Example: coterie write-back people --property circle --dry-run
    """
    settings = keywords(locals(), but=("target",), property=target)
    with coterie.connect() as db:
        result = db.write_back(**settings)
    if as_json:
        show_json(result)
        return
    blocked = result["conflicting"] and not overwrite
    count = result["new"] + result["conflicting"] if dry_run else result["written"]
    optional = {
        "with another value" + (", which needs --overwrite" if blocked else ""): result["conflicting"],
        "right already": result["unchanged"],
        "of the partition not found": result["missing"],
    }
    rest = "".join(f"; {number:,} {what}" for what, number in optional.items() if number)
    say(f"{'Would set' if dry_run else 'Set'} {target!r} on {counted(count, result['label'] + ' node')}{rest}.")
