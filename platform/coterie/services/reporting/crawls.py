"""Write the report of a stored crawl."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from coterie._util.files import Place
from coterie._util.text import listed, quoted
from coterie.errors import InputError, UsageError
from coterie.graph import Graph
from coterie.partition import Partition
from coterie.services.catalog import show
from coterie.services.reporting.writing import require_report, write_report
from coterie.store.connection import Row, Store
from coterie.store.graphs import load_graph
from coterie.store.partitions import LIVE, load_partition

if TYPE_CHECKING:
    pass

_MOST_PARTITIONS = 6


def report(
    store: Store,
    name: str,
    output: Place,
    *,
    partitions: str | Sequence[str] = (),
    figures: Place | None = None,
    figure_format: str = "svg",
) -> Row:
    """Write a crawl's report to ``output``: one HTML page that works offline, or Markdown if it ends with ``.md``.

    The first of ``partitions`` leads; by default they are the live one and then the others. Each chart is also saved
    in the folder ``figures``, if given. The crawl may be running, and is not changed.
    """
    from coterie.reports.crawl import Crawled, crawl_report

    require_report(output, figure_format)
    record, graph = show(store, name), load_graph(store, name)
    if not len(graph):
        raise InputError(f"The crawl {quoted(name)} has visited no node, so there is nothing to report. Resume it.")
    found, left_out = _partitions(store, record, graph, [partitions] if isinstance(partitions, str) else partitions)
    visits = list(store.stream("report_visits", crawl=name))[: len(graph)]
    order, labels, scores, degrees = zip(*visits, strict=True)
    names = {node: str(label) for node, label in zip(order, labels, strict=True) if label not in (None, node)}
    batches = store.read("report_growth", crawl=name)
    frontiers, costs = (
        [value for b in batches for value in b[key] or ()][: len(graph)] for key in ("frontiers", "costs")
    )
    document = crawl_report(Crawled(record, graph, names, found, order, scores, degrees, frontiers, costs), left_out)
    return write_report(document, output, figures, figure_format)


def _partitions(
    store: Store, record: Row, graph: Graph, wanted: Sequence[str]
) -> tuple[dict[str, Partition], list[str]]:
    if len(set(wanted)) > _MOST_PARTITIONS:
        raise UsageError(f"A report holds up to {_MOST_PARTITIONS} partitions. Name fewer.")
    stored = sorted((row["name"] for row in record["partitions"] if row["members"]), key=lambda name: name != LIVE)
    found, notes = {}, []
    for name in wanted or stored[:_MOST_PARTITIONS]:
        partition = load_partition(store, record["name"], name)
        if any(node in graph for node in partition):
            found[name] = partition
    if others := [name for name in stored if name not in found]:
        notes.append(f"Other stored partitions: {listed(others)}.")
    if not found:
        from coterie.analysis.detectors import detect

        found["leiden (not stored)"] = detect(graph.undirected(), "leiden", random_seed=0)
    return found, notes
