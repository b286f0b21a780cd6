"""The quality and speed of the strategies, beside MFC in the same run."""

import heapq
import random
from statistics import mean

import numpy as np
import pytest

import coterie
from coterie.analysis.measures import modularity
from coterie.crawling.loop import Crawler
from coterie.crawling.plan import Plan
from coterie.formats import read_labels
from coterie.sources.memory import GraphSource

SEEDS = 48
SIX = ["football", "email-Eu-core", "cora_full", "com-dblp", "cluster, Pin .5", "LFR, mu .5"]
HELD_OUT = ["dolphins", "cora", "Girvan-Newman, z_out 6", "LFR, mu .3", "cluster, power law"]
FILES = {
    "football": ("football.gml", "value"),
    "email-Eu-core": ("email-Eu-core.txt", "email-Eu-core-department-labels.txt"),
    "cora_full": ("cora_full.edges", "cora_full.clusters"),
    "com-dblp": ("com-dblp.ungraph.txt.gz", "com-dblp.top5000.cmty.txt.gz"),
    "dolphins": ("dolphins.gml", "groundTruth"),
    "cora": ("cora.gml", "gt"),
}
MODELS = {
    "cluster, Pin .5": ("cluster", {"nodes": 10_000, "links": 100_000, "clusters": 100, "p_in": 0.5}),
    "LFR, mu .5": ("lfr", {"nodes": 5000, "mu": 0.5}),
    "Girvan-Newman, z_out 6": ("girvan-newman", {"z_out": 6}),
    "LFR, mu .3": ("lfr", {"nodes": 5000, "mu": 0.3, "degree": 10, "min_size": 20, "max_size": 300}),
    "cluster, power law": ("cluster", {"nodes": 5000, "links": 30_000, "clusters": 50, "slots": "power-law"}),
}


@pytest.fixture(scope="module")
def networks(shared):
    """Each graph with seeds of degree 3 or more, drawn from communities of 8 to 600 nodes (com-dblp: 20 to 300)."""
    found = {}
    for name in SIX + HELD_OUT:
        if name in FILES:
            file, labels = FILES[name]
            graph = coterie.read_graph(shared / "data" / file)
            known = graph.attributes.get(labels) or read_labels(shared / "data" / labels)
            truth = coterie.Partition.from_mapping(known)
        else:
            graph, truth = coterie.generate(MODELS[name][0], random_seed=7, **MODELS[name][1])
        low, high = (20, 300) if name == "com-dblp" else (8, 600)
        groups = [set(group) for group in truth.communities().values() if low <= len(group) <= high]
        cases = [
            (node, group) for group in groups for node in sorted(group) if graph.degrees[graph.position(node)] >= 3
        ]
        found[name] = graph, random.Random(7).sample(cases, min(SEEDS, len(cases)))
    return found


def table(networks, columns):
    """Print the mean of each `measure(graph)(seed, group)` on each network, and return these and their means."""
    means = {}
    print("\n| Graph | " + " | ".join(columns) + " |")
    for name, (graph, cases) in networks.items():
        measures = [make(graph) for make in columns.values()]
        means[name] = np.array([mean(measure(seed, group) for seed, group in cases) for measure in measures])
        print(f"| {name} | " + " | ".join(f"{value:.2f}" for value in means[name]) + " |")
    for title, names in (("first six", SIX), ("held out", HELD_OUT)):
        means[title] = np.mean([means[name] for name in names], axis=0)
        print(f"| mean, {title} | " + " | ".join(f"{value:.3f}" for value in means[title]) + " |")
    return {name: dict(zip(columns, values, strict=True)) for name, values in means.items()}


def recall(strategy, degrees="free"):
    def make(graph):
        source = GraphSource(graph, degrees=degrees)

        def measure(seed, group):
            source.meter.cost = 0
            order = coterie.crawl(source, [seed], strategy, labels="none", budget=len(group)).order
            return len(group.intersection(order)) / len(group)

        return measure

    return make


def test_recall_of_the_seeds_community(networks, report):
    columns = {name: recall(name) for name in ("bfs", "greedy", "mfc", "focus")} | {
        "focus, no degrees": recall("focus", "unknown")
    }
    for degrees in ("batched", "costly"):
        columns |= {f"{name}, {degrees}": recall(name, degrees) for name in ("mfc", "focus")}
    means = table(networks, columns)
    six, unit = means["first six"], "recall"
    report("focus", six["focus"], "MFC", six["mfc"], at_least=1.35, unit=unit)
    report("focus without degrees", six["focus, no degrees"], "MFC", six["mfc"], at_least=1.25, unit=unit)
    for degrees in ("batched", "costly"):
        report(
            f"focus, {degrees} degrees", six[f"focus, {degrees}"], "MFC", six[f"mfc, {degrees}"], at_least=1, unit=unit
        )
    worst = min(SIX, key=lambda name: means[name]["focus"] - means[name]["mfc"])
    report(
        f"focus on {worst}, its worst",
        means[worst]["focus"],
        "MFC - .03",
        means[worst]["mfc"] - 0.03,
        at_least=1,
        unit=unit,
    )
    assert all(0 < value <= 1 for value in six.values())


@pytest.mark.parametrize(
    "file", ["email-Enron.txt.gz", "facebook_combined.txt.gz", "cora_full.edges", "com-dblp.ungraph.txt.gz"]
)
def test_refined_labels(shared, report, file):
    graph = coterie.read_graph(shared / "data" / file)
    for limit in (len(graph) // 10, None):
        crawler = Crawler(GraphSource(graph), Plan(max_nodes=limit))
        written = sum(len(step.relabel.moves) for step in crawler.steps() if step.relabel)
        final, ids = crawler.labels.settled().moves, crawler.seen.ids
        written += sum(number != crawler.labels.community[node] for node, number in final.items())
        labels = {ids[node]: number for node, number in final.items()}
        visited = graph.subgraph(labels)
        title = f"Refined labels, {len(labels):,} nodes of {file}, {written / len(labels) - 1:.2f} rewrites a node"
        report(
            title,
            modularity(visited, labels),
            "Leiden",
            modularity(visited, coterie.detect(visited)),
            at_least=0.95,
            unit="Q",
        )
        assert len(labels) == len(crawler.seen.order)


def heapq_mfc(graph, seed):
    turn, links, done, heap, order = {seed: 0}, {}, set(), [(-1.0, 0, seed)], []
    adjacent, degree = graph._adj, dict(graph.degree)
    while heap:
        node = heapq.heappop(heap)[2]
        if node in done:
            continue
        done.add(node)
        order.append(node)
        for other in adjacent[node]:
            if other not in done:
                links[other] = found = links.get(other, 0) + 1
                heapq.heappush(heap, (-found / degree[other], turn.setdefault(other, len(turn)), other))
    return order


def test_speed(shared, best_of, report):
    graph = coterie.read_graph(shared / "data" / FILES["com-dblp"][0])
    peer, seed = graph.to_networkx(), graph.ids[0]
    ours, order = best_of(lambda: coterie.crawl(graph, [seed]).order)
    theirs, expected = best_of(lambda: heapq_mfc(peer, seed), 2)
    assert order == expected
    report("heapq MFC over networkx, com-dblp", theirs, "Coterie", ours, at_least=5)
    source = GraphSource(graph)
    for title, options in (("focus", {"strategy": "focus", "labels": "none"}), ("refined labels", {"workers": 1})):
        small, large = (
            best_of(lambda n=n, options=options: coterie.crawl(source, [seed], max_nodes=n, **options).communities)[0]
            for n in (3000, 30_000)
        )
        report(f"{title}, 30,000 fetches", large, "3,000 fetches", small, at_most=20)


def test_targets(report):
    purity = {name: [] for name in ("greedy", "random", "entropy-degree", "ncut", "modularity")}
    for seed in range(10):
        graph, truth = coterie.generate("netdiscover", random_seed=seed)
        targets = [node for node, chosen in graph.attributes["target"].items() if chosen]
        for name, found in purity.items():
            run = coterie.crawl(graph, strategy=name, targets=targets, clusters=5, budget=1000, clustering="diffusion")
            found.append(coterie.compare(run.target_clusters, truth)["acp"])
    default = mean(purity.pop("greedy"))
    for name, found in purity.items():
        report("Targets, greedy with diffusion", default, f"{name} with diffusion", mean(found), at_least=1, unit="ACP")
    assert default >= 0.82
