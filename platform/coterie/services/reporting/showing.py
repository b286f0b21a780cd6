"""What a map or a report shows of a partition."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from coterie.analysis.naming.choices import Choices
from coterie.analysis.trust.verdicts import Trust
from coterie.graph import Floats, Graph
from coterie.partition import Partition
from coterie.reports.document import UNSTORED
from coterie.services.layout import crawl_layout
from coterie.services.naming.choices import choices_for
from coterie.services.naming.names import community_names
from coterie.services.scope import Scope
from coterie.services.stored import detected
from coterie.services.trust.testing import trust_if_quick, trust_of


@dataclass(frozen=True)
class Shown:
    """The communities of a partition within a scope, with their names."""

    found: Partition
    names: Mapping[int, str]

    @classmethod
    def in_memory(cls, graph: Graph, found: Partition, choices: Choices) -> Shown:
        """Name a partition that is not stored."""
        from coterie.analysis.naming.describing import community_names as described

        return cls(found, described(graph, found, choices=choices))

    @classmethod
    def of(cls, scope: Scope, partition: str, attributes: bool) -> Shown:
        """Read a partition. A stored one has the names that it has in the whole crawl."""
        if partition == UNSTORED and scope.is_narrow:
            graph = scope.graph(attributes=True)
            return cls.in_memory(graph, detected(graph), choices_for(scope.crawl, graph, attributes))
        found = scope.crawl.partition(partition).among(scope.graph().ids)
        return cls(found, community_names(scope.crawl, partition, attributes=attributes))


def trust_within(scope: Scope, partition: str, found: Partition) -> Trust | None:
    """Return the verdicts on what ``Shown.of`` has ``found``. A stored partition has those of the whole crawl."""
    if partition == UNSTORED and scope.is_narrow:
        return trust_if_quick(scope.graph(), found)
    return trust_of(scope.crawl, partition)


def parts_of(scope: Scope) -> str:
    """Return the partition that shows what lies inside a scope's community: stored parts, or else Leiden's."""
    for row in scope.crawl.partitions:
        name, parameters = str(row["name"]), row["parameters"]
        nested = parameters.get("inside") == scope.partition
        if nested and set(scope.graph().ids) <= set(scope.crawl.partition(name)):
            return name
    return UNSTORED


def layout_within(scope: Scope, random_seed: int | None = None) -> tuple[Floats, int]:
    """Return the places of a scope's nodes and their random seed. Only the whole crawl's are kept."""
    if not scope.is_narrow:
        return crawl_layout(scope.crawl, random_seed)
    from coterie.analysis.layout.places import layout

    return layout(scope.graph(), random_seed or 0), random_seed or 0
