"""``similar`` and ``centrality``."""

from __future__ import annotations

from typing import Annotated, Any

import typer

import coterie
from coterie._util.text import counted
from coterie.errors import UsageError
from coterie_cli.arguments import (
    ANALYSIS,
    SHOWN_ROWS,
    Cluster,
    Community,
    Crawl,
    Force,
    Frontier,
    Holding,
    Json,
    Limit,
    Only,
    Unweighted,
)
from coterie_cli.flags import Csv, one_format, refuse
from coterie_cli.output import note, say, show_csv, show_json, show_table

app = typer.Typer()

_MEASURES = (
    "degree, in-degree, out-degree, closeness, betweenness, straightness, information, clustering, pagerank or hits. "
    "Repeat it for more; the first orders the rows."
)


@app.command(rich_help_panel=ANALYSIS)
def similar(
    context: typer.Context,
    name: Crawl,
    node: Annotated[
        str | None, typer.Argument(metavar="ID", help="The id or label of the node to find matches for.")
    ] = None,
    kind: Annotated[
        str, typer.Option(help="bibliometric; on a directed crawl also coupling or co-citation.")
    ] = "bibliometric",
    limit: Annotated[int, typer.Option(help="How many matches to print.")] = 10,
    save: Annotated[bool, typer.Option("--store", help="Store every edge's bibliometric similarity.")] = False,
    frontier: Frontier = False,
    cluster: Cluster = None,
    as_csv: Csv = False,
    as_json: Json = False,
) -> None:
    """List the nodes whose neighbours are most like those of a node.

    Example: coterie similar demo 0 --limit 5
    """
    if node is None and not save:
        raise UsageError("Give the ID of a node to find its matches, or --store to store every edge's similarity.")
    one_format(as_csv, as_json)
    if node is None:
        refuse(context, "limit", "as_csv", beside="without the ID of a node")
    if cluster and not save:
        raise UsageError("A cluster serves --store only: the matches of one node are a single query.")
    if save and kind != "bibliometric":
        raise UsageError("--store stores the bibliometric similarity only. Leave out --kind.")
    with coterie.connect() as db:
        if node is not None:
            rows = db.similar(name, node, kind=kind, limit=limit, frontier=frontier)
            _show(rows, as_csv, as_json, "No node shares a neighbour with it.")
        if save:
            stored = db.store_similarities(name, frontier=frontier, cluster=cluster)
            if as_json and node is None:
                show_json(stored)
            else:
                (say if node is None else note)(
                    f"Stored the property similarity on {counted(stored['edges'], 'edge')}."
                )


@app.command(rich_help_panel=ANALYSIS)
def centrality(
    name: Crawl,
    measures: Annotated[list[str] | None, typer.Option("--measure", "-m", help=_MEASURES)] = None,
    edges: Annotated[bool, typer.Option("--edges", help="Score the edges, by the drop in mean centrality.")] = False,
    community: Community = None,
    partition: Holding = None,
    where: Only = None,
    limit: Limit = None,
    save: Annotated[bool, typer.Option("--store", help="Store all the scores as properties.")] = False,
    coordinates: Annotated[
        str | None, typer.Option(metavar="X,Y", help="The attributes that place the nodes, for straightness.")
    ] = None,
    frontier: Frontier = False,
    unweighted: Unweighted = False,
    force: Force = False,
    as_csv: Csv = False,
    as_json: Json = False,
) -> None:
    """Rank a crawl's nodes by centrality, or its edges by how far that drops without them.

    Example: coterie centrality demo --measure pagerank --measure betweenness --store
    """
    one_format(as_csv, as_json)
    flags: dict[str, Any] = {"save": save, "frontier": frontier, "coordinates": coordinates, "force": force}
    flags |= {"community": community, "where": where} | ({} if partition is None else {"partition": partition})
    flags["limit"] = limit or (None if as_json or as_csv else SHOWN_ROWS)
    with coterie.connect() as db:
        if edges:
            rows = db.centrality_drop(name, measures or (), **flags)
        else:
            rows = db.centrality(name, measures or (), weighted=not unweighted, **flags)
    _show(rows, as_csv, as_json, "No rows.")
    if save:
        properties = [column if edges else f"centrality_{column}" for column in rows.columns[2:]]
        note(f"Stored on the {'edges' if edges else 'nodes'}: {', '.join(properties)}.")


def _show(rows: Any, as_csv: bool, as_json: bool, empty: str) -> None:
    if as_csv:
        show_csv(rows)
        return
    idle = not as_json and "label" in rows and (rows["label"] == rows["id"]).all()
    show_table(rows.drop(columns="label") if idle else rows, as_json, empty=empty)
