"""Parquet, through pyarrow."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from coterie.formats.attributes import columns, text
from coterie.formats.base import Format
from coterie.formats.document import Document
from coterie.formats.tables.adjacency import read_table
from coterie.formats.tables.table import Table
from coterie.graph import Graph

_DIRECTION = b"coterie.direction"


def table(document: Document) -> Table:
    """Return the file's columns as text."""
    import pyarrow.parquet as pq

    try:
        metadata = pq.read_metadata(pa.BufferReader(document.data))
        stored = sum(metadata.row_group(at).total_byte_size for at in range(metadata.num_row_groups))
        document.require_room(max(stored, 8 * metadata.num_rows * metadata.num_columns), "it unpacks")
        size, batches, file = 0, [], pq.ParquetFile(pa.BufferReader(document.data))
        for batch in file.iter_batches(4096):
            document.require_room(size := size + batch.nbytes, "it unpacks")
            batches.append(batch)
        content = pa.Table.from_batches(batches, file.schema_arrow)
    except (pa.ArrowException, OSError) as error:
        raise document.error(f"it cannot be read as Parquet ({error}). Check that it is whole.") from None
    kept = [at for at, name in enumerate(content.column_names) if not name.startswith("__index_level_")]
    if not kept:
        raise document.error("it has no columns.")
    originals, names = [content.column(at).combine_chunks() for at in kept], [content.column_names[at] for at in kept]
    cells = Table.of_columns(document, [*map(_text, originals)], names, np.arange(1, len(content) + 1))
    direction = (content.schema.metadata or {}).get(_DIRECTION, b"").decode(errors="replace")
    return replace(cells, unit="row", originals=originals, remarks=[f"# {direction}"])


def write_edges(graph: Graph) -> Iterator[bytes]:
    """Write source, target and perhaps weight, with the direction in the file's metadata."""
    tails, heads, weights = graph.edge_arrays()
    ids = pa.array(graph.ids, pa.string())
    content = {"source": ids.take(tails), "target": ids.take(heads), **({} if weights is None else {"weight": weights})}
    if graph.edge_scores:
        # With a column between them and the ends, no score is taken for the weight.
        content["type"] = pa.repeat("directed" if graph.directed else "undirected", len(tails))
        content |= {name: pa.array(values, from_pandas=True) for name, values in graph.edge_scores.items()}
    yield _packed(pa.table(content, metadata={_DIRECTION: "directed" if graph.directed else "undirected"}))


def write_nodes(graph: Graph) -> Iterator[bytes]:
    """Write the ids and a typed column for each attribute."""
    content = {"id": pa.array(graph.ids, pa.string())}
    for column in columns(graph):
        name = f"attr_{column.name}" if re.fullmatch(r"(?i)(attr_)*id", column.name) else column.name
        content[name] = pa.array([column.values.get(node) for node in graph.ids])
    yield _packed(pa.table(content))


def _packed(content: Any) -> bytes:
    import pyarrow.parquet as pq

    sink = pa.BufferOutputStream()
    pq.write_table(content, sink)
    return bytes(sink.getvalue())


def _text(column: Any) -> Any:
    if pa.types.is_floating(column.type):
        column = pc.if_else(pc.is_nan(column), None, column)
    try:
        cells = column.cast(pa.large_string())
    except pa.ArrowException:
        cells = pa.array([None if value is None else text(value) for value in column.to_pylist()], pa.large_string())
    return pc.utf8_trim_whitespace(cells.fill_null(""))


PARQUET = Format(
    (".parquet", ".pq"),
    lambda document: read_table(table(document)),
    write_edges,
    r"PAR1[\x01-\x1f]",
    table,
    write_nodes,
)
