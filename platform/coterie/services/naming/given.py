"""The names that users give. They are kept with the crawl, and each goes to the community that is most like its own."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace

from coterie.analysis.naming.given import GivenName, placed
from coterie.partition import Partition
from coterie.reports.document import UNSTORED
from coterie.services.stored import StoredCrawl
from coterie.store.connection import Row
from coterie.store.names import homes
from coterie.store.partitions import KNOWN_METHODS


def all_given(record: Row) -> list[GivenName]:
    """Return the names that users gave in the crawl whose record this is."""
    return [GivenName(**json.loads(text)) for text in record.get("given_names") or ()]


def given_in(crawl: StoredCrawl, partition: str) -> dict[int, GivenName]:
    """Return the given name of each community that has one. That is quick on a stored partition of any size."""
    names = all_given(crawl.record)
    if not names:
        return {}
    if partition == UNSTORED:
        return given_in_memory(crawl.record, "leiden", crawl.partition(partition))
    head = crawl.head(partition)
    # Findings take over the names that were there when they were made. Known groups have their own.
    inherits = head["method"] not in KNOWN_METHODS
    names = [each for each in names if each.partition == partition or (inherits and each.at < head["made"])]
    members = (node for each in names for node in each.members)
    return placed(names, partition, homes(crawl.store, crawl.name, partition, members), head["members"])


def given_in_memory(record: Row, partition: str, found: Partition) -> dict[int, GivenName]:
    """Return what ``given_in`` would, if ``found`` were now stored as ``partition``."""
    names = all_given(record)
    members = {node for each in names for node in each.members if node in found}
    return placed(names, partition, {node: [(found[node], found.sizes[found[node]])] for node in members}, len(found))


def given_texts(crawl: StoredCrawl, partition: str) -> dict[int, str]:
    """Return ``given_in`` as text."""
    return {number: each.name for number, each in given_in(crawl, partition).items()}


def change_given(crawl: StoredCrawl, partition: str, dropped: Sequence[GivenName], added: Sequence[GivenName]) -> None:
    """Drop and add names of a partition in one step, so that two users lose nothing of each other's.

    Any other partition that shows a dropped name gets a copy of its own.
    """
    now = crawl.head(partition)["now"]
    copies = [replace(each, at=now) for each in dropped if each.partition != partition]
    others = [row["name"] for row in crawl.partitions if row["name"] != partition] if dropped else []
    for other in others:
        for number, each in given_in(crawl, other).items():
            if each in dropped and each.partition != other:
                copies.append(replace(each, partition=other, number=number, at=now))
    crawl.store.write("names/give", crawl=crawl.name, dropped=_texts(dropped), added=_texts([*copies, *added]))


def _texts(names: Iterable[GivenName]) -> list[str]:
    return [json.dumps(asdict(each)) for each in names]
