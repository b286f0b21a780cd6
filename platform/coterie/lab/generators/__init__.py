"""Random networks, with their true groups where the model has any."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from coterie._util.options import bind, checked
from coterie._util.registry import Registry
from coterie.graph import Graph
from coterie.lab.checks import require_whole
from coterie.partition import Partition

MODELS: Registry[Callable[..., tuple[Graph, Partition]]] = Registry(
    "model",
    "coterie.models",
    {
        "cluster": "coterie.lab.generators.cluster:cluster",
        "girvan-newman": "coterie.lab.generators.planted:girvan_newman",
        "planted": "coterie.lab.generators.planted:planted",
        "lfr": "coterie.lab.generators.lfr:lfr",
        "netdiscover": "coterie.lab.generators.planted:netdiscover",
        "erdos-renyi": "coterie.lab.generators.classic:erdos_renyi",
        "watts-strogatz": "coterie.lab.generators.classic:watts_strogatz",
        "preferential": "coterie.lab.generators.classic:preferential",
        "copy": "coterie.lab.generators.web:copy",
        "web": "coterie.lab.generators.web:web",
    },
)
"""A model is a function of a numpy ``Generator`` and keyword-only options."""


@checked
def generate(model: str, *, random_seed: int = 0, **options: Any) -> tuple[Graph, Partition]:
    """Generate a random graph with its true groups.

    Nodes are named "0", "1" and so on, and a name says nothing about the node's group.

    Parameters
    ----------
    model : str
        One of ``cluster``, ``girvan-newman``, ``planted``, ``lfr``, ``netdiscover``, ``erdos-renyi``,
        ``watts-strogatz``, ``preferential``, ``copy`` and ``web``.
    random_seed : int
        The same random seed gives the same result.
    **options
        Options of the model, such as ``nodes``. Impossible ones are refused with the bound that they break.

    Returns
    -------
    tuple of Graph and Partition
        The graph and its groups, which are empty for a model that has none.

    Examples
    --------
    >>> generate("cluster", nodes=500, links=5_000, clusters=10, p_in=0.7, random_seed=0)
    (<Graph: 500 nodes, 5,000 edges, undirected>, <Partition: 500 nodes in 10 communities>)
    """
    build = MODELS.get(model)
    require_whole(0, random_seed=random_seed)
    return build(np.random.default_rng(random_seed), **bind(build, options, f"model {model!r}"))
