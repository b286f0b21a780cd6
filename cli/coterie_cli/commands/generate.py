"""``generate``."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

import coterie
from coterie_cli.arguments import LAB, Json, Options, RandomSeed, keywords
from coterie_cli.output import show_record

app = typer.Typer()

_MODELS = "cluster, girvan-newman, planted, lfr, netdiscover, erdos-renyi, watts-strogatz, preferential, copy or web."


@app.command(rich_help_panel=LAB)
def generate(
    model: Annotated[str, typer.Argument(metavar="MODEL", help=_MODELS)],
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A graph file; the groups go to NAME.groups.csv.")
    ] = None,
    name: Annotated[str | None, typer.Option(help="Store it, with the groups as the partition 'truth'.")] = None,
    nodes: Annotated[int | None, typer.Option(help="The number of nodes.")] = None,
    links: Annotated[int | None, typer.Option(help="The number of edges (cluster, erdos-renyi).")] = None,
    clusters: Annotated[int | None, typer.Option(help="The number of groups.")] = None,
    p_in: Annotated[
        float | None, typer.Option(metavar="SHARE", help="The share of edges inside groups (cluster, web).")
    ] = None,
    slots: Annotated[
        str | None, typer.Option(help="Caps on the degrees (cluster): equal, uniform, power-law, N or N,N,...")
    ] = None,
    z_out: Annotated[
        float | None, typer.Option(metavar="LINKS", help="A node's links outside its group (planted models).")
    ] = None,
    mu: Annotated[float | None, typer.Option(help="The share of a node's links outside its group (lfr).")] = None,
    random_seed: RandomSeed = 0,
    option: Options = None,
    as_json: Json = False,
) -> None:
    """Generate a network with its true groups, into a file or into Neo4j.

    Example: coterie generate cluster --nodes 1000 --links 10000 --clusters 10 --p-in 0.7 --output net.csv
    """
    settings = keywords(locals())
    if name is None:
        from coterie.services.lab import generating

        show_record(generating.generate(None, **settings), as_json)
    else:
        with coterie.connect() as db:
            show_record(db.generate(**settings), as_json)
