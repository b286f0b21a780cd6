"""Crawl without a database."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from coterie.crawling.run import Run, run
from coterie.services.settings import split_settings
from coterie.services.sources import open_source


def crawl(
    source: Any,
    seeds: Iterable[object] | None = None,
    strategy: str | None = None,
    *,
    max_nodes: int | None = None,
    budget: float | None = None,
    labels: str | None = None,
    random_seed: int = 0,
    **options: Any,
) -> Run:
    """Crawl ``source`` in memory, and return the visit order, the communities and what it cost.

    ``source`` is a Graph, a networkx graph, a file's path, a Source, or a text such as ``"example:karate"``. Without
    ``seeds``, a graph's crawl starts in its largest component. ``options`` are the other fields of ``Plan``
    (``max_depth``, ``max_time``, ``max_neighbours``, ``all_components``, ``workers``) and the options of the strategy
    and the source (``direction``, ``weighted``, ...).

    >>> run = crawl("example:karate", seeds=["0"], max_nodes=5)
    >>> run.order, run.stop_reason
    (['0', '11', '12', '17', '21'], 'max_nodes')
    """
    named = {"seeds": seeds, "strategy": strategy, "max_nodes": max_nodes, "budget": budget, "labels": labels}
    plan, source_options = split_settings({**named, "random_seed": random_seed, **options})
    with open_source(source, source_options) as opened:
        return run(opened, plan)
