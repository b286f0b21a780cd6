"""Label propagation and edge similarities against NetworKit, on one thread."""

import numpy as np
import pytest

from coterie import Graph, Partition, read_graph
from coterie.analysis.bibliometric import edge_similarities
from coterie.analysis.detectors import detect
from coterie.analysis.measures import modularity

nk = pytest.importorskip("networkit")


@pytest.fixture(scope="module")
def dblp(shared):
    graph = read_graph(shared / "data" / "com-dblp.ungraph.txt.gz")
    tails, heads, _ = graph.edge_arrays()
    nk.setNumberOfThreads(1)
    return graph, nk.GraphFromCoo((tails.astype(np.uint64), heads.astype(np.uint64)), n=len(graph))


@pytest.mark.parametrize(("method", "levels"), [("lpa", 1), ("fnca", 1), ("fnca", 4)])
def test_propagation_against_plm(dblp, best_of, report, method, levels):
    graph, peer = dblp
    detect(Graph.from_edges(["ab"]), method)
    ours, found = best_of(lambda: detect(graph, method, levels=levels))
    theirs, run = best_of(lambda: nk.community.PLM(peer).run())
    work, reached = f"{method} with levels={levels} on com-dblp", modularity(graph, found)
    theirs_found = Partition.from_labels(graph.ids, run.getPartition().getVector())
    report(work, ours, "NetworKit PLM", theirs, at_most=0.75)
    report(f"Modularity of {work}", reached, "NetworKit PLM", modularity(graph, theirs_found), unit="Q")
    assert reached >= 0.57


def test_edge_similarities_against_triangle_counts(dblp, best_of, report):
    graph, peer = dblp
    peer.indexEdges()
    edge_similarities(Graph.from_edges(["ab"]))
    ours, scores = best_of(lambda: edge_similarities(graph))
    theirs, run = best_of(lambda: nk.sparsification.TriangleEdgeScore(peer).run())
    report("All edge similarities of com-dblp", ours, "NetworKit TriangleEdgeScore", theirs, at_most=1)
    tails, heads, _ = graph.edge_arrays()
    triangles = scores * (np.minimum(graph.degrees[tails], graph.degrees[heads]) + 1) - 2
    assert np.array_equal(np.sort(triangles.round()), np.sort(run.scores()))
