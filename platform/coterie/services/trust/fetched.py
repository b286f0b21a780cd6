"""How much of each community a stored crawl has fetched."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from coterie.analysis.trust.completeness import Fetched, OneWay, completeness
from coterie.partition import Partition
from coterie.services.stored import StoredCrawl

if TYPE_CHECKING:
    import pandas as pd


def fetched_in(crawl: StoredCrawl, found: Partition, most_lacking: int = 0) -> dict[int, Fetched]:
    """Judge the communities of ``found`` by all the links that the crawl has seen."""
    one_way = None
    if crawl.record["directed"] and crawl.record.get("direction") != "both" and not crawl.is_whole:
        # Releases up to 0.2.0 recorded no direction and no reverse degrees, so nothing is claimed for their crawls.
        one_way = OneWay(crawl.record.get("direction") or "out", crawl.properties("reverse_degree")["reverse_degree"])
    visited = crawl.graph()
    seen = visited if crawl.is_whole else crawl.graph(frontier=True)
    return completeness(seen, set(visited.ids), found, one_way=one_way, most_lacking=most_lacking)


def with_fetched(rows: pd.DataFrame, fetched: Mapping[int, Fetched]) -> pd.DataFrame:
    """Add ``fetched`` and its plain reading, ``at_hand``, to a table of communities."""
    shares = {number: each.share for number, each in fetched.items()}
    readings = {number: each.reading for number, each in fetched.items()}
    return rows.assign(fetched=rows["community"].map(shares), at_hand=rows["community"].map(readings))
