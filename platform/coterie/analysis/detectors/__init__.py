"""Community detectors by name. Packages add theirs through the entry point group ``coterie.detectors``."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Integral
from typing import Any

import numpy as np

from coterie.analysis.detectors.base import Detector, traits_of
from coterie.analysis.limits import simplified
from coterie.convert import as_graph
from coterie.errors import UsageError, quoted
from coterie.options import accepted, bind, require_range
from coterie.partition import Partition
from coterie.registry import Registry

_BUILT_IN = {
    "leiden": "standard:leiden",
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


def detect(
    graph: Any,
    method: str = "leiden",
    *,
    random_seed: int = 0,
    force: bool = False,
    weighted: bool = True,
    **options: Any,
) -> Partition:
    """Find the communities of a Graph or a networkx graph.

    ``options`` are the method's own; the number of communities, where it can be chosen, is ``k``. A method that
    ignores weights or direction logs a note, and one whose cost explodes refuses a large graph unless ``force`` is
    set. A hierarchical method leaves a scipy linkage matrix over ``ids`` in ``details["dendrogram"]``. In a graph
    without edges every node is alone.

    >>> import networkx as nx
    >>> detect(nx.barbell_graph(3, 0), "fnca").communities()
    {0: ['0', '1', '2'], 1: ['3', '4', '5']}
    """
    options = settings(method, options)
    require_range("random_seed", random_seed, 0)
    detector, graph = DETECTORS.get(method), as_graph(graph)
    traits = traits_of(detector)
    limit = traits.limit(options) if callable(traits.limit) else traits.limit
    if limit and not force:
        limit.check(graph, method, traits.instead)
    graph = graph if weighted else graph.unweighted()
    graph = simplified(graph, method, weights=traits.weights, direction=traits.direction)
    if not graph.edge_count:
        return Partition.from_labels(graph.ids, np.arange(len(graph)))
    require_range("k", options.get("k"), 1, len(graph))
    return detector(graph, int(random_seed), **options)


def settings(method: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """Return every option of ``method``: the given ones, checked and converted from text, and the defaults.

    >>> settings("walktrap", {"k": "3"})
    {'k': 3, 'steps': 4}
    """
    detector = DETECTORS.get(method)
    known, given = accepted(detector), bind(detector, options, f"method {quoted(method)}")
    for name, value in given.items():
        if known[name].annotation in ("int", "int | None") and not isinstance(value, Integral):
            raise UsageError(f"The option {name!r} must be a whole number, not {quoted(value)}.")
    return {name: given.get(name, parameter.default) for name, parameter in known.items()}
