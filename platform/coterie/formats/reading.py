"""Read a file of any format."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from coterie._util.options import bind, checked
from coterie.columns.finishing import finished
from coterie.columns.sides import projected, side_called, with_sides
from coterie.errors import UsageError
from coterie.formats.base import FORMATS, format_name, format_of
from coterie.formats.document import Document, Options, SeveralFiles
from coterie.formats.limits import MAX_EXPANSION
from coterie.graph import Graph
from coterie.nodes import node_list

if TYPE_CHECKING:
    import pandas as pd

_WITHOUT_COLUMNS = ("gml", "graphml", "gexf", "xgmml", "dot", "pajek", "mtx", "dimacs", "metis", "mat", "npz")
_WITHOUT_NAMED_WEIGHTS = ("matrix", "adjlist", "sif", "mtx", "dl", "dimacs", "metis", "mat", "npz")
_OF_COLUMNS = ("source_column", "target_column", "header", "delimiter", "skip_rows")
_OF_SOME = ("split", "edges_where", "synonyms", "max_authors")
_OF_EDGES = ("source_column", "target_column", "weight", "merge", "ids", "two_mode", "project")
"""These say nothing about records."""
_NOT_TIMED = ("weight", "merge", "min_weight", "network", "max_authors", "ids", "project", "label_column")

Paths: TypeAlias = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]


@checked
def read_graph(
    path: Paths,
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
    network: str | None = None,
    split: str | None = None,
    label_column: str | int | None = None,
    edges_where: str | None = None,
    min_weight: float | None = None,
    synonyms: str | os.PathLike[str] | None = None,
    max_authors: int | None = None,
    max_expansion: float = MAX_EXPANSION,
) -> Graph:
    """Read a graph file of any known format, or make a network of exports of papers.

    No option is needed, and each overrides a guess. The graph's ``notes`` say what was inferred, merged or dropped.

    Parameters
    ----------
    path : str, path or list of them
        The file, which may be compressed or in an archive. Several exports of papers, or a folder or archive of them,
        make one corpus.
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
    network : str, optional
        What to make of papers: ``citation`` (the default where they have references), ``references``, ``co-citation``,
        ``coupling``, ``co-author`` (the default otherwise) or ``keyword``.
    split : str, optional
        What parts the values in a cell that holds a list, such as ``";"``. ``"none"`` keeps every cell whole.
    label_column : str or int, optional
        The column or attribute that holds the nodes' readable names.
    edges_where : str, optional
        Keep the rows, edges or records that meet this condition, such as ``"kind == 'reply' and time >= '2023'"``.
    min_weight : float, optional
        Drop the lighter edges, and the nodes that have no edge then. Edges without weights count their repeats.
    synonyms : str or path, optional
        A table of spellings and those that replace them, for authors, keywords, references and the ids in a table.
    max_authors : int, optional
        Leave the papers with more authors out of a co-author network.
    max_expansion : float
        How many times its size a compressed file may grow.

    Returns
    -------
    Graph
        The nodes with their attributes, and the edges.
    """
    options = Options(**{name: value for name, value in locals().items() if name != "path"})
    return read_files(path, options)[0]


def read_files(paths: Paths, options: Options) -> tuple[Graph, Document]:
    """Read one file, or several as a corpus. Also return the document that tells how they were read."""
    given = node_list(paths)
    if not all(isinstance(path, str | os.PathLike) for path in given):
        raise UsageError(f"path must be a file's path or a list of them, not this {type(paths).__name__}.")
    places = [Path(path).expanduser() for path in given]
    if not places:
        raise UsageError("The list of files is empty. Name at least one.")
    document = None
    if len(places) == 1 and not places[0].is_dir():
        with suppress(SeveralFiles):
            document = Document(places[0], options)
    if document is not None:
        return read_document(document), document
    from coterie.formats.records.gathering import gathered
    from coterie.formats.records.networks import network_of

    works, document = gathered(places, options)
    return _completed(network_of(works, document), document, format_name(document)), document


def read_document(document: Document) -> Graph:
    """Read an opened file, and find its sides or project it if the options ask for that."""
    name, options = format_name(document), document.options
    given = [key for key in _OF_COLUMNS if getattr(options, key) is not None]
    if given and name in _WITHOUT_COLUMNS:
        raise UsageError(f"The format {name} has no columns, so {given[0]} has no use. Leave it out.")
    if options.network is not None and FORMATS.get(name).works is None:
        raise document.error(f"it was read as {name}, and holds no records of papers. Drop --network.")
    return _completed(FORMATS.get(name).read(document), document, name)


def _completed(graph: Graph, document: Document, name: str) -> Graph:
    """Do what the options ask of any graph, whatever its format."""
    options = document.options
    for key in (*_OF_SOME, *(_OF_EDGES if FORMATS.get(name).works else ())):
        if getattr(options, key) is not None and key not in document.used:
            raise UsageError(f"The option {key} has no use for {document.path.name}, as it is read here. Leave it out.")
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

    def check(pairs: int) -> None:
        document.require_room(8 * pairs, f"its projection of up to {pairs:,} edges comes")

    if options.project is not None and document.sides is not None:
        graph = projected(graph, side_called(options.project, document.sides), options.weighted, check)
    with document.judging():
        return finished(graph, options.min_weight, options.label_column)


def _note_ignored(document: Document, name: str) -> None:
    options, of_edges = document.options, "source" in document.columns
    if options.weight is not None and name in _WITHOUT_NAMED_WEIGHTS and not of_edges:
        document.note(f"the option weight is ignored, as the format {name} does not name its weights")
    if options.ids == "label" and of_edges:
        document.note("the option ids is ignored, as the nodes of a table go by its cells")
    if options.member is not None and not document.members and name not in ("mat", "npz"):
        document.note("the option member is ignored, as the file is no archive")


def reader_options(options: dict[str, Any]) -> Options:
    """Return options of ``read_graph``, which may still be text, in their types."""
    return Options(**bind(read_graph, options, "file reader"))


def open_document(path: str | os.PathLike[str], options: dict[str, Any]) -> Document:
    """Open a file with options of ``read_graph``."""
    return Document(path, reader_options(options))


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
    are those of ``read_graph``. The frame's ``attrs["notes"]`` say what was inferred, and ``attrs["attributes"]``
    holds those of a node table.
    """
    import pandas as pd

    from coterie.columns.names import find
    from coterie.columns.values import holds_times
    from coterie.formats.tables.edgelist import ends, links
    from coterie.formats.tables.headers import chosen, with_header
    from coterie.formats.tables.nodetable import node_file
    from coterie.formats.tables.times import seconds

    document = open_document(path, options)
    if document.options.wants_sides:
        raise UsageError("Timed edges are read as one kind of node. Drop two_mode and project.")
    for key in (key for key in _NOT_TIMED if getattr(document.options, key) is not None):
        raise UsageError(f"The option {key} has no use for timed edges. Leave it out.")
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
    rows = links(table, taken)
    times = seconds(table.select(rows.rows), at, time_format, time_unit)
    frame = pd.DataFrame({"source": rows.tails.to_pylist(), "target": rows.heads.to_pylist(), "time": times})
    nodes = node_file(document, [rows.tails, rows.heads])
    frame.attrs["notes"] = tuple(document.notes)
    frame.attrs["attributes"] = nodes.attributes if nodes else {}
    return frame
