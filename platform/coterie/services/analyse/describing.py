"""Name the communities of a stored crawl."""

from __future__ import annotations

from coterie.analysis import naming
from coterie.store.connection import Store
from coterie.store.graphs import load_graph
from coterie.store.partitions import kind_of, list_partitions, load_partition


def community_titles(store: Store, name: str, partition: str, *, attributes: bool = True) -> dict[int, str]:
    """Return the name of each community of a stored partition: a user's or a known group's, or else the described one.

    Without ``attributes``, described names come from the leading members alone.
    """
    found = load_partition(store, name, partition)
    known = [row["name"] for row in list_partitions(store, name) if kind_of(row) == "known"]
    groups = {other: load_partition(store, name, other) for other in known if other != partition and attributes}
    table = naming.describe(load_graph(store, name, attributes=True), found, attributes=attributes, groups=groups)
    return dict(zip(table["community"].tolist(), table["name"], strict=True))
