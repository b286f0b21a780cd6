"""Similarities and centralities of a stored crawl."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from coterie._util.options import require_range
from coterie.analysis import bibliometric, drops
from coterie.analysis.centralities import centralities, check_measures
from coterie.errors import UsageError
from coterie.graph import Graph
from coterie.nodes import node_list
from coterie.services.scope import Scope
from coterie.services.stored import DEFAULT, StoredCrawl
from coterie.services.tables import table
from coterie.store import scores
from coterie.store.connection import Row, Store
from coterie.store.coverage import warn_of_ranking
from coterie.store.crawls import get_crawl


def similar(
    store: Store, name: str, node: object, *, kind: str = "bibliometric", limit: int = 10, frontier: bool = False
) -> pd.DataFrame:
    """Return the nodes most like ``node``, computed in Cypher, with the number of nodes that each ``shared``.

    On a directed crawl, ``kind`` may also be ``coupling`` or ``co-citation``.
    """
    crawl = get_crawl(store, name)
    bibliometric.check_request(kind, limit, crawl["directed"])
    rows = scores.similar_nodes(store, crawl, str(node), kind, limit, frontier=frontier)
    return _ranking(store, name, table(rows, ("id", "label", "similarity", "shared")))


def store_similarities(store: Store, name: str, *, frontier: bool = False, cluster: str | None = None) -> Row:
    """Store each edge's bibliometric similarity as its property ``similarity``, and return how many pairs have one.

    With ``cluster``, the address of a dask scheduler, its workers read, score and write the crawl in blocks.
    """
    if cluster:
        from coterie.services.cluster.similarity import store_in_blocks

        edges = store_in_blocks(store, name, cluster, frontier=frontier)
    else:
        graph = StoredCrawl(store, name).graph(frontier=frontier).unweighted().undirected()
        scores.save_edge_scores(store, name, graph, {"similarity": bibliometric.edge_similarities(graph)})
        edges = graph.edge_count
    return {"crawl": name, "property": "similarity", "edges": edges}


def centrality(
    store: Store,
    name: str,
    measures: str | Iterable[str] = (),
    *,
    limit: int | None = None,
    save: bool = False,
    frontier: bool = False,
    weighted: bool = True,
    coordinates: str | None = None,
    force: bool = False,
    community: int | str | None = None,
    partition: str = DEFAULT,
    where: str | None = None,
) -> pd.DataFrame:
    """Return the nodes' centralities, by falling first measure. Without ``measures``, all that are quick to compute.

    ``save`` stores them, for all nodes, as the properties ``centrality_degree``, ``centrality_pagerank`` and so on.
    """
    require_range("limit", limit, 1)
    measures = check_measures(measures)
    graph = _graph(
        Scope.of_nodes(StoredCrawl(store, name), partition, community, where),
        save,
        frontier=frontier,
        attributes=bool(coordinates),
    )
    found = centralities(graph if weighted else graph.unweighted(), measures, coordinates=coordinates, force=force)
    if save:
        scores.save_node_scores(store, name, graph, {f"centrality_{key}": values for key, values in found.items()})
    top = np.argsort(-next(iter(found.values())), kind="stable")[:limit]
    ids = [graph.ids[node] for node in top.tolist()]
    columns = {key: values[top] for key, values in found.items()}
    rows = pd.DataFrame({"id": ids, "label": scores.node_labels(store, name, ids), **columns})
    return _ranking(store, name, rows, ids if community is None and where is None else ())


def centrality_drop(
    store: Store,
    name: str,
    measures: str | Iterable[str] = (),
    *,
    limit: int | None = None,
    save: bool = False,
    frontier: bool = False,
    coordinates: str | None = None,
    force: bool = False,
    community: int | str | None = None,
    partition: str = DEFAULT,
    where: str | None = None,
) -> pd.DataFrame:
    """Return how far the mean of each centrality falls without each edge. Without ``measures``, that of clustering.

    The edges most likely to lie between communities, by the first measure, come first. ``save`` stores the drops, for
    all edges, as the properties ``drop_clustering``, ``drop_closeness`` and so on.
    """
    require_range("limit", limit, 1)
    names = node_list(measures) or ["clustering"]
    drops.check_coordinates(coordinates, names)
    for measure in names:
        drops.check_drop(measure)
    graph = _graph(
        Scope.of_nodes(StoredCrawl(store, name), partition, community, where),
        save,
        frontier=frontier,
        attributes=bool(coordinates),
    )
    found = {f"drop_{key}": drops.centrality_drop(graph, key, coordinates=coordinates, force=force) for key in names}
    graph = graph.unweighted().undirected()
    if save:
        scores.save_edge_scores(store, name, graph, found)
    top = np.argsort(-drops.DROPS[names[0]] * found[f"drop_{names[0]}"], kind="stable")[:limit]
    sources, targets = ([graph.ids[node] for node in ends[top].tolist()] for ends in graph.edge_arrays()[:2])
    rows = pd.DataFrame({"source": sources, "target": targets, **{key: values[top] for key, values in found.items()}})
    return _ranking(store, name, rows)


def _graph(scope: Scope, save: bool, **parts: bool) -> Graph:
    if save and scope.is_narrow:
        raise UsageError("Stored scores are those of the whole crawl. Leave out --store, or --community and --where.")
    return scope.graph(**parts)


def _ranking(store: Store, name: str, rows: pd.DataFrame, ranked: Sequence[str] = ()) -> pd.DataFrame:
    rows.attrs.update(warn_of_ranking(store, name, ranked).items())
    return rows
