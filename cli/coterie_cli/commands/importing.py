"""``import``."""

from __future__ import annotations

from typing import Annotated, Any

import typer

from coterie_cli.arguments import DATA, Directed, Json, NewName, Options, Weighted, pairs
from coterie_cli.summary import show_outcome

app = typer.Typer()


@app.command("import", rich_help_panel=DATA)
def import_graph(
    source: Annotated[str, typer.Argument(metavar="FILE", help="A graph file, or example:NAME.")],
    name: NewName,
    directed: Directed = None,
    weighted: Weighted = None,
    option: Options = None,
    as_json: Json = False,
) -> None:
    """Store a whole graph, as a crawl in which every node is visited.

    Example: coterie import example:lesmis --name lesmis
    """
    from coterie.services import importing
    from coterie.services.server import connected

    options: dict[str, Any] = {"directed": directed, "weighted": weighted, **pairs(option)}
    with connected() as store:
        show_outcome(importing.import_graph(store, source, name, **options), as_json)
