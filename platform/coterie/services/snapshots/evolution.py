"""Follow a network over stored snapshots, or over the time windows of one file."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from coterie import progress
from coterie.analysis.detectors import detect, settings
from coterie.analysis.measures import covered, modularity
from coterie.analysis.naming import describing
from coterie.analysis.snapshots.evolution import (
    EVENTS,
    check_matching,
    community_events,
    count_events,
    densification,
    describe,
)
from coterie.errors import UsageError
from coterie.formats import read_timed_edges
from coterie.graph import Graph
from coterie.lab.checks import require_at_most, require_whole
from coterie.lab.results import Tables
from coterie.nodes import node_list
from coterie.partition import Partition
from coterie.services.naming.given import given_in_memory
from coterie.services.naming.names import community_names
from coterie.services.stored import StoredCrawl
from coterie.services.tables import table
from coterie.store.connection import Row, Store
from coterie.store.coverage import why_partial
from coterie.store.crawls import check_name

Snapshot = tuple[Row, Graph, Partition | None]
Namer = Callable[[Row, Graph, Partition], Mapping[int, str]]
_MOST_WINDOWS = 10_000
_FIGURES = (
    *("nodes", "edges", "new_nodes", "lost_nodes", "mean_degree", "density", "components", "largest_component"),
    *("diameter", "effective_diameter", "mean_distance", "sampled", "communities", "modularity", *EVENTS),
    *("frontier_edges", "coverage", "stale"),
)
_EVENT_COLUMNS = (
    *("previous", "snapshot", "event", "before", "after", "size_before", "size_after", "shared"),
    *("name_before", "name_after"),
)

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False, repr=False)
class Evolution(Tables):
    """``snapshots`` has a row for each, and ``events`` says what became of each community since the ``previous``.

    A snapshot's ``edges`` are those among its visited nodes, and ``frontier_edges`` the others that its crawl holds.
    ``coverage`` is the share of its nodes that have a community, on which ``modularity`` is measured.

    ``members`` lists the nodes of the communities that ``events`` gives by number. ``densification`` is the exponent
    a of ``edges ~ nodes ** a``, or None if the snapshots do not differ in size.
    """

    snapshots: pd.DataFrame
    events: pd.DataFrame
    members: pd.DataFrame
    densification: float | None


def evolution(
    store: Store,
    names: str | Sequence[str],
    *more: str,
    partition: str | None = None,
    method: str = "leiden",
    threshold: float = 0.5,
    min_size: int = 3,
    samples: int | None = None,
    random_seed: int = 0,
) -> Evolution:
    """Compare stored crawls in the order given. Nodes are the same if their ids are.

    Communities are the stored ``partition`` of each crawl, or else what ``method`` finds. Those with ``min_size``
    members are followed, and two are related if they share ``threshold`` of the smaller one.
    """
    names = [*node_list(names), *more]
    for name in names:
        check_name("crawl", name)
    if partition is not None and method != "leiden":
        raise UsageError("A stored partition is followed as it is. Give either a partition or a method.")
    if len(names) < 2:
        raise UsageError("Name at least two crawls, or one file of timed edges and a window (--window 30d).")
    for name in dict.fromkeys(names):
        _warn_of_gaps(StoredCrawl(store, name), partition)
    snapshots = (_stored(StoredCrawl(store, name), partition) for name in names)

    def called(head: Row, graph: Graph, found: Partition) -> Mapping[int, str]:
        crawl = StoredCrawl(store, head["snapshot"])
        if partition is not None:
            return community_names(crawl, partition)
        given = given_in_memory(crawl.record, method, found)
        return describing.community_names(graph, found, {number: each.name for number, each in given.items()})

    return _follow(snapshots, called, len(names), method, threshold, min_size, samples, random_seed)


def _warn_of_gaps(crawl: StoredCrawl, partition: str | None) -> None:
    if reason := why_partial(crawl.store, crawl.name):
        counts = "Only the edges among its visited nodes count, and a change may come from the crawl."
        log.warning("%r is partial (%s). %s", crawl.name, reason, counts)
    if partition is not None:
        crawl.choose(partition)


def _stored(crawl: StoredCrawl, partition: str | None) -> Snapshot:
    graph = crawl.graph(attributes=partition is None)
    edges = crawl.store.read("batches/counts", crawl=crawl.name)[0]["edges"]
    head = {"snapshot": crawl.name, "frontier_edges": edges - graph.edge_count}
    if partition is None:
        return head, graph, None
    return head | {"stale": crawl.coverage(partition).stale}, graph, crawl.partition(partition).among(graph.ids)


def evolution_of_file(
    path: str | os.PathLike[str],
    *,
    window: float | timedelta | None = None,
    windows: int | None = None,
    cumulative: bool = False,
    directed: bool = False,
    method: str = "leiden",
    threshold: float = 0.5,
    min_size: int = 3,
    samples: int | None = None,
    random_seed: int = 0,
    **options: Any,
) -> Evolution:
    """Cut a file of timed edges into windows of ``window`` seconds, or into so many equal ``windows``.

    A snapshot holds the edges of its window; if ``cumulative``, all the earlier ones too. ``options`` go to
    ``read_timed_edges``, and the rest is as for ``evolution``.
    """
    seconds = window.total_seconds() if isinstance(window, timedelta) else window
    if (seconds is None) == (windows is None):
        raise UsageError("Give either the length of a window (--window 30d) or their number (--windows 6).")
    if seconds is not None and not 0 < seconds < np.inf:
        raise UsageError(f"window must be a time above 0 seconds, not {seconds:g}.")
    require_whole(1, windows=windows)
    edges = read_timed_edges(path, **options)
    log.info("%s: %s.", os.path.basename(path), "; ".join(edges.attrs["notes"]))
    span = float(edges["time"].max() - edges["time"].min())
    count = int(span // seconds) + 1 if seconds else windows or 1
    require_at_most("The number of windows", count, _MOST_WINDOWS, "make them longer")
    snapshots = _windows(edges, seconds or span / count or 1, count, cumulative, directed)
    return _follow(
        snapshots,
        lambda _, graph, found: describing.community_names(graph, found),
        count,
        method,
        threshold,
        min_size,
        samples,
        random_seed,
    )


def _windows(edges: pd.DataFrame, seconds: float, count: int, cumulative: bool, directed: bool) -> Iterator[Snapshot]:
    first = edges["time"].min()
    numbers = np.minimum((edges["time"].to_numpy() - first) // seconds, count - 1)
    for number in range(count):
        rows = edges[numbers <= number if cumulative else numbers == number]
        ends, ids = pd.factorize(pd.concat([rows["source"], rows["target"]]))
        graph = Graph.from_arrays(list(ids), ends[: len(rows)], ends[len(rows) :], directed=directed)
        steps = {"start": 0 if cumulative else number, "end": number + 1}
        times = {name: pd.Timestamp(first + step * seconds, unit="s", tz="UTC") for name, step in steps.items()}
        yield {"snapshot": number + 1, **times}, graph, None


def _follow(
    snapshots: Iterable[Snapshot],
    called: Namer,
    count: int,
    method: str,
    threshold: float,
    min_size: int,
    samples: int | None,
    random_seed: int,
) -> Evolution:
    settings(method, {})
    check_matching(threshold, min_size)
    rows: list[Row] = []
    events: list[Row] = []
    members = []
    before: tuple[Graph, Partition, Mapping[int, str]] | None = None
    with progress.task("Following snapshots", count) as update:
        for head, graph, stored in snapshots:
            groups = detect(graph, method, random_seed=random_seed) if stored is None else stored
            row = head | describe(graph, before[0] if before else None, samples=samples, random_seed=random_seed)
            followed = {number: ids for number, ids in groups.communities().items() if len(ids) >= min_size}
            row |= {"communities": len(followed), "modularity": modularity(covered(graph, groups), groups)}
            row["coverage"] = len(groups) / len(graph) if len(graph) else None
            members += [(head["snapshot"], number, node) for number, ids in followed.items() for node in ids]
            names = called(head, graph, groups)
            if before:
                found = community_events(before[1], groups, threshold=threshold, min_size=min_size)
                for event in found:
                    event |= {"name_before": before[2].get(event["before"]), "name_after": names.get(event["after"])}
                events += [{"previous": rows[-1]["snapshot"], "snapshot": head["snapshot"], **event} for event in found]
                row |= count_events(found)
            rows.append(row)
            before = graph, groups, names
            update(len(rows))
    return Evolution(
        table(rows, [*(key for key in head if key not in _FIGURES), *_FIGURES]),
        table(events, _EVENT_COLUMNS),
        pd.DataFrame(members, columns=["snapshot", "community", "id"]),
        densification([row["nodes"] for row in rows], [row["edges"] for row in rows]),
    )
