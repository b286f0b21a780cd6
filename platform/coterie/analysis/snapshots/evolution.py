"""How a network and its communities change from one snapshot to the next."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Mapping, Sequence
from typing import Any

import numpy as np

from coterie._util.options import require_range
from coterie.analysis.common.matching import overlaps
from coterie.analysis.statistics import components, size
from coterie.analysis.statistics.distances import distances
from coterie.analysis.trust.verdicts import ROBUST
from coterie.errors import UsageError
from coterie.graph import Graph
from coterie.partition import Partition

EVENTS = ("continued", "split", "merged", "appeared", "ended")


def densification(nodes: Sequence[int], edges: Sequence[int]) -> float | None:
    """Return the exponent a of ``edges ~ nodes ** a``, by least squares on the logarithms.

    Above 1, the mean degree rises as the network grows. It is None unless two snapshots with edges differ in nodes.

    >>> round(densification([10, 100, 1000], [20, 2_000, 200_000]), 6)
    2.0
    """
    points = [(n, m) for n, m in zip(nodes, edges, strict=True) if m]
    if len({n for n, _ in points}) < 2:
        return None
    x, y = np.log(points).T
    return float(np.polyfit(x, y, 1)[0])


def describe(graph: Graph, before: Graph | None, *, samples: int | None = None, random_seed: int = 0) -> dict[str, Any]:
    """Return a snapshot's size and distances, and the nodes that it gained and lost since the one ``before``.

    >>> row = describe(Graph.from_edges(["ab", "bc"]), Graph.from_edges(["az"]))
    >>> row["new_nodes"], row["lost_nodes"]
    (2, 1)
    """
    row = size(graph) | components(graph) | distances(graph, samples=samples, random_seed=random_seed)
    row["sampled"] = bool(row["sampled"])
    if before is not None:
        kept = len(set(before.ids).intersection(graph.ids))
        row |= {"new_nodes": len(graph) - kept, "lost_nodes": len(before) - kept}
    return row


def check_matching(threshold: float, min_size: int) -> None:
    """Refuse options that ``community_events`` cannot use."""
    require_range("min_size", min_size, 1)
    if not 0 < threshold <= 1:
        raise UsageError(f"threshold must be above 0 and at most 1, not {threshold:g}.")


def community_events(
    before: Partition, after: Partition, *, threshold: float = 0.5, min_size: int = 3, links: Graph | None = None
) -> list[dict[str, Any]]:
    """Say what became of each community with at least ``min_size`` members.

    An old and a new community are related if they share at least ``threshold`` of the smaller one's members. An old
    one with several relatives ``split``, and with none it ``ended``. A new one with several was ``merged``, and with
    none it ``appeared``. Two that have only each other ``continued``. There is a row for each related pair, or two
    if it is part of both a split and a merger, and one for each community without a relative.

    Slices that have no node in common are related by the ``links`` between them. Each later node then counts as a
    member of the old community that most of its links lead to, and nodes without such links count for neither.

    >>> whole, halves = Partition.from_groups(["abcdef"]), Partition.from_groups(["abc", "def"])
    >>> [(row["event"], row["before"], row["after"]) for row in community_events(whole, halves)]
    [('split', 0, 0), ('split', 0, 1)]
    """
    check_matching(threshold, min_size)
    old, new = ({n: ids for n, ids in side.communities().items() if len(ids) >= min_size} for side in (before, after))
    homes: dict[str, list[int]] = {}
    for number, members in new.items():
        for node in members:
            homes.setdefault(node, []).append(number)
    origins = old if links is None else _heirs(links, old, homes)
    shared = overlaps((a, b) for a, members in origins.items() for node in members for b in homes.get(node, ()))
    sizes = Counter({b: len(members) for b, members in new.items()})
    if links is not None:
        sizes = Counter(b for members in origins.values() for node in members for b in homes[node])
    least = 1 if links is None else min_size
    related = sorted(
        (a, b) for (a, b), count in shared.items() if count >= max(least, threshold * min(len(origins[a]), sizes[b]))
    )
    heirs, parents = Counter(a for a, _ in related), Counter(b for _, b in related)
    found: dict[str, list[tuple[Any, Any]]] = {
        "continued": [(a, b) for a, b in related if heirs[a] == parents[b] == 1],
        "split": [(a, b) for a, b in related if heirs[a] > 1],
        "merged": [(a, b) for a, b in related if parents[b] > 1],
        "appeared": [(None, b) for b in new if b not in parents],
        "ended": [(a, None) for a in old if a not in heirs],
    }
    return [
        {
            "event": event,
            "before": a,
            "after": b,
            "size_before": len(old.get(a, ())),
            "size_after": len(new.get(b, ())),
            "shared": shared.get((a, b), 0),
        }
        for event, pairs in found.items()
        for a, b in pairs
    ]


def _heirs(links: Graph, old: Mapping[int, Sequence[str]], later: Container[str]) -> dict[int, list[str]]:
    """Return for each old community the later nodes that have more links with it than with any other."""
    links, homes = links.undirected(), {node: number for number, members in old.items() for node in members}
    heirs: dict[int, list[str]] = {}
    for node in filter(later.__contains__, links.ids):
        linked = Counter(homes[other] for other in links.neighbours(node) if other in homes)
        for number, _ in linked.most_common(1):
            heirs.setdefault(number, []).append(node)
    return heirs


def judge_events(events: Sequence[dict[str, Any]]) -> None:
    """Mark an event as ``real`` if its communities are robust, given the ``verdict_before`` and ``verdict_after``.

    A split or a merger needs two such relatives. Where a community was not tested, ``real`` is None.
    """

    def verdicts(event: dict[str, Any]) -> set[str | None]:
        return {event[f"verdict_{side}"] for side in ("before", "after") if event[side] is not None}

    def whole(event: dict[str, Any]) -> tuple[str, int | None]:
        return event["event"], event["before" if event["event"] == "split" else "after"]

    sound = Counter(whole(event) for event in events if verdicts(event) == {ROBUST})
    for event in events:
        enough = event["event"] not in ("split", "merged") or sound[whole(event)] > 1
        event["real"] = None if None in verdicts(event) else verdicts(event) == {ROBUST} and enough


def count_events(events: Sequence[dict[str, Any]]) -> dict[str, int]:
    """Count the communities that each event befell: a split counts the old one, and a merger the new one."""
    befell = {(row["event"], row["before" if row["event"] in ("split", "ended") else "after"]) for row in events}
    return dict.fromkeys(EVENTS, 0) | Counter(event for event, _ in befell)
