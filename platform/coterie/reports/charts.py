"""The figures of a crawl's report."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from coterie._util.text import counted
from coterie.analysis.common.powerlaw import fit_power_law, survival
from coterie.analysis.measures import best_matches
from coterie.graph import Floats, Ints
from coterie.partition import Partition
from coterie.reports.document import Figure, Series, shortened

_POINTS, _BOUNDARIES, _LEAVES = 400, 30, 30
_STEEPEST = 10
_SHORTEST_TAIL = 50
"""A power law is not fitted to fewer values."""


def scores(values: Floats, communities: Ints | None, partition: str) -> Figure:
    """Draw the reference score of each visit. ``communities`` gives each visit's community in ``partition``."""
    caption = "The share of a node's links that led to visited nodes when it was fetched. In Mutual Friend Crawling it "
    caption += "climbs inside a community and falls on entering the next."
    step = -(-len(values) // _POINTS)
    starts = np.arange(0, len(values), step)
    series = Series("score", starts.tolist(), values.tolist())
    if step > 1:
        parts = np.split(values, starts[1:])
        low, high = np.array([np.quantile(part, (0.1, 0.9)) for part in parts]).T.tolist()
        series = Series("score", starts.tolist(), [float(part.mean()) for part in parts], low=low, high=high)
        caption += f" Each point is the mean of {step:,} visits, and the band holds the middle 80% of them."
    rules: list[float] = []
    if communities is not None and len(changes := np.flatnonzero(np.diff(communities)) + 1):
        lengths = np.diff(changes, append=len(values))
        longest = np.argsort(-lengths, kind="stable")[:_BOUNDARIES]
        rules = sorted((changes[longest[lengths[longest] >= lengths.max() / 10]] - 0.5).tolist())
        caption += f" Upright lines mark a change of community in “{partition}”"
        caption += f": the {len(rules)} of {len(changes):,} that begin the longest stays." * (len(rules) < len(changes))
        caption = caption.removesuffix(".") + "."
    title = "Reference score by visit order"
    return Figure("score", title, "visit order", "reference score", [series], caption, rules=rules, wide=True)


def growth(frontiers: Sequence[int], costs: Sequence[float]) -> list[Figure]:
    """Draw the nodes known and the cost spent after each visit."""
    at = np.unique(np.linspace(0, len(costs) - 1, _POINTS).astype(int))
    x, waiting = at.tolist(), np.asarray(frontiers)[at]
    nodes = [Series("visited", x, (at + 1).tolist()), Series("frontier", x, waiting.tolist())]
    spent = [Series("cost", x, np.asarray(costs)[at].tolist())]
    return [
        Figure("growth", "Crawl and frontier", "visit order", "nodes", nodes, "The frontier is seen, but not fetched."),
        Figure(
            "cost", "Cost", "visit order", "cost so far", spent, "A request costs 1, unless the source sets prices."
        ),
    ]


def distribution(name: str, title: str, x: str, y: str, samples: Mapping[str, Any]) -> Figure:
    """Draw the share of each sample that is at least as large as x, on log axes, with a power law where one fits."""
    series, notes = [], []
    for label, sample in samples.items():
        values = np.asarray(sample)
        sizes, counts = np.unique(values[values > 0], return_counts=True)
        above = np.cumsum(counts[::-1])[::-1]
        series.append(Series(label, sizes.tolist(), (above / max(len(values), 1)).tolist(), "points"))
        fit = fit_power_law(values)
        if fit["alpha"] is None or fit["alpha"] > _STEEPEST or fit["tail"] < _SHORTEST_TAIL:
            notes.append(f"{label}: too few or too similar values for a fit.")
            continue
        tail = sizes[sizes >= fit["x_min"]]
        line = survival(tail, fit["alpha"], fit["x_min"]) * fit["tail"] / len(values)
        series.append(Series(label, tail.tolist(), line.tolist(), "dashed"))
        notes.append(f"{label}: exponent {fit['alpha']:.2f} ± {fit['error']:.2f} from {fit['x_min']:,} up.")
    fitted = "Dashed lines are fitted power laws; a fit is no proof of one. " * (len(series) > len(samples))
    caption = fitted + " ".join(notes)
    return Figure(name, title, x, y, series, caption, log="xy")


def matches(name: str, pair: Mapping[str, Partition]) -> Figure:
    """Draw how well each community of two partitions is matched by one of the other."""
    series = []
    for own, other in (list(pair), list(pair)[::-1]):
        best = [row["jaccard"] for row in best_matches(pair[own], pair[other])]
        counts, edges = np.histogram(best, np.arange(11) / 10)
        series.append(Series(own, (edges[:-1] + 0.05).tolist(), (counts / len(best)).tolist(), "bars"))
    title, caption = f"Best matches: {' and '.join(pair)}", "At 1, the other partition has the very same community."
    return Figure(name, title, "Jaccard score of the best match", "share of communities", series, caption)


def dendrogram(name: str, title: str, partition: Partition, labels: Mapping[str, str]) -> Figure:
    """Draw the last merges of a hierarchical method."""
    from scipy.cluster import hierarchy

    linkage, count = np.array(partition.details["dendrogram"], dtype=np.float64), len(partition)

    def leaf(cluster: int) -> str:
        if cluster >= count:
            return counted(int(linkage[cluster - count, 3]), "node")
        return shortened(labels.get(partition.ids[cluster], partition.ids[cluster]), 18)

    tree = hierarchy.dendrogram(linkage, _LEAVES, "lastp", no_plot=True, leaf_label_func=leaf)
    heights = linkage[-(_LEAVES - 1) :, 2]
    base = max(0, heights.min() - 0.05 * np.ptp(heights))
    x = [value for link in tree["dcoord"] for value in (*(max(height, base) for height in link), None)]
    y = [value for link in tree["icoord"] for value in (*((place - 5) / 10 for place in link), None)]
    caption = f"The last {len(heights):,} of {counted(len(linkage), 'merge')}."
    return Figure(name, title, "height of the merge", "cluster", [Series("merges", x, y)], caption, rows=tree["ivl"])
