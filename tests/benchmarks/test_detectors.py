"""Label propagation and edge similarities against NetworKit, which may use every core."""

import os
import subprocess
import sys

import numpy as np
import pytest

from coterie import Graph, Partition, generate, read_graph
from coterie.analysis.bibliometric import edge_similarities
from coterie.analysis.detectors import detect
from coterie.analysis.measures import modularity

nk = pytest.importorskip("networkit")
nk.setNumberOfThreads(os.cpu_count())


@pytest.fixture(scope="module")
def dblp(shared):
    graph = read_graph(shared / "data" / "com-dblp.ungraph.txt.gz")
    tails, heads, _ = graph.edge_arrays()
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


@pytest.mark.skipif(not os.environ.get("COTERIE_BENCH_LARGE"), reason="takes minutes: set COTERIE_BENCH_LARGE=1")
def test_the_facebook_studys_size_against_plp(best_of, report, tmp_path):
    graph, _ = generate("cluster", nodes=8_210_000, links=12_580_000, clusters=82_100, p_in=0.8)
    tails, heads, _ = graph.edge_arrays()
    peer = nk.GraphFromCoo((tails.astype(np.uint64), heads.astype(np.uint64)), n=len(graph))
    theirs, run = best_of(lambda: nk.community.PLP(peer).run(), 1)
    quality = modularity(graph, Partition.from_labels(graph.ids, run.getPartition().getVector()))
    np.savez(tmp_path / "graph.npz", indptr=graph.indptr, indices=graph.indices)
    for method in ("lpa", "fnca"):
        detect(Graph.from_edges(["ab"]), method)
        for levels in (1, None):
            ours, found = best_of(lambda method=method, levels=levels: detect(graph, method, levels=levels), 1)
            work = f"{method} on 8.21 M nodes" + (", as published" if levels else "")
            report(work, ours, "NetworKit PLP", theirs, at_most=1)
            report(f"Modularity of {work}", modularity(graph, found), "NetworKit PLP", quality, at_least=1, unit="Q")
            assert len(found) == len(graph)
        peak = subprocess.check_output([sys.executable, "-c", PEAK, tmp_path / "graph.npz", method])
        report(f"Peak memory of {method}, graph included", int(peak) / 2**20, "the limit", 3, at_most=1, unit="GB")


PEAK = """
import re, sys, numpy, coterie
arrays = numpy.load(sys.argv[1])
ids = tuple(sorted(map(str, range(len(arrays["indptr"]) - 1))))
coterie.detect(coterie.Graph(ids, arrays["indptr"], arrays["indices"]), sys.argv[2])
print(re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1])
"""
