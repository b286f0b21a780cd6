"""Describe a stored crawl."""

from __future__ import annotations

from coterie._util.text import counted
from coterie.analysis.statistics import PARTIAL_BIASES, statistics
from coterie.store import crawls
from coterie.store.connection import Row, Store
from coterie.store.graphs import load_graph


def stats(store: Store, name: str, *, samples: int | None = None, random_seed: int = 0) -> Row:
    """Return the ``statistics`` of a crawl's visited nodes and the edges among them.

    ``partial`` says why the crawl holds only a part of its network, or is None. ``biases`` then maps each figure that
    this distorts to how it does.
    """
    partial = why_partial(store, name)
    found = statistics(load_graph(store, name), samples=samples, random_seed=random_seed)
    biases = {figure: how for figures, how in PARTIAL_BIASES.items() for figure in figures} if partial else {}
    return {"name": name, **found, "partial": partial, "biases": biases}


def why_partial(store: Store, name: str) -> str | None:
    """Say what a crawl is known to lack of its network."""
    record = crawls.get_crawl(store, name)
    unavailable = sum(crawls.unavailable(store, record).values())
    reasons = {
        f"{record.get('frontier') or 0:,} nodes were seen and not fetched": record.get("frontier"),
        f"{unavailable:,} nodes were unavailable": unavailable,
        "the links of hubs were sampled": record["parameters"].get("max_neighbours"),
    }
    found = [reason for reason, holds in reasons.items() if holds]
    if found or record.get("stop_reason") == "imported":
        return "; ".join(found) or None
    if record.get("stop_reason") != "exhausted":
        return "it has not come to the end of its source"
    if record.get("source_nodes") is None:
        return "it holds only what its seeds lead to"
    unreached = record["source_nodes"] - record["visited"]
    return f"its seeds do not lead to {counted(unreached, 'node')} of the source" if unreached > 0 else None
