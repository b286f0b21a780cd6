"""The flags that say how a file is read, which ``import``, ``inspect`` and ``crawl`` share."""

from __future__ import annotations

from typing import Annotated, Any

import typer

_GUESSES, _RECORDS = "Override a guess", "Make a network of records"


def override(text: str) -> Any:
    """Return an option that overrides a guess of the reader."""
    return typer.Option(help=text, rich_help_panel=_GUESSES)


def _of_records(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel=_RECORDS)


Network = Annotated[
    str | None, _of_records("KIND", "For papers: citation, references, co-citation, coupling, co-author or keyword.")
]
Split = Annotated[str | None, _of_records("SEP", "What parts the values in a cell that holds a list, or none.")]
LabelColumn = Annotated[str | None, _of_records("COLUMN", "The column or attribute with the nodes' readable names.")]
EdgesWhere = Annotated[
    str | None, _of_records("CONDITION", "Keep the rows, edges or records that meet this: \"kind == 'reply'\".")
]
MinWeight = Annotated[float | None, _of_records("W", "Drop the lighter edges, and the nodes that have none then.")]
Synonyms = Annotated[str | None, _of_records("FILE", "A table of spellings, and those that replace them.")]
MaxAuthors = Annotated[int | None, _of_records("N", "Leave the papers with more authors out of a co-author network.")]
Encoding = Annotated[str | None, override("The text's encoding, such as cp1250.")]
Delimiter = Annotated[str | None, override("A character, or tab, space, comma, semicolon or pipe.")]
Header = Annotated[
    bool | None, typer.Option("--header/--no-header", help="Whether a row names the columns.", rich_help_panel=_GUESSES)
]
Sheet = Annotated[str | None, override("The sheet of a workbook.")]
Nodes = Annotated[str | None, typer.Option(metavar="FILE", help="A table of node attributes, or none.")]
FileFormat = Annotated[
    str | None, typer.Option("--format", help="edgelist, adjlist, matrix, gml, ...", rich_help_panel=_GUESSES)
]
Column = Annotated[str | None, override("A column's name, or its number from 1.")]
Weight = Annotated[str | None, override("The column, attribute or property that holds the weights.")]
TwoMode = Annotated[
    bool | None,
    typer.Option("--two-mode/--one-mode", help="Whether the edges link two kinds of node, such as papers and authors."),
]
Project = Annotated[
    str | None,
    typer.Option(metavar="SIDE", help="Keep one side of two-mode data (a name, 1 or 2), linked by shared neighbours."),
]
