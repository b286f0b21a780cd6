"""Write a graph in the format that its file's suffix names."""

from __future__ import annotations

import bz2
import gzip
import logging
import lzma
import os
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from coterie._util.files import atomic_path
from coterie._util.options import checked
from coterie._util.text import listed, quoted
from coterie.convert import GraphLike, as_graph
from coterie.errors import InputError, UsageError
from coterie.formats.base import FORMATS, Format
from coterie.graph import Graph

_PACKERS: dict[str, Callable[[Any], Any]] = {
    ".gz": lambda file: gzip.GzipFile("", "wb", 6, file, mtime=0),
    ".bz2": lambda file: bz2.BZ2File(file, "wb"),
    ".xz": lambda file: lzma.LZMAFile(file, "wb"),  # noqa: SIM115
}

log = logging.getLogger(__name__)


@checked
def write_graph(graph: GraphLike, path: str | os.PathLike[str], *, format: str | None = None) -> list[Path]:
    """Write a graph to a file, whole or not at all.

    CSV, TSV and Parquet hold the edges. Node attributes and isolated nodes go to a second file, ``NAME.nodes.csv`` for
    ``NAME.csv``, which ``read_graph`` finds by itself. A plain edge list (.txt, .edges) holds no attributes.

    Parameters
    ----------
    graph : graph-like
        A Graph, a networkx or igraph graph, a DataFrame of edges, a scipy or numpy matrix, or a list of edges.
    path : str or path
        The file, whose suffix names the format. Add .gz, .bz2 or .xz to compress it.
    format : str, optional
        The format, if the suffix does not say.

    Returns
    -------
    list of Path
        The files that were written.
    """
    graph, target = as_graph(graph), Path(path).expanduser()
    chosen = writable(target, format)
    _check_ids(graph)
    writers = {target: chosen.write}
    if chosen.write_nodes:
        isolated = not graph.undirected().degrees.all()
        if graph.attributes or isolated or chosen.needs_nodes or nodes_path(target).exists():
            writers[nodes_path(target)] = chosen.write_nodes
    with ExitStack() as drafts:
        for place, writer in writers.items():
            if place.is_dir():
                raise InputError(f"Cannot write {place}: it is a folder. Choose another name.")
            if writer:
                _save(writer(graph), drafts.enter_context(atomic_path(place)))
    return list(writers)


def _check_ids(graph: Graph) -> None:
    """Readers take the spaces off an id. That is harmless, unless it leaves nothing or another node's id."""
    padded = [node for node in graph.ids if not node or node != node.strip()]
    taken = set(graph.ids) if padded else set()
    for node in padded:
        if not node.strip() or node.strip() in taken:
            raise InputError(f"The id {quoted(node)} would read back as nothing or as another's. Rename the node.")
        taken.add(node.strip())
    if padded:
        log.warning("Ids such as %s begin or end with a space. Reading the file takes that off.", quoted(padded[0]))


def writable(path: str | os.PathLike[str], format: str | None = None) -> Format:
    """Return the format in which ``path`` would be written, or refuse it."""
    able = {name: found for name in FORMATS.names() if (found := FORMATS.get(name)).write}
    ending = "".join(_parts(Path(path))[:2]).lower()
    for name, candidate in sorted(able.items(), key=lambda entry: -max(map(len, entry[1].suffixes), default=0)):
        if name == format or (format is None and ending.endswith(candidate.suffixes)):
            return candidate
    if format is not None:
        raise UsageError(f"The format {quoted(format)} cannot be written. Choose from: {listed(able)}.")
    suffixes = listed(found.suffixes[0] for found in able.values() if found.suffixes)
    raise UsageError(f"{quoted(Path(path).name)} does not name a format to write. End it with one of: {suffixes}.")


def nodes_path(path: Path) -> Path:
    """Return the place of the node table that belongs to an edge table.

    >>> nodes_path(Path("club.csv.gz")).name
    'club.nodes.csv.gz'
    """
    stem, suffix, packing = _parts(path)
    return path.with_name(f"{stem}.nodes{suffix}{packing}")


def _parts(path: Path) -> tuple[str, str, str]:
    packing = path.suffix if path.suffix.lower() in _PACKERS else ""
    inner = Path(path.name.removesuffix(packing))
    return inner.stem, inner.suffix, packing


def _save(chunks: Iterable[str | bytes], draft: Path) -> None:
    with ExitStack() as stack:
        file: Any = stack.enter_context(draft.open("wb"))
        if packer := _PACKERS.get(draft.suffix.lower()):
            file = stack.enter_context(packer(file))
        try:
            file.writelines(chunk.encode() if isinstance(chunk, str) else chunk for chunk in chunks)
        except UnicodeEncodeError as error:
            raise InputError(f"{quoted(error.object)} is not valid Unicode, so it cannot be written.") from None
