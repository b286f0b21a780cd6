"""The quality of `identify` beside NetworKit in the same run, and what text adds to `focus`."""

import random
from statistics import mean, median

import networkit as nk
import networkx as nx
import numpy as np
import pytest

import coterie
from coterie.convert import as_graph
from coterie.sources.memory import GraphSource
from labelled import FITTED_ON, MODELS, UNSEEN, cases, cora_text, draw, f1


def ours(graph, name):
    """Return the ways to call `identify`, as functions of the seeds and the true group."""
    source, rng = GraphSource(graph), random.Random(7)

    def asking(wrong):
        return lambda seeds, group: coterie.identify(
            source, seeds, ask=lambda node: (node in group) != (rng.random() < wrong)
        )

    unaided = {"unaided": lambda seeds, group: coterie.identify(source, seeds)}
    aided = {
        "size": lambda seeds, group: coterie.identify(
            source, seeds, size=round(len(group) * 1.5 ** rng.uniform(-1, 1))
        ),
        "ask": asking(0),
        "ask, 1 in 10 wrong": asking(0.1),
    }
    return unaided if name in MODELS else unaided | aided


def peers(graph):
    theirs, scd = nk.Graph(len(graph)), nk.scd
    theirs.addEdges(tuple(ends.astype(np.uint64) for ends in graph.undirected().edge_arrays()[:2]))
    theirs.removeSelfLoops()
    detectors = {"LTE": scd.LocalTightnessExpansion(theirs), "TCE": scd.TCE(theirs)}
    for alpha, epsilon in ((0.1, 1e-3), (0.1, 1e-4), (0.1, 1e-5), (0.01, 1e-3), (0.01, 1e-4)):
        detectors[f"PageRankNibble {alpha} {epsilon}"] = scd.PageRankNibble(theirs, alpha, epsilon)
    clique = scd.CliqueDetect(theirs)

    def expand(detector, first):
        def found(seeds, group, _=theirs):
            start = graph.position(seeds[0])
            start = list(clique.expandOneCommunity(start) | {start}) if first else start
            return {graph.ids[node] for node in detector.expandOneCommunity(start)}

        return found

    return {
        f"CliqueDetect, {title}" if first else title: expand(detector, first)
        for title, detector in detectors.items()
        for first in (False, True)
    }


def measured(data, name):
    """Return each method's mean F1 on a graph, and print it."""
    nk.setSeed(7, False)
    graph, drawn = cases(data, name)
    methods = ours(graph, name) | ({} if name in MODELS else peers(graph))
    found = {title: [(method(seeds, group), group) for seeds, group in drawn] for title, method in methods.items()}
    scores = {title: mean(f1(*each) for each in results) for title, results in found.items()}
    scores["best border"] = mean(max(f1(a.members, group) for a in c.alternatives) for c, group in found["unaided"])
    fetches = median(community.requests / len(group) for community, group in found["unaided"])
    print(name, {title: round(score, 3) for title, score in scores.items()}, f"{fetches:.1f} fetches a true member")
    return scores


def test_identification(shared, report):
    scores = {name: measured(shared / "data", name) for name in [*FITTED_ON, *UNSEEN, *MODELS]}
    for title, names in {"fitted": FITTED_ON, "unseen": UNSEEN}.items():
        means = {method: mean(scores[name][method] for name in names) for method in scores[names[0]]}
        print(title, {method: round(score, 3) for method, score in means.items()})
        best = max(list(means)[4:-1], key=means.get)
        report(f"identify, {title}", means["unaided"], best, means[best], at_least=1, unit="F1")
        assert min(means["size"], means["ask"]) > means["unaided"]


def recall(graph, drawn, strategy, **options):
    source = GraphSource(graph)
    orders = (
        coterie.crawl(source, s, strategy, labels="none", max_nodes=len(group), **options).order for s, group in drawn
    )
    return mean(len(group.intersection(order)) / len(group) for order, (_, group) in zip(orders, drawn, strict=True))


@pytest.mark.parametrize("seeds", [1, 3])
def test_text(shared, report, seeds):
    (graph, groups), (shuffled, _) = cora_text(shared / "data"), cora_text(shared / "data", shuffled=True)
    drawn = draw(graph, groups, count=48, seeds=seeds)
    links = recall(graph, drawn, "focus")
    text, noise = (recall(each, drawn, "focus", text="abstract") for each in (graph, shuffled))
    print(f"{seeds} seeds: links {links:.3f}, text {text:.3f}, shuffled {noise:.3f}")
    report(f"focus with text, {seeds} seeds", text, "links alone + .035", links + 0.035, at_least=1, unit="recall")
    assert noise >= links - 0.01


def test_flow_takes_linear_time_around_a_hub(best_of, report):
    stars = (GraphSource(as_graph(nx.star_graph(degree))) for degree in (1000, 8000))
    (small, _), (large, found) = (best_of(lambda star=star: coterie.identify(star, [0], "flow")) for star in stars)
    report("flow, hub of 8,000", large, "hub of 1,000", small, at_most=16)
    assert len(found) == 8001
