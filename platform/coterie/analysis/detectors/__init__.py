"""Community detectors by name. Packages add theirs through the entry point group ``coterie.detectors``."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np

from coterie._util.options import UnknownOption, accepted, bind, checked, require_range
from coterie._util.registry import Registry
from coterie._util.text import quoted
from coterie.analysis.common.families import subgraphs
from coterie.analysis.common.limits import simplified
from coterie.analysis.common.numbering import as_numbered, renumbered
from coterie.analysis.detectors.base import Detector, traits_of
from coterie.convert import GraphLike, as_graph
from coterie.errors import InputError, UsageError
from coterie.graph import Graph, Ints
from coterie.partition import Partition

_BUILT_IN = {
    "leiden": "standard:leiden",
    "consensus": "consensus:consensus",
    "louvain": "standard:louvain",
    "fast-greedy": "standard:fast_greedy",
    "walktrap": "standard:walktrap",
    "spinglass": "standard:spinglass",
    "girvan-newman": "standard:girvan_newman",
    "infomap": "standard:infomap",
    "lpa": "propagation:lpa",
    "fnca": "propagation:fnca",
    "bibliometric": "hierarchical:bibliometric",
    "bibliometric-threshold": "threshold:bibliometric_threshold",
    "centrality-drop": "hierarchical:centrality_drop",
    "agglomerative": "hierarchical:agglomerative",
    "divisive": "hierarchical:divisive",
    "spectral": "spectral:spectral",
    "hits": "spectral:hits",
    "bkn": "bkn:bkn",
}
DETECTORS: Registry[Detector] = Registry(
    "method", "coterie.detectors", {name: f"{__name__}.{home}" for name, home in _BUILT_IN.items()}
)

_log = logging.getLogger(__name__)


@checked
def detect(
    graph: GraphLike,
    method: str = "leiden",
    *,
    random_seed: int = 0,
    force: bool = False,
    weighted: bool = True,
    weight: str | None = "weight",
    start_from: Any = None,
    inside: Any = None,
    **options: Any,
) -> Partition:
    """Divide a graph into communities.

    A method that ignores weights or direction logs a note. In a graph without edges, every node is alone.

    Parameters
    ----------
    graph : graph-like
        A Graph, a networkx or igraph graph, a DataFrame of edges, a scipy or numpy matrix, or a list of edges.
    method : str
        The detector. ``coterie.analysis.detectors.DETECTORS.names()`` lists them.
    random_seed : int
        The same random seed gives the same result.
    force : bool
        Run even on a graph that is too large for the method.
    weighted : bool
        False ignores the edges' weights.
    weight : str or None
        The edge attribute or column that holds the weights. With None every edge counts 1, as in networkx.
    start_from : Partition, mapping or list of sets, optional
        An earlier partition. Each community keeps the number of the one that it shares most with, and new ones get
        new numbers. Leiden also begins its search there, so that it changes no more than it must.
    inside : Partition, mapping or list of sets, optional
        Divide each of these communities by itself. Nodes that are in none are left out. ``details["parents"]`` pairs
        each part's number with that of its community, so that parts are named and tested against their siblings.
    **options
        Options of the method, such as ``resolution``, or ``k`` for the number of communities.

    Returns
    -------
    Partition
        Each node's community, numbered by falling size unless ``start_from`` is given. A hierarchical method
        leaves a scipy linkage matrix over ``ids`` in ``details["dendrogram"]``.

    Examples
    --------
    >>> import networkx as nx
    >>> found = detect(nx.barbell_graph(3, 0), "fnca")
    >>> found[5], found.to_sets()
    (1, [{0, 1, 2}, {3, 4, 5}])
    """
    if weight != "weight" and "weight" in accepted(DETECTORS.get(method)):
        options, weight = {**options, "weight": weight}, "weight"
    if not weighted and weight not in ("weight", None):
        raise UsageError("weighted=False ignores the weights, so leave out weight.")
    options = settings(method, options)
    require_range("random_seed", random_seed, 0)
    detector, graph = DETECTORS.get(method), as_graph(graph, weight=weight)
    if inside is not None and start_from is not None:
        raise UsageError("Parts are found afresh inside each community. Leave out start_from (--from).")
    traits = traits_of(detector)
    limit = traits.limit(options) if callable(traits.limit) else traits.limit
    if limit and not force:
        limit.check(graph, method, traits.instead)
    graph = graph if weighted else graph.unweighted()
    graph = simplified(graph, method, weights=traits.weights, direction=traits.direction)
    # An extension may have options in the weights' own unit.
    graph = graph.unitless() if method in _BUILT_IN else graph
    if inside is not None:
        return replace(_parts(detector, graph, inside, int(random_seed), options), own_nodes=graph.own_nodes)
    earlier = None if start_from is None else as_numbered(start_from, graph)
    start = [] if earlier is None else [_start(graph, earlier)]
    if start and not traits.start:
        _log.info("%s searches afresh, and keeps only the numbers of the earlier partition.", method)
    if graph.edge_count:
        require_range("k", options.get("k"), 1, len(graph))
        found = detector(graph, int(random_seed), *(start if traits.start else ()), **options)
    else:
        found = Partition.from_labels(graph.ids, np.arange(len(graph)))
    return replace(found if earlier is None else renumbered(found, earlier), own_nodes=graph.own_nodes)


def _parts(detector: Detector, graph: Graph, inside: Any, random_seed: int, options: Mapping[str, Any]) -> Partition:
    """Divide each community of ``inside``. Where those overlap, a node goes with its main one."""
    whole = as_numbered(inside, graph).among(graph.ids)
    if not len(whole):
        raise InputError("The partition to look inside has no node of this graph.")
    parents: list[int] = []
    parts: dict[str, int] = {}
    for parent, community in subgraphs(graph, dict(zip(whole.ids, whole.labels.tolist(), strict=True))).items():
        labels: Ints = np.arange(len(community))
        if community.edge_count:
            fewer = {"k": min(options["k"], len(community))} if options.get("k") else {}
            labels = detector(community, random_seed, **{**options, **fewer}).labels_for(community)
        parts.update(zip(community.ids, (labels + len(parents)).tolist(), strict=True))
        parents += [parent] * (int(labels.max()) + 1)
    codes = [parts[node] for node in whole.ids]
    found = Partition.from_labels(whole.ids, codes)
    pairs = {number: parents[code] for number, code in zip(found.labels.tolist(), codes, strict=True)}
    return replace(found, details={"parents": sorted(map(list, pairs.items()))})


def _start(graph: Graph, earlier: Partition) -> list[int]:
    """Return the earlier labels, counted from 0, with each new node on its own."""
    labels = earlier.labels_for(graph)
    if len(graph) and (labels < 0).all():
        raise InputError("The partition to start from has no node of this graph.")
    alone = np.where(labels < 0, -1 - np.arange(len(graph)), labels)
    return list(map(int, np.unique(alone, return_inverse=True)[1]))


def settings(method: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """Return every option of ``method``: the given ones, checked and converted from text, and the defaults.

    >>> settings("walktrap", {"k": "3"})
    {'k': 3, 'steps': 4}
    """
    detector = DETECTORS.get(method)
    known, given = accepted(detector), bind(detector, options, f"method {quoted(method)}")
    for name in options:
        if name.replace("-", "_") not in known and name != "k":
            raise UnknownOption(name, f"method {quoted(method)}", known)
    for name, value in given.items():
        if known[name].annotation in ("int", "int | None") and not isinstance(value, Integral):
            raise UsageError(f"The option {name!r} must be a whole number, not {quoted(value)}.")
    return {name: given.get(name, parameter.default) for name, parameter in known.items()}
