"""Describe a stored crawl."""

from __future__ import annotations

from coterie.analysis.statistics import PARTIAL_BIASES, statistics
from coterie.services.stored import StoredCrawl
from coterie.store.connection import Row, Store
from coterie.store.coverage import why_partial


def stats(store: Store, name: str, *, samples: int | None = None, random_seed: int = 0) -> Row:
    """Return the ``statistics`` of a crawl's visited nodes and the edges among them.

    ``partial`` says why the crawl holds only a part of its network, or is None. ``biases`` then maps each figure that
    this distorts to how it does.
    """
    partial = why_partial(store, name)
    found = statistics(StoredCrawl(store, name).graph(), samples=samples, random_seed=random_seed)
    biases = {figure: how for figures, how in PARTIAL_BIASES.items() for figure in figures} if partial else {}
    return {"name": name, **found, "partial": partial, "biases": biases}
