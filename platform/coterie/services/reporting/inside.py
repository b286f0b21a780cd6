"""What a report tells of each leading community when it is opened: the evidence for its name, and its parts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from coterie.analysis.naming.choices import Choices
from coterie.analysis.trust.verdicts import MOST_UNASKED
from coterie.graph import Graph
from coterie.partition import Partition
from coterie.reports.document import UNSTORED
from coterie.services.naming.choices import choices_for
from coterie.services.naming.names import Naming, community_names
from coterie.services.scope import Scope
from coterie.services.trust.testing import trust_if_quick, trust_of
from coterie.store.connection import Row

if TYPE_CHECKING:
    from coterie.reports.explorer import Parts

Evidence = dict[int, list[str]]
_MOST_LINKS = 4 * MOST_UNASKED
"""Up to so many links, finding and naming the parts takes a few seconds."""


def evidence_in_memory(graph: Graph, found: Partition, choices: Choices) -> Evidence:
    """Return in words what sets each community apart."""
    from coterie.analysis.naming.describing import descriptions

    return _in_words(descriptions(graph, found, choices)) if choices.attributes and graph.attributes else {}


def evidence_within(scope: Scope, partition: str, found: Partition, attributes: bool) -> Evidence:
    """Return the evidence for the names that ``Shown.of`` gives."""
    if partition == UNSTORED and scope.is_narrow:
        graph = scope.graph(attributes=True)
        return evidence_in_memory(graph, found, choices_for(scope.crawl, graph, attributes))
    naming = Naming(scope.crawl, partition)
    return _in_words(naming.descriptions()) if attributes and (naming.graph.attributes or naming.groups) else {}


def parts_in_memory(graph: Graph, found: Partition, choices: Choices) -> Parts | None:
    """Divide each community by Leiden, unless the graph is large or the communities overlap."""
    from coterie.analysis.detectors import detect
    from coterie.analysis.naming.describing import community_names as described
    from coterie.reports.explorer import Parts

    if not 0 < graph.edge_count <= _MOST_LINKS or found.shares:
        return None
    parts = detect(graph.undirected(), inside=found)
    return Parts(parts, described(graph, parts, choices=choices), trust_if_quick(graph, parts))


def parts_within(scope: Scope, partition: str, found: Partition, attributes: bool) -> Parts | None:
    """Return the stored parts of a partition's communities, or else those that Leiden finds."""
    from coterie.reports.explorer import Parts

    crawl = scope.crawl
    for row in crawl.partitions:
        if row["parameters"].get("inside") == partition and not row["stale"]:
            parts = crawl.partition(row["name"]).among(scope.graph().ids)
            return Parts(
                parts, community_names(crawl, row["name"], attributes=attributes), trust_of(crawl, row["name"])
            )
    graph = scope.graph(attributes=True)
    return parts_in_memory(graph, found, choices_for(crawl, graph, attributes))


def _in_words(rows: Sequence[Row]) -> Evidence:
    return {row["community"]: [each["text"] for each in row["evidence"] if each["kind"] != "leader"] for row in rows}
