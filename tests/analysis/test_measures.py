import itertools
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from scipy.stats import entropy
from sklearn import metrics

from coterie.analysis.common.powerlaw import fit_power_law
from coterie.analysis.measures import best_matches, compare, modularity, p_in
from coterie.analysis.measures.agreement import agreement, baselines
from coterie.analysis.measures.contingency import Contingency
from coterie.errors import InputError, UsageError
from coterie.partition import Partition

labellings = st.lists(st.tuples(st.integers(0, 5), st.integers(0, 4)), min_size=1, max_size=40)
covers = st.lists(st.sets(st.integers(0, 19), min_size=1), min_size=1, max_size=5)


@given(labellings)
def test_agreement_equals_scikit_learn_and_the_definitions(pairs):
    x, y = zip(*pairs, strict=True)
    scores, table = compare(dict(enumerate(x)), dict(enumerate(y))), metrics.cluster.contingency_matrix(x, y)
    together = [(a[0] == b[0], a[1] == b[1]) for a, b in itertools.combinations(pairs, 2)]
    either, n = sum(map(any, together)), len(x)
    expected = {
        "nmi": metrics.normalized_mutual_info_score(x, y),
        "ari": metrics.adjusted_rand_score(x, y),
        "vi": entropy(table.sum(0)) + entropy(table.sum(1)) - 2 * metrics.mutual_info_score(x, y),
        "jaccard": sum(map(all, together)) / either if either else 1,
        "f_same": 50 * (table.max(0).sum() + table.max(1).sum()) / n,
        "acp": table.max(1).sum() / n,
        "ace": sum(row.sum() * (1 - ((row / row.sum()) ** 2).sum()) for row in table) / n,
        "accuracy": table[linear_sum_assignment(table, maximize=True)].sum() / n,
        "ami": metrics.adjusted_mutual_info_score(x, y) if either else 1,
    }
    assert {name: scores[name] for name in expected} == pytest.approx(expected, abs=1e-9)


def test_ami_holds_for_large_communities():
    random = np.random.default_rng(0)
    x = random.zipf(1.8, 20_000) % 50
    y = np.where(random.random(len(x)) < 0.5, x, random.integers(0, 4, len(x)))
    assert compare(dict(enumerate(x)), dict(enumerate(y)))["ami"] == pytest.approx(
        metrics.adjusted_mutual_info_score(x, y)
    )


@given(covers, covers)
def test_overlapping_measures_equal_their_definitions(first, second):
    nodes = set(range(20))
    first, second = ([*cover, *({node} for node in nodes.difference(*cover))] for cover in (first, second))

    def h(*counts):
        return sum(-count / 20 * math.log(count / 20) for count in counts if count)

    def left(a, b):
        alike, unlike = h(len(a & b)) + h(len(nodes - a - b)), h(len(a - b)) + h(len(b - a))
        return alike + unlike - h(len(b), 20 - len(b)) if alike >= unlike else h(len(a), 20 - len(a))

    sides = (first, second), (second, first)
    whole = [sum(h(len(a), 20 - len(a)) for a in cover) for cover in (first, second)]
    mutual = (sum(whole) - sum(min(left(a, b) for b in other) for cover, other in sides for a in cover)) / 2
    f1 = [np.mean([max(2 * len(a & b) / (len(a) + len(b)) for b in other) for a in cover]) for cover, other in sides]
    cosines = [max(len(a & b) / math.sqrt(len(a) * len(b)) for b in second) for a in first]
    scores = compare(first, second)
    assert scores["onmi"] == pytest.approx(mutual / max(whole) if max(whole) else 1)
    assert scores["f1"] == pytest.approx(np.mean(f1))
    assert scores["best_cosine_median"] == pytest.approx(np.median(cosines))
    assert scores["identical"] == pytest.approx(np.mean([a in second for a in first]))


def test_only_shared_nodes_count():
    scores = compare({"a": 0, "b": 0, "c": 1, "x": 1}, {"a": 5, "b": 5, "c": 6, "y": 5, "z": 6})
    assert (scores["nodes"], scores["coverage"], scores["nmi"], scores["onmi"]) == (3, 0.5, 1, pytest.approx(1))
    with pytest.raises(InputError, match=r"share no node.*'a' and 'b'"):
        compare({"a": 0}, {"b": 0})
    with pytest.raises(UsageError, match="mapping from node to group"):
        compare([0, 1], [0, 1])


def test_best_matches_name_the_match():
    rows = best_matches([{1, 2, 3}, {4, 5}], [{1, 2}, {3, 4, 5}])
    assert [(row["community"], row["match"], row["shared"]) for row in rows] == [(0, 1, 2), (1, 0, 2)]


def test_baselines_are_at_chance():
    truth = Partition.from_mapping({node: node % 4 for node in range(2000)})
    scores = {name: agreement(tables) for name, tables in baselines(Contingency.of(truth, truth)).items()}
    assert abs(scores["shuffled"]["ari"]) < 0.01
    assert (scores["one-cluster"]["nmi"], scores["one-cluster"]["f_same"]) == (0, 62.5)


@pytest.mark.parametrize("directed", [False, True])
def test_modularity_equals_networkx(directed):
    graph = nx.gnp_random_graph(30, 0.2, seed=1, directed=directed)
    groups = [set(range(start, 30, 3)) for start in range(3)]
    assert modularity(graph, groups) == pytest.approx(nx.community.modularity(graph, groups))
    assert p_in(graph, groups) == pytest.approx(nx.community.partition_quality(graph, groups)[0])
    nx.set_edge_attributes(graph, {(a, b): 1 + a * b % 5 for a, b in graph.edges}, "weight")
    assert modularity(graph, groups) == pytest.approx(nx.community.modularity(graph, groups))
    alone = [groups[0], *({node} for node in groups[1] | groups[2])]
    assert modularity(graph, groups[:1]) == pytest.approx(nx.community.modularity(graph, alone))


def test_a_power_law_is_found_above_its_start():
    random = np.random.default_rng(0)
    tail = random.zipf(2.2, 200_000)
    fit = fit_power_law(np.concatenate([tail[tail >= 8], random.integers(0, 8, 5000)]))
    assert 8 <= fit["x_min"] <= 12
    assert abs(fit["alpha"] - 2.2) < 3 * fit["error"] < 0.1
    assert fit_power_law(tail, x_min=3)["tail"] == (tail >= 3).sum()


def test_too_few_values_give_no_fit():
    assert [fit_power_law(values)["alpha"] for values in ([], [1, 2, 3], [4] * 50)] == [None] * 3
    with pytest.raises(InputError, match="whole numbers"):
        fit_power_law([1.5])
