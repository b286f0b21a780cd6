"""What verdicts, consensus, levels, readings and finishing are worth on real graphs, and how fast the test is."""

import random
import time
from collections import Counter, defaultdict
from statistics import mean

import igraph
import networkx as nx
import numpy as np
import pytest
from sklearn.metrics import adjusted_mutual_info_score

import coterie
import labelled
from coterie.analysis.trust.completeness import OneWay, completeness
from coterie.analysis.trust.verdicts import LEFT_OUT, RUNS
from coterie.convert import as_graph
from coterie.crawling.loop import Crawler
from coterie.crawling.plan import Plan
from coterie.sources.memory import GraphSource

# The graphs on which the rules were chosen, and those that played no part.
TUNING = [
    *("karate", "football", "polbooks", "email-Eu-core", "lastfm", "cora", "netscience", "sp_school_day_1"),
    *("openflights", "roget"),
]
HELD_OUT = [
    *("dolphins", "polblogs", "eurosis", "cora_full", "Reed98", "JohnsHopkins55", "dblp_four_area", "asoiaf"),
    *("facebook_combined", "facebook_pages", "wikispeedia", "vispubdata", "CollegeMsg"),
]
PARTS = pytest.mark.parametrize("names", [TUNING, HELD_OUT], ids=["tuning", "held out"])
WEIGHTED = {
    "lesmis": "lesmis.gml",
    "netscience": "netscience.gml",
    "sp_school_day_1": "sp_school_day_1.gml",
    "openflights": "openflights/routes.dat.gz",
    "asoiaf": "asoiaf/asoiaf-all-edges.csv",
    "CollegeMsg": "CollegeMsg.txt.gz",
}
ONE_WAY = {"email-Eu-core", "cora", "openflights", "roget", "polblogs", "eurosis", "wikispeedia", "vispubdata"}


def plain(shared, name):
    return labelled.load(shared / "data", name)[0].undirected().unweighted()


def rewired(graph, seed=1):
    """Shuffle by igraph, and not by the code under test. Any weights are dealt out at random."""
    random.seed(seed)
    peer = igraph.Graph(len(graph), list(zip(*(ends.tolist() for ends in graph.edge_arrays()[:2]), strict=True)))
    peer.rewire(10 * graph.edge_count)
    weights = np.random.default_rng(seed).permutation(graph.edge_arrays()[2]) if graph.weighted else None
    return coterie.Graph.from_arrays(graph.ids, *np.array(peer.get_edgelist()).T, weights)


def robust_share(graph, found):
    rows = coterie.robustness(graph, found, workers=1)
    return rows["size"][rows["verdict"] == "robust"].sum() / len(graph)


def crawls(graph, strategies=("bfs", "mfc", "focus"), sizes=(150, 600), **options):
    rng = random.Random(2)
    largest = graph.components() == np.bincount(graph.components()).argmax()
    seeds = [graph.ids[row] for row in np.flatnonzero(largest & (graph.degrees >= 3))]
    for strategy in strategies if len(graph) > 700 else ():
        for size in sizes:
            yield coterie.crawl(graph, [rng.choice(seeds)], strategy, max_nodes=size, **options)


@PARTS
def test_verdicts(shared, report, names):
    real, chance, by_degree = {}, {}, defaultdict(list)
    randoms = {f"random, degree {d}": as_graph(nx.gnm_random_graph(1500, 750 * d, seed=len(names))) for d in (3, 6, 20)}
    for name in names:
        graph = plain(shared, name)
        real[name], randoms[name] = robust_share(graph, coterie.detect(graph)), rewired(graph)
        for run in crawls(graph):
            part = graph.subgraph(run.order)
            by_degree[2 * part.edge_count / len(part) <= 6].append(robust_share(part, run.communities))
    for name, graph in randoms.items():
        chance[name] = robust_share(graph, coterie.detect(graph))
        for run in crawls(graph):
            key = f"{name}, {run.plan.strategy}, {len(run.order)}"
            chance[key] = robust_share(graph.subgraph(run.order), run.communities)
    print({name: round(float(share), 2) for name, share in real.items()})
    print(len(chance), "random cases, above 0:", {name: round(float(x), 3) for name, x in chance.items() if x})
    print(f"Real crawls: {mean(by_degree[True]):.2f} at a mean degree up to 6, {mean(by_degree[False]):.2f} above")
    report("Nodes in robust communities, whole real graphs", mean(real.values()), "target", 0.75, at_least=1, unit="")
    report("The same in the worst random case", max(chance.values()), "target", 0.05, at_most=1, unit="")
    assert mean(real.values()) >= 0.75 and max(chance.values()) <= 0.05


@pytest.mark.parametrize("name", WEIGHTED)
def test_verdicts_with_weights(shared, name):
    """The graph as a user reads it, beside three shuffles of its links that keep its weights."""
    graph = coterie.read_graph(shared / "data" / WEIGHTED[name])
    graph = graph if graph.weighted else coterie.read_graph(shared / "data" / WEIGHTED[name], merge="count")
    shuffles = [rewired(graph, seed) for seed in range(3)]
    real, bare, *chance = (robust_share(each, coterie.detect(each)) for each in (graph, graph.unweighted(), *shuffles))
    print(f"\n{name}: {real:.2f} with weights, {bare:.2f} without, and at most {max(chance):.3f} when shuffled")
    assert graph.weighted and max(chance) <= 0.05


@PARTS
def test_consensus_and_levels(shared, report, names):
    agreement, nearness, best = defaultdict(list), defaultdict(list), defaultdict(list)
    for name in names:
        graph, groups = plain(shared, name), labelled.load(shared / "data", name)[1]
        groups = [inside for group in groups if len(inside := group.intersection(graph.ids)) >= 8]
        truth = {node: number for number, group in enumerate(groups) for node in group}
        for method in ("leiden", "consensus"):
            found = [coterie.detect(graph, method, random_seed=seed) for seed in range(3)]
            agreement[method] += [coterie.compare(found[a], found[b])["ari"] for a, b in ((0, 1), (1, 2), (0, 2))]
            for each in found if truth else ():
                nearness[method].append(adjusted_mutual_info_score([*truth.values()], [each[node] for node in truth]))
        level, candidates = None, []
        for depth in range(3) if groups else ():
            level = coterie.detect(graph, inside=level)
            candidates += map(set, level.communities().values())
            best[depth].append(mean(max(labelled.f1(each, group) for each in candidates) for group in groups))
    report("ARI between seeds, consensus", mean(agreement["consensus"]), "Leiden", mean(agreement["leiden"]), unit="")
    report("AMI with known groups, consensus", mean(nearness["consensus"]), "Leiden", mean(nearness["leiden"]), unit="")
    report("Best F1 over three levels", mean(best[2]), "one level + .08", mean(best[0]) + 0.08, at_least=1, unit="")
    assert mean(agreement["consensus"]) >= 0.92 and mean(best[2]) > mean(best[0])


def matching(members, whole):
    """Return the community of the whole graph that holds most of `members`."""
    return set(whole.communities()[Counter(whole[node] for node in members).most_common(1)[0][0]])


def graphs_to_crawl(shared, names, direction):
    for name in names:
        if direction == "both":
            yield plain(shared, name), coterie.detect(plain(shared, name))
        elif name in ONE_WAY:
            graph = labelled.load_directed(shared / "data", name)[0]
            yield graph, coterie.detect(graph.undirected())


@PARTS
@pytest.mark.parametrize("direction", ["both", "out"])
def test_readings(shared, names, direction):
    by_reading = defaultdict(list)
    for graph, whole in graphs_to_crawl(shared, names, direction):
        sizes = [len(graph) * tenths // 10 for tenths in (1, 3, 6) if len(graph) * tenths < 50_000]
        for run in crawls(graph, sizes=sizes, direction=direction):
            visited, communities = set(run.order), run.communities.communities()
            one_way = OneWay(direction, run._reverse_degrees) if direction == "out" else None
            for number, fetched in completeness(run.graph, visited, run.communities, one_way=one_way).items():
                if len(communities[number]) >= 10:
                    real = matching(communities[number], whole)
                    by_reading[fetched.reading].append(len(real & visited) / len(real))
    for reading, shares in sorted(by_reading.items()):
        print(direction, reading, len(shares), "10%, median, 90%:", np.quantile(shares, [0.1, 0.5, 0.9]).round(2))
    assert np.median(by_reading["most"]) > np.median(by_reading["a part"]) > np.median(by_reading["a fragment"])


def resumed(graph, run, direction, more, members):
    """Return the nodes that a crawl has after `more` visits, on which it works on `members` if there are any."""
    plan = Plan(run.plan.seeds, run.plan.strategy, labels="none", max_nodes=len(run.order))
    crawler = Crawler(GraphSource(graph, direction=direction), plan)
    for limit, finishing in ((len(run.order), ()), (len(run.order) + more, members)):
        crawler.plan = Plan(plan.seeds, plan.strategy, labels="none", max_nodes=limit)
        crawler.steer(members=finishing)
        list(crawler.steps())
    return {crawler.seen.ids[node] for node in crawler.seen.order}


@pytest.mark.parametrize("direction", ["both", "out"])
def test_finishing(shared, report, direction):
    """The budget is as many requests as the matching community of the whole graph still lacks."""
    gains = defaultdict(list)
    for graph, whole in graphs_to_crawl(shared, TUNING + HELD_OUT, direction):
        for run in crawls(graph, sizes=[300], direction=direction):
            large = [members for members in run.communities.communities().values() if len(members) >= 10]
            for members in random.Random(0).sample(large, min(3, len(large))):
                if 5 <= len(lacking := matching(members, whole) - set(run.order)) <= 600:
                    for how, given in (("community", members), ("plain", ())):
                        got = resumed(graph, run, direction, len(lacking), given)
                        gains[run.plan.strategy, how].append(len(lacking & got) / len(lacking))
    for strategy in ("bfs", "mfc", "focus"):
        ours, theirs = (mean(gains[strategy, how]) for how in ("community", "plain"))
        report(f"resume --community, {strategy}, {direction}", ours, "plain resume", theirs, at_least=1, unit="")
        assert ours > theirs


def plain_loop(graph):
    """The same runs as cheaply as igraph makes them, with nothing judged. Return the shuffles' mean modularity."""
    peer = igraph.Graph(len(graph), list(zip(*(ends.tolist() for ends in graph.edge_arrays()[:2]), strict=True)))
    rng, by_chance = np.random.default_rng(0), []
    for _ in range(RUNS):
        thin, shuffled = peer.copy(), peer.copy()
        thin.delete_edges(np.flatnonzero(rng.random(peer.ecount()) < LEFT_OUT).tolist())
        # Each of its trials offers two links a swap, so this is as many offers as Coterie makes.
        shuffled.rewire(6 * peer.ecount())
        thin.community_leiden("modularity", n_iterations=3)
        by_chance.append(shuffled.community_leiden("modularity", n_iterations=3).quality)
    return mean(by_chance)


def test_speed(shared, best_of, report):
    graph = plain(shared, "facebook_pages")
    found = coterie.detect(graph)
    ours, rows = best_of(lambda: coterie.robustness(graph, found), 2)
    theirs, by_chance = best_of(lambda: plain_loop(graph), 2)
    report("robustness on facebook_pages", ours, "a plain igraph loop", theirs, at_most=0.7)
    assert rows.attrs["modularity_by_chance"] == pytest.approx(by_chance, abs=0.01)


def test_ten_times_the_size(report):
    graph, _ = coterie.generate("lfr", nodes=225_000, degree=15, mu=0.3, random_seed=1)
    found, began = coterie.detect(graph), time.perf_counter()
    rows = coterie.robustness(graph, found)
    print(f"{len(graph):,} nodes, {graph.edge_count:,} links: {time.perf_counter() - began:.0f} s")
    assert rows["size"].sum() == len(graph)
