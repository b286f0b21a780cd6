"""Describe and rename the communities of a stored crawl."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from coterie._util.text import quoted
from coterie.analysis import following, naming
from coterie.analysis.following import GivenName
from coterie.analysis.wording import is_plain
from coterie.errors import UsageError
from coterie.graph import Graph
from coterie.partition import Partition
from coterie.services.titles import (
    change_given_names,
    community_titles,
    described,
    find_community,
    given_names,
    keep_names,
    read_state,
    texts,
    write_quickly,
)
from coterie.store.connection import Row, Store
from coterie.store.coverage import USUAL, chosen_partition, coverage_of
from coterie.store.crawls import get_crawl
from coterie.store.partitions import KNOWN_METHODS, LIVE, load_partition

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["USUAL", "community_titles", "describe", "rename", "titles_in_memory"]

_LONGEST_NAME = 200


def describe(
    store: Store, name: str, partition: str = USUAL, *, attributes: bool | str | Iterable[str] = True
) -> pd.DataFrame:
    """Return the ``community``, ``size``, ``name`` and ``evidence`` of each community, largest first.

    The names are stored for Cypher, unless the crawl is running or ``attributes`` are chosen.
    """
    partition = chosen_partition(store, name, partition)
    coverage_of(store, name, partition).warn()
    state, found = read_state(store, name, partition), load_partition(store, name, partition)
    rows = described(store, state, found, attributes)
    if attributes is True and state.record["status"] != "running":
        keep_names(store, state, found, {row["community"]: row["name"] for row in rows})
    return naming.as_table(rows)


def rename(store: Store, name: str, community: int | str, new_name: str, partition: str = USUAL) -> Row:
    """Give a community, known by its number or name, a name of the user's. An empty one takes that back."""
    title = " ".join(new_name.split())
    if len(title) > _LONGEST_NAME or not is_plain(title):
        raise UsageError(f"A community's name has at most {_LONGEST_NAME} characters, and no control codes.")
    partition = chosen_partition(store, name, partition)
    number = find_community(store, name, partition, community)
    state = read_state(store, name, partition)
    others = {**load_partition(store, name, partition).names} if state.head["method"] in KNOWN_METHODS else {}
    for other, taken in (others | texts(state.given)).items():
        if other != number and taken.casefold() == title.casefold():
            raise UsageError(f"Community {other} is already called {quoted(taken)}. Choose another name.")
    before = state.given.get(number)
    if not title and not before:
        raise UsageError(f"Community {number} has no name of yours to take back. Give it one, or leave it as it is.")
    dropped = [
        each
        for each in given_names(state.record)
        if (each == before and not title)
        or (each.partition == partition and (each == before or each.name.casefold() == title.casefold()))
    ]
    members = [node for (node,) in store.stream("names_members", crawl=name, partition=partition, number=number)]
    head = state.head
    given = GivenName(title, partition, number, len(members), head["members"], following.sample(members), head["now"])
    change_given_names(store, name, dropped, [given] if title else [])
    if partition != LIVE or state.record["status"] != "running":
        write_quickly(store, read_state(store, name, partition))
    title = title or community_titles(store, name, partition)[number]
    return {"crawl": name, "partition": partition, "community": number, "size": len(members), "name": title}


def titles_in_memory(store: Store, name: str, method: str, graph: Graph, found: Partition) -> dict[int, str]:
    """Return the names that the communities of a crawl would have, if ``found`` were stored as ``method``."""
    given = given_names(get_crawl(store, name))
    homes = {n: [(found[n], found.sizes[found[n]])] for each in given for n in each.members if n in found}
    return naming.titles(graph, found, names=texts(following.placed(given, method, homes, len(found))))
