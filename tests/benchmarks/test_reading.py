"""Reading a large edge list, beside networkx."""

import networkx as nx

import coterie


def test_read_com_dblp(shared, best_of, report):
    path = shared / "data" / "com-dblp.ungraph.txt.gz"
    ours, graph = best_of(lambda: coterie.read_graph(path))
    theirs, other = best_of(lambda: nx.read_edgelist(path))
    assert (len(graph), graph.edge_count) == (len(other), other.number_of_edges())
    report("Read com-dblp", ours, "networkx.read_edgelist", theirs, at_most=0.15)
