"""Follow a network over stored snapshots, or over the time windows of one file."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from coterie import progress
from coterie._util.text import counted, did_you_mean, listed, quoted
from coterie.analysis.detectors import detect, settings
from coterie.analysis.measures import covered, modularity
from coterie.analysis.naming import describing
from coterie.analysis.naming.choices import Choices
from coterie.analysis.snapshots.evolution import (
    EVENTS,
    check_matching,
    community_events,
    count_events,
    densification,
    describe,
    judge_events,
)
from coterie.analysis.snapshots.windows import Length, Windows, as_scale
from coterie.analysis.trust.verdicts import MOST_UNASKED, ROBUST
from coterie.errors import UsageError
from coterie.formats import read_timed_edges
from coterie.graph import Floats, Graph
from coterie.lab.checks import require_whole
from coterie.lab.results import Tables
from coterie.nodes import node_list
from coterie.partition import Partition
from coterie.services.naming.choices import choices_for, choices_of
from coterie.services.naming.given import given_in_memory
from coterie.services.naming.names import community_names
from coterie.services.stored import StoredCrawl
from coterie.services.tables import table
from coterie.services.trust.testing import trust_if_quick
from coterie.store.connection import Row, Store
from coterie.store.coverage import why_partial
from coterie.store.crawls import check_name

_FIGURES = (
    *("nodes", "edges", "new_nodes", "lost_nodes", "mean_degree", "density", "components", "largest_component"),
    *("diameter", "effective_diameter", "mean_distance", "sampled", "communities", "modularity", *EVENTS),
    *("frontier_edges", "coverage", "stale", "robust", "really_split", "really_merged"),
)
_EVENT_COLUMNS = (
    *("previous", "snapshot", "event", "before", "after", "size_before", "size_after", "shared"),
    *("name_before", "name_after", "verdict_before", "verdict_after", "real"),
)

log = logging.getLogger(__name__)


class _Snapshot(NamedTuple):
    """``head`` begins its row of the table. ``name`` names its communities, which are found unless ``stored``."""

    head: Row
    graph: Graph
    name: Callable[[Partition], Mapping[int, str]]
    stored: Partition | None = None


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
    communities: pd.DataFrame = field(default_factory=pd.DataFrame)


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
    by: str | None = None,
    window: Length | None = None,
    windows: int | None = None,
    cumulative: bool = False,
) -> Evolution:
    """Compare stored crawls in the order given. Nodes are the same if their ids are.

    Communities are the stored ``partition`` of each crawl, or else what ``method`` finds. Those with ``min_size``
    members are followed, and two are related if they share ``threshold`` of the smaller one. With ``by``, the snapshots
    are slices of one crawl.
    """
    names = [*node_list(names), *more]
    for name in names:
        check_name("crawl", name)
    if partition is not None and method != "leiden":
        raise UsageError("A stored partition is followed as it is. Give either a partition or a method.")
    if by is not None:
        if len(names) != 1 or partition is not None:
            raise UsageError("--by slices exactly one crawl, and finds the communities of each slice afresh.")
        crawl = StoredCrawl(store, names[0])
        _warn_of_gaps(crawl, None)
        graph = crawl.graph(attributes=True)
        slices, count = _slices(graph, by, window, windows, cumulative, choices_of(crawl))
        links = None if cumulative else graph
        return _follow(slices, count, method, threshold, min_size, samples, random_seed, links)
    if window is not None or windows is not None or cumulative:
        raise UsageError("Windows cut one file, or one crawl by an attribute of its nodes (--by year).")
    if len(names) < 2:
        raise UsageError(
            "Name at least two crawls, one with --by, or a file of timed edges and a window (--window 30d)."
        )
    for name in dict.fromkeys(names):
        _warn_of_gaps(StoredCrawl(store, name), partition)
    snapshots = (_stored(StoredCrawl(store, name), partition, method) for name in names)
    return _follow(snapshots, len(names), method, threshold, min_size, samples, random_seed)


def _warn_of_gaps(crawl: StoredCrawl, partition: str | None) -> None:
    if reason := why_partial(crawl.store, crawl.name):
        counts = "Only the edges among its visited nodes count, and a change may come from the crawl."
        log.warning("%r is partial (%s). %s", crawl.name, reason, counts)
    if partition is not None:
        crawl.choose(partition)


def _stored(crawl: StoredCrawl, partition: str | None, method: str) -> _Snapshot:
    graph = crawl.graph(attributes=partition is None)
    edges = crawl.store.read("batches/counts", crawl=crawl.name)[0]["edges"]
    head = {"snapshot": crawl.name, "frontier_edges": edges - graph.edge_count}

    def name(found: Partition) -> Mapping[int, str]:
        if partition is not None:
            return community_names(crawl, partition)
        given = {number: each.name for number, each in given_in_memory(crawl.record, method, found).items()}
        return describing.community_names(graph, found, given, choices=choices_for(crawl, graph))

    if partition is None:
        return _Snapshot(head, graph, name)
    head["stale"] = crawl.coverage(partition).stale
    return _Snapshot(head, graph, name, crawl.partition(partition).among(graph.ids))


def evolution_of_file(
    path: str | os.PathLike[str],
    *,
    window: Length | None = None,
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
    """Cut a file of timed edges into windows as long as ``window``, or into so many equal ``windows``.

    A snapshot holds the edges of its window; if ``cumulative``, all the earlier ones too. ``options`` go to
    ``read_timed_edges``, and the rest is as for ``evolution``.
    """
    require_whole(1, windows=windows)
    Windows.over(np.zeros(1), window, windows, dates=True)  # A wrong window is refused before the file is read.
    edges = read_timed_edges(path, **options)
    log.info("%s: %s.", os.path.basename(path), "; ".join(edges.attrs["notes"]))
    attributes = edges.attrs.pop("attributes")
    times = edges["time"].to_numpy()
    cuts = Windows.over(times, window, windows, dates=True)

    def graph_of(chosen: Any) -> Graph:
        rows = edges[chosen]
        ends, ids = pd.factorize(pd.concat([rows["source"], rows["target"]]))
        graph = Graph.from_arrays(list(ids), ends[: len(rows)], ends[len(rows) :], directed=directed)
        return replace(graph, attributes=attributes).subgraph(graph.ids) if attributes else graph

    snapshots = _in_windows(cuts, times, cumulative, graph_of, Choices())
    return _follow(snapshots, len(cuts), method, threshold, min_size, samples, random_seed)


def _slices(
    graph: Graph, by: str, window: Length | None, windows: int | None, cumulative: bool, choices: Choices
) -> tuple[Iterator[_Snapshot], int]:
    """Return the nodes of each window of the attribute ``by`` with the links among them, and how many windows."""
    require_whole(1, windows=windows)
    scale, dates = as_scale(by, graph.attributes[by]) if graph.attributes.get(by) else ({}, False)
    if not scale:
        offer = did_you_mean(by, graph.attributes) or f" It has: {listed(graph.attributes) or 'none'}."
        raise UsageError(f"No visited node has a value for {quoted(by)}.{offer}")
    if lacking := len(graph) - len(scale):
        log.warning("The slices leave out %s without %s.", counted(lacking, "node"), quoted(by))
    nodes, values = list(scale), np.array(list(scale.values()))
    cuts = Windows.over(values, window, windows, dates=dates)
    # The attribute that makes the slices should not name their communities.
    graph = replace(graph, attributes={name: of for name, of in graph.attributes.items() if name != by})
    slices = _in_windows(cuts, values, cumulative, lambda chosen: graph.subgraph(compress(nodes, chosen)), choices)
    return slices, len(cuts)


def _in_windows(
    cuts: Windows, values: Floats, cumulative: bool, graph_of: Callable[[Any], Graph], choices: Choices
) -> Iterator[_Snapshot]:
    numbers = cuts.numbers(values)
    for number in range(len(cuts)):
        head = {"snapshot": number + 1, "start": cuts.bound(0 if cumulative else number), "end": cuts.bound(number + 1)}
        graph = graph_of(numbers <= number if cumulative else numbers == number)
        name = partial(describing.community_names, graph, choices=choices.among(graph.attributes))
        yield _Snapshot(head, graph, name)


def _follow(
    snapshots: Iterable[_Snapshot],
    count: int,
    method: str,
    threshold: float,
    min_size: int,
    samples: int | None,
    random_seed: int,
    links: Graph | None = None,
) -> Evolution:
    settings(method, {})
    check_matching(threshold, min_size)
    rows: list[Row] = []
    events: list[Row] = []
    members, communities = [], []
    before: _Divided | None = None
    with progress.task("Following snapshots", count) as update:
        for head, graph, name, stored in snapshots:
            groups = detect(graph, method, random_seed=random_seed) if stored is None else stored
            trust = trust_if_quick(graph, groups, random_seed) if len(groups) else None
            now = _Divided(graph, groups, name(groups), trust.verdicts if trust else {})
            row = head | describe(graph, before.graph if before else None, samples=samples, random_seed=random_seed)
            followed = {number: ids for number, ids in groups.communities().items() if len(ids) >= min_size}
            row |= {"communities": len(followed), "modularity": modularity(covered(graph, groups), groups)}
            row["coverage"] = len(groups) / len(graph) if len(graph) else None
            row["robust"] = trust.shares(groups)[ROBUST] if trust else None
            for number, ids in followed.items():
                members += [(head["snapshot"], number, node) for node in ids]
                communities.append((head["snapshot"], number, now.names[number], len(ids), now.verdicts.get(number)))
            if before:
                found = _events(before, now, threshold=threshold, min_size=min_size, links=links)
                events += [{"previous": rows[-1]["snapshot"], "snapshot": head["snapshot"], **event} for event in found]
                real = count_events([event for event in found if event["real"]])
                row |= count_events(found) | {"really_split": real["split"], "really_merged": real["merged"]}
            rows.append(row)
            before = now
            update(len(rows))
    if any(row["nodes"] and row["robust"] is None for row in rows):
        log.warning(
            "Snapshots of over %s links were not tested, so no event there counts as real.", f"{MOST_UNASKED:,}"
        )
    return Evolution(
        table(rows, [*(key for key in head if key not in _FIGURES), *_FIGURES]),
        table(events, _EVENT_COLUMNS),
        pd.DataFrame(members, columns=["snapshot", "community", "id"]),
        densification([row["nodes"] for row in rows], [row["edges"] for row in rows]),
        pd.DataFrame(communities, columns=["snapshot", "community", "name", "size", "verdict"]),
    )


@dataclass(frozen=True)
class _Divided:
    graph: Graph
    groups: Partition
    names: Mapping[int, str]
    verdicts: Mapping[int, str]


def _events(before: _Divided, after: _Divided, **matching: Any) -> list[Row]:
    events = community_events(before.groups, after.groups, **matching)
    for event in events:
        for side, divided in (("before", before), ("after", after)):
            event[f"name_{side}"] = divided.names.get(event[side])
            event[f"verdict_{side}"] = divided.verdicts.get(event[side])
    judge_events(events)
    return events
