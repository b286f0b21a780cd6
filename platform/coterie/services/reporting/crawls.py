"""Write the report of a stored crawl."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from coterie._util.files import Place
from coterie._util.text import listed, quoted
from coterie.errors import InputError, UsageError
from coterie.graph import Graph
from coterie.nodes import node_list
from coterie.partition import Partition
from coterie.reports.document import UNSTORED
from coterie.services.catalog import show
from coterie.services.reporting.inside import evidence_within, parts_within
from coterie.services.reporting.maps import map_figure, marks_of
from coterie.services.reporting.showing import Shown, layout_within, parts_of, trust_within
from coterie.services.reporting.writing import require_report, write_report
from coterie.services.scope import Scope
from coterie.services.stored import StoredCrawl
from coterie.services.trust.fetched import fetched_in
from coterie.store.batches import all_seeds
from coterie.store.connection import Row, Store
from coterie.store.coverage import outranking, what_it_lacks
from coterie.store.crawls import check_name
from coterie.store.partitions import by_precedence, kind_of, making_of, require_partition
from coterie.store.scores import node_labels

if TYPE_CHECKING:
    from coterie.reports.crawl import Crawled

_MOST_PARTITIONS = 6
_BEST_LINKED = 10
"""With so many of the best-linked nodes, a report compares those that were not fetched."""


def report(
    store: Store,
    name: str,
    output: Place,
    *,
    partitions: str | Sequence[str] = (),
    figures: Place | None = None,
    figure_format: str = "svg",
    attributes: bool = True,
    community: int | str | None = None,
    where: str | None = None,
) -> Row:
    """Write a crawl's report to ``output``: one HTML page that works offline, or Markdown if it ends with ``.md``.

    The first of ``partitions`` leads; by default, the crawl's default one does. Each chart is also saved in the
    folder ``figures``, if given. Without ``attributes``, it holds none but the labels. The crawl may be running.
    """
    require_report(output, figure_format)
    wanted = node_list(partitions)
    if len(set(wanted)) > _MOST_PARTITIONS:
        raise UsageError(f"A report holds up to {_MOST_PARTITIONS} partitions. Name fewer.")
    for partition in wanted:
        check_name("partition", partition)
    crawl = StoredCrawl(store, name)
    if not len(crawl.graph()):
        raise InputError(f"The crawl {quoted(name)} has visited no node, so there is nothing to report. Resume it.")
    for partition in wanted:
        require_partition(store, name, partition)
    holding = None if community is None else crawl.choose(wanted[0] if wanted else None)
    scope = Scope(crawl, holding, community, where)
    crawled = _read(scope, _partitions(scope, wanted, attributes), attributes)
    others = [row["name"] for row in by_precedence(crawl.partitions) if row["name"] not in crawled.partitions]
    left_out = [f"Other stored partitions: {listed(others)}."] if others else []
    return write_crawl_report(crawled, left_out, output, figures, figure_format)


def _partitions(scope: Scope, wanted: Sequence[str], attributes: bool) -> dict[str, Shown]:
    """Return the partitions to show. Where no stored one was found by a method, Leiden's communities join them."""
    crawl, names = scope.crawl, list(wanted)
    if not wanted:
        rows = by_precedence(crawl.partitions)
        names = [row["name"] for row in rows]
        kinds = [kind_of(row) for row in rows]
        if not {"live", "detected"}.intersection(kinds):
            names.insert(min(kinds.count("known"), _MOST_PARTITIONS - 1), UNSTORED)
    if scope.community is not None:
        names = [parts_of(scope), *(name for name in names if name != scope.partition)]
    shown = {name: Shown.of(scope, name, attributes) for name in list(dict.fromkeys(names))[:_MOST_PARTITIONS]}
    shown = {name: each for name, each in shown.items() if len(each.found)}
    return shown or {UNSTORED: Shown.of(scope, UNSTORED, attributes)}


def _read(scope: Scope, shown: Mapping[str, Shown], attributes: bool) -> Crawled:
    """Return all that the report shows."""
    from coterie.analysis.layout.styling import importance
    from coterie.reports.crawl import MOST_LACKING, Crawled
    from coterie.reports.explorer import Mapped

    crawl, graph = scope.crawl, scope.graph(attributes=True)
    found = {partition: each.found for partition, each in shown.items()}
    lead, record = next(iter(found)), _record(scope, found)
    visits = crawl.properties("visit_order", "score", "degree", "reverse_degree")
    order = sorted(graph.ids, key=visits["visit_order"].__getitem__)
    degrees = visits["degree"] | visits["reverse_degree"]
    frontiers, costs = _growth(crawl, [visits["visit_order"][node] for node in order])
    frontier, frontier_labels = _frontier(crawl, graph)
    labels = {node: str(label) for node, label in graph.attributes.get("label", {}).items()}
    names = {partition: each.names for partition, each in shown.items()}
    fetched = fetched_in(crawl, found[lead], MOST_LACKING)
    lacking = [node for each in fetched.values() for node, _ in each.lacking]
    labels |= {
        node: label
        for node, label in zip(lacking, node_labels(crawl.store, crawl.name, lacking), strict=True)
        if label and label != node
    }
    partial = what_it_lacks(record, record["unavailable"])
    best_linked = [graph.ids[row] for row in np.argsort(-importance(graph), kind="stable")[:_BEST_LINKED].tolist()]
    return Crawled(
        record=record,
        graph=graph,
        labels=labels | frontier_labels,
        partitions=found,
        order=order,
        scores=[visits["score"].get(node) for node in order],
        degrees=[degrees.get(node) for node in order],
        frontiers=frontiers,
        costs=costs,
        mapped=Mapped(*layout_within(scope), names, frontier, attributes),
        direction=crawl.record.get("direction") if graph.directed else None,
        known={row["name"] for row in crawl.partitions if kind_of(row) == "known"},
        stale={name: crawl.as_it_was(graph, name) for name in found if crawl.coverage(name).stale},
        partial=partial,
        unfetched=outranking(crawl.store, crawl.name, best_linked) if partial and not scope.is_narrow else (),
        trust=trust_within(scope, lead, found[lead]),
        fetched=fetched,
        seeds=all_seeds(crawl.store, crawl.record),
        evidence=evidence_within(scope, lead, found[lead], attributes),
        parts=parts_within(scope, lead, found[lead], attributes),
        scope=str(scope) if scope.is_narrow else None,
    )


def _record(scope: Scope, found: Mapping[str, Partition]) -> Row:
    """Return what ``show`` gives, and what it takes to repeat the crawl and the partitions."""
    crawl, making = scope.crawl, []
    for partition in (scope.partition, *found):
        if partition not in (None, UNSTORED):
            making += making_of(crawl.store, crawl.name, str(partition))
    flags = scope.flags | ({"partition": scope.partition} if scope.partition not in (None, UNSTORED) else {})
    origin = {key: crawl.record.get(key) for key in ("refreshed_from", "earlier", "name_choices")}
    return show(crawl.store, crawl.name) | origin | {"making": making, "scope": flags}


def _growth(crawl: StoredCrawl, visits: Sequence[int]) -> tuple[list[int], list[float]]:
    """Return the size of the frontier and the cost after each of ``visits``. An import has neither."""
    batches = crawl.store.read("batches/growth", crawl=crawl.name)
    frontiers, costs = ([value for batch in batches for value in batch[key] or ()] for key in ("frontiers", "costs"))
    recorded = [visit for visit in visits if visit < len(costs)]
    return [frontiers[visit] for visit in recorded], [costs[visit] for visit in recorded]


def _frontier(crawl: StoredCrawl, graph: Graph) -> tuple[dict[str, list[str]], dict[str, str]]:
    """Return the visited neighbours of the best-linked frontier nodes, and those nodes' labels."""
    from coterie.reports.explorer import FRONTIER

    wanted = {"crawl": crawl.name, "visited": crawl.record["visited"], "limit": FRONTIER}
    rows = list(crawl.store.stream("layout/frontier", **wanted)) if crawl.record["frontier"] else []
    labels = {node: label for node, label, _ in rows if label and label != node}
    around = {node: [other for other in others if other in graph] for node, _, others in rows}
    return {node: others for node, others in around.items() if others}, labels


def write_crawl_report(
    crawled: Crawled, left_out: Sequence[str], output: Place, figures: Place | None, figure_format: str
) -> Row:
    """Write the page of a crawl that has been read, with its charts and its map in the folder ``figures``."""
    from coterie.reports.crawl import crawl_report

    (lead, found), mapped = next(iter(crawled.partitions.items())), crawled.mapped

    def draw_map(path: Path) -> None:
        marks = marks_of(crawled.graph, crawled.trust, crawled.fetched, crawled.seeds, mapped.attributes)
        map_figure(crawled.graph, mapped.points, Shown(found, mapped.names[lead]), marks, path)

    return write_report(crawl_report(crawled, left_out), output, figures, figure_format, draw_map)
