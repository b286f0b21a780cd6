"""Graph files: one format a module."""

from __future__ import annotations

import gzip
import os
import zlib
from pathlib import Path

from coterie.errors import InputError
from coterie.formats.edgelist import read_edgelist
from coterie.formats.gml import read_gml
from coterie.graph import Graph


def read_graph(path: str | os.PathLike[str], *, directed: bool | None = None, weighted: bool = True) -> Graph:
    """Read a GML file or an edge list, gzipped or not. ``directed`` overrides what the file declares."""
    path = Path(path)
    try:
        data = path.read_bytes()
        text = (gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data).decode("utf-8-sig")
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check the path.") from None
    except (OSError, EOFError, zlib.error, UnicodeDecodeError) as error:
        raise InputError(f"{path} cannot be read: {error}. Check that it is whole, and saved as UTF-8.") from None
    reader = read_gml if ".gml" in (suffix.lower() for suffix in path.suffixes) else read_edgelist
    try:
        return reader(text, directed, weighted)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
