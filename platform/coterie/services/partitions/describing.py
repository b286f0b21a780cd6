"""Describe and rename the communities of a stored crawl."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from coterie._util.files import Place
from coterie._util.text import counted, listed, quoted
from coterie.analysis.naming.choices import Choices, as_stop_words, as_synonyms
from coterie.analysis.naming.given import GivenName, sample
from coterie.errors import UsageError
from coterie.nodes import node_list
from coterie.services.naming.choices import keep_choices
from coterie.services.naming.given import all_given, change_given, given_in, given_texts
from coterie.services.naming.names import Naming, community_names, find_community, name_communities
from coterie.services.stored import DEFAULT, StoredCrawl
from coterie.services.trust.fetched import fetched_in, with_fetched
from coterie.store.connection import Row, Store
from coterie.store.partitions import LIVE

if TYPE_CHECKING:
    import pandas as pd

_LONGEST_NAME = 200

log = logging.getLogger(__name__)


def describe(
    store: Store,
    name: str,
    partition: str = DEFAULT,
    *,
    attributes: bool | str | Iterable[str] = True,
    stop_words: str | Iterable[str] | None = None,
    synonyms: Place | Mapping[str, str] | None = None,
    reset: bool = False,
) -> pd.DataFrame:
    """Return the ``community``, ``size``, ``name`` and ``evidence`` of each community, largest first.

    Each choice that is given replaces the stored one. The names are stored for Cypher, unless the crawl is running.
    """
    from coterie.analysis.naming.describing import as_table

    crawl = StoredCrawl(store, name)
    naming = Naming(crawl, crawl.choose(partition))
    changes = _changes(attributes, stop_words, synonyms)
    if attributes is False:
        if changes or reset:
            raise UsageError("Without attributes no word is used, so there is nothing to choose. Leave out the rest.")
        rows = naming.descriptions(Choices(attributes=False))
    elif changes or reset:
        naming.choices = replace(Choices(results=naming.choices.results) if reset else naming.choices, **changes)
        rows = naming.descriptions(naming.choices if "attributes" in changes else None)
        keep_choices(crawl, naming.choices)
        log.info("Names in %s now use %s. `describe --reset` forgets that.", quoted(name), _in_words(naming.choices))
    else:
        rows = naming.descriptions()
    names = {row["community"]: row["name"] for row in rows}
    if attributes is not False and not crawl.is_running and naming.kept() != names:
        naming.keep(names)
    table = as_table(rows).assign(coverage=[row["coverage"] for row in rows])
    return with_fetched(table, fetched_in(crawl, naming.found))


def _changes(attributes: Any, stop_words: Any, synonyms: Place | Mapping[str, str] | None) -> Row:
    changes: Row = {}
    if not isinstance(attributes, bool):
        changes["attributes"] = node_list(attributes)
    if stop_words is not None:
        changes["stop_words"] = as_stop_words(stop_words)
    if isinstance(synonyms, str | os.PathLike):
        from coterie.formats.tables.synonyms import read_synonyms

        changes["synonyms"] = read_synonyms(synonyms)
    elif synonyms is not None:
        changes["synonyms"] = as_synonyms(synonyms)
    return changes


def _in_words(choices: Choices) -> str:
    parts = ["all attributes" if isinstance(choices.attributes, bool) else listed(choices.attributes)]
    if choices.stop_words:
        parts.append(f"never {listed(choices.stop_words)}")
    if choices.synonyms:
        parts.append(counted(len(choices.synonyms), "synonym"))
    return "; ".join(parts)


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
