"""Describe a stored crawl."""

from __future__ import annotations

from coterie.analysis.statistics import PARTIAL_BIASES, statistics
from coterie.services.scope import Scope
from coterie.services.stored import DEFAULT, StoredCrawl
from coterie.store.connection import Row, Store
from coterie.store.coverage import why_partial


def stats(
    store: Store,
    name: str,
    *,
    samples: int | None = None,
    random_seed: int = 0,
    community: int | str | None = None,
    partition: str = DEFAULT,
    where: str | None = None,
) -> Row:
    """Return the ``statistics`` of a crawl's visited nodes, or of some of them, and the edges among those.

    ``partial`` says why the crawl holds only a part of its network, or is None. ``biases`` then maps each figure that
    this distorts to how it does.
    """
    partial = why_partial(store, name)
    graph = Scope.of_nodes(StoredCrawl(store, name), partition, community, where).graph()
    found = statistics(graph, samples=samples, random_seed=random_seed)
    biases = {figure: how for figures, how in PARTIAL_BIASES.items() for figure in figures} if partial else {}
    return {"name": name, **found, "partial": partial, "biases": biases}
