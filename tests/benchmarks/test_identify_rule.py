"""Fit the weights of the rule by which `identify` stops, and judge it by leaving one graph out at a time."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import softmax

from coterie.analysis.identify.borders import JUDGED_FROM, JUDGED_TO, WEIGHTS, Candidates, log_odds
from coterie.crawling.loop import Crawler
from coterie.crawling.plan import Plan
from coterie.sources.memory import GraphSource
from coterie.strategies.community.focus import CHECK_GROWTH, FIRST_CHECK
from coterie.strategies.community.identifying import fetched_region
from labelled import FITTED_ON, cases

MOST_FETCHES = 2500
PRICE = 0.05
"""What a search that is e times as long must gain in F1."""
SHRINKING = 1e-5
"""Without this the weights would grow for ever, as a rule that never hesitates does best on the cases that it knows."""


@dataclass
class Checks:
    """The candidates that searches met. Each array has a row for a search, and then one for each of its checks."""

    features: np.ndarray
    is_clique: np.ndarray
    f1: np.ndarray
    judged: np.ndarray
    fetches: np.ndarray

    def of(self, searches):
        return Checks(*(values[searches] for values in vars(self).values()))


def search(source, seeds, group):
    """Yield what each check of a search sees, if none of them ends it. At the last, any size may be the answer."""
    crawler, due = Crawler(source, Plan(seeds, "focus", labels="none", max_nodes=MOST_FETCHES)), FIRST_CHECK
    seen = crawler.seen

    def check(largest):
        nodes, region = fetched_region(seen)
        found = Candidates(region, region.sizes(JUDGED_FROM * len(region), largest * len(region)))
        shared = np.array([seen.ids[node] in group for node in nodes], dtype=int) @ found.member
        judged = (found.gap > 0) | (found.sizes == found.sizes[-1]) | (largest < 1)
        fetches = np.full(len(shared), len(region) / len(group))
        return found.features, found.is_clique, 2 * shared / (found.sizes + len(group)), judged, fetches

    for _ in crawler.steps():
        if len(seen.order) >= due:
            due = len(seen.order) * CHECK_GROWTH
            yield check(JUDGED_TO)
    yield check(1)


def stacked(searches):
    """Put searches into arrays. Their last checks stand in the last place, and what is missing is not `judged`."""
    shape = len(searches), max(map(len, searches)), max(len(check[1]) for each in searches for check in each)
    checks = Checks(
        np.zeros((*shape, 4)), np.zeros(shape, bool), np.zeros(shape), np.zeros(shape, bool), np.ones(shape)
    )
    for row, each in enumerate(searches):
        for turn, check in enumerate(each, shape[1] - len(each)):
            for array, values in zip(vars(checks).values(), check, strict=True):
                array[row, turn, : len(values)] = values
    return checks


def odds(checks, weights):
    return np.where(checks.judged, log_odds(checks.features, checks.is_clique, weights), -np.inf)


def expected_gain(checks, weights):
    """Return the mean F1, less the price of the fetches, if at each check a search ends or goes on by the odds."""
    every, gains = odds(checks, weights), checks.f1 - PRICE * np.log(checks.fetches)
    value = (softmax(every[:, -1], axis=1) * gains[:, -1]).sum(axis=1)
    for turn in reversed(range(every.shape[1] - 1)):
        chances = softmax(np.column_stack([every[:, turn], np.zeros(len(value))]), axis=1)
        value = (chances * np.column_stack([gains[:, turn], value])).sum(axis=1)
    return value.mean()


def fit(checks):
    start = np.array([0, 0, 0, -5.0])  # It knows nothing, and is in no hurry.
    return minimize(lambda weights: SHRINKING * weights @ weights - expected_gain(checks, weights), start).x


def mean_f1(checks, weights):
    """Return the mean F1 if each search ends with the likeliest candidate, as soon as that is more likely than not."""
    every, rows = odds(checks, weights), np.arange(len(checks.f1))
    ends = every.max(axis=2) > 0
    ends[:, -1] = True
    turns = ends.argmax(axis=1)
    return checks.f1[rows, turns, every[rows, turns].argmax(axis=1)].mean()


def test_the_rule_refitted(shared, report):
    searches, names = [], []
    for name in FITTED_ON:
        graph, drawn = cases(shared / "data", name)
        source = GraphSource(graph)
        for seeds, group in drawn:
            searches.append(list(search(source, seeds, group)))
            names.append(name)
    checks, names = stacked(searches), np.array(names)
    left_out = {name: mean_f1(checks.of(names == name), fit(checks.of(names != name))) for name in FITTED_ON}
    print("Each graph under the fit to the others:", {name: round(float(f1), 3) for name, f1 in left_out.items()})
    weights = fit(checks)
    print("WEIGHTS =", weights.round(1).tolist(), f"with F1 {mean_f1(checks, weights):.3f}")
    shipped = mean_f1(checks, WEIGHTS)
    report("identify, each graph left out", np.mean(list(left_out.values())), "as shipped", shipped, unit="F1")
    assert shipped > mean_f1(checks, weights) - 0.01
