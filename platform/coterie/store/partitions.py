"""Named partitions of a stored crawl."""

from __future__ import annotations

import json
import secrets
from collections.abc import Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

from coterie.errors import ConflictError, NotFoundError, UsageError, did_you_mean, listed, quoted
from coterie.partition import Partition
from coterie.store.connection import Row, Store
from coterie.store.crawls import check_name, get_crawl

LIVE = "live"
_BATCH_ROWS = 25_000


def list_partitions(store: Store, crawl: str) -> list[Row]:
    """Return the name, method, parameters, number of communities and members of each partition."""
    rows = store.read("partitions_list", crawl=crawl)
    return [{**row, "parameters": json.loads(row["parameters"])} for row in rows]


def require_partition(store: Store, crawl: str, name: str) -> None:
    """Raise an error that lists the stored partitions, unless ``name`` is one."""
    get_crawl(store, crawl)
    names = [row["name"] for row in store.read("partitions_names", crawl=crawl)]
    if name not in names:
        offer = f"It has: {listed(names)}." if names else "It has none yet."
        raise NotFoundError(
            f"The crawl {quoted(crawl)} has no partition {quoted(name)}.{did_you_mean(name, names)} {offer}"
        )


def check_partition_name(name: str) -> None:
    """Refuse a name that a new partition cannot take."""
    check_name("partition", name)
    if name == LIVE or name.startswith("~"):
        raise UsageError(f"The partition names {LIVE!r} and '~...' are Coterie's own. Choose another (--as).")


def load_partition(store: Store, crawl: str, name: str) -> Partition:
    """Read a partition, with its stored community numbers, names, shares and details."""
    require_partition(store, crawl, name)
    while True:
        before = store.read("partitions_head", crawl=crawl, name=name)
        rows = list(store.stream("partitions_read", crawl=crawl, name=name))
        # Neo4j shows a reader each commit at once, so a read that overlapped a replacement is made again.
        if before == store.read("partitions_head", crawl=crawl, name=name):
            break
    numbers: dict[str, int] = {}
    shares: dict[str, dict[int, float]] = {}
    for number, _, members, shared in rows:
        numbers.update(dict.fromkeys(members, number))
        for node, share in shared:
            shares.setdefault(node, {})[number] = share
    return replace(
        Partition.from_numbers(numbers),
        shares={node: dict(sorted(of.items())) for node, of in shares.items()} or None,
        names={number: title for number, title, _, _ in rows if title is not None},
        details=json.loads(before[0]["details"] or "{}") if before else {},
    )


def save_partition(
    store: Store, crawl: str, name: str, partition: Partition, method: str, parameters: Mapping[str, Any]
) -> None:
    """Store ``partition``, whose nodes must be in the crawl, replacing one of the same name atomically.

    It is written in batches as a draft under a name of its own, and takes its real name in one transaction. Of two
    processes that write the same name, the later one wins.
    """
    check_partition_name(name)
    get_crawl(store, crawl)
    draft = {"crawl": crawl, "name": name, "draft": f"~{secrets.token_hex(8)}"}
    _drop_drafts(store, crawl, name)
    store.write("partitions_draft", **draft)
    communities = ([number, size, partition.names.get(number)] for number, size in partition.sizes.items())
    while rows := list(islice(communities, _BATCH_ROWS)):
        store.write("partitions_communities", **draft, rows=rows, first=rows[0][0])
    members = _memberships(partition)
    for batch in range(sum(partition.sizes.values()) // _BATCH_ROWS + 1):
        groups: dict[int, list[Any]] = {}
        for number, member in islice(members, _BATCH_ROWS):
            groups.setdefault(number, []).append(member)
        store.write("partitions_members", **draft, batch=batch, groups=[list(group) for group in groups.items()])
    described = {"parameters": parameters, "details": partition.details}
    properties = {"method": method, **{key: json.dumps(dict(value), default=str) for key, value in described.items()}}
    if not store.write("partitions_publish", **draft, retired=f"~{secrets.token_hex(8)}", properties=properties)[0][
        "ok"
    ]:
        raise ConflictError(f"Another process replaced the partition {quoted(name)} meanwhile. Its result stands.")
    _drop_drafts(store, crawl, name, only_retired=True)


def _memberships(partition: Partition) -> Any:
    for node, main in zip(partition.ids, partition.labels.tolist(), strict=True):
        if partition.shares is None:
            yield main, [node]
        else:
            for number, share in partition.shares[node].items():
                yield number, [node, float(share), number == main]


def _drop_drafts(store: Store, crawl: str, name: str, *, only_retired: bool = False) -> None:
    for row in store.write("partitions_retire_drafts", crawl=crawl, name=name, only_retired=only_retired):
        store.write_in_batches("partitions_drop_members", crawl=crawl, draft=row["draft"])
        store.write_in_batches("partitions_drop_communities", crawl=crawl, draft=row["draft"])
        store.write("partitions_drop_draft", crawl=crawl, draft=row["draft"])
