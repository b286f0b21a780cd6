"""Edge lists: two ids a line, and perhaps a weight."""

from __future__ import annotations

from coterie.errors import InputError, quoted
from coterie.graph import Graph


def read_edgelist(text: str, directed: bool | None, weighted: bool) -> Graph:
    """Read lines split by tabs or spaces; those that start with ``#`` or ``%`` are comments."""
    edges: list[tuple[str, str, float | None]] = []
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        if not line or line[0] in "#%":
            continue
        cells = [cell.strip() for cell in line.split("\t" if "\t" in line else None)]
        try:
            edges.append((cells[0], cells[1], float(cells[2]) if weighted and len(cells) > 2 else None))
        except (IndexError, ValueError):
            raise InputError(f"line {number}: expected two ids and perhaps a weight, not {quoted(line)}.") from None
    if not edges:
        raise InputError("it holds no edges.")
    return Graph.from_edges(edges, directed=bool(directed))
