"""Graph files: one format a module."""

from __future__ import annotations

from coterie.formats.base import FORMATS, Format
from coterie.formats.document import Document
from coterie.formats.groups.reading import read_labels
from coterie.formats.reading import read_graph, read_timed_edges
from coterie.formats.writing import write_graph

__all__ = ["FORMATS", "Document", "Format", "read_graph", "read_labels", "read_timed_edges", "write_graph"]
