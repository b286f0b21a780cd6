"""The quality of the live labels and of clustering targets, and the speed of the strategies."""

import heapq
from statistics import mean

import pytest

import coterie
from coterie.analysis.measures import modularity
from coterie.crawling.loop import Crawler
from coterie.crawling.plan import Plan
from coterie.sources.memory import GraphSource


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
    graph = coterie.read_graph(shared / "data" / "com-dblp.ungraph.txt.gz")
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
