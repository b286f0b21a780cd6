"""Crawl real graphs as services charge for them. It runs under an earlier release too, which is one of the peers.

`python charging.py DATA STRATEGY...` prints the figures as JSON.
"""

import json
import math
import sys
from pathlib import Path
from statistics import mean

import coterie
import labelled
from coterie.sources.memory import GraphSource

PAGE = 100
DEGREES = ("free", "batched", "unknown")
# For each kind of graph and group: those that helped to choose the rule of `focus`, and those that did not.
SETS = {
    ("directed", "known"): (
        ["email-Eu-core", "openflights", "polblogs"],
        ["wikispeedia", "eurosis", "cora"],
    ),
    ("directed", "Leiden"): (
        ["email-Eu-core", "openflights", "polblogs", "roget"],
        ["wikispeedia", "eurosis", "vispubdata", "CollegeMsg"],
    ),
    ("undirected", "Leiden"): (
        ["lastfm", "cora_full", "facebook_combined", "email-Enron", "sp_school_day_1"],
        ["facebook_pages", "JohnsHopkins55", "Reed98", "dblp_four_area", "netscience", "asoiaf"],
    ),
    ("undirected", "known"): (
        ["football", "email-Eu-core", "cora_full", "lastfm", "polbooks", "sp_school_day_1", "com-dblp"],
        ["wikispeedia", "eurosis", "cora", "dolphins", "karate", "Reed98", "JohnsHopkins55", "dblp_four_area"],
    ),
}


class Service(GraphSource):
    """Lists links out only, and charges for each page. A node's price is known only once its degree has been told."""

    def __init__(self, graph, degrees):
        super().__init__(graph, direction="out", degrees=degrees)
        self.pages = {node: math.ceil(count / PAGE) or 1 for node, count in zip(graph.ids, self.degrees, strict=True)}

    def resolve(self, seed):
        self.prices = self.pages if self.free_degrees else {}
        return super().resolve(seed)

    def profiles(self, nodes):
        self.prices |= {node: self.pages[node] for node in nodes}
        return super().profiles(nodes)

    def fetch(self, node, limit=None):
        self.meter.charge(self.pages[node] - self.price(node), requests=0)
        return super().fetch(node, limit)


def figures(data, kind, groups_from, name, strategies):
    """Return for each strategy and price of degrees the share of the seed's group that a budget buys.

    With Leiden's communities, also the share of a long crawl's budget that goes to communities that it gets whole.
    """
    load = labelled.load_directed if kind == "directed" else labelled.load
    graph, groups = load(data, name)
    graph = (graph if kind == "directed" else graph.undirected()).unweighted()
    sizes, requests_a_member = labelled.SIZES.get(name, (8, 600)), 1
    if groups_from == "Leiden":
        groups, sizes, requests_a_member = labelled.leiden_groups(load, data, name), (20, 900), 1.5
    drawn = labelled.draw(graph, groups, sizes=sizes, links_out=True)
    services = {degrees: Service(graph, degrees) for degrees in DEGREES}
    long = min(1500, len(graph) // 3)

    def fetched(strategy, degrees, seeds, budget):
        return set(coterie.crawl(services[degrees], seeds, strategy, labels="none", budget=budget).order)

    def recall(*how):
        return mean(len(group & fetched(*how, s, len(group) * requests_a_member)) / len(group) for s, group in drawn)

    def whole(*how):
        crawls = (fetched(*how, seeds, long) for seeds, _ in drawn[:4])
        return mean(sum(n for g in groups if (n := len(g & nodes)) >= 0.8 * len(g)) / long for nodes in crawls)

    measures = {"recall": recall, "whole": whole} if groups_from == "Leiden" else {"recall": recall}
    return {
        title: {strategy: [measure(strategy, degrees) for degrees in DEGREES] for strategy in strategies}
        for title, measure in measures.items()
    }


def all_figures(data, strategies):
    return {
        " ".join([*key, name]): figures(data, *key, name, strategies)
        for key, (tuning, held_out) in SETS.items()
        for name in tuning + held_out
    }


if __name__ == "__main__":
    print(json.dumps({"version": coterie.__version__, "figures": all_figures(Path(sys.argv[1]), sys.argv[2:])}))
