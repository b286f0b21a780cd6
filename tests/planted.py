"""A graph with planted groups that is the same under every release of networkx, whose own generator has changed."""

import random
from itertools import combinations

import networkx as nx


def planted_graph(groups, size, inside, outside, seed):
    rng, graph = random.Random(seed), nx.empty_graph(groups * size)
    pairs = combinations(range(groups * size), 2)
    graph.add_edges_from((a, b) for a, b in pairs if rng.random() < (inside if a // size == b // size else outside))
    return graph
