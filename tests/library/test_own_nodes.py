"""Results answer to the caller's own nodes, show in a notebook, and pickle."""

import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import coterie
from coterie.convert import as_graph
from coterie.errors import InputError, UsageError

KARATE = nx.karate_club_graph()
RENAMINGS = {
    "int": lambda n: n,
    "text": lambda n: f"n{n}",
    "tuple": lambda n: (n // 6, n % 6),
    "numpy": np.int64,
    "numpy in a tuple": lambda n: (np.int64(n), "x"),
    "frozenset": lambda n: frozenset([n]),
}


@pytest.mark.parametrize("rename", RENAMINGS.values(), ids=RENAMINGS)
def test_every_result_answers_to_the_callers_nodes_and_iterates_over_ids(rename):
    graph, seed = nx.relabel_nodes(KARATE, rename), rename(16)
    run = coterie.crawl(graph, seeds=[seed], max_nodes=20)
    for result in (coterie.detect(graph), coterie.identify(graph, seeds=[seed]), run, run.communities):
        assert seed in result and rename(99) not in result
        assert result[seed] == result[str(seed)] == result.to_dict()[seed] == result.to_series().to_dict()[seed]
        assert set(result) == {str(node) for node in result.to_dict()} and set(result.to_dict()) <= set(graph)
        assert set(result.to_pandas()["node"]) == set(result.to_dict())
        result.write_to(graph, "c")
        assert nx.get_node_attributes(graph, "c") == result.to_dict()
        assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
        with pytest.raises(KeyError):
            result[rename(99)]
    assert seed in run.graph and run.graph.neighbours(seed) == sorted(map(str, graph[seed]))


def test_an_equal_node_of_another_spelling_is_the_same_node():
    grid, corner = nx.grid_2d_graph(4, 4), tuple(np.zeros(2, dtype=int))
    assert coterie.crawl(grid, seeds=[corner]).order[0] == "(0, 0)"
    assert coterie.detect(grid)[corner] == coterie.detect(grid)[0, 0]
    assert coterie.crawl(KARATE, seeds=np.int64(3)).order[0] == coterie.crawl(KARATE, seeds=np.array([3.0])).order[0]


def test_a_partition_suits_networkx_and_igraph():
    found = coterie.detect(KARATE)
    assert nx.community.modularity(KARATE, found.to_sets()) == pytest.approx(0.4449, abs=1e-4)
    zachary = igraph.Graph.Famous("Zachary")
    coterie.detect(zachary).write_to(zachary)
    assert zachary.modularity(zachary.vs["community"]) == pytest.approx(0.4198, abs=1e-4)
    other = nx.path_graph(3)
    with pytest.raises(InputError, match="lacks 31 of these nodes"):
        found.write_to(other)
    assert not nx.get_node_attributes(other, "community")


@pytest.mark.parametrize(
    "use",
    [
        lambda: coterie.detect(nx.Graph([(1, "1"), (1, 2)])),
        lambda: coterie.detect([(1, 2), ("1", 3)]),
        lambda: coterie.detect(pd.DataFrame({"source": [1, "1"], "target": [2, 3]})),
        lambda: coterie.Graph.from_edges([((1, 2), "(1, 2)")]),
        lambda: coterie.compare({1: "a", "1": "b"}, {1: 0}),
        lambda: coterie.compare([{1}, {"1"}], {1: 0}),
        lambda: coterie.crawl(lambda node: [2, "1"], seeds=[1]),
    ],
)
def test_two_nodes_with_one_spelling_are_refused(use):
    with pytest.raises(InputError, match="read the same as text"):
        use()


@pytest.mark.parametrize(
    "given",
    [
        nx.to_scipy_sparse_array(KARATE),
        sp.lil_matrix(nx.to_scipy_sparse_array(KARATE)),
        nx.to_numpy_array(KARATE),
        list(KARATE.edges(data="weight")),
        np.array(list(KARATE.edges(data="weight")), dtype=float),
        KARATE.edges(data=True),
        nx.to_pandas_edgelist(KARATE),
    ],
    ids=lambda given: type(given).__name__,
)
def test_matrices_and_lists_are_graphs(given, tmp_path):
    assert as_graph(given) == as_graph(KARATE)
    assert coterie.detect(given).to_dict() == coterie.detect(KARATE).to_dict()
    assert coterie.identify(given, seeds=[16]).to_set() == coterie.identify(KARATE, seeds=[16]).to_set()
    assert coterie.read_graph(coterie.write_graph(given, tmp_path / "club.gml")[0]) == as_graph(KARATE)


def test_a_matrix_is_directed_unless_it_is_symmetric_and_a_list_only_on_request(db, name):
    arcs = np.array([[0, 1, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 0]])
    graph = as_graph(arcs)
    assert (graph.directed, graph.weighted, len(graph)) == (True, False, 4)
    assert graph.edges() == [("0", "1"), ("1", "2"), ("2", "1")]
    assert as_graph(KARATE.edges) == as_graph(KARATE).unweighted()
    assert coterie.crawl([(1, 2), (3, 1)], seeds=[1], directed=True, direction="out").order == ["1", "2"]
    assert db.import_graph([(1, 2), (2, 1)], name, directed=True)["edges"] == 2


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (np.ones((4, 5)), "neither a square"),
        (sp.csr_array((4, 2)), "neither a square"),
        (np.array([[0, -1], [-1, 0]]), "not negative"),
        (np.array([[0, np.nan], [1, 0]]), "must be finite"),
        ([[0, 1, 1], [1, 0, 1], [1, 1, 0]], "adjacency matrix or edges"),
        (np.eye(4).tolist(), "numpy.array"),
        (["ab", "cd"], "Each edge must be"),
        ([(1, None)], "lacks an end"),
        ([([1], 2)], "hashable"),
        ([(1, 2, "heavy")], "must be numbers"),
        ({1: [2]}, "networkx.Graph"),
    ],
)
def test_what_is_no_graph_is_refused_with_the_cause(given, cause):
    with pytest.raises((InputError, UsageError), match=cause):
        coterie.detect(given)


def test_results_show_as_small_tables_in_which_text_stays_text():
    graph = nx.relabel_nodes(nx.ring_of_cliques(30, 5), "<b>{}".format)
    nx.set_node_attributes(graph, "<b>", "<b>")
    run = coterie.crawl(graph)
    for result in (run, run.communities, run.graph, as_graph(graph), coterie.identify(graph, "<b>0")):
        shown = result._repr_html_()
        assert "&lt;b&gt;" in shown and "<b>" not in shown and 1 < shown.count("<tr>") <= 11


def test_a_pickled_run_keeps_its_results_whatever_its_source():
    run = coterie.crawl(lambda node: KARATE[node], seeds=[0], max_nodes=9)
    back = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(run))))
    assert (back, back.communities, back.frontier, back.graph) == (run, run.communities, run.frontier, run.graph)
    assert back.sampling is None and not back.graph.indices.flags.writeable
    with pytest.raises(UsageError, match="not its crawler"):
        _ = back.crawler


def test_overlapping_groups_have_a_row_for_each_membership():
    rows = coterie.Partition.from_groups([{1, 2, 3}, {3, 4}], ["big", "small"]).to_pandas()
    assert rows[rows.node == 3].to_numpy().tolist() == [[3, 0, 0.5, "big"], [3, 1, 0.5, "small"]]


def test_weight_none_means_no_weights_as_in_networkx():
    assert coterie.crawl(KARATE).graph.weighted and not coterie.crawl(KARATE, weight=None).graph.weighted
