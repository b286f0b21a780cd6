"""Every model: the shared contract, what each promises, and what each refuses."""

import networkx as nx
import numpy as np
import pytest

from coterie.errors import UsageError
from coterie.lab.generators import MODELS, generate

SMALL = {"girvan-newman": {}, "web": {"nodes": 600}}


def inside_share(graph, truth):
    labels = truth.labels_for(graph)
    tails, heads, _ = graph.edge_arrays()
    return np.mean((labels[tails] == labels[heads])[labels[tails] >= 0])


@pytest.mark.parametrize("model", MODELS.names())
def test_the_random_seed_alone_decides_the_graph(model):
    options = SMALL.get(model, {"nodes": 600})
    graph, truth = generate(model, random_seed=1, **options)
    assert (graph, truth) == generate(model, random_seed=1, **options)
    assert graph != generate(model, random_seed=2, **options)[0]
    assert graph.ids == tuple(sorted(map(str, range(options.get("nodes", 128)))))
    assert set(truth) <= set(graph.ids)


@pytest.mark.parametrize("model", ["cluster", "planted", "lfr"])
def test_ids_do_not_give_the_groups_away(model):
    _, truth = generate(model)
    assert np.mean([truth[str(node)] == truth[str(node + 1)] for node in range(999)]) < 0.15


def test_girvan_newman():
    graphs = [generate("girvan-newman", z_out=6, random_seed=seed) for seed in range(10)]
    assert all(list(truth.sizes.values()) == [32] * 4 for _, truth in graphs)
    assert np.mean([graph.degrees.mean() for graph, _ in graphs]) == pytest.approx(16, abs=0.4)
    assert np.mean([inside_share(*pair) for pair in graphs]) == pytest.approx(10 / 16, abs=0.02)


@pytest.mark.parametrize("mu", [0, 0.1, 0.5, 0.8, 1])
def test_lfr_mixes_as_much_as_it_is_asked_to(mu):
    graph, truth = generate("lfr", nodes=2000, mu=mu)
    assert 1 - inside_share(graph, truth) == pytest.approx(mu, abs=0.01)
    assert graph.degrees.mean() == pytest.approx(20, abs=1)
    assert 40 < graph.degrees.max() <= 50
    assert len(truth) == 2000
    assert 20 <= min(truth.sizes.values()) < max(truth.sizes.values()) <= 100


def test_netdiscover_has_the_papers_sizes_and_zipf_costs():
    graph, truth = generate("netdiscover")
    assert (len(graph), graph.edge_count, list(truth.sizes.values())) == (36_000, 199_654, [1200] * 5)
    clustered = graph.subgraph(truth)
    assert (clustered.edge_count, inside_share(clustered, truth)) == (33_000, 24_000 / 33_000)
    targets = {node for node, chosen in graph.attributes["target"].items() if chosen}
    assert len(targets) == 500 and targets <= set(truth)
    costs = np.sort(list(graph.attributes["cost"].values()))[::-1]
    assert costs.mean() == pytest.approx(1)
    assert costs[0] / costs[99] == pytest.approx(100**0.8)


def test_the_classic_models():
    assert generate("erdos-renyi", nodes=200, links=777)[0].edge_count == 777
    assert generate("erdos-renyi", nodes=20, p=1, directed=True)[0].edge_count == 380
    ring, groups = generate("watts-strogatz", nodes=50, degree=4, p=0)
    assert nx.average_clustering(ring.to_networkx()) == 0.5 and not groups
    grown, _ = generate("preferential", nodes=5000, out_degree=3)
    assert grown.edge_count == 3 * 5000 - 6 and grown.degrees.max() > 100


def test_copying_makes_hubs_that_uniform_links_do_not():
    copied, uniform = (generate("copy", nodes=3000, alpha=alpha)[0] for alpha in (0.2, 1))
    assert copied.directed and copied.degrees.max() == 7
    assert copied.reversed().degrees.max() > 5 * uniform.reversed().degrees.max()


def test_web_communities_follow_the_interaction_matrix():
    graph, truth = generate("web", nodes=3000, clusters=3, p_in=0.8, interaction="0,1,0;0,0,1;1,0,0")
    assert len(truth) == 1500 and inside_share(graph, truth) == pytest.approx(0.77, abs=0.05)
    between = {(truth[a], truth[b]) for a, b in graph.edges() if a in truth and truth[a] != truth[b]}
    assert len(between) == 3 and not any((b, a) in between for a, b in between)
    assert graph.reversed().degrees.max() > 200


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        ("clutser", {}, "Did you mean 'cluster'"),
        ("lfr", {"p_in": 0.5}, "no option 'p_in'"),
        ("lfr", {"random_seed": -1}, "random_seed must be a whole number of at least 0"),
        ("lfr", {"degree": 2}, "degree, with this gamma and max_degree, must be between 2.7"),
        ("lfr", {"mu": 0.1, "max_size": 30}, "at most 29, not 45"),
        ("lfr", {"nodes": 150, "min_size": 90}, "add up to 150"),
        ("lfr", {"mu": float("nan")}, "'mu' must be a number"),
        ("lfr", {"mu": 1.5}, "mu must be between 0 and 1"),
        ("planted", {"nodes": 100, "z_in": 12}, "z_in must be at most 9"),
        ("girvan-newman", {"z_out": 17}, "between 0 and 16"),
        ("netdiscover", {"targets": 7000}, "targets must be at most 6,000"),
        ("erdos-renyi", {"nodes": 10, "links": 46}, "at most 45"),
        ("erdos-renyi", {"nodes": 2.5}, "whole number"),
        ("watts-strogatz", {"degree": 5}, "must be even"),
        ("preferential", {"nodes": 3}, "out_degree must be at most 2"),
        ("copy", {"alpha": 2}, "between 0 and 1"),
        ("web", {"interaction": "0,1;1,0"}, "20 rows of 20"),
    ],
)
def test_impossible_options_are_refused_with_their_bound(model, options, message):
    with pytest.raises(UsageError, match=message):
        generate(model, **options)
