"""Find the names of a stored crawl's communities, and keep a copy of them for Cypher."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from dataclasses import asdict
from functools import partial

from coterie import __version__
from coterie._util.text import did_you_mean, listed, quoted
from coterie.analysis.naming.choices import Choices
from coterie.errors import CoterieError, NotFoundError, StoreError
from coterie.graph import Graph
from coterie.partition import Partition
from coterie.reports.document import UNSTORED
from coterie.services.naming.choices import choices_of
from coterie.services.naming.given import all_given, given_in, given_texts
from coterie.services.stored import StoredCrawl
from coterie.store.connection import Row, Store
from coterie.store.graphs import attribute_keys
from coterie.store.kept import digest
from coterie.store.names import DESCRIBED, USER, stored_names, write_names
from coterie.store.partitions import kind_of

_QUICK_NODES, _QUICK_EDGES, _QUICK_TEXT = 5_000, 100_000, 2_000_000
"""Up to so many nodes, edges and characters of text, naming takes a second or two."""

log = logging.getLogger(__name__)


class Naming:
    """All that the names of a partition are made from."""

    def __init__(self, crawl: StoredCrawl, partition: str) -> None:
        self.crawl, self.partition = crawl, partition
        self.found = crawl.partition(partition)
        self.given = given_texts(crawl, partition)
        self.graph = self._graph()
        self.choices = choices_of(crawl)
        known = (row["name"] for row in crawl.partitions if kind_of(row) == "known")
        self.groups = {other: crawl.partition(other) for other in known if other != partition}

    def names(self, *, attributes: bool = True) -> dict[int, str]:
        """Work out the name of each community. Without ``attributes``, they come from the leading members alone."""
        from coterie.analysis.naming.describing import community_names

        choices = self._usable() if attributes else Choices(attributes=False)
        return community_names(self.graph, self.found, self.given, choices=choices, groups=self.groups)

    def descriptions(self, choices: Choices | None = None) -> list[Row]:
        """Work out the name and the evidence of each community, by the crawl's choices unless others are given."""
        from coterie.analysis.naming.describing import descriptions

        return descriptions(self.graph, self.found, choices or self._usable(), groups=self.groups, names=self.given)

    def kept(self) -> dict[int, str] | None:
        """Return the names that are stored, if they still hold."""
        if self.partition == UNSTORED:
            return None
        stored = stored_names(self.crawl.store, self.crawl.name, self.partition)
        names = {number: stored.get(number) or "" for number in self.found.sizes}
        return names if self._digest(names) == self.crawl.head(self.partition)["digest"] else None

    def keep(self, names: Mapping[int, str]) -> None:
        """Store ``names``, apart from those that known groups came with."""
        if self.partition == UNSTORED:
            return
        rows = [
            (number, name, USER if number in self.given else DESCRIBED)
            for number, name in names.items()
            if number in self.given or number not in self.found.names
        ]
        try:
            write_names(self.crawl.store, self.crawl.head(self.partition), rows, self._digest(names))
        except StoreError as error:
            # An account that may only read still gets its answer.
            log.warning("The names were not stored for Cypher. %s", error)

    def _graph(self) -> Graph:
        """Return the visited nodes, and the frontier too if the partition reaches into it."""
        beyond = (self.found.labels_for(self.crawl.graph()) >= 0).sum() < len(self.found)
        return self.crawl.graph(frontier=bool(beyond), attributes=True)

    def _usable(self) -> Choices:
        return self.choices.among({*self.graph.attributes, *self.groups})

    def _digest(self, names: Mapping[int, str]) -> str:
        groups: list[object] = [list(self.groups), *self.groups.values()]
        said = [self.given, asdict(self.choices)]
        return digest(__version__, self.graph, self.graph.attributes, self.found, *said, *groups, names)


def community_names(crawl: StoredCrawl, partition: str, *, attributes: bool = True) -> dict[int, str]:
    """Return the name of each community: a user's or a known group's, or else the described one.

    Without ``attributes``, described names come from the leading members alone. Otherwise they are stored for the
    next call and for Cypher, unless the crawl is running.
    """
    found = crawl.partition(partition)
    if _came_with_names(found):
        return {**found.names, **given_texts(crawl, partition)}
    naming = Naming(crawl, partition)
    if not attributes:
        return naming.names(attributes=False)
    if (names := naming.kept()) is None:
        names = naming.names()
        if not crawl.is_running:
            naming.keep(names)
    return names


def find_community(crawl: StoredCrawl, partition: str, community: int | str) -> int:
    """Return the number of the community that has this number, or else this name."""
    found, wanted = crawl.partition(partition), str(community)
    if wanted in map(str, found.sizes):
        if isinstance(community, str):
            _warn_of_namesake(int(wanted), {**found.names, **given_texts(crawl, partition)})
        return int(wanted)
    names = community_names(crawl, partition)
    matches = [number for number, name in names.items() if name == wanted]
    matches = matches or [number for number, name in names.items() if name.casefold() == wanted.casefold()]
    if len(matches) == 1:
        return matches[0]
    offer = did_you_mean(wanted, names.values()) or f" Its numbers are: {listed(sorted(found.sizes), 12)}."
    raise NotFoundError(f"The partition {quoted(partition)} has no community {quoted(community)}.{offer}")


def is_quick(record: Row) -> bool:
    """Say whether a crawl is small enough to be described without being asked."""
    return bool(record["visited"] <= _QUICK_NODES and record["edges"] <= _QUICK_EDGES)


def name_communities(crawl: StoredCrawl, partition: str, *, described: bool = True) -> None:
    """Put users' names on a partition that has just changed, and the ``described`` ones too if that is quick."""
    try:
        given = given_in(crawl, partition)
        if described and _quick_to_describe(crawl, partition):
            naming = Naming(crawl, partition)
            naming.keep(naming.names())
        else:
            rows = [(number, each.name, USER) for number, each in given.items()]
            write_names(crawl.store, crawl.head(partition), rows, None)
    except CoterieError as error:
        # The work before this is stored, and names can be made again at any time.
        log.warning("The communities were not named; `coterie describe` does that. %s", error)
        return
    shown = {each.name.casefold() for each in given.values()}
    own = [each.name for each in all_given(crawl.record) if each.partition == partition]
    if lost := [quoted(name) for name in own if name.casefold() not in shown]:
        kept = "A name is kept, and returns if its community does."
        log.warning("No community of %s is now close enough to be called %s. %s", partition, listed(lost, 9), kept)


def _came_with_names(found: Partition) -> bool:
    return found.names.keys() >= found.sizes.keys()


def _quick_to_describe(crawl: StoredCrawl, partition: str) -> bool:
    """Attributes and known groups are what takes time, so a crawl without them is described at any size."""
    if not is_quick(crawl.record):
        has_groups = any(kind_of(row) == "known" for row in crawl.partitions)
        return not has_groups and not _has_attributes(crawl.store, crawl.name)
    if _came_with_names(crawl.partition(partition)):
        return False
    values = (value for column in crawl.graph(attributes=True).attributes.values() for value in column.values())
    return sum(len(value) for value in values if isinstance(value, str)) <= _QUICK_TEXT


def _has_attributes(store: Store, name: str) -> bool:
    return bool(store.transact(partial(attribute_keys, crawl=name), write=False))


def _warn_of_namesake(number: int, names: Mapping[int, str]) -> None:
    for other, name in names.items():
        if name == str(number) and other != number:
            log.warning(
                "%d is taken for a number. The community that is called '%s' is number %d.", number, name, other
            )
