"""Draw the map of a stored crawl, or of a graph in memory."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from coterie._util.files import Place, atomic_path, require_writable
from coterie._util.options import require_range
from coterie._util.text import quoted
from coterie.analysis.naming.choices import Choices
from coterie.analysis.trust.completeness import Fetched
from coterie.analysis.trust.verdicts import Trust
from coterie.errors import InputError, UsageError
from coterie.graph import Floats, Graph
from coterie.partition import Partition, as_partition
from coterie.reports.labels import short_labels
from coterie.services.reporting.showing import Shown, layout_within, parts_of, trust_within
from coterie.services.scope import Scope
from coterie.services.stored import StoredCrawl, detected
from coterie.services.trust.fetched import fetched_in
from coterie.services.trust.testing import trust_if_quick
from coterie.store.batches import all_seeds
from coterie.store.connection import Row, Store

if TYPE_CHECKING:
    from coterie.reports.drawing import MapFigure, Marks


def draw(store: Store, name: str, output: Place, **options: Any) -> Row:
    """Save a crawl's map as SVG, PNG or PDF, and say what was written. The options are those of ``plot``."""
    figure, drawn = _stored_map(store, name, _picture(output), **options)
    written = {"file": str(_picture(output)), "bytes": _picture(output).stat().st_size}
    return written | {"named": len(figure.named), "labelled": len(figure.labelled)} | drawn


def plot(store: Store, name: str, **options: Any) -> MapFigure:
    """Return a crawl's map as a matplotlib figure. ``Database.plot`` explains the options."""
    return _stored_map(store, name, None, **options)[0]


def plot_graph(
    graph: Graph,
    partition: Any,
    output: Place | None,
    *,
    attributes: bool,
    names: int,
    width: float,
    random_seed: int,
    node_labels: int | None,
    seeds: Collection[str] = (),
    fetched: Callable[[Partition], Mapping[int, Fetched]] = lambda found: {},
) -> MapFigure:
    """Return the map of a graph in memory, coloured by ``partition`` or else by Leiden's communities."""
    from coterie.analysis.layout.places import layout

    target = None if output is None else _picture(output)
    _require_options(names, width, random_seed, node_labels)
    if not len(graph):
        raise InputError("The graph has no node, so there is nothing to draw.")
    found = detected(graph) if partition is None else as_partition(partition, graph)
    if not any(node in graph for node in found):
        raise InputError("The partition holds no node of the graph. Give one that uses the graph's ids.")
    shown = Shown.in_memory(graph, found, Choices(attributes))
    marks = marks_of(graph, trust_if_quick(graph, found), fetched(found), seeds, attributes)
    return map_figure(graph, layout(graph, random_seed), shown, marks, target, names, width, node_labels)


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
    community: int | str | None = None,
    where: str | None = None,
    node_labels: int | None = None,
) -> tuple[MapFigure, Row]:
    _require_options(names, width, random_seed, node_labels)
    crawl = StoredCrawl(store, name)
    if not len(crawl.graph()):
        raise InputError(f"The crawl {quoted(name)} has visited no node, so there is nothing to draw. Resume it.")
    partition = crawl.choose(partition)
    scope = Scope(crawl, partition, community, where)
    partition = partition if scope.community is None else parts_of(scope)
    graph, shown = scope.graph(attributes=True), Shown.of(scope, partition, attributes)
    points, random_seed = layout_within(scope, random_seed)
    trust, fetched = trust_within(scope, partition, shown.found), fetched_in(crawl, shown.found)
    marks = marks_of(graph, trust, fetched, all_seeds(crawl.store, crawl.record), attributes)
    figure = map_figure(graph, points, shown, marks, target, names, width, node_labels)
    drawn = {"partition": partition, "nodes": len(graph), "edges": graph.edge_count}
    return figure, drawn | {"communities": shown.found.count, "random_seed": random_seed}


def marks_of(
    graph: Graph, trust: Trust | None, fetched: Mapping[int, Fetched], seeds: Collection[str], attributes: bool
) -> Marks:
    """Return what a map says besides the communities' names."""
    from coterie.reports.drawing import Marks

    shares = {number: each.share for number, each in fetched.items()}
    return Marks(trust.verdicts if trust else {}, shares, seeds, short_labels(graph, attributes))


def map_figure(
    graph: Graph,
    points: Floats,
    shown: Shown,
    marks: Marks,
    to: Path | None,
    most_named: int = 20,
    width: float = 180,
    node_labels: int | None = None,
) -> MapFigure:
    """Draw a map, and save it if ``to`` names a file."""
    from coterie.reports.drawing import draw_map, save_map

    svg = to is not None and to.suffix.lower() == ".svg"
    options: Any = {"most_named": most_named, "node_labels": node_labels, "width": width, "any_letter": svg}
    figure = draw_map(graph, points, shown.found.labels_for(graph), shown.names, marks=marks, **options)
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


def _require_options(names: int, width: float, random_seed: int | None, node_labels: int | None) -> None:
    from coterie.analysis.layout.styling import MOST_COLOURED

    require_range("names", names, 0, MOST_COLOURED)
    require_range("node_labels", node_labels, 0)
    require_range("width", width, 50, 600)
    require_range("random_seed", random_seed, 0, 2**63 - 1)
