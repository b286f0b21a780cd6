"""Keep the names of a stored partition's communities up to date, for every table and for Cypher."""

from __future__ import annotations

import hashlib
import json
import logging
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass

from coterie._util.text import did_you_mean, listed, quoted
from coterie.analysis import following
from coterie.analysis.following import GivenName
from coterie.errors import CoterieError, NotFoundError, StoreError
from coterie.graph import Graph
from coterie.partition import Partition
from coterie.store import names
from coterie.store.connection import Row, Store
from coterie.store.crawls import get_crawl
from coterie.store.graphs import load_graph
from coterie.store.partitions import KNOWN_METHODS, load_partition, require_partition

_QUICK_NODES, _QUICK_EDGES, _QUICK_TEXT = 5_000, 100_000, 2_000_000

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class State:
    """A partition as it stood at one moment, with the names that users gave to its communities."""

    record: Row
    head: Row
    given: dict[int, GivenName]

    @property
    def stamp(self) -> str:
        """A digest of what the names are made from."""
        given = sorted((number, each.name) for number, each in self.given.items())
        sources = self.record["visited"], self.record["edges"], self.head["members"], self.head["known"], given
        return hashlib.sha256(ascii(sources).encode()).hexdigest()[:16]


def community_titles(
    store: Store,
    name: str,
    partition: str,
    *,
    attributes: bool = True,
    keep: bool = True,
    graph: Graph | None = None,
) -> dict[int, str]:
    """Return the name of each community of a stored partition: a user's or a known group's, or else the described one.

    Without ``attributes``, described names come from the leading members alone. Otherwise they are stored for the
    next call and for Cypher, unless the crawl is running or ``keep`` is false. A caller that has read the visited
    ``graph`` with its attributes can pass it.
    """
    state = read_state(store, name, partition)
    if attributes and state.head["stamp"] == state.stamp:
        stored = names.stored_names(store, name, partition)
        if all(stored.values()):
            return {number: title for number, title in stored.items() if title}
    found = load_partition(store, name, partition)
    if found.names.keys() >= found.sizes.keys():
        return {**found.names, **texts(state.given)}
    titles = _titles(store, state, found, _graph(store, state, found, graph), attributes)
    if attributes and keep and state.record["status"] != "running":
        keep_names(store, state, found, titles)
    return titles


def find_community(store: Store, name: str, partition: str, community: int | str) -> int:
    """Return the number of the community that has this number, or else this name."""
    stored = names.stored_names(store, name, partition)
    by_number = {str(number): number for number in stored}
    if str(community) in by_number:
        return by_number[str(community)]
    titles, wanted = community_titles(store, name, partition), str(community)
    matches = [number for number, title in titles.items() if title == wanted]
    matches = matches or [number for number, title in titles.items() if title.casefold() == wanted.casefold()]
    if len(matches) == 1:
        return matches[0]
    offer = did_you_mean(wanted, titles.values()) or f" Its numbers are: {listed(sorted(stored), 12)}."
    raise NotFoundError(f"The partition {quoted(partition)} has no community {quoted(community)}.{offer}")


def given_titles(store: Store, name: str, partition: str) -> dict[int, str]:
    """Return only the names that users gave, which is quick on a crawl of any size."""
    return texts(read_state(store, name, partition).given)


def is_quick(record: Row) -> bool:
    """Say whether a crawl is small enough to be described without being asked."""
    return bool(record["visited"] <= _QUICK_NODES and record["edges"] <= _QUICK_EDGES)


def name_communities(store: Store, name: str, partition: str) -> None:
    """Put users' names on a partition that has just changed, and the described ones too if that is quick."""
    try:
        state = read_state(store, name, partition)
        write_quickly(store, state)
    except CoterieError as error:
        # The work before this is stored, and names can be made again at any time.
        log.warning("The communities were not named; `coterie describe` does that. %s", error)
    else:
        shown = {given.name.casefold() for given in state.given.values()}
        own = [given.name for given in given_names(state.record) if given.partition == partition]
        if lost := [quoted(title) for title in own if title.casefold() not in shown]:
            kept = "A name is kept, and returns if its community does."
            log.warning("No community of %s is now close enough to be called %s. %s", partition, listed(lost, 9), kept)


def given_names(record: Row) -> list[GivenName]:
    """Return the names that users gave in the crawl whose record this is."""
    return [GivenName(**json.loads(text)) for text in record.get("given_names") or ()]


def change_given_names(store: Store, crawl: str, dropped: Iterable[GivenName], added: Iterable[GivenName]) -> None:
    """Drop and add given names in one step, so that two users lose nothing of each other's."""
    before, after = ([json.dumps(asdict(given)) for given in names] for names in (dropped, added))
    store.write("names_give", crawl=crawl, dropped=before, added=after)


def read_state(store: Store, name: str, partition: str) -> State:
    """Read what the names of a partition depend on, and find the communities of users' names."""
    record = get_crawl(store, name)
    while not (heads := store.read("names_head", crawl=name, partition=partition, known=list(KNOWN_METHODS))):
        require_partition(store, name, partition)
    head = heads[0]
    # Findings take over the names that were there when they were made. Known groups have their own.
    inherits = head["method"] not in KNOWN_METHODS
    given = [n for n in given_names(record) if n.partition == partition or (inherits and n.at < head["made"])]
    homes = names.homes(store, name, partition, (node for each in given for node in each.members)) if given else {}
    return State(record, head, following.placed(given, partition, homes, head["members"]))


def texts(given: Mapping[int, GivenName]) -> dict[int, str]:
    """Return given names as text."""
    return {number: each.name for number, each in given.items()}


def _graph(store: Store, state: State, found: Partition, visited: Graph | None = None) -> Graph:
    """Read the visited nodes, and the frontier too if the partition reaches into it."""
    name = state.head["crawl"]
    graph = load_graph(store, name, attributes=True) if visited is None else visited
    beyond = (found.labels_for(graph) >= 0).sum() < len(found)
    return load_graph(store, name, frontier=True, attributes=True) if beyond else graph


def described(store: Store, state: State, found: Partition, attributes: bool | str | Iterable[str]) -> list[Row]:
    """Describe a stored partition, with the crawl's other known groups as evidence."""
    from coterie.analysis import naming

    graph, groups = _graph(store, state, found), _known_groups(store, state, attributes)
    return naming.descriptions(graph, found, attributes=attributes, groups=groups, names=texts(state.given))


def _titles(store: Store, state: State, found: Partition, graph: Graph, attributes: bool = True) -> dict[int, str]:
    from coterie.analysis import naming

    groups = _known_groups(store, state, attributes)
    return naming.titles(graph, found, texts(state.given), attributes=attributes, groups=groups)


def _known_groups(store: Store, state: State, attributes: bool | str | Iterable[str]) -> dict[str, Partition]:
    known = state.head["known"] if attributes is not False else ()
    return {other: load_partition(store, state.head["crawl"], other) for other, _ in known}


def write_quickly(store: Store, state: State) -> None:
    """Store users' names, and the described ones if the crawl is small."""
    if is_quick(state.record):
        found = load_partition(store, state.head["crawl"], state.head["partition"])
        graph = _graph(store, state, found)
        values = (value for column in graph.attributes.values() for value in column.values())
        if sum(len(value) for value in values if isinstance(value, str)) <= _QUICK_TEXT:
            keep_names(store, state, found, _titles(store, state, found, graph))
            return
    names.write_names(store, state.head, [(n, each.name, names.USER) for n, each in state.given.items()], None)


def keep_names(store: Store, state: State, found: Partition, titles: Mapping[int, str]) -> None:
    """Store ``titles``, apart from those that known groups came with."""
    rows = [
        (number, title, names.USER if number in state.given else names.DESCRIBED)
        for number, title in titles.items()
        if number in state.given or number not in found.names
    ]
    try:
        names.write_names(store, state.head, rows, state.stamp)
    except StoreError as error:
        # An account that may only read still gets its answer.
        log.warning("The names were not stored for Cypher. %s", error)
