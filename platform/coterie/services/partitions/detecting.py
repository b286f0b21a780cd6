"""Find the communities of a stored crawl."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from coterie._util.text import quoted
from coterie.errors import NotFoundError, UsageError
from coterie.partition import Partition
from coterie.services.naming.names import find_community, name_communities
from coterie.services.stored import StoredCrawl
from coterie.store.connection import Row, Store
from coterie.store.partitions import check_partition_name, load_partition, making_of, save_partition


def detect(
    store: Store,
    name: str,
    method: str = "leiden",
    partition: str | None = None,
    *,
    random_seed: int = 0,
    frontier: bool = False,
    weighted: bool = True,
    force: bool = False,
    start_from: str | None = None,
    inside: str | None = None,
    community: int | str | None = None,
    **options: Any,
) -> Row:
    """Run ``method`` on the crawl's visited nodes, store the result as ``partition``, and return a summary.

    The partition takes the method's name by default, and replaces one of the same name. The crawl may be running.
    It keeps the numbers of the partition ``start_from``, or divides the communities of ``inside`` or one of them.
    """
    from coterie.analysis import detectors
    from coterie.analysis.quality import partition_quality

    options = detectors.settings(method, options)
    crawl = StoredCrawl(store, name)
    whole, nesting = _to_divide(crawl, inside, community)
    if partition is None:
        partition = "-".join([*map(str, nesting.values()), "parts"]) if nesting else method
    check_partition_name(partition)
    if partition == inside:
        raise UsageError(f"The parts would replace {quoted(inside)} itself. Give them another name (--as).")
    earlier, made_from = (None, []) if start_from is None else _earlier(crawl, start_from)
    made_from += making_of(store, name, inside) if inside else []
    graph = crawl.graph(frontier=frontier, attributes=bool(options.get("coordinates")))
    graph = graph if weighted else graph.unweighted()
    found = detectors.detect(
        graph, method, random_seed=random_seed, force=force, start_from=earlier, inside=whole, **options
    )

    parameters = {**options, "random_seed": random_seed, "frontier": frontier, "weighted": graph.weighted, **nesting}
    if start_from is not None:
        parameters["start_from"] = start_from
    save_partition(store, name, partition, found, method, parameters, record=crawl.record, made_from=made_from)
    name_communities(crawl, partition)
    quality = partition_quality(graph, found)
    return {
        "crawl": name,
        "partition": partition,
        "method": method,
        "parameters": parameters,
        "nodes": len(graph),
        "edges": graph.edge_count,
        **{key: quality[key] for key in ("communities", "largest", "modularity", "p_in")},
        "details": {key: value for key, value in found.details.items() if key not in ("dendrogram", "parents")},
    }


def _to_divide(crawl: StoredCrawl, inside: str | None, community: int | str | None) -> tuple[Partition | None, Row]:
    """Return the communities to divide, if any, and the parameters that say which they are."""
    if inside is None:
        if community is not None:
            raise UsageError("Say in which partition the community is to be divided (--inside).")
        return None, {}
    whole = crawl.partition(crawl.choose(inside))
    if community is None:
        return whole, {"inside": inside}
    number = find_community(crawl, inside, community)
    one = Partition.from_numbers(dict.fromkeys(whole.communities()[number], number))
    return one, {"inside": inside, "community": number}


def _earlier(crawl: StoredCrawl, partition: str) -> tuple[Partition, list[Row]]:
    """Read a partition of the crawl, or else of the one that it is a refresh of, and how it was made."""

    def read(name: str) -> tuple[Partition, list[Row]]:
        return load_partition(crawl.store, name, partition), making_of(crawl.store, name, partition)

    try:
        return read(crawl.name)
    except NotFoundError:
        if source := crawl.record.get("refreshed_from"):
            with suppress(NotFoundError):
                return read(source)
        raise
