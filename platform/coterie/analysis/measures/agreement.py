"""Measures of agreement, computed from a contingency table and never from pairs of nodes."""

from __future__ import annotations

from typing import Any

import numpy as np

from coterie.analysis.measures.contingency import Contingency, Table
from coterie.graph import Floats, Ints

MEASURES = (
    *("nmi", "ami", "ari", "vi", "jaccard", "f_same", "acp", "ace", "accuracy", "f1", "onmi", "identical"),
    *(f"best_{score}_{summary}" for score in ("jaccard", "cosine") for summary in ("mean", "median", "std")),
)


def agreement(tables: Contingency) -> dict[str, float]:
    """Return ``MEASURES``, after the number of shared ``nodes`` and their ``coverage``."""
    table, best = tables.main, best_scores(tables.all)
    purest, fullest = _highest(table.rows, table.counts), _highest(table.columns, table.counts)
    values = {
        **_information(table),
        **_pairs(table),
        "f_same": 50 * (purest.sum() + fullest.sum()) / table.nodes,
        "acp": purest.sum() / table.nodes,
        "ace": 1 - (table.counts**2 / table.row_sizes[table.rows]).sum() / table.nodes,
        "accuracy": _matched(table) / table.nodes,
        "f1": (best["f1"].mean() + best_scores(tables.all.transposed())["f1"].mean()) / 2,
        "onmi": _overlapping_nmi(tables.all),
        "identical": (best["jaccard"] == 1).mean(),
    }
    for score in ("jaccard", "cosine"):
        summaries = {"mean": best[score].mean(), "median": np.median(best[score]), "std": best[score].std()}
        values |= {f"best_{score}_{name}": value for name, value in summaries.items()}
    return {"nodes": table.nodes, "coverage": tables.coverage, **{name: float(values[name]) for name in MEASURES}}


def baselines(tables: Contingency, random_seed: int = 0) -> dict[str, Contingency]:
    """Return the tables with the first partition ``shuffled`` among the nodes, and with ``one-cluster`` in its place.

    Both are made from the nodes' main communities.
    """
    sizes = tables.main.row_sizes, tables.main.column_sizes
    first, second = (np.repeat(np.arange(len(side)), np.sort(side)) for side in sizes)
    stand_ins = {"shuffled": np.random.default_rng(random_seed).permutation(first), "one-cluster": first * 0}
    crossed = {name: Table.of(labels, second) for name, labels in stand_ins.items()}
    return {name: Contingency(table, table, tables.coverage) for name, table in crossed.items()}


def best_scores(table: Table) -> dict[str, Any]:
    """Return columns with an entry for each row's community: its ``match`` by Jaccard, and its best scores."""
    a, b, both = table.row_sizes[table.rows], table.column_sizes[table.columns], table.counts
    jaccard = both / (a + b - both)
    order = np.lexsort((table.columns, -jaccard, table.rows))
    best = order[np.searchsorted(table.rows[order], np.arange(len(table.row_sizes)))]
    return {
        "community": table.row_numbers,
        "size": table.row_sizes,
        "match": table.column_numbers[table.columns[best]],
        "shared": both[best],
        "jaccard": jaccard[best],
        "cosine": _highest(table.rows, both / np.sqrt(a * b)),
        "f1": (2 * both / (a + b))[best],
    }


def _highest(groups: Ints, values: Any) -> Floats:
    result = np.zeros(groups.max() + 1)
    np.maximum.at(result, groups, values.astype(np.float64))
    return result


def _h(counts: Any, nodes: int) -> Any:
    """Return -p log p for each p = count / nodes."""
    return -counts / nodes * np.log(np.maximum(counts, 1) / nodes)


def _information(table: Table) -> dict[str, float]:
    if len(table.counts) == len(table.row_sizes) == len(table.column_sizes):
        return {"nmi": 1, "ami": 1, "vi": 0}
    a, b, joint = (_h(part, table.nodes).sum() for part in (table.row_sizes, table.column_sizes, table.counts))
    mutual, mean, chance = max(0, a + b - joint), (a + b) / 2, _expected_information(table)
    return {"nmi": mutual / mean, "ami": (mutual - chance) / (mean - chance), "vi": joint - mutual}


def _expected_information(table: Table) -> float:
    """Return the mean mutual information over all shuffles. Communities of one size are taken together."""
    from scipy.special import gammaln

    n, expected = table.nodes, 0.0
    log_factorial = gammaln(np.arange(n + 1) + 1)

    def log_choose(whole: Any, part: Any) -> Any:
        return log_factorial[whole] - log_factorial[part] - log_factorial[whole - part]

    sizes, repeats = np.unique(table.column_sizes, return_counts=True)
    for a, times in zip(*np.unique(table.row_sizes, return_counts=True), strict=True):
        # The overlap is hypergeometric; further from its mean than this, its chance is lost in rounding.
        mean = a * sizes / n
        reach = 10 * np.sqrt(mean) + 30
        low = np.maximum(np.maximum(1, a + sizes - n), mean - reach).astype(np.int64)
        spans = np.minimum(np.minimum(a, sizes), mean + reach).astype(np.int64) - low + 1
        b, both = np.repeat(sizes, spans), np.repeat(low - np.cumsum(spans) + spans, spans) + np.arange(spans.sum())
        chance = np.exp(log_choose(b, both) + log_choose(n - b, a - both) - log_choose(n, a))
        expected += times * (np.repeat(repeats, spans) * chance * both / n * np.log(n * both / (a * b))).sum()
    return expected


def _pairs(table: Table) -> dict[str, float]:
    both, a, b = (int((part * (part - 1) // 2).sum()) for part in (table.counts, table.row_sizes, table.column_sizes))
    if both == a == b:
        return {"ari": 1, "jaccard": 1}
    pairs = table.nodes * (table.nodes - 1) // 2
    return {"ari": 2 * (both * pairs - a * b) / ((a + b) * pairs - 2 * a * b), "jaccard": both / (a + b - both)}


def _matched(table: Table) -> int:
    """Return the most nodes that a one-to-one match of the communities gets right."""
    from scipy.sparse import csr_array, eye_array, hstack
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    # A cell that outweighs the rest of its row and its column together is in every best match.
    sure = 3 * table.counts > table.row_sizes[table.rows] + table.column_sizes[table.columns]
    open_ = ~(np.isin(table.rows, table.rows[sure]) | np.isin(table.columns, table.columns[sure]))
    matched = int(table.counts[sure].sum())
    if open_.any():
        rest = Table.of(table.rows[open_], table.columns[open_], table.counts[open_])
        rest = rest if len(rest.row_sizes) <= len(rest.column_sizes) else rest.transposed()
        # Each row has a spare column, so that it may stay unmatched. The 1 keeps that choice from being no entry.
        cells = csr_array((rest.counts + 1.0, (rest.rows.astype(np.int32), rest.columns.astype(np.int32))))
        gains = hstack([cells, eye_array(cells.shape[0])], format="csr")
        rows, columns = min_weight_full_bipartite_matching(gains, maximize=True)
        matched += int(gains[rows, columns].sum()) - len(rows)
    return matched


def _overlapping_nmi(table: Table) -> float:
    """Return the NMI of two covers, normalised by the larger entropy, as McDaid, Greene and Hurley define it."""
    (a, a_given_b), (b, b_given_a) = _cover_entropies(table), _cover_entropies(table.transposed())
    return (a - a_given_b + b - b_given_a) / 2 / max(a, b) if max(a, b) else 1.0


def _cover_entropies(table: Table) -> tuple[float, float]:
    """Return the summed entropy of the rows' communities, and what is left of it when the columns' are known."""
    n, height, width = table.nodes, len(table.row_sizes), len(table.column_sizes)
    # Two communities without a common node tell of each other only if together they hold half of all nodes.
    tall, wide = np.flatnonzero(4 * table.row_sizes >= n), np.flatnonzero(4 * table.column_sizes >= n)
    extra = np.concatenate(
        [(tall[:, None] * width + np.arange(width)).ravel(), (np.arange(height)[:, None] * width + wide).ravel()]
    )
    extra = extra[~np.isin(extra, table.rows * width + table.columns)]
    rows, columns = np.concatenate([table.rows, extra // width]), np.concatenate([table.columns, extra % width])
    a, b, both = table.row_sizes[rows], table.column_sizes[columns], np.concatenate([table.counts, extra * 0])
    alike, unlike = _h(both, n) + _h(n - a - b + both, n), _h(a - both, n) + _h(b - both, n)
    entropies = _h(table.row_sizes, n) + _h(n - table.row_sizes, n)
    left, telling = entropies.copy(), alike >= unlike
    np.minimum.at(left, rows[telling], (alike + unlike - (_h(b, n) + _h(n - b, n)))[telling])
    return float(entropies.sum()), float(left.sum())
