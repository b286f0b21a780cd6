"""``import`` and ``labels``."""

from __future__ import annotations

from typing import Annotated, Any

import typer

from coterie._util.text import counted
from coterie_cli.arguments import DATA, Crawl, Directed, Json, NewName, Options, Weighted, pairs
from coterie_cli.output import say, show_json
from coterie_cli.summary import show_outcome

app = typer.Typer()

_GUESSES = "Override a guess"


def _override(text: str) -> Any:
    return typer.Option(help=text, rich_help_panel=_GUESSES)


Encoding = Annotated[str | None, _override("The text's encoding, such as cp1250.")]
Delimiter = Annotated[str | None, _override("A character, or tab, space, comma, semicolon or pipe.")]
Header = Annotated[
    bool | None, typer.Option("--header/--no-header", help="Whether a row names the columns.", rich_help_panel=_GUESSES)
]
Sheet = Annotated[str | None, _override("The sheet of a workbook.")]


@app.command("import", rich_help_panel=DATA)
def import_graph(
    source: Annotated[str, typer.Argument(metavar="FILE", help="A graph file, example:NAME or neo4j:LABEL.")],
    name: NewName,
    directed: Directed = None,
    weighted: Weighted = None,
    nodes: Annotated[str | None, typer.Option(metavar="FILE", help="A table of node attributes, or none.")] = None,
    file_format: Annotated[
        str | None, typer.Option("--format", help="edgelist, adjlist, matrix, gml, ...", rich_help_panel=_GUESSES)
    ] = None,
    encoding: Encoding = None,
    delimiter: Delimiter = None,
    header: Header = None,
    sheet: Sheet = None,
    source_column: Annotated[str | None, _override("A column's name, or its number from 1.")] = None,
    target_column: Annotated[str | None, _override("A column's name, or its number from 1.")] = None,
    weight: Annotated[str | None, _override("The column, attribute or property that holds the weights.")] = None,
    option: Options = None,
    as_json: Json = False,
) -> None:
    """Store a whole graph, as a crawl in which every node is visited. A file's format is found by itself.

    Example: coterie import example:lesmis --name lesmis
    """
    from coterie.services.connecting import connected
    from coterie.services.exchange import importing

    options: dict[str, Any] = {
        "directed": directed,
        "weighted": weighted,
        "nodes": nodes,
        "format": file_format,
        "encoding": encoding,
        "delimiter": delimiter,
        "header": header,
        "sheet": sheet,
        "source_column": source_column,
        "target_column": target_column,
        "weight": weight,
    }
    with connected() as store:
        show_outcome(
            importing.import_graph(
                store, source, name, **(options | pairs(option, taken=("store", "name", "source", "partition")))
            ),
            as_json,
        )


@app.command(rich_help_panel=DATA)
def labels(
    name: Crawl,
    file: Annotated[
        str | None, typer.Argument(help="A file of groups, or a graph file. Without one, the crawl's own nodes.")
    ] = None,
    partition: Annotated[
        str, typer.Option("--as", metavar="PARTITION", help="The name to store the partition under.")
    ] = "truth",
    attribute: Annotated[str | None, typer.Option(help="The node attribute or column that holds the groups.")] = None,
    offset: Annotated[int | None, typer.Option(help="Add this to the file's numbered ids.")] = None,
    layout: Annotated[str | None, _override("table (node, group), communities (one a line) or clu.")] = None,
    encoding: Encoding = None,
    delimiter: Delimiter = None,
    header: Header = None,
    sheet: Sheet = None,
    option: Options = None,
    as_json: Json = False,
) -> None:
    """Load known groups as a partition, from a file or from a node attribute. They may overlap.

    Example: coterie labels demo --attribute club --as sides
    """
    from coterie.services.connecting import connected
    from coterie.services.exchange import labelling

    options: dict[str, Any] = {"attribute": attribute, "offset": offset, "layout": layout, "encoding": encoding}
    options |= {
        "delimiter": delimiter,
        "header": header,
        "sheet": sheet,
        **pairs(option, taken=("store", "name", "source", "partition")),
    }
    with connected() as store:
        result = labelling.labels(store, name, file, partition, **options)
    if as_json:
        show_json(result)
        return
    optional = {
        "in several groups": result["overlapping"],
        "visited nodes without a group": result["unlabelled"],
        "ids not among the visited nodes": result["unknown"],
    }
    rest = "".join(f"; {count:,} {what}" for what, count in optional.items() if count)
    size = f"{counted(result['nodes'], 'node')} in {counted(result['communities'], 'group')}"
    say(f"{name}: stored {partition!r}, {size}{rest}.")
