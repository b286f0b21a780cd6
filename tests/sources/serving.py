"""Serve a graph from the imitation of a service, in pages as long as the real one's, and crawl it on a budget."""

import re
from statistics import mean

import networkx as nx

from sources import imitations

PAGES = {"mastodon": 80, "wikipedia": 500}


def recalls(kind, service, monkeypatch, graph, cases, strategies=(None, "bfs")):
    """Return for each strategy the mean share of the seed's group that a request for each member buys."""
    monkeypatch.setattr(imitations, "PAGE", PAGES.get(kind, 100))
    monkeypatch.setattr(imitations, "MOST_ARTICLES", 5000)
    served = service(kind, nx.convert_node_labels_to_integers(graph.to_networkx(), ordering="sorted"))
    number = {str(node): at for at, node in enumerate(sorted(graph.to_networkx()))}

    def recall(strategy, seed, group):
        typed = re.sub(r"0(?=x)|(?<=/)0$", str(number[seed]), served.seed)
        run = imitations.crawl(served, seeds=[typed], strategy=strategy, budget=len(group), labels="none")
        return len({served.id(number[node]) for node in group}.intersection(run.order)) / len(group)

    return [mean(recall(strategy, seeds[0], group) for seeds, group in cases) for strategy in strategies]
