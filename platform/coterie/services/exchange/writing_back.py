"""Copy a partition onto a user's own nodes. Nothing else in Coterie changes data that is not its own."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from coterie import progress
from coterie._util.text import quoted
from coterie.errors import ConflictError, NotFoundError, UsageError
from coterie.services.naming.names import community_names
from coterie.services.opening import neo4j_spec
from coterie.services.opening.inputs import Kind, classify
from coterie.services.stored import DEFAULT, StoredCrawl
from coterie.store.connection import Row, Store
from coterie.store.user_nodes import UserNodes, identifier

_BATCH = 10_000
_WHERE = ("label", "id_property", "uri", "username", "database")
_SIDES = ("two_mode", "project", "other_label", "other_id_property", "relationships")
"""These say which labels the ids of a crawl belong to."""
_OWN_LABELS = {"Crawl", *(f"Crawl{kind}" for kind in ("Node", "Community", "Partition", "Draft", "Batch", "Migration"))}


def write_back(
    store: Store,
    name: str,
    partition: str = DEFAULT,
    *,
    property: str = "community",
    to: Any = None,
    names: bool = False,
    dry_run: bool = False,
    overwrite: bool = False,
    **options: Any,
) -> Row:
    """Set ``property`` on the user's nodes to their community's number, or with ``names`` to its name.

    The nodes are those that the crawl came from, or those of ``to`` (``neo4j:LABEL`` or a py2neo Graph) with
    ``options``. If any has another value already, nothing is written unless ``overwrite`` is given. The result counts
    the nodes that are ``matched`` and ``missing``, and splits the matched into ``new``, ``unchanged`` and
    ``conflicting``; ``dry_run`` only counts. Where groups overlap, a node gets its main one.
    """
    crawl = StoredCrawl(store, name)
    partition = crawl.choose(partition, stored=True)
    record, found = crawl.record, crawl.partition(partition)
    identifier(property)
    called = community_names(crawl, partition) if names else {}
    values = {node: called.get(n, n) for node, n in zip(found.ids, found.labels.tolist(), strict=True)}
    options = {key: value for key, value in options.items() if value is not None}
    if to is None:
        stored = record["parameters"].get("source_options", {})
        to, options = record["source"], {key: stored[key] for key in (*_WHERE, *_SIDES) if key in stored} | options
    to = classify(to)
    if to.kind is not Kind.NEO4J:
        raise UsageError(f"Say which nodes to write to, as in --to neo4j:Person: {quoted(name)} does not name any.")
    spec = neo4j_spec.parse(to, options)
    with neo4j_spec.connection(to, spec, store) as server:
        sides = _sides(server, spec, values)
        if any(property == nodes.key or nodes.label in _OWN_LABELS for nodes in sides.values()):
            raise UsageError(
                "That would change the nodes' ids, or Coterie's own nodes. Choose another property or label."
            )
        present = _present(sides, property, values)
        nodes = next(iter(sides.values()))
        if values and not present:
            raise NotFoundError(
                f"No {quoted(nodes.label)} node has an id of the partition, such as {quoted(found.ids[0])}, in "
                f"{quoted(nodes.key)}. Name the property that holds them (--id-property)."
            )
        changing = [node for node, old in present.items() if (type(old), old) != (type(values[node]), values[node])]
        conflicting = [node for node in changing if present[node] is not None]
        if conflicting and not (overwrite or dry_run):
            raise ConflictError(
                f"{len(conflicting):,} of the nodes, such as {quoted(conflicting[0])}, have another {quoted(property)} "
                "already. Nothing was written. Choose another property (--property), or replace them (--overwrite)."
            )
        if not dry_run:
            store.write("crawls/note_written", name=name, property=property)
        written = 0 if dry_run else _write(sides, property, {node: values[node] for node in changing}, overwrite)
    return {
        "crawl": name,
        "partition": partition,
        "label": ",".join(nodes.label for nodes in sides.values()),
        "property": property,
        "matched": len(present),
        "missing": len(values) - len(present),
        "new": len(changing) - len(conflicting),
        "unchanged": len(present) - len(changing),
        "conflicting": len(conflicting),
        "written": written,
        "dry_run": dry_run,
    }


def _sides(server: Store, spec: neo4j_spec.Spec, values: Mapping[str, Any]) -> dict[str, UserNodes]:
    """Return the user's nodes by what their ids start with in the partition."""
    labelled = neo4j_spec.nodes_of(server, spec)
    if len(labelled) > 1 or spec.wants_sides:
        return neo4j_spec.by_prefix(neo4j_spec.links_of(labelled, spec))
    # The nodes of one label may be named for a partition that has several.
    prefix = f"{labelled[0].label}:"
    is_sided = all(":" in node for node in values) and any(node.startswith(prefix) for node in values)
    return {prefix if is_sided and not _present({"": labelled[0]}, labelled[0].key, values) else "": labelled[0]}


def _batches(sides: Mapping[str, UserNodes], values: Mapping[str, Any]) -> Iterator[tuple[str, UserNodes, Row]]:
    """Yield the values of one label at a time, under the ids that the user's nodes have."""
    for prefix, nodes in sides.items():
        own = [(node.removeprefix(prefix), value) for node, value in values.items() if node.startswith(prefix)]
        for start in range(0, len(own), _BATCH):
            yield prefix, nodes, dict(own[start : start + _BATCH])


def _present(sides: Mapping[str, UserNodes], target: str, values: Mapping[str, Any]) -> Row:
    present: Row = {}
    for prefix, nodes, batch in _batches(sides, values):
        rows = nodes.by_id("user/values", batch, target)
        present |= {prefix + node: rows[node]["value"] for node in sorted(rows)}
    return present


def _write(sides: Mapping[str, UserNodes], target: str, values: Mapping[str, Any], overwrite: bool) -> int:
    written = 0
    with progress.task("Writing back", len(values)) as update:
        for _, nodes, batch in _batches(sides, values):
            written += nodes.set_values(target, batch, overwrite)
            update(written)
    return written
