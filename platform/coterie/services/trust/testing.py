"""Test a partition against chance, in memory or in Neo4j, where the result is kept."""

from __future__ import annotations

import json
import logging
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

from coterie import __version__
from coterie._util.options import checked, require_range
from coterie.analysis.trust.verdicts import MOST_UNASKED, Trust
from coterie.convert import GraphLike, as_graph
from coterie.errors import InputError, StoreError, UsageError
from coterie.graph import Graph
from coterie.partition import Partition
from coterie.reports.document import UNSTORED
from coterie.services.cluster.connection import executor_at
from coterie.services.naming.names import community_names
from coterie.services.stored import DEFAULT, StoredCrawl
from coterie.services.tables import table
from coterie.services.trust.fetched import fetched_in, with_fetched
from coterie.store.connection import Store
from coterie.store.kept import digest

if TYPE_CHECKING:
    import pandas as pd

_BATCH_ROWS = 20_000

log = logging.getLogger(__name__)


@checked
def robustness(
    graph: GraphLike,
    partition: Any,
    *,
    members: bool = False,
    weighted: bool = True,
    random_seed: int = 0,
    workers: int | None = None,
    cluster: str | None = None,
) -> pd.DataFrame:
    """Say of each community whether it is ``robust``, ``fragile``, or no more than ``chance`` would give.

    A community is beyond chance if it stands further apart than those that Leiden finds once the graph's links are
    shuffled. It is then robust if its ``stability`` is 0.5 or more. That is its mean Jaccard score with the best match
    in ten runs of Leiden, each without a random tenth of the links.

    Parameters
    ----------
    graph : graph-like
        A Graph, a networkx or igraph graph, a DataFrame of edges, a scipy or numpy matrix, or a list of edges.
    partition : Partition, mapping or list of sets
        The communities, from any method. Those of a mapping from node to whole number keep their numbers.
    members : bool
        Return a row for each ``node`` instead, with the share of the runs in which it stayed with its community.
    weighted : bool
        False ignores the edges' weights.
    random_seed : int
        The same random seed gives the same result, wherever the runs are made.
    workers : int, optional
        How many processes make the runs. The default is one for each core, unless the graph is small.
    cluster : str, optional
        The address of a dask scheduler, whose workers make the runs.

    Returns
    -------
    pandas.DataFrame
        The ``community``, ``size``, ``stability`` and ``verdict`` of each, largest first. ``attrs`` holds the
        ``modularity``, the ``modularity_by_chance``, and a ``note`` if the graph is too small or too thin to tell.

    Examples
    --------
    >>> import coterie, networkx as nx
    >>> graph = nx.gnm_random_graph(200, 600, seed=1)
    >>> set(robustness(graph, coterie.detect(graph))["verdict"])
    {'chance'}
    """
    from coterie.analysis.common.numbering import as_numbered

    graph = as_graph(graph)
    found = as_numbered(partition, graph).among(graph.ids)
    if not len(found):
        raise InputError("The partition holds no node of the graph. Give one that uses the graph's ids.")
    trust = _assessed(graph if weighted else graph.unweighted(), found, random_seed, workers, cluster)
    if trust.note:
        log.warning("%s", trust.note)
    rows = _member_rows(trust, found) if members else _community_rows(trust, found)
    if members:
        rows["node"] = [graph.own_nodes.node(node) for node in rows["node"]]
    return _with_summary(rows, trust, found)


def stored_robustness(
    store: Store,
    name: str,
    partition: str = DEFAULT,
    *,
    members: bool = False,
    random_seed: int = 0,
    workers: int | None = None,
    cluster: str | None = None,
) -> pd.DataFrame:
    """Test a stored partition, keep the result with it, and return the rows of ``robustness`` with their names."""
    crawl = StoredCrawl(store, name)
    partition = crawl.choose(partition)
    graph, found = _tested(crawl, partition)
    trust = _assessed(graph, found, random_seed, workers, cluster)
    _keep(crawl, partition, trust)
    rows = _member_rows(trust, found) if members else _community_rows(trust, found)
    rows.insert(2 if members else 1, "name", rows["community"].map(community_names(crawl, partition)))
    if not members:
        rows = with_fetched(rows, fetched_in(crawl, found))
    rows.attrs = {"crawl": name, "partition": partition}
    return _with_summary(rows, trust, found)


def trust_of(crawl: StoredCrawl, partition: str) -> Trust | None:
    """Return the kept test of a partition if that still holds, or else a new one if the crawl is small enough."""
    if (trust := _kept(crawl, partition)) is None and (trust := trust_if_quick(*_tested(crawl, partition))):
        _keep(crawl, partition, trust)
    return trust


def trust_if_quick(graph: Graph, found: Partition, random_seed: int = 0) -> Trust | None:
    """Test a partition in memory, unless the graph is so large that one should ask for that."""
    return _assessed(graph, found, random_seed, 1, None) if graph.edge_count <= MOST_UNASKED else None


def _assessed(graph: Graph, found: Partition, random_seed: int, workers: int | None, cluster: str | None) -> Trust:
    from coterie.analysis.trust.robustness import assess

    require_range("random_seed", random_seed, 0)
    require_range("workers", workers, 1)
    if cluster and workers is not None:
        raise UsageError("A cluster has its own workers. Leave out --workers or --cluster.")
    with executor_at(cluster) if cluster else nullcontext() as executor:
        return assess(graph, found, random_seed, workers=workers, executor=executor)


def _tested(crawl: StoredCrawl, partition: str) -> tuple[Graph, Partition]:
    """Return a partition's visited members, and the graph as the partition knew it."""
    graph = crawl.as_it_was(crawl.graph(), partition)
    if any(row["name"] == partition and row["parameters"].get("weighted") is False for row in crawl.partitions):
        graph = graph.unweighted()
    return graph, crawl.partition(partition).among(graph.ids)


def _kept(crawl: StoredCrawl, partition: str) -> Trust | None:
    rows = [] if partition == UNSTORED else crawl.store.read("trust/read", crawl=crawl.name, partition=partition)
    if not rows or not rows[0]["test"]:
        return None
    stability = {number: value for number, value, _ in rows[0]["communities"]}
    verdicts = {number: verdict for number, _, verdict in rows[0]["communities"]}
    trust = Trust(stability, verdicts, **json.loads(rows[0]["test"]))
    return trust if _digest(crawl, partition, trust) == rows[0]["digest"] else None


def _keep(crawl: StoredCrawl, partition: str, trust: Trust) -> None:
    if partition == UNSTORED or crawl.is_running:
        return
    place = {key: crawl.head(partition)[key] for key in ("crawl", "partition", "revision", "batches")}
    communities = [[number, trust.stability[number], verdict] for number, verdict in trust.verdicts.items()]
    members = [list(member) for member in trust.members.items()]
    summary = {key: getattr(trust, key) for key in ("modularity", "modularity_by_chance", "note", "random_seed")}
    properties = {"test": json.dumps(summary), "modularity_by_chance": trust.modularity_by_chance}
    try:
        for start in range(0, max(len(members), len(communities)), _BATCH_ROWS):
            some = {"communities": communities[start:][:_BATCH_ROWS], "members": members[start:][:_BATCH_ROWS]}
            crawl.store.write("trust/write", **place, **some, properties={"tested_from": ""})
        properties["tested_from"] = _digest(crawl, partition, trust)
        crawl.store.write("trust/write", **place, communities=[], members=[], properties=properties)
    except StoreError as error:
        # An account that may only read still gets its answer.
        log.warning("The verdicts were not stored for Cypher. %s", error)


def _digest(crawl: StoredCrawl, partition: str, trust: Trust) -> str:
    results = [trust.stability, trust.verdicts, trust.modularity, trust.modularity_by_chance]
    return digest(__version__, *_tested(crawl, partition), results)


def _community_rows(trust: Trust, found: Partition) -> pd.DataFrame:
    rows = (
        {"community": number, "size": size, "stability": trust.stability[number], "verdict": trust.verdicts[number]}
        for number, size in sorted(found.sizes.items(), key=lambda entry: -entry[1])
    )
    return table(rows, ("community", "size", "stability", "verdict"))


def _member_rows(trust: Trust, found: Partition) -> pd.DataFrame:
    """Return a row for each node, the most borderline first."""
    rows = [
        {"node": node, "community": number, "stability": trust.members[node], "verdict": trust.verdicts[number]}
        for node, number in zip(found.ids, found.labels.tolist(), strict=True)
    ]
    return table(sorted(rows, key=lambda row: row["stability"]), ("node", "community", "stability", "verdict"))


def _with_summary(rows: pd.DataFrame, trust: Trust, found: Partition) -> pd.DataFrame:
    rows.attrs |= {"modularity": trust.modularity, "modularity_by_chance": trust.modularity_by_chance}
    rows.attrs |= {"note": trust.note, "summary": trust.sentence(found)}
    return rows
