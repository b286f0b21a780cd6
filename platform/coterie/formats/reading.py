"""Read a file of any format."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from coterie._util.options import bind, checked
from coterie.columns.sides import projected, side_called, with_sides
from coterie.errors import UsageError
from coterie.formats.base import FORMATS, format_name, format_of
from coterie.formats.document import Document, Options
from coterie.formats.limits import MAX_EXPANSION
from coterie.graph import Graph

if TYPE_CHECKING:
    import pandas as pd

_WITHOUT_COLUMNS = ("gml", "graphml", "gexf", "xgmml", "dot", "pajek", "mtx", "dimacs", "metis", "mat", "npz")
_WITHOUT_NAMED_WEIGHTS = ("matrix", "adjlist", "sif", "mtx", "dl", "dimacs", "metis", "mat", "npz")
_OF_COLUMNS = ("source_column", "target_column", "header", "delimiter", "skip_rows")


@checked
def read_graph(
    path: str | os.PathLike[str],
    *,
    directed: bool | None = None,
    weighted: bool = True,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    comments: str | None = None,
    header: bool | None = None,
    skip_rows: int | None = None,
    sheet: str | None = None,
    member: str | None = None,
    source_column: str | int | None = None,
    target_column: str | int | None = None,
    weight: str | int | None = None,
    nodes: str | os.PathLike[str] | None = None,
    ids: str | None = None,
    merge: str | None = None,
    two_mode: bool | None = None,
    project: str | int | None = None,
    max_expansion: float = MAX_EXPANSION,
) -> Graph:
    """Read a graph file of any known format.

    No option is needed, and each overrides a guess. The graph's ``notes`` say what was inferred, merged or dropped.

    Parameters
    ----------
    path : str or path
        The file, which may be compressed or in an archive.
    directed : bool, optional
        Whether the edges are arcs, in place of what the file declares.
    weighted : bool
        False ignores the edges' weights.
    format : str, optional
        A name from ``coterie.formats.FORMATS.names()``.
    encoding : str, optional
        The text's encoding, such as ``cp1250``.
    delimiter : str, optional
        What separates a table's cells: a character, or tab, space, comma, semicolon or pipe.
    decimal : str, optional
        The decimal mark of a table's numbers: a point or a comma.
    comments : str, optional
        The characters that start a comment, or ``"none"``.
    header : bool, optional
        Whether a row names the columns.
    skip_rows : int, optional
        How many rows to skip above the table.
    sheet : str, optional
        The sheet of a workbook.
    member : str, optional
        The file to read from an archive, or the matrix from a MATLAB or numpy file.
    source_column : str or int, optional
        The column of the edges' sources, by name or by number from 1.
    target_column : str or int, optional
        The column of their targets.
    weight : str or int, optional
        The column or edge attribute that holds the weights.
    nodes : str or path, optional
        A table of node attributes, or ``"none"`` to ignore the one beside the file.
    ids : str, optional
        Whether nodes go by their ``"id"`` or their ``"label"``.
    merge : str, optional
        Whether repeated edges take the ``"sum"``, ``"max"`` or ``"min"`` of their weights, or their ``"count"``.
    two_mode : bool, optional
        Whether the two ends, or a matrix's rows and columns, are different kinds of node, such as papers and authors.
        Each node then has the attribute ``side``, and if the sides have ids in common, all ids become ``side:id``.
    project : str or int, optional
        Keep one side of two-mode data, by its name or as 1 or 2. Two nodes are linked if they share neighbours, and the
        weight is the number of those.
    max_expansion : float
        How many times its size a compressed file may grow.

    Returns
    -------
    Graph
        The nodes with their attributes, and the edges.
    """
    options = Options(**{name: value for name, value in locals().items() if name != "path"})
    return read_document(Document(path, options))


def read_document(document: Document) -> Graph:
    """Read an opened file, and find its sides or project it if the options ask for that."""
    name, options = format_name(document), document.options
    given = [key for key in _OF_COLUMNS if getattr(options, key) is not None]
    if given and name in _WITHOUT_COLUMNS:
        raise UsageError(f"The format {name} has no columns, so {given[0]} has no use. Leave it out.")
    graph = FORMATS.get(name).read(document)
    _note_ignored(document, name)
    # A table of edges has taken in its node table already.
    if options.nodes is not None and "source" not in document.columns:
        from coterie.formats.tables.nodetable import id_column, joined, node_file

        nodes = node_file(document, id_column(graph))
        graph = graph if nodes is None else joined(document, graph, nodes)
    if options.wants_sides and document.sides is None:
        with document.judging():
            graph, document.sides = with_sides(graph)
    graph = replace(graph, notes=tuple(document.notes))
    if options.project is None or document.sides is None:
        return graph

    def check(pairs: int) -> None:
        document.require_room(8 * pairs, f"its projection of up to {pairs:,} edges comes")

    return projected(graph, side_called(options.project, document.sides), options.weighted, check)


def _note_ignored(document: Document, name: str) -> None:
    options, of_edges = document.options, "source" in document.columns
    if options.weight is not None and name in _WITHOUT_NAMED_WEIGHTS and not of_edges:
        document.note(f"the option weight is ignored, as the format {name} does not name its weights")
    if options.ids == "label" and of_edges:
        document.note("the option ids is ignored, as the nodes of a table go by its cells")
    if options.member is not None and not document.members and name not in ("mat", "npz"):
        document.note("the option member is ignored, as the file is no archive")


def open_document(path: str | os.PathLike[str], options: dict[str, Any]) -> Document:
    """Open a file with options of ``read_graph``, which may still be text."""
    return Document(path, Options(**bind(read_graph, options, "file reader")))


def read_timed_edges(
    path: str | os.PathLike[str],
    *,
    time_column: str | int | None = None,
    time_format: str | None = None,
    time_unit: str | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Return a table's rows as ``source``, ``target`` and ``time`` in Unix seconds, with nothing merged or dropped.

    ``time_format`` is a ``strptime`` pattern for dates, and ``time_unit`` is s, ms, us or ns for numbers. ``options``
    are those of ``read_graph``. The frame's ``attrs["notes"]`` say what was inferred.
    """
    import pandas as pd

    from coterie.columns.names import find
    from coterie.columns.values import holds_times
    from coterie.formats.tables.edgelist import ends
    from coterie.formats.tables.headers import chosen, with_header
    from coterie.formats.tables.times import seconds

    document = open_document(path, options)
    if document.options.wants_sides:
        raise UsageError("Timed edges are read as one kind of node. Drop two_mode and project.")
    cells = format_of(document).table
    if cells is None:
        raise document.error("timed edges are read from tables only: delimited text, KONECT, xlsx or Parquet.")
    table = with_header(cells(document), columns=[time_column])
    if not len(table):
        raise document.error("it holds no edges.")
    taken = ends(table)
    at = find(table.names, "time", taken) if time_column is None else chosen(table, time_column, "time_column")
    if at is None:
        found = [at for at in range(min(table.width, 100)) if at not in taken and holds_times(table, at)]
        if len(found) != 1:
            raise document.error(f"{len(found) or 'no'} columns look like times. Name one with the option time_column.")
        at = found[0]
    document.note(f"times from {table.title(at)}")
    source, target = (table.column(end).to_pylist() for end in taken)
    frame = pd.DataFrame({"source": source, "target": target, "time": seconds(table, at, time_format, time_unit)})
    frame.attrs["notes"] = tuple(document.notes)
    return frame
