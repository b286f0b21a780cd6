"""Describe and rename the communities of a stored crawl."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from coterie._util.text import quoted
from coterie.analysis.naming.given import GivenName, sample
from coterie.errors import UsageError
from coterie.services.naming.given import all_given, change_given, given_in, given_texts
from coterie.services.naming.names import Naming, community_names, find_community, name_communities
from coterie.services.stored import DEFAULT, StoredCrawl
from coterie.services.trust.fetched import fetched_in, with_fetched
from coterie.store.connection import Row, Store
from coterie.store.partitions import LIVE

if TYPE_CHECKING:
    import pandas as pd

_LONGEST_NAME = 200


def describe(
    store: Store, name: str, partition: str = DEFAULT, *, attributes: bool | str | Iterable[str] = True
) -> pd.DataFrame:
    """Return the ``community``, ``size``, ``name`` and ``evidence`` of each community, largest first.

    The names are stored for Cypher, unless the crawl is running or ``attributes`` are chosen.
    """
    from coterie.analysis.naming.describing import as_table

    crawl = StoredCrawl(store, name)
    naming = Naming(crawl, crawl.choose(partition))
    rows = naming.descriptions(attributes)
    names = {row["community"]: row["name"] for row in rows}
    if attributes is True and not crawl.is_running and naming.kept() != names:
        naming.keep(names)
    return with_fetched(as_table(rows), fetched_in(crawl, naming.found))


def rename(store: Store, name: str, community: int | str, new_name: str, partition: str = DEFAULT) -> Row:
    """Give a community, known by its number or name, a name of the user's. An empty one takes that back."""
    new_name = " ".join(new_name.split())
    crawl = StoredCrawl(store, name)
    partition = crawl.choose(partition, stored=True)
    number = find_community(crawl, partition, community)
    _require_usable(crawl, partition, number, new_name)
    before = given_in(crawl, partition).get(number)
    if not new_name and not before:
        raise UsageError(f"Community {number} has no name of yours to take back. Give it one, or leave it as it is.")

    members, head = crawl.partition(partition).communities()[number], crawl.head(partition)
    given = GivenName(new_name, partition, number, len(members), head["members"], sample(members), head["now"])
    own = (each for each in all_given(crawl.record) if each.partition == partition)
    dropped = [each for each in own if each != before and each.name.casefold() == new_name.casefold()]
    change_given(crawl, partition, [*dropped, before] if before else dropped, [given] if new_name else [])

    crawl = StoredCrawl(store, name)
    if partition != LIVE or not crawl.is_running:
        name_communities(crawl, partition)
    shown = new_name or community_names(crawl, partition)[number]
    return {"crawl": name, "partition": partition, "community": number, "size": len(members), "name": shown}


def _require_usable(crawl: StoredCrawl, partition: str, number: int, new_name: str) -> None:
    from coterie.analysis.naming.composing import is_plain

    if len(new_name) > _LONGEST_NAME or not is_plain(new_name):
        raise UsageError(f"A community's name has at most {_LONGEST_NAME} characters, and no control codes.")
    found = crawl.partition(partition)
    if new_name != str(number) and new_name in map(str, found.sizes):
        raise UsageError(f"{quoted(new_name)} is the number of another community. Add a word to the name.")
    for other, taken in {**found.names, **given_texts(crawl, partition)}.items():
        if other != number and taken.casefold() == new_name.casefold():
            raise UsageError(f"Community {other} is already called {quoted(taken)}. Choose another name.")
