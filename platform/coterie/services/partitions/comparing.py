"""Compare stored partitions, from contingency tables that Neo4j aggregates."""

from __future__ import annotations

import logging
from itertools import combinations

import pandas as pd

from coterie._util.options import require_choice, require_range
from coterie._util.text import quoted
from coterie.analysis.measures import named_matches
from coterie.analysis.measures.agreement import MEASURES, agreement
from coterie.analysis.measures.agreement import baselines as baseline_tables
from coterie.analysis.measures.contingency import Contingency
from coterie.errors import InputError, UsageError
from coterie.services.naming.names import community_names
from coterie.services.stored import StoredCrawl
from coterie.services.tables import table
from coterie.store.connection import Row, Store
from coterie.store.crawls import check_name
from coterie.store.partitions import count_memberships

log = logging.getLogger(__name__)


def compare(
    store: Store, name: str, *partitions: str, baselines: bool = True, frontier: bool = False, random_seed: int = 0
) -> pd.DataFrame:
    """Return every measure for each pair of ``partitions``, on the visited nodes that the two share.

    The later one of a pair is the truth where it matters. After each pair's row come two with a ``baseline``, in
    which the first partition is ``shuffled``, or is ``one-cluster``.
    """
    _check(store, name, partitions, random_seed)
    rows: list[Row] = []
    for first, second in combinations(partitions, 2):
        tables = _contingency(store, name, first, second, frontier)
        if len(tables.all.row_sizes) == len(tables.all.column_sizes) == 1:
            pair = quoted(first), quoted(second)
            log.warning("%s and %s put all their shared nodes in one community, so the scores say nothing.", *pair)
        for baseline, crossed in [(None, tables), *(baseline_tables(tables, random_seed).items() if baselines else ())]:
            rows.append({"first": first, "second": second, "baseline": baseline, **agreement(crossed)})
    return table(rows, list(rows[0]))


def compare_matrix(
    store: Store,
    name: str,
    *partitions: str,
    measure: str = "nmi",
    baselines: bool = True,
    frontier: bool = False,
    random_seed: int = 0,
) -> pd.DataFrame:
    """Return one measure for each partition (the index) against each (the columns, taken as the truth).

    The baselines are the rows ``~shuffled``, each column's partition against itself shuffled, and ``~one-cluster``.
    """
    require_choice("measure", measure, (*MEASURES, "nodes", "coverage"))
    _check(store, name, partitions, random_seed)
    names = list(dict.fromkeys(partitions))
    cells: dict[str, dict[str, float]] = {first: {} for first in names}
    for place, first in enumerate(names):
        for second in names[place:]:
            tables = _contingency(store, name, first, second, frontier)
            cells[first][second] = agreement(tables)[measure]
            cells[second][first] = agreement(tables.transposed())[measure]
            if baselines and first == second:
                for baseline, crossed in baseline_tables(tables, random_seed).items():
                    cells.setdefault(f"~{baseline}", {})[first] = agreement(crossed)[measure]
    return pd.DataFrame(list(cells.values()), index=list(cells), columns=names)


def best_matches(store: Store, name: str, first: str, second: str, *, frontier: bool = False) -> pd.DataFrame:
    """Return for each community of ``first`` its best ``match`` in ``second``, with Jaccard, cosine and F1."""
    _check(store, name, (first, second), 0)
    crawl = StoredCrawl(store, name)
    names = (community_names(crawl, partition) for partition in (first, second))
    return pd.DataFrame(named_matches(_contingency(store, name, first, second, frontier), *names))


def _check(store: Store, name: str, partitions: tuple[str, ...], random_seed: int) -> None:
    require_range("random_seed", random_seed, 0)
    if len(partitions) < 2:
        raise UsageError("Name at least two partitions to compare. `coterie show` lists those of a crawl.")
    for partition in partitions:
        check_name("partition", partition)
    crawl = StoredCrawl(store, name)
    for partition in dict.fromkeys(partitions):
        crawl.choose(partition)


def _contingency(store: Store, name: str, first: str, second: str, frontier: bool) -> Contingency:
    kinds = count_memberships(store, name, first, second, frontier=frontier)
    shared = [(a, b, nodes) for a, b, nodes in kinds if a and b]
    if not shared:
        hint = "" if frontier else " Nodes that were only seen count with --frontier."
        raise InputError(f"The partitions {quoted(first)} and {quoted(second)} share no node to compare.{hint}")
    return Contingency.from_memberships(shared, sum(nodes for a, b, nodes in kinds if a or b))
