"""``import``, ``inspect`` and ``labels``."""

from __future__ import annotations

from typing import Annotated

import typer

import coterie
from coterie._util.text import counted
from coterie_cli.arguments import DATA, Crawl, Directed, Json, NewName, Options, Weighted, keywords
from coterie_cli.output import say, show_json, show_record, show_table
from coterie_cli.reading import (
    Column,
    Delimiter,
    EdgesWhere,
    Encoding,
    FileFormat,
    Header,
    LabelColumn,
    MaxAuthors,
    MinWeight,
    Network,
    Nodes,
    Project,
    Sheet,
    Split,
    Synonyms,
    TwoMode,
    Weight,
    override,
)
from coterie_cli.summary import show_outcome

app = typer.Typer()


@app.command("import", rich_help_panel=DATA)
def import_graph(
    source: Annotated[
        list[str],
        typer.Argument(
            metavar="FILE...", help="A graph file, exports of papers or their folder, example:NAME or neo4j:LABEL."
        ),
    ],
    name: NewName,
    directed: Directed = None,
    weighted: Weighted = None,
    two_mode: TwoMode = None,
    project: Project = None,
    network: Network = None,
    split: Split = None,
    label_column: LabelColumn = None,
    edges_where: EdgesWhere = None,
    min_weight: MinWeight = None,
    synonyms: Synonyms = None,
    max_authors: MaxAuthors = None,
    nodes: Nodes = None,
    file_format: FileFormat = None,
    encoding: Encoding = None,
    delimiter: Delimiter = None,
    header: Header = None,
    sheet: Sheet = None,
    source_column: Column = None,
    target_column: Column = None,
    weight: Weight = None,
    option: Options = None,
    as_json: Json = False,
) -> None:
    """Store a whole graph, as a crawl in which every node is visited. A file's format is found by itself.

    Example: coterie import example:lesmis --name lesmis
    """
    settings = keywords(locals(), but=("file_format",), format=file_format)
    with coterie.connect() as db:
        show_outcome(db.import_graph(**settings), as_json)


@app.command(rich_help_panel=DATA)
def inspect(
    source: Annotated[
        list[str],
        typer.Argument(metavar="FILE...", help="A graph file or exports of papers; with --labels, a file of groups."),
    ],
    as_labels: Annotated[bool, typer.Option("--labels", help="Read it as known groups.")] = False,
    directed: Directed = None,
    weighted: Weighted = None,
    two_mode: TwoMode = None,
    project: Project = None,
    network: Network = None,
    split: Split = None,
    label_column: LabelColumn = None,
    edges_where: EdgesWhere = None,
    min_weight: MinWeight = None,
    synonyms: Synonyms = None,
    max_authors: MaxAuthors = None,
    nodes: Nodes = None,
    file_format: FileFormat = None,
    encoding: Encoding = None,
    delimiter: Delimiter = None,
    header: Header = None,
    sheet: Sheet = None,
    source_column: Column = None,
    target_column: Column = None,
    weight: Weight = None,
    option: Options = None,
    as_json: Json = False,
) -> None:
    """Show how a file would be read: its format, columns, counts and first edges. Nothing is stored.

    Example: coterie inspect friends.csv
    """
    settings = keywords(
        locals(),
        but=("source", "as_labels", "file_format"),
        path=source[0] if len(source) == 1 else source,
        labels=as_labels,
        format=file_format,
    )
    result = coterie.inspect(**settings)
    if as_json:
        show_json(result)
        return
    rows, notes = result.pop("first_groups" if as_labels else "first_edges"), result.pop("notes")
    show_record(
        result | {"attributes": ", ".join(result.get("attributes", ())) or None, "notes": "; ".join(notes) or None}
    )
    say()
    show_table(rows, empty="No edges.")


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
    layout: Annotated[str | None, override("table (node, group), communities, named, lines or clu.")] = None,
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
    settings = keywords(locals(), but=("file",), source=file)
    with coterie.connect() as db:
        result = db.labels(**settings)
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
