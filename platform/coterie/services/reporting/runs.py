"""Draw and report a crawl that was made in memory."""

from __future__ import annotations

from collections import Counter
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from coterie import __version__
from coterie._util.files import Place
from coterie._util.options import require_range
from coterie._util.text import counted
from coterie.analysis.naming.choices import Choices
from coterie.analysis.trust.completeness import Fetched, OneWay, completeness
from coterie.errors import InputError
from coterie.partition import Partition
from coterie.reports.document import UNSTORED
from coterie.services.opening.inputs import IN_MEMORY
from coterie.services.reporting.crawls import write_crawl_report
from coterie.services.reporting.inside import evidence_in_memory, parts_in_memory
from coterie.services.reporting.maps import plot_graph
from coterie.services.reporting.showing import Shown
from coterie.services.reporting.writing import require_report
from coterie.services.stored import detected
from coterie.services.trust.testing import trust_if_quick
from coterie.store.connection import Row

if TYPE_CHECKING:
    from coterie.crawling.run import Run
    from coterie.reports.drawing import MapFigure


def plot_run(run: Run, partition: Any, output: Place | None, **options: Any) -> MapFigure:
    """Return the map of the visited nodes, coloured by ``partition`` or else by the live labels."""
    if partition is None and len(run.communities):
        partition = run.communities
    known: Row = {"seeds": _seeds(run), "fetched": partial(_fetched, run)}
    return plot_graph(run.graph.subgraph(run.order), partition, output, **known, **options)


def _seeds(run: Run) -> list[str]:
    return [seed for seed in run.plan.seeds if seed in run] or run.order[:1]


def _fetched(run: Run, found: Partition, most_lacking: int = 0) -> dict[int, Fetched]:
    direction = run._lists[0]
    one_way = OneWay(direction, run._reverse_degrees) if run.graph.directed and direction != "both" else None
    return completeness(run.graph, set(run.order), found, one_way=one_way, most_lacking=most_lacking)


def report_run(run: Run, output: Place, *, attributes: bool, random_seed: int) -> Row:
    """Write the report that a stored crawl would get."""
    from coterie.analysis.layout.places import layout
    from coterie.reports.crawl import MOST_LACKING, Crawled
    from coterie.reports.explorer import Mapped

    require_report(output)
    require_range("random_seed", random_seed, 0, 2**63 - 1)
    if not run.order:
        raise InputError("The run has visited no node, so there is nothing to report.")
    graph, seen = run.graph.subgraph(run.order), run.graph.undirected()
    found = {"live": run.communities} if len(run.communities) else {UNSTORED: detected(graph)}
    choices = Choices(attributes)
    names = {name: Shown.in_memory(graph, partition, choices).names for name, partition in found.items()}
    frontier = {node: seen.neighbours(node) for node in run.frontier if node not in run.excluded}
    frontier = dict(sorted(frontier.items(), key=lambda entry: -len(entry[1])))
    labels = {node: str(label) for node, label in run.graph.attributes.get("label", {}).items() if label != node}
    direction, degrees = run._lists
    lacking = {"seen and not fetched": run.frontier, "unavailable": run.unavailable, "excluded": run.excluded}
    gaps = [f"{counted(len(nodes), 'node was', 'nodes were')} {why}" for why, nodes in lacking.items() if nodes]
    [lead] = found.values()
    crawled = Crawled(
        *(_record(run), graph, labels, found, run.order, run.scores, degrees, _frontiers(run), run.costs),
        mapped=Mapped(layout(graph, random_seed), random_seed, names, frontier, attributes),
        partial="; ".join(gaps) or None,
        direction=direction,
        trust=trust_if_quick(graph, lead),
        fetched=_fetched(run, lead, MOST_LACKING),
        seeds=_seeds(run),
        evidence=evidence_in_memory(graph, lead, choices),
        parts=parts_in_memory(graph, lead, choices),
    )
    return write_crawl_report(crawled, (), output, None, "svg")


def _record(run: Run) -> Row:
    plan = asdict(run.plan)
    if run.anonymised:
        options = {name: value for name, value in plan["options"].items() if isinstance(value, int | float)}
        plan |= {"seeds": (), "exclude": (), "options": options | {"anonymize": True}}
    record = {"name": "A crawl in memory", "stored": False, "source": run.source_name or IN_MEMORY, "parameters": plan}
    record |= {"strategy": plan["strategy"], "status": "finished", "version": __version__, "partitions": []}
    record |= {key: getattr(run, key) for key in ("requests", "cost", "cache_hits", "stop_reason", "stop_message")}
    record |= {
        "visited": len(run.order),
        "frontier": len(run.frontier),
        "unavailable": Counter(run.unavailable.values()),
    }
    return record | {"started_at": run.ended_at, "updated_at": run.ended_at}


def _frontiers(run: Run) -> list[int]:
    """Return the size of the frontier after each visit, without the nodes that proved unavailable."""
    graph, visits = run.graph.undirected(), len(run.order)
    visited = np.full(len(graph), visits)
    visited[[graph.position(node) for node in run.order]] = np.arange(visits)
    seen = visited.copy()
    np.minimum.at(seen, graph.indices, visited[graph.rows()])
    counted_nodes = np.array([node not in run.unavailable and node not in run.excluded for node in graph.ids])
    sizes: list[int] = (np.bincount(seen[counted_nodes], minlength=visits)[:visits] - 1).cumsum().tolist()
    return sizes
