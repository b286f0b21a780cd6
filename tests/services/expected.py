"""What a crawl of a known graph must store."""

import networkx as nx

from stored import snapshot

DIRECTIONS = ("out", "in", "both", "mutual")


def crawlable(graph, seed, direction, closed=()):
    """Return the links that a whole crawl from `seed` finds, if the lists of the `closed` nodes cannot be read."""
    if direction == "mutual":
        graph = graph.to_undirected(reciprocal=True)
    found, queue = set(), [seed]
    for node in queue:
        if node in closed:
            continue
        links = [] if direction == "in" else [*graph.edges(node)]
        links += [*graph.in_edges(node)] if direction in ("in", "both") else []
        found.update(links)
        queue += [other for other in dict.fromkeys(end for link in links for end in link) if other not in queue]
    return {tuple(sorted(link)) for link in found} if direction == "mutual" else found


def stored(db, name, key=lambda node: node["label"]):
    """Return a stored crawl as a networkx graph with its properties, and its nodes named by `key`."""
    found, graph = snapshot(db, name), nx.DiGraph()
    names = {node: key(properties) for node, properties in found["nodes"].items()}
    graph.add_nodes_from((names[node], properties) for node, properties in found["nodes"].items())
    graph.add_weighted_edges_from((names[a], names[b], weight) for a, b, weight in found["edges"])
    assert (len(graph), graph.size()) == (len(names), len(found["edges"]))
    return graph


def links(graph, direction):
    return {tuple(sorted(link)) for link in graph.edges} if direction == "mutual" else set(graph.edges)
