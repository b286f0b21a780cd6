"""The Format contract, and how a file's format is chosen."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from coterie._util.registry import Registry
from coterie.formats.document import Document
from coterie.formats.foreign import refuse_foreign
from coterie.graph import Graph

if TYPE_CHECKING:
    from coterie.formats.records.works import Work
    from coterie.formats.tables.table import Table

Writer = Callable[[Graph], Iterable[str | bytes]]


@dataclass(frozen=True)
class Format:
    """Reads a Graph from a Document, and perhaps writes one as a series of chunks.

    ``signature`` is a pattern that matches the start of such a file, whatever its name, and ``recognises``
    judges one whose start does not tell. A format that is a table gives its cells through ``table``, and keeps node
    attributes in a second file, which ``write_nodes`` writes: always with ``needs_nodes``, and else where it adds to
    the edges. One that ``draws`` writes a graph's ``look``. An export of papers gives its ``works``.
    """

    suffixes: tuple[str, ...]
    read: Callable[[Document], Graph]
    write: Writer | None = None
    signature: str | None = None
    table: Callable[[Document], Table] | None = None
    write_nodes: Writer | None = None
    needs_nodes: bool = False
    recognises: Callable[[Document], bool] | None = None
    draws: bool = False
    works: Callable[[Document], Iterable[Work]] | None = None


FORMATS: Registry[Format] = Registry(
    "format",
    "coterie.formats",
    {
        "wos": "coterie.formats.records.exports:WOS",
        "scopus": "coterie.formats.records.exports:SCOPUS",
        "openalex": "coterie.formats.records.exports:OPENALEX",
        "lens": "coterie.formats.records.exports:LENS",
        "pubmed": "coterie.formats.records.exports:PUBMED",
        "ris": "coterie.formats.records.exports:RIS",
        "bibtex": "coterie.formats.records.exports:BIBTEX",
        "papers": "coterie.formats.records.exports:PAPERS",
        "gml": "coterie.formats.graphs.gml:GML",
        "graphml": "coterie.formats.graphs.graphml:GRAPHML",
        "gexf": "coterie.formats.graphs.gexf:GEXF",
        "json": "coterie.formats.graphs.nodelink:JSON",
        "vosviewer": "coterie.formats.graphs.vosviewer:VOSVIEWER",
        "pajek": "coterie.formats.graphs.pajek:PAJEK",
        "mtx": "coterie.formats.graphs.mtx:MTX",
        "konect": "coterie.formats.tables.konect:KONECT",
        "xgmml": "coterie.formats.graphs.xgmml:XGMML",
        "dot": "coterie.formats.graphs.dot:DOT",
        "dl": "coterie.formats.graphs.ucinet:DL",
        "vna": "coterie.formats.graphs.sections:VNA",
        "gdf": "coterie.formats.graphs.sections:GDF",
        "dimacs": "coterie.formats.graphs.dimacs:DIMACS",
        "metis": "coterie.formats.graphs.metis:METIS",
        "mat": "coterie.formats.graphs.arrays:MAT",
        "npz": "coterie.formats.graphs.arrays:NPZ",
        "neo4j-admin": "coterie.formats.tables.neo4j_admin:NEO4J_ADMIN",
        "sif": "coterie.formats.tables.delimited:SIF",
        "parquet": "coterie.formats.tables.parquet:PARQUET",
        "xlsx": "coterie.formats.tables.xlsx:XLSX",
        "csv": "coterie.formats.tables.delimited:CSV",
        "tsv": "coterie.formats.tables.delimited:TSV",
        "edgelist": "coterie.formats.tables.delimited:EDGELIST",
        "adjlist": "coterie.formats.tables.delimited:ADJLIST",
        "matrix": "coterie.formats.tables.delimited:MATRIX",
    },
)


def format_name(document: Document) -> str:
    """Return the format that the options name, or else that the content shows, or else that the suffix suggests."""
    if document.options.format:
        return document.options.format
    by_suffix = None
    for name in FORMATS.names():
        candidate = FORMATS.get(name)
        if candidate.signature and re.match(candidate.signature, document.head):
            return name
        if candidate.recognises and candidate.recognises(document):
            return name
        if document.suffix in candidate.suffixes:
            by_suffix = name
    refuse_foreign(document, by_suffix is None)
    return by_suffix or "edgelist"


def format_of(document: Document) -> Format:
    """Return the format that ``format_name`` names."""
    return FORMATS.get(format_name(document))
