"""What every registered format promises."""

import json
from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat
from scipy.sparse import save_npz

from coterie import Graph, read_graph
from coterie.convert import as_graph, from_pandas
from coterie.errors import InputError, UsageError
from coterie.formats import FORMATS, Format, write_graph

OF_GRAPHS = [name for name in FORMATS.names() if not FORMATS.get(name).works]
"""test_records.py holds the contract of the others."""
WRITTEN = [name for name in OF_GRAPHS if FORMATS.get(name).write and name != "xlsx"]
PATH = Graph.from_edges([("1", "2"), ("2", "3")], nodes=["4"])
FROM_ZERO = Graph.from_edges([("0", "1"), ("1", "2")], nodes=["3"])
SAMPLES = {
    "pajek": "*Vertices 4\n*Edges\n1 2\n2 3\n",
    "mtx": "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 2\n2 1\n3 2\n",
    "konect": "% sym unweighted\n1 2\n2 3\n4 4\n",
    "adjlist": "1 2\n2 3\n3\n4\n",
    "matrix": ",1,2,3,4\n1,0,1,0,0\n2,1,0,1,0\n3,0,1,0,0\n4,0,0,0,0\n",
    "xgmml": '<graph><node id="4"/><edge source="1" target="2"/><edge source="2" target="3"/></graph>',
    "dot": "graph { 1 -- 2 -- 3; 4 }",
    "dl": "DL n=4 format=edgelist1\ndata:\n1 2\n2 3\n",
    "vna": "*Node data\nID\n4\n*Tie data\nfrom to\n1 2\n2 3\n",
    "gdf": "nodedef>name VARCHAR\n4\nedgedef>node1 VARCHAR,node2 VARCHAR\n1,2\n2,3\n",
    "dimacs": "p edge 4 2\ne 1 2\ne 2 3\n",
    "metis": "4 2\n2\n1 3\n2\n\n",
    "sif": "1 pp 2\n2 pp 3\n4\n",
}
AWKWARD = [
    "007",
    "7",
    "NA",
    "1.0",
    "#a",
    "%b",
    "a#b",
    "a b",
    "a,b",
    "a;b",
    'a"b',
    '"',
    "=1+1",
    "-5",
    "'=x",
    "@x",
    "<&>",
]
AWKWARD += ["source", "target", "id", "a\nb", "a\tb", "a\\b", "青葉", "9300000000000000007", "a:", "{}", "&amp;", "]"]
texts = st.text(st.characters(exclude_categories=("C", "Z")), min_size=1, max_size=4)
ids = st.sampled_from(AWKWARD) | texts
values = {
    "label": st.sampled_from(["Ann Lee", "12", "=A1"]),
    "id": st.integers(-(10**17), 10**17),
    "my score": st.floats(allow_nan=False, allow_infinity=False),
    "flag": st.booleans(),
    "naïve, =odd": ids.map("x{}".format),
}


@st.composite
def graphs(draw):
    nodes = draw(st.lists(ids, min_size=2, max_size=7, unique=True))
    node, weight = st.sampled_from(nodes), st.floats(0, 1e18) if draw(st.booleans()) else st.none()
    edges = [(nodes[0], nodes[1], draw(weight)), *draw(st.lists(st.tuples(node, node, weight), max_size=10))]
    names = draw(st.sets(st.sampled_from(list(values))))
    attributes = {name: draw(st.dictionaries(node, values[name], min_size=1)) for name in sorted(names)}
    if "label" in attributes:
        attributes["label"] = {key: f"{label}!" for key, label in attributes["label"].items()}
    return Graph.from_edges(edges, nodes=nodes, directed=draw(st.booleans()), attributes=attributes)


def sample(name, folder):
    path = folder / f"sample{''.join(FORMATS.get(name).suffixes[:1])}"
    if name in SAMPLES:
        path.write_text(SAMPLES[name])
    elif name == "mat":
        savemat(path, {"A": PATH.to_scipy()}, appendmat=False)
    elif name == "npz":
        save_npz(path, PATH.to_scipy())
    elif name == "xlsx":
        PATH.to_pandas()[0].reindex([0, 1, 2], fill_value="4").to_excel(path, index=False)
    else:
        write_graph(PATH, path)
    return path


@pytest.mark.parametrize("name", OF_GRAPHS)
def test_a_format_is_found_and_reads_its_sample(name, tmp_path):
    path = sample(name, tmp_path)
    assert read_graph(path) == read_graph(path, format=name) == (FROM_ZERO if name in ("mat", "npz") else PATH)
    assert read_graph(path, directed=True).directed and not read_graph(path, weighted=False).weighted


@pytest.mark.parametrize("name", OF_GRAPHS)
def test_a_damaged_file_gives_a_graph_or_an_error_that_names_it(name, tmp_path):
    path = sample(name, tmp_path)
    whole = path.read_bytes()

    @settings(max_examples=30)
    @given(st.integers(0, len(whole)), st.integers(0, 9) | st.just(9999), st.sampled_from([b"", b'"', b"\xff", b"9\n"]))
    def check(start, length, patch):
        path.write_bytes(whole[:start] + patch + whole[start + length :])
        try:
            assert isinstance(read_graph(path), Graph)
        except InputError as error:
            assert str(error).startswith(str(path))

    check()


@pytest.mark.parametrize("name", WRITTEN)
@given(graph=graphs())
def test_what_is_written_reads_back_the_same(name, graph, tmp_path_factory):
    path = tmp_path_factory.mktemp("trip") / f"graph{FORMATS.get(name).suffixes[0]}"
    write_graph(graph, path)
    back = read_graph(path)
    assert (back.ids, back.edges(), back) == (graph.ids, graph.edges(), graph)
    assert back.attributes == ({} if name == "edgelist" else graph.attributes)


@given(graph=graphs())
def test_conversions_keep_everything(graph):
    for back in (as_graph(graph.to_networkx()), as_graph(graph.to_igraph()), from_pandas(*graph.to_pandas())):
        assert (back, back.attributes) == (graph, graph.attributes)


@pytest.mark.parametrize(
    ("suffix", "reader"),
    [
        ("gml", nx.read_gml),
        ("graphml", nx.read_graphml),
        ("gexf", nx.read_gexf),
        ("json", lambda path: nx.node_link_graph(json.loads(path.read_text()), edges="edges")),
    ],
)
def test_networkx_reads_what_is_written(suffix, reader, tmp_path):
    graph = Graph.from_edges([("Zoë", 'a"b', 1e-9), ('a"b', "<c>", 2)], attributes={"order": {"Zoë": 3}}, directed=True)
    back = as_graph(reader(write_graph(graph, tmp_path / f"g.{suffix}")[0]))
    assert back == graph and back.attributes["order"] == {"Zoë": 3}


@pytest.mark.parametrize("name", ["g.csv.gz", "g.graphml.bz2", "g.txt.xz"])
def test_writing_compresses(name, tmp_path):
    write_graph(PATH, tmp_path / name)
    assert read_graph(tmp_path / name) == PATH and b"source" not in (tmp_path / name).read_bytes().lower()[:10]


def test_formulas_stay_text_and_numbers_stay_numbers(tmp_path):
    graph = Graph.from_edges([("=1+1", "@x")], attributes={"+a": {"@x": "-b"}, "n": {"@x": -2}})
    edges, nodes = write_graph(graph, tmp_path / "g.csv")
    assert edges.read_text().splitlines()[1] == "'=1+1,'@x,Undirected"
    assert nodes.read_text().splitlines() == ["Id,'+a,n", "'=1+1,,", "'@x,'-b,-2"]


def test_a_failed_write_leaves_the_old_files(tmp_path):
    files = write_graph(PATH, tmp_path / "g.csv")
    before = [file.read_bytes() for file in files]
    with pytest.raises(InputError, match="not valid Unicode"):
        write_graph(Graph.from_edges([("a", "b")], attributes={"x": {"a": "\ud800"}}), files[0])
    assert [file.read_bytes() for file in files] == before and sorted(tmp_path.iterdir()) == files
    with pytest.raises(UsageError, match=r"\.graphml"):
        write_graph(PATH, tmp_path / "g.docx")


def test_an_old_node_table_does_not_haunt_a_new_file(tmp_path):
    write_graph(replace(PATH, attributes={"x": {"1": 1}}), tmp_path / "g.csv")
    write_graph(Graph.from_edges([("a", "b")]), tmp_path / "g.csv")
    assert read_graph(tmp_path / "g.csv").ids == ("a", "b")


def test_a_registered_format_is_chosen_by_its_suffix(read, monkeypatch):
    monkeypatch.setattr(FORMATS, "_entries", dict(FORMATS._entries))
    FORMATS.register("chain", Format((".chain",), lambda file: Graph.from_edges(nx.utils.pairwise(file.text))))
    assert read("abc", "g.chain").edges() == [("a", "b"), ("b", "c")]
