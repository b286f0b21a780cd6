"""What a map or a report shows of a partition."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice

from coterie.analysis.naming.choices import Choices
from coterie.analysis.trust.verdicts import Trust
from coterie.answers import Profiles
from coterie.crawling.history import is_import, later_turns
from coterie.crawling.journal import unpack
from coterie.graph import Floats, Graph
from coterie.partition import Partition
from coterie.reports.document import UNSTORED
from coterie.services.layout import crawl_layout
from coterie.services.naming.names import community_names
from coterie.services.scope import Scope
from coterie.services.stored import StoredCrawl, detected
from coterie.services.trust.testing import trust_if_quick, trust_of
from coterie.store.batches import journal


@dataclass(frozen=True)
class Shown:
    """The communities of a partition within a scope, with their names."""

    found: Partition
    names: Mapping[int, str]

    @classmethod
    def in_memory(cls, graph: Graph, found: Partition, attributes: bool) -> Shown:
        """Name a partition that is not stored."""
        from coterie.analysis.naming.describing import community_names as described

        return cls(found, described(graph, found, choices=Choices(attributes)))

    @classmethod
    def of(cls, scope: Scope, partition: str, attributes: bool) -> Shown:
        """Read a partition. A stored one has the names that it has in the whole crawl."""
        if partition == UNSTORED and scope.is_narrow:
            return cls.in_memory(scope.graph(attributes=True), detected(scope.graph()), attributes)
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


def seeds_of(crawl: StoredCrawl) -> list[str]:
    """Return the ids of the nodes that a crawl started from, or was steered to."""
    if is_import(crawl.record):
        return []
    added = [seed for turn in later_turns(crawl.record) for seed in turn.get("seeds") or ()]
    # The first batch holds the seeds as the source resolved them.
    events = (
        event for entry in islice(journal(crawl.store, crawl.name), 1) for event, _, _ in unpack(entry["answers"])
    )
    for event in events:
        if profiles := event.profiles if isinstance(event, Profiles) else getattr(event, "seeds", ()):
            return list(dict.fromkeys([*(profile.node for profile in profiles), *added]))
    return added


def layout_within(scope: Scope, random_seed: int | None = None) -> tuple[Floats, int]:
    """Return the places of a scope's nodes and their random seed. Only the whole crawl's are kept."""
    if not scope.is_narrow:
        return crawl_layout(scope.crawl, random_seed)
    from coterie.analysis.layout.places import layout

    return layout(scope.graph(), random_seed or 0), random_seed or 0
