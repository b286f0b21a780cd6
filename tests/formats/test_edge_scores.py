"""Scores on edges reach every file, and are never read back as weights."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import coterie


def rows(frame):
    return frame.rename(columns=str.lower)[["source", "target", "similarity"]].dropna().to_numpy()


READERS = {
    "graphml": lambda path: nx.to_pandas_edgelist(nx.read_graphml(path)),
    "gexf": lambda path: nx.to_pandas_edgelist(nx.read_gexf(path)),
    "gml": lambda path: nx.to_pandas_edgelist(nx.read_gml(path)),
    "json": lambda path: pd.DataFrame(pd.read_json(path, typ="series")["edges"]),
    "csv": pd.read_csv,
    "parquet": pd.read_parquet,
}


@pytest.mark.parametrize("weight", [None, 2])
@pytest.mark.parametrize("last", [np.nan, 1e-7])
@pytest.mark.parametrize("suffix", READERS)
def test_other_programs_read_the_scores(tmp_path, suffix, last, weight):
    graph = coterie.Graph.from_edges([("a", "b", weight), ("b", "c", weight)])
    path = tmp_path / f"out.{suffix}"
    coterie.write_graph(replace(graph, edge_scores={"similarity": np.array([0.5, last])}), path)
    assert list(map(tuple, rows(READERS[suffix](path)))) == [("a", "b", 0.5), ("b", "c", last)][: 1 + (last > 0)]
    assert coterie.read_graph(path) == graph
