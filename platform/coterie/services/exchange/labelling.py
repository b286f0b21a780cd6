"""Store known groups as a partition of a crawl."""

from __future__ import annotations

import logging
import os
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from coterie._util.options import bind
from coterie._util.text import quoted
from coterie.errors import InputError, UsageError
from coterie.formats.groups.reading import group_attribute, lookalike_groups, of_attribute, read_labels
from coterie.partition import Partition
from coterie.services.naming.names import name_communities
from coterie.services.stored import StoredCrawl
from coterie.store import crawls
from coterie.store.connection import Row, Store
from coterie.store.graphs import load_attributes, node_rows
from coterie.store.partitions import check_partition_name, save_partition

log = logging.getLogger(__name__)


def labels(
    store: Store,
    name: str,
    source: str | os.PathLike[str] | Mapping[Any, Any] | None = None,
    partition: str = "truth",
    *,
    attribute: str | None = None,
    offset: int | None = None,
    **options: Any,
) -> Row:
    """Store the groups of the crawl's visited nodes as ``partition``, replacing one of that name.

    ``source`` is a file (``options`` go to ``read_labels``), a mapping from node to group, or None for an
    ``attribute`` of the crawl's own nodes. ``offset`` is added to numbered ids, for a file that counts from another
    number than the graph. The result counts the visited nodes left ``unlabelled`` and the ``unknown`` ids.
    """
    check_partition_name(partition)
    record = crawls.get_crawl(store, name)
    options = {key: value for key, value in options.items() if value is not None}
    parameters: Row = {"attribute": attribute, "offset": offset, **options}
    if isinstance(source, str | os.PathLike):
        known = _from_file(record, Path(source), attribute, options)
        parameters["file"] = os.path.abspath(source)
    else:
        bind(lambda: None, options, "call without a file")
        if source is None:
            attributes = load_attributes(store, name, record["visited"])
            try:
                parameters["attribute"] = attribute = group_attribute(attributes, attribute)
            except InputError as error:
                raise InputError(f"The crawl {quoted(name)}: {error} Or give a file of groups.") from None
            source = attributes[attribute]
        elif attribute is not None or not hasattr(source, "items"):
            raise UsageError("Give the groups as a file, as a mapping from node to group, or by an attribute alone.")
        known = source if isinstance(source, Partition) else of_attribute({str(k): v for k, v in source.items()})
        if remark := lookalike_groups(known):
            log.warning("%s.", remark)
    visited = {node: label for node, (label,) in node_rows(store, name, record["visited"], ("label",)).items()}
    match = _match(known, visited, offset)
    _warn_of_few(known, match, visited)
    groups = known.communities()
    members = [[match[node] for node in group if node in match] for group in groups.values()]
    kept = Partition.from_groups(members, [known.names.get(n, str(n)) for n in groups] if known.names else ())
    save_partition(store, name, partition, kept, "labels", {k: v for k, v in parameters.items() if v is not None})
    name_communities(StoredCrawl(store, name), partition, described=False)
    return {
        "crawl": name,
        "partition": partition,
        "communities": kept.count,
        "nodes": len(kept),
        "overlapping": sum(len(shares) > 1 for shares in (kept.shares or {}).values()),
        "unlabelled": len(visited) - len(kept),
        "unknown": len(known) - len(match),
    }


def _from_file(record: Row, path: Path, attribute: str | None, options: Row) -> Partition:
    origin = Path(record["source"])
    if ".clu" in path.suffixes and {".net", ".paj"} & {*origin.suffixes} and origin.is_file():
        options = {"network": origin, **options}
    known = read_labels(path, attribute=attribute, **options)
    if known.details["notes"]:
        log.info("%s: %s.", path.name, "; ".join(known.details["notes"]))
    return known


def _warn_of_few(known: Partition, match: Mapping[str, str], visited: Mapping[str, str]) -> None:
    if 2 * len(match) >= len(known):
        return
    stranger = quoted(next(node for node in known.ids if node not in match))
    advice = "The others may not have been visited yet."
    if 2 * len(match) < len(visited):
        ours = quoted(min(visited.keys() - match.values()))
        advice = f"Check that both use the same ids: the groups have {stranger}, and the crawl has {ours}."
    log.warning(
        "Only %s of the %s nodes with a group are in the crawl. %s", f"{len(match):,}", f"{len(known):,}", advice
    )


def _match(known: Partition, visited: Mapping[str, str], offset: int | None) -> dict[str, str]:
    """Return the crawl's id for each of the labelled ids that has one."""

    def shifted(by: int) -> dict[str, str]:
        moved = {node: str(int(node) + by) if by else node for node in known.ids}
        return {node: other for node, other in moved.items() if other in visited}

    numbered = all(node.isdecimal() and len(node) < 20 for node in known.ids)
    if offset and not numbered:
        raise UsageError("The ids are not all numbers, so no offset can be added. Drop --offset.")
    match = shifted(offset or 0)
    if offset is None and numbered and len(match) < len(known) == len(visited):
        for by in (1, -1):
            if len(shifted(by)) == len(visited):
                raise InputError(
                    f"The groups' ids seem to be off by one: with {by:+} added, they are exactly the crawl's. Say "
                    f"--offset {by} to add it, or --offset 0 to take them as they are."
                )
    if not match:
        uses = Counter(visited.values())
        by_label = {label: node for node, label in visited.items() if uses[label] == 1 and not offset}
        match = {node: by_label[node] for node in known.ids if node in by_label}
        if not match:
            theirs, ours = quoted(next(iter(known), "")), quoted(min(visited, default=""))
            raise InputError(
                f"No id of the groups is a visited node: they look like {theirs}, the crawl's like {ours}."
            )
        log.info("The ids were matched to the nodes' labels.")
    return match
