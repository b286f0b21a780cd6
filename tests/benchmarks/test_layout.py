"""The map's layout against igraph's DrL and a ForceAtlas2 written in Rust, which may use every core."""

import time

import igraph
import numpy as np
import pandas as pd
import pytest
from scipy.spatial import KDTree

from coterie import Partition, detect, read_graph
from coterie.analysis.common.seeding import seeded_igraph
from coterie.analysis.layout.places import layout

forceatlas2 = pytest.importorskip("crategraph_forceatlas2")


def share_alike(points, labels):
    """The share of each node's ten nearest points that are in its community."""
    return (labels[KDTree(points).query(points, 11)[1][:, 1:]] == labels[:, None]).mean()


def drl(graph, edges):
    with seeded_igraph(0):
        return np.array(igraph.Graph(len(graph), edges).layout_drl().coords)


def atlas(graph, edges):
    """Dissuading hubs did better here than the defaults, strong gravity, LinLog, and four times as many steps."""
    return forceatlas2.layout(len(graph), edges, barnesHutOptimize=True, outboundAttractionDistribution=True)


@pytest.fixture(scope="module")
def pages(shared):
    graph = read_graph(shared / "data" / "facebook_pages_edges.csv.gz")
    kinds = pd.read_csv(shared / "data" / "facebook_pages_nodes.csv.gz", index_col="id")["page_type"]
    return graph, {"Leiden's communities": detect(graph), "page types": Partition.from_mapping(kinds.to_dict())}


@pytest.mark.parametrize(("peer", "lay_out"), [("ForceAtlas2", atlas), ("igraph DrL", drl)])
def test_the_layout_of_facebook_pages(pages, best_of, report, peer, lay_out):
    graph, partitions = pages
    edges = np.column_stack(graph.edge_arrays()[:2]).tolist()
    layout(graph.subgraph(graph.ids[:5000]))
    began = time.process_time()
    ours, points = best_of(lambda: layout(graph), 1)
    between = time.process_time()
    theirs, their_points = best_of(lambda: lay_out(graph, edges), 1)
    report("Layout of facebook_pages", ours, peer, theirs, at_most=1)
    report("Its processor time", between - began, peer, time.process_time() - between, at_most=1)
    for name, partition in partitions.items():
        shares = [share_alike(each, partition.labels_for(graph)) for each in (points, their_points)]
        report(f"Nearest points alike in {name}", shares[0], peer, shares[1], at_least=1, unit="share")
    assert points.shape == their_points.shape and np.isfinite(points).all()
