"""Write the report of a stored crawl."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from coterie._util.background import meanwhile
from coterie._util.files import Place
from coterie._util.interpreter import rare_collections
from coterie._util.text import listed, quoted
from coterie.errors import InputError, UsageError
from coterie.graph import Graph
from coterie.nodes import node_list
from coterie.partition import Partition
from coterie.reports.document import UNSTORED
from coterie.services.catalog import show
from coterie.services.exchange.placing import crawl_layout
from coterie.services.reporting.maps import detected, map_figure, titles_of
from coterie.services.reporting.writing import require_report, write_report
from coterie.store.connection import Row, Store
from coterie.store.coverage import as_it_was, outranking, what_it_lacks
from coterie.store.crawls import check_name, get_crawl
from coterie.store.graphs import load_attributes, load_graph, node_rows
from coterie.store.layouts import load_frontier
from coterie.store.partitions import by_precedence, kind_of, load_partition, require_partition

if TYPE_CHECKING:
    from coterie.reports.crawl import Crawled

_MOST_PARTITIONS = 6


@rare_collections()
def report(
    store: Store,
    name: str,
    output: Place,
    *,
    partitions: str | Sequence[str] = (),
    figures: Place | None = None,
    figure_format: str = "svg",
    attributes: bool = True,
) -> Row:
    """Write a crawl's report to ``output``: one HTML page that works offline, or Markdown if it ends with ``.md``.

    The first of ``partitions`` leads; by default findings come before known groups. Each chart is also saved in the
    folder ``figures``, if given. Without ``attributes``, it holds none but the labels. The crawl may be running.
    """
    require_report(output, figure_format)
    wanted = node_list(partitions)
    if len(set(wanted)) > _MOST_PARTITIONS:
        raise UsageError(f"A report holds up to {_MOST_PARTITIONS} partitions. Name fewer.")
    for partition in wanted:
        check_name("partition", partition)
    # Neo4j does most of the work of the reads, so this thread loads the libraries and lays out the map meanwhile.
    loading = meanwhile(lambda: load_graph(store, name))
    import coterie.analysis.layout
    import coterie.reports.crawl  # noqa: F401

    if not len(graph := loading.result()):
        raise InputError(f"The crawl {quoted(name)} has visited no node, so there is nothing to report. Resume it.")
    for partition in wanted:
        require_partition(store, name, partition)
    reading = meanwhile(lambda: _read(store, name, graph, wanted, attributes))
    with crawl_layout(store, name, graph) as (points, random_seed):
        crawled, left_out = reading.result()
        crawled = replace(crawled, mapped=replace(crawled.mapped, points=points, random_seed=random_seed))
        return write_crawl_report(crawled, left_out, output, figures, figure_format)


def _read(store: Store, name: str, graph: Graph, wanted: Sequence[str], attributes: bool) -> tuple[Crawled, list[str]]:
    """Return all that the report shows but the layout, and notes on what it leaves out."""
    from coterie.analysis.styling import importance
    from coterie.reports.crawl import Crawled
    from coterie.reports.explorer import FRONTIER, Mapped
    from coterie.services.titles import community_titles

    properties = ("visit_order", "score", "degree", "reverse_degree")
    visiting = meanwhile(functools.partial(node_rows, store, name, len(graph), properties))
    record, graph = show(store, name), replace(graph, attributes=load_attributes(store, name, len(graph)))
    stored_record = get_crawl(store, name)
    record["refreshed_from"] = stored_record.get("refreshed_from")
    found, left_out = _partitions(store, record, graph, wanted)
    visits = visiting.result()
    columns = (list(visits), *zip(*visits.values(), strict=True))
    turns = np.argsort(columns[1], kind="stable").tolist()
    order, _, scores, own, reverse = ([column[turn] for turn in turns] for column in columns)
    degrees = [mine if other is None else other for mine, other in zip(own, reverse, strict=True)]
    names = {node: str(label) for node, label in graph.attributes.get("label", {}).items()}
    batches = store.read("report_growth", crawl=name)
    frontiers, costs = (
        [value for b in batches for value in b[key] or ()][: len(graph)] for key in ("frontiers", "costs")
    )
    stored = [row for row in record["partitions"] if row["name"] in found]
    partial = what_it_lacks(record, record["unavailable"])
    best_linked = [graph.ids[row] for row in np.argsort(-importance(graph), kind="stable")[:10].tolist()]
    titles = {
        row["name"]: community_titles(store, name, row["name"], attributes=attributes, graph=graph) for row in stored
    }
    titles |= {key: titles_of(graph, found[key], attributes) for key in found.keys() - titles.keys()}
    frontier, frontier_names = load_frontier(store, name, len(graph), FRONTIER) if record["frontier"] else ({}, {})
    names |= {node: label for node, label in frontier_names.items() if label != node}
    crawled = Crawled(
        *(record, graph, names, found, order, scores, degrees, frontiers, costs),
        mapped=Mapped(np.empty((0, 2)), 0, titles, frontier, attributes),
        direction=stored_record.get("direction"),
        known={row["name"] for row in stored if kind_of(row) == "known"},
        stale={
            row["name"]: as_it_was(store, name, graph, found[row["name"]], row["visited"])
            for row in stored
            if row["stale"]
        },
        partial=partial,
        unfetched=outranking(store, name, best_linked) if partial else (),
    )
    return crawled, left_out


def write_crawl_report(
    crawled: Crawled, left_out: Sequence[str], output: Place, figures: Place | None, figure_format: str
) -> Row:
    """Write the page of a crawl that has been read, with its charts and its map in the folder ``figures``."""
    from coterie.reports.crawl import crawl_report

    (lead, found), mapped = next(iter(crawled.partitions.items())), crawled.mapped
    draw_map = functools.partial(map_figure, crawled.graph, mapped.points, found, mapped.titles[lead])
    return write_report(crawl_report(crawled, left_out), output, figures, figure_format, draw_map)


def _partitions(
    store: Store, record: Row, graph: Graph, wanted: Sequence[str]
) -> tuple[dict[str, Partition], list[str]]:
    rows = by_precedence(record["partitions"])
    stored = [row["name"] for row in rows]
    found, notes = {}, []
    if not wanted and not any(kind_of(row) in ("live", "detected") for row in rows):
        found = {UNSTORED: detected(graph)}
    for name in wanted or stored[: _MOST_PARTITIONS - len(found)]:
        if len(partition := load_partition(store, record["name"], name).among(graph.ids)):
            found[name] = partition
    if others := [name for name in stored if name not in found]:
        notes.append(f"Other stored partitions: {listed(others)}.")
    return found or {UNSTORED: detected(graph)}, notes
