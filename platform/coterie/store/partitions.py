"""Named partitions of a stored crawl."""

from __future__ import annotations

import json
import secrets
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from coterie import progress
from coterie._util.text import did_you_mean, listed, quoted
from coterie.crawling.history import later_turns
from coterie.errors import ConflictError, InputError, NotFoundError, StoreError, UsageError
from coterie.partition import Partition
from coterie.store.connection import Row, Store, was_disturbed
from coterie.store.crawls import check_name, get_crawl
from coterie.store.deleting import delete_in_batches
from coterie.store.graphs import node_rows
from coterie.store.memberships import membership_batches

T = TypeVar("T")

LIVE = "live"
KNOWN_METHODS = ("labels", "generate")
_BATCH_ROWS = 25_000
_ROW_MEMBERS = 100_000
_PAUSES = (0.02, 0.1, 0.3)
_READ_ATTEMPTS = 50


def list_partitions(store: Store, crawl: str, name: str | None = None) -> list[Row]:
    """Return the name, method, parameters, number of communities and members of each partition, or of one.

    ``visited`` is the size of the crawl that it was made from, and it is ``stale`` if the crawl has grown since.
    """
    rows = store.read("partitions/list", crawl=crawl, name=name)
    # A partition that is deleted during the query comes without its properties.
    rows = [row for row in rows if row["name"] and row["method"] and row["parameters"]]
    return [{**row, "parameters": json.loads(row["parameters"])} for row in rows]


def kind_of(partition: Row) -> str:
    """Say whether a row of ``list_partitions`` is ``live``, ``detected``, ``identified`` or ``known``.

    One that was detected inside another is ``nested``.
    """
    if partition["name"] == LIVE:
        return LIVE
    if partition["method"] in KNOWN_METHODS:
        return "known"
    if partition["parameters"].get("inside"):
        return "nested"
    # Release 0.2.0 stored the known members of an import's review by the method `review`.
    return "identified" if partition["method"].startswith(("identify:", "review")) else "detected"


def by_precedence(partitions: Sequence[Row]) -> list[Row]:
    """Return the rows that have members: findings before known groups, and the current before the stale."""
    kinds = (LIVE, "detected", "known", "nested", "identified")
    return sorted(
        (row for row in partitions if row["members"]), key=lambda row: (kinds.index(kind_of(row)), row["stale"])
    )


def describe_partition(store: Store, crawl: str, name: str) -> Row:
    """Return a partition's row of ``list_partitions``."""
    return _undisturbed(store, crawl, [name], lambda: list_partitions(store, crawl, name))[0]


def making_of(store: Store, crawl: str, name: str) -> list[Row]:
    """Return how a partition was made and when, after the same for each that it started from. The live one has none."""
    if name == LIVE:
        return []
    row = describe_partition(store, crawl, name)
    [made] = _undisturbed(store, crawl, [name], lambda: store.read("partitions/making", crawl=crawl, name=name))
    own = {key: row[key] for key in ("name", "method", "parameters", "visited")}
    return [*json.loads(made["made_from"] or "[]"), {"crawl": crawl, **own, "turns": made["turns"], "at": made["at"]}]


def require_partition(store: Store, crawl: str, name: str) -> None:
    """Raise an error that lists the stored partitions, unless ``name`` is one."""
    _revisions(store, crawl, [name])


def check_partition_name(name: str) -> None:
    """Refuse a name that a new partition cannot take."""
    check_name("partition", name)
    if name == LIVE or name.startswith("~"):
        raise UsageError(f"The partition names {LIVE!r} and '~...' are Coterie's own. Choose another (--as).")


def load_partition(store: Store, crawl: str, name: str) -> Partition:
    """Read a partition, with its stored community numbers, names, shares and details."""

    def read() -> tuple[list[Any], list[Row]]:
        blocks = store.stream("partitions/read", crawl=crawl, name=name, most=_ROW_MEMBERS)
        rows = [row for (block,) in blocks for row in block]
        return rows, store.read("partitions/details", crawl=crawl, name=name)

    rows, head = _undisturbed(store, crawl, [name], read)
    numbers: dict[str, int] = {}
    shares: dict[str, dict[int, float]] = {}
    for number, _, members in rows:
        for member in members:
            if isinstance(member, str):
                numbers[member] = number
                continue
            node, share, main = member
            shares.setdefault(node, {})[number] = share
            if main:
                numbers[node] = number
    return replace(
        Partition.from_numbers(numbers),
        shares={node: dict(sorted(of.items())) for node, of in shares.items()} or None,
        names={number: title for number, title, _ in rows if title is not None},
        details=json.loads(head[0]["details"] or "{}"),
    )


def count_memberships(
    store: Store, crawl: str, first: str, second: str, *, frontier: bool = False
) -> list[tuple[list[int], list[int], int]]:
    """Count the visited nodes, in Cypher, by their communities in two partitions. A node's main one comes first."""
    visited = None if frontier else get_crawl(store, crawl)["visited"]
    rows = _undisturbed(
        store,
        crawl,
        [first, second],
        lambda: list(store.stream("partitions/contingency", crawl=crawl, first=first, second=second, visited=visited)),
    )
    return [(a, b, nodes) for a, b, nodes in rows]


def save_partition(
    store: Store,
    crawl: str,
    name: str,
    partition: Partition,
    method: str,
    parameters: Mapping[str, Any],
    *,
    record: Row | None = None,
    made_from: Sequence[Row] = (),
) -> None:
    """Store ``partition``, whose nodes must be in the crawl, replacing one of the same name atomically.

    It is written in batches as a draft under a name of its own, and takes its real name in one transaction. Of two
    processes that write the same name, the later one wins. After a failure, the old partition stands. ``record`` is
    the crawl's when it was read, by default the present one. ``made_from`` is ``making_of`` the one it started from.
    """
    check_partition_name(name)
    record = record or get_crawl(store, crawl)
    draft = {"crawl": crawl, "name": name, "draft": f"~{secrets.token_hex(8)}"}
    _drop_drafts(store, crawl, name)
    described = {"parameters": parameters, "details": partition.details}
    properties = {
        "method": method,
        "visited": record["visited"],
        "turns": len(later_turns(record)),
        "inside": parameters.get("inside"),
        "made_from": json.dumps(made_from) if made_from else None,
        **{key: json.dumps(dict(value), default=_plain) for key, value in described.items()},
    }
    try:
        _write_draft(store, draft, partition)
        outcome = store.write("partitions/publish", **draft, retired=f"~{secrets.token_hex(8)}", properties=properties)
        if not outcome[0]["ok"]:
            get_crawl(store, crawl)
            raise ConflictError(f"Another process began to replace the partition {quoted(name)}. Its result stands.")
    except BaseException:
        # Whatever cannot be removed now goes when this name is next written.
        with suppress(StoreError):
            store.write("partitions/abandon", **draft)
            _drop_drafts(store, crawl, name, only_retired=True)
        raise
    _drop_drafts(store, crawl, name, only_retired=True)
    nest(store, crawl, name)


def nest(store: Store, crawl: str, name: str) -> None:
    """Link parts to the communities that hold them, now that the partition ``name`` has changed."""
    store.write_in_batches("partitions/nest", crawl=crawl, name=name)


def delete_partition(store: Store, crawl: str, name: str) -> None:
    """Delete a partition. It is out of sight at once. What an interruption leaves goes with the next of its name."""
    store.write("partitions/retire", crawl=crawl, name=name, retired=f"~{secrets.token_hex(8)}")
    _drop_drafts(store, crawl, name, only_retired=True)


def _revisions(store: Store, crawl: str, names: Sequence[str]) -> dict[str, str]:
    # While Neo4j applies the commit of a replacement, its index can for a moment hold neither partition, or both.
    for pause in (0, *_PAUSES):
        time.sleep(pause)
        rows = store.read("partitions/head", crawl=crawl, names=list(names))
        if sorted(row["name"] for row in rows) == sorted(set(names)):
            return {row["name"]: row["revision"] for row in rows}
    get_crawl(store, crawl)
    stored = [row["name"] for row in store.read("partitions/names", crawl=crawl)]
    for name in names:
        if name not in stored:
            offer = f"It has: {listed(stored)}." if stored else "It has none yet: make one with `coterie detect`."
            raise NotFoundError(
                f"The crawl {quoted(crawl)} has no partition {quoted(name)}.{did_you_mean(name, stored)} {offer}"
            )
    return _revisions(store, crawl, names)


def _undisturbed(store: Store, crawl: str, names: Sequence[str], read: Callable[[], T]) -> T:
    """Return what ``read`` gives while none of ``names`` is replaced. Neo4j shows a running query each commit."""
    after = _revisions(store, crawl, names)
    for _ in range(_READ_ATTEMPTS):
        before = after
        try:
            result = read()
        except StoreError as error:
            # The commit that disturbed the read may have come just before the revision was taken.
            if (after := _revisions(store, crawl, names)) == before and not was_disturbed(error):
                raise
            continue
        if (after := _revisions(store, crawl, names)) == before:
            return result
    raise ConflictError(f"Another process keeps replacing the partition {' or '.join(map(quoted, names))}. Stop it.")


def _write_draft(store: Store, draft: Row, partition: Partition) -> None:
    store.write("partitions/draft", **draft)
    total = sum(partition.sizes.values())
    with progress.task("Storing the partition", total) as update:
        for batch, members in enumerate(membership_batches(partition, _BATCH_ROWS)):
            update(batch * _BATCH_ROWS)
            if not all(row["found"] for row in store.write("partitions/members", **draft, batch=batch, **members)):
                get_crawl(store, draft["crawl"])
                lacking = total - sum(partition.restricted(node_rows(store, draft["crawl"], None, ())).sizes.values())
                raise InputError(
                    f"The crawl {quoted(draft['crawl'])} lacks the nodes of {lacking:,} of the partition's "
                    f"{total:,} memberships, so nothing was stored. Leave those nodes out."
                )


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else str(value)


def _drop_drafts(store: Store, crawl: str, name: str, *, only_retired: bool = False) -> None:
    for row in store.write("partitions/retire_drafts", crawl=crawl, name=name, only_retired=only_retired):
        delete_in_batches(store, crawl, partition=row["draft"])
        store.write("partitions/drop_draft", crawl=crawl, draft=row["draft"])
