"""Draw the map of a stored crawl, or of a graph in memory."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from coterie._util.files import Place, atomic_path, require_writable
from coterie._util.options import require_range
from coterie._util.text import quoted
from coterie.errors import InputError, UsageError
from coterie.graph import Floats, Graph
from coterie.partition import Partition, as_partition
from coterie.services.layout import crawl_layout
from coterie.services.naming.names import community_names
from coterie.services.stored import StoredCrawl, detected
from coterie.store.connection import Row, Store

if TYPE_CHECKING:
    from coterie.reports.drawing import MapFigure


def draw(store: Store, name: str, output: Place, **options: Any) -> Row:
    """Save a crawl's map as SVG, PNG or PDF, and say what was written. The options are those of ``plot``."""
    figure, drawn = _stored_map(store, name, _picture(output), **options)
    return {"file": str(_picture(output)), "bytes": _picture(output).stat().st_size, "named": len(figure.named)} | drawn


def plot(store: Store, name: str, **options: Any) -> MapFigure:
    """Return a crawl's map as a matplotlib figure. ``Database.plot`` explains the options."""
    return _stored_map(store, name, None, **options)[0]


def plot_graph(
    graph: Graph, partition: Any, output: Place | None, *, attributes: bool, names: int, width: float, random_seed: int
) -> MapFigure:
    """Return the map of a graph in memory, coloured by ``partition`` or else by Leiden's communities."""
    from coterie.analysis.layout.places import layout

    target = None if output is None else _picture(output)
    _require_options(names, width, random_seed)
    if not len(graph):
        raise InputError("The graph has no node, so there is nothing to draw.")
    found = detected(graph) if partition is None else as_partition(partition, graph)
    if not any(node in graph for node in found):
        raise InputError("The partition holds no node of the graph. Give one that uses the graph's ids.")
    return map_figure(
        graph, layout(graph, random_seed), found, names_in_memory(graph, found, attributes), target, names, width
    )


def names_in_memory(graph: Graph, found: Partition, attributes: bool) -> dict[int, str]:
    """Return the names of the communities of a partition that is not stored."""
    from coterie.analysis.naming.describing import community_names as described

    return described(graph, found, attributes=attributes)


def _stored_map(
    store: Store,
    name: str,
    target: Path | None,
    *,
    partition: str | None = None,
    attributes: bool = True,
    names: int = 20,
    width: float = 180,
    random_seed: int | None = None,
) -> tuple[MapFigure, Row]:
    _require_options(names, width, random_seed)
    crawl = StoredCrawl(store, name)
    graph = crawl.graph()
    if not len(graph):
        raise InputError(f"The crawl {quoted(name)} has visited no node, so there is nothing to draw. Resume it.")
    partition = crawl.choose(partition)
    found, called = crawl.partition(partition), community_names(crawl, partition, attributes=attributes)
    points, random_seed = crawl_layout(crawl, random_seed)
    figure = map_figure(graph, points, found, called, target, names, width)
    drawn = {"partition": partition, "nodes": len(graph), "edges": graph.edge_count}
    return figure, drawn | {"communities": found.count, "random_seed": random_seed}


def map_figure(
    graph: Graph,
    points: Floats,
    found: Partition,
    names: Mapping[int, str],
    to: Path | None,
    most_named: int = 20,
    width: float = 180,
) -> MapFigure:
    """Draw a map, and save it if ``to`` names a file."""
    from coterie.reports.drawing import draw_map, save_map

    svg = to is not None and to.suffix.lower() == ".svg"
    figure = draw_map(graph, points, found.labels_for(graph), names, most_named=most_named, width=width, any_letter=svg)
    if to is not None:
        with atomic_path(to) as draft:
            save_map(figure, draft)
    return figure


def _picture(output: Place) -> Path:
    target = Path(output).expanduser()
    if target.suffix.lower() not in (".svg", ".png", ".pdf"):
        raise UsageError(f"A map is saved as SVG, PNG or PDF, so {quoted(target.name)} must end with one of those.")
    require_writable(target)
    return target


def _require_options(names: int, width: float, random_seed: int | None) -> None:
    from coterie.analysis.layout.styling import MOST_COLOURED

    require_range("names", names, 0, MOST_COLOURED)
    require_range("width", width, 50, 600)
    require_range("random_seed", random_seed, 0, 2**63 - 1)
