"""Groups and graphs in the shapes that users hold them."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import coterie
from coterie import Partition
from coterie.analysis.measures import modularity
from coterie.convert import as_graph
from coterie.errors import CoterieError

CLUB = nx.karate_club_graph()
FOUND = coterie.detect(CLUB)


@pytest.mark.parametrize("dtype", ["float", "Int64", "string", "category", "object", "datetime64[ns]"])
def test_a_missing_group_is_no_group(dtype):
    truth = FOUND.to_series().astype(dtype).mask(lambda series: series.index < 17)
    scores = coterie.compare(FOUND, truth)
    assert (scores["nodes"], scores["coverage"], scores["nmi"]) == (17, 0.5, 1)


def test_every_spelling_of_missing():
    found = Partition.from_mapping(dict(enumerate([None, np.nan, pd.NA, pd.NaT, "", [], [None], 0, 2.0])))
    assert found.ids == ("7", "8") and set(found.names.values()) == {"0", "2"}


@pytest.mark.parametrize(
    "shaped",
    [
        FOUND.communities(),
        dict(enumerate(FOUND.to_sets())),
        {node: [number] for node, number in FOUND.to_dict().items()},
        {node: members for members in FOUND.to_sets() for node in members},
        {node: (number, "x") for node, number in FOUND.to_dict().items()},
        FOUND.to_pandas().groupby("community")["node"].unique(),
    ],
)
def test_groups_by_node_and_nodes_by_group(shaped):
    for scores in (coterie.compare(FOUND, shaped), coterie.compare(shaped, shaped)):
        assert (scores["nodes"], scores["nmi"]) == (34, 1)
    assert modularity(CLUB, shaped) == approx(modularity(CLUB, FOUND))


def test_several_groups_overlap():
    cover = [{"a", "b"}, {"b", "c", "d"}]
    by_node = {"a": ["x"], "b": ["x", "y"], "c": "y", "d": "y"}
    for shaped in (by_node, pd.Series(list("xxyyy"), index=list("abbcd"))):
        assert coterie.compare(shaped, cover)["onmi"] == approx(1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: coterie.compare({0: [1, 2], 1: [0], 2: [1]}, {0: "a", 1: "a", 2: "b"}), "could be"),
        (lambda: coterie.compare(FOUND, FOUND.to_pandas()), "one column"),
        (lambda: coterie.compare(FOUND, {0: {"a": 1}}), "name or number"),
        (lambda: coterie.compare(FOUND, [[[0]]]), "list their nodes"),
        (lambda: modularity(CLUB, {"x": 0}), "no node of the graph"),
        (lambda: coterie.detect(CLUB, weight="wieght"), "They have: weight"),
        (lambda: coterie.detect([(0, 1, 2)], weight="calls"), "no attribute 'calls'"),
        (lambda: coterie.detect(CLUB, wieght=None), "Did you mean 'weight'"),
    ],
)
def test_what_is_unclear_is_refused(call, message):
    with pytest.raises(CoterieError, match=message):
        call()


@pytest.mark.parametrize("convert", [lambda graph: graph, igraph.Graph.from_networkx, nx.to_pandas_edgelist])
def test_weight_names_an_attribute_or_none(convert):
    ring = nx.Graph((at, (at + 1) % 4, {"weight": 9 - 8 * (at % 2), "calls": 1 + 8 * (at % 2)}) for at in range(4))
    assert coterie.detect(convert(ring)).to_sets() == [{0, 1}, {2, 3}]
    assert coterie.detect(convert(ring), weight="calls").to_sets() == [{0, 3}, {1, 2}]
    tilted = nx.barbell_graph(4, 0)
    nx.set_edge_attributes(tilted, {edge: 99 if edge == (3, 4) else 1 for edge in tilted.edges}, "weight")
    assert [coterie.detect(convert(tilted), weight=weight).count for weight in (None, "weight")] == [2, 3]


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_parallel_edges_count_as_in_networkx(kind):
    graph = kind([(0, 1), (2, 3)] * 5 + [(1, 2), (3, 0)])
    for given in (graph, igraph.Graph.from_networkx(graph)):
        found = coterie.detect(given)
        assert modularity(given, found) == approx(nx.community.modularity(graph, [{0, 1}, {2, 3}])) == approx(1 / 3)
        assert as_graph(given, weight=None) == as_graph(given) != as_graph(given, weighted=False)
    assert not as_graph(kind([(0, 1), (1, 1), (1, 1)])).weighted
