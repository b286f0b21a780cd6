"""The formats of the field's tools."""

import io
import json
import pickle
import struct
import zipfile
import zlib

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat
from scipy.sparse import csc_array, save_npz

from coterie import Graph, read_graph, read_labels
from coterie.errors import InputError
from coterie.formats import limits
from coterie.local_neo4j.server import LocalServer
from coterie.store.connection import Address, Store

ABC = Graph.from_edges([("a", "b", 2), ("b", "c d", 3)], nodes="e")
NUMBERED = Graph.from_edges([(1, 2, 2), (2, 3, 3)], nodes="4")
CASES = {
    "dl labels": (
        'DL N=4\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nROW LABELS:\na\nb\n"c d"\ne\nCOLUMN LABELS:\na,b,"c d",e\n'
        "LEVEL LABELS:\nx\nDATA:\n0 2 0 0\n2 0 3 0\n0 3 0 0\n0 0 0 0\n",
        ABC,
    ),
    "dl embedded": ('dl n=4 labels embedded data:\na b "c d" e\na 0 2 0 0\nb 2 0 3 0\n"c d" 0 3 0 0\ne 0 0 0 0\n', ABC),
    "dl with a node called data": (
        "dl n=2\nlabels:\nData\nb\ndata:\n0 1\n1 0\n",
        Graph.from_edges([("Data", "b")]),
    ),
    "dl half": ("dl n 4 format lowerhalf diagonal absent\ndata:\n2\n0 3\n0 0 0\n", NUMBERED),
    "dl edges": ('dl n=4\nlabels embedded:\nformat=edgelist1\ndata:\na b 2\nB "c d" 3\ne\n', ABC),
    "dl matrices": ("dl n=4 nm=2 format=el1\ndata:\n1 2 2\n2 3\n!\n2 3 2\n", NUMBERED),
    "dl lists": ("dl n=4 format=nodelist1\ndata:\n2 1 3\n", NUMBERED.unweighted()),
    "vna": (
        '*Node data\nID, age\ne, 3\n*Node properties\nID x\ne 1\n*Tie data\nFROM TO talk\na b 2\nb "c d" 3\na e 0\n'
        "*Tie properties\nFROM TO color\na b 1\n",
        ABC,
    ),
    "gdf": (
        "nodedef> name VARCHAR(9),label VARCHAR\ne,'O'Hara, Eve'\nedgedef> node1,node2,weight DOUBLE default 2\n"
        'a,b\nb,"c d",3\n',
        ABC,
    ),
    "dot": (
        '/* x */ strict graph "G" {\n rankdir=LR; edge [weight=2]\n a:n -- b; b -- a // twice\n'
        ' subgraph s { e [label=<<b>E</b>>] }\n b -- { "c" + " d" } [weight=3, color="#f00"]\n}\n',
        ABC,
    ),
    "digraph": (
        "digraph{1->2->{3 4};1->4[dir=back]}",
        Graph.from_edges([(1, 2), (2, 3), (2, 4), (4, 1)], directed=True),
    ),
    "dimacs": (
        "c x\np sp 4 2\nn 1 s\na 1 2 2\na 2 3 3\n",
        Graph.from_edges([(1, 2, 2), (2, 3, 3)], nodes="4", directed=True),
    ),
    "metis": ("% x\n4 2 11\n9 2 2\n% y\n9 1 2 3 3\n9 2 3\n9\n", NUMBERED),
    "metis with a gap": ("3 1\n3\n\n1\n", Graph.from_edges([(1, 3)], nodes="2")),
    "xgmml": (
        '<?xml version="1.0"?>\n<graph directed="0"><node id="4"/><edge source="1" target="2" weight="2"/>'
        '<edge source="2" target="3"><att name="weight" type="real" value="3"/></edge></graph>',
        NUMBERED,
    ),
    "vosviewer": (
        json.dumps(
            {
                "network": {
                    "items": [{"id": n} for n in range(1, 5)],
                    "links": [{"source_id": n, "target_id": n + 1, "strength": n + 1} for n in (1, 2)],
                }
            }
        ),
        NUMBERED,
    ),
    "adjacency": (json.dumps(nx.adjacency_data(ABC.to_networkx())), ABC),
    "dict of dicts": (json.dumps(nx.to_dict_of_dicts(ABC.to_networkx())), ABC),
    "apoc": (
        '"_id","_labels","name","_start","_end","_type","weight"\n'
        + "".join(f'"{n}",":P","x",,,,\n' for n in "1234")
        + ',,,"1","2","R","2"\n,,,"2","3","R","3"\n',
        NUMBERED,
    ),
    "apoc json": (
        '{"type":"node","id":"4"}\n'
        + "".join(
            json.dumps(
                {"type": "relationship", "start": {"id": n}, "end": {"id": n + 1}, "properties": {"weight": n + 1}}
            )
            + "\n"
            for n in (1, 2)
        ),
        NUMBERED,
    ),
    "mtx without sizes": ("%MatrixMarket matrix coordinate real symmetric\n% 3 4 4\n2 1 2\n3 2 3\n4 4 1\n", NUMBERED),
    "pajek relations": (
        "*Vertices 2\n*Matrix :1 a\n0 1\n0 0\n*Matrix :2 b\n0 0\n2 0\n",
        Graph.from_edges([(1, 2, 1), (2, 1, 2)], directed=True),
    ),
}
SAVINGS = [
    str.encode,
    lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    lambda text: text.replace("\n", "\r").encode("utf-8-sig"),
]


@pytest.mark.parametrize(("content", "expected"), CASES.values(), ids=CASES)
def test_a_format_is_known_by_its_content_however_it_was_saved(read, content, expected):
    for saving in SAVINGS:
        graph = read(saving(content), "download")
        assert (graph.ids, graph.edges(), graph) == (expected.ids, expected.edges(), expected)


@pytest.mark.parametrize("name", ["dl half", "dl matrices", "dimacs", "digraph", "pajek relations"])
def test_the_case_of_keywords_does_not_matter(read, name):
    content, expected = CASES[name]
    assert read(content.upper().replace("DIR=BACK", "dir=back")) == expected


def written(writer, *arguments, **options):
    file = io.BytesIO()
    writer(file, *arguments, **options)
    return file.getvalue()


def spelled(count, ties):
    """Write one graph, whose nodes count from 1, in each of the formats."""
    nodes, both = range(1, count + 1), ties | {(b, a): weight for (a, b), weight in ties.items()}

    def each(row):
        return "".join(row.format(a, b, weight) + "\n" for (a, b), weight in ties.items())

    def listing(row):
        return "".join(row.format(node) + "\n" for node in nodes)

    return [
        f"dl n={count} format=edgelist1\ndata:\n" + each("{} {} {}"),
        f"dl n={count}\ndata:\n" + "\n".join(" ".join(str(both.get((a, b), 0)) for b in nodes) for a in nodes),
        "*node data\nid\n" + listing("{}") + "*tie data\nfrom to strength\n" + each("{} {} {}"),
        "nodedef>name\n" + listing("{}") + "edgedef>node1,node2,weight\n" + each("{},{},{}"),
        "graph {\n" + listing("{}") + each("{} -- {} [weight={}]") + "}",
        f"p edge {count} {len(ties)}\n" + each("e {} {} {}"),
        f"{count} {len(ties)} 1\n"
        + "".join(" ".join(f"{b} {both[a, b]}" for b in nodes if (a, b) in both) + "\n" for a in nodes),
        "<graph>" + listing('<node id="{}"/>') + each('<edge source="{}" target="{}" weight="{}"/>') + "</graph>",
    ]


@settings(max_examples=12)
@given(
    st.dictionaries(st.tuples(st.integers(1, 4), st.integers(5, 8)), st.integers(2, 9), min_size=1),
    st.sampled_from(SAVINGS),
)
def test_one_graph_reads_the_same_in_every_format(tmp_path_factory, ties, saving):
    path = tmp_path_factory.mktemp("tools") / "graph"
    expected = Graph.from_edges([(*tie, weight) for tie, weight in ties.items()], nodes=range(1, 10))
    for content in spelled(9, ties):
        path.write_bytes(saving(content))
        assert read_graph(path) == expected, content
    matrix = expected.to_scipy()
    for content in (written(save_npz, matrix), written(savemat, {"m": matrix}), written(np.save, matrix.toarray())):
        path.write_bytes(content)
        assert (read_graph(path).to_scipy() != matrix).nnz == 0


def test_what_igraph_writes_as_dot(tmp_path):
    club = igraph.Graph.Famous("Zachary")
    club.write_dot(str(tmp_path / "club"))
    assert read_graph(tmp_path / "club") == Graph.from_edges(club.get_edgelist())


def test_matlab_files_give_their_matrix_and_groups(read, saved):
    matrix, groups = csc_array(NUMBERED.to_scipy()), np.array([[1, 0], [1, 0], [0, 1], [1, 1]])
    path = saved(written(savemat, {"network": matrix, "group": groups}, do_compression=True), "g.mat")
    assert read_labels(path).communities() == {0: ["0", "1", "3"], 1: ["2", "3"]}
    assert read(written(savemat, {"Problem": {"A": matrix, "title": "x"}})) == read_graph(path)
    several = written(savemat, {"may": matrix, "june": matrix})
    assert read(several, member="june") == read_graph(path)
    with pytest.raises(InputError, match=r"may \(4 by 4\), june.*member"):
        read(several)


def zipped(**files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            archive.writestr(name.replace("_", "."), data)
    return content.getvalue()


def test_an_archive_gives_its_edges_with_its_nodes(read):
    nodes = "# index, name\n0,Ann\n1,Bo\n2,Cy\n"
    graph = read(zipped(gprops_csv="# prop_name, value\n", nodes_csv=nodes, edges_csv="# source, target\n0,1\n"))
    assert (graph.ids, graph.attributes["name"]["2"]) == (("0", "1", "2"), "Cy")


def test_quotation_marks_inside_a_gml_label_are_kept(read):
    labels = ['"A" B ', 'A "B"', 'A "B C" D', "C:\\"]
    nodes = "".join(f'node [ id {at} label "{label}" kind "x" ]\n' for at, label in enumerate(labels))
    assert set(read(f"graph [\n{nodes}]").ids) == {label.strip() for label in labels}


def test_the_labels_of_eurosis(shared):
    graph = read_graph(shared / "data" / "eurosis.gml", ids="id")
    assert {'"AMERIA" CJSC ', 'Engineering Center "Mashtots"'} <= {*graph.attributes["label"].values()}
    assert set(graph.attributes) == {"label", "gt"}


MAT_HEAD = b"MATLAB 5.0 MAT-file".ljust(124) + b"\x00\x01IM"
REFUSED = [
    (pickle.dumps(nx.Graph()), "a Python pickle"),
    (written(np.savez, a=np.array([{}], dtype=object)), "pickled objects"),
    (b"RDX3\nX\n\0\0\0\3", "R's own data format"),
    (b"MATLAB 7.3 MAT-file", "MATLAB 7.3"),
    (zipped(Project_xml="").replace(b"Project.xml", b"Project_xml"), "a Gephi project"),
    ("<!DOCTYPE html>\n<html>", "a web page"),
    ('<?xml version="1.0"?><gxl><graph/></gxl>', "GXL"),
    ("<http://a> <http://p> <http://b> .\n", "RDF"),
    ("version https://git-lfs.example/spec/v1\noid 1\n", "Git LFS"),
    ("dl n=3\ndata:\n0 1 0\n1 0", "ends before its 3 rows"),
    ("dl n=2 format=edgelist1\ndata:\n1 3\n", "line 3: '3' is none of the 2"),
    ("p edge 3 3\ne 1 2\n", "declares '3' edges but has 1"),
    ("graph {\na -- \n}", "line 3: in DOT, expected a name"),
    ("graph {" + "{" * 10_000, "nests more than 100"),
    ("dl n=99999999999 format=edgelist1\ndata:\n", "the declared nodes come to more than"),
    ("p edge 99999999999 0\n", "the declared nodes come to more than"),
    (written(save_npz, csc_array((10**10, 1))), "the declared nodes come to more than"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_what_is_not_read_is_named(read, content, message):
    with pytest.raises(InputError, match=rf"graph\.txt.*{message}"):
        read(content)


def test_a_damaged_matlab_file_does_not_reach_scipy(read):
    content = bytearray(written(savemat, {"A": np.eye(3), "B": np.ones(3)}))
    content[145] |= 0x08  # Claims an imaginary part that is not there.
    with pytest.raises(InputError, match="lacks a part"):
        read(bytes(content))


def test_a_matlab_file_obeys_the_limits(read, monkeypatch):
    nested = b""
    for _ in range(200):
        nested = struct.pack("<II", 14, len(nested)) + nested
    with pytest.raises(InputError, match="nests more than 100"):
        read(MAT_HEAD + nested)
    monkeypatch.setattr(limits, "FREE_BYTES", 1000)
    packed = zlib.compress(bytes(10**6))
    with pytest.raises(InputError, match="max_expansion"):
        read(MAT_HEAD + struct.pack("<II", 15, len(packed)) + packed)


@pytest.mark.slow
def test_the_admin_tool_imports_an_export(db, cli, name, tmp_path):
    attributes = {"age": {"007": 31}, "a:b": {"=x": 'say "hi"\\\nthere'}, "id": {"Zoë, Z": 1.5}, "ok": {"007": True}}
    graph = Graph.from_edges([("007", "=x", 2.5), ("=x", "Zoë, Z", 1e-9)], nodes="7", attributes=attributes)
    db.import_graph(graph, name)
    assert "neo4j-admin database import full" in cli("export", name, tmp_path / "club.neo4j.csv").out
    server = LocalServer(tmp_path / "home")
    files = f"--nodes=Node={tmp_path / 'club.neo4j.nodes.csv'}", f"--relationships={tmp_path / 'club.neo4j.csv'}"
    report = f"--report-file={tmp_path / 'report'}"
    with server.stopped():
        server.admin("database", "import", "full", "neo4j", *files, "--multiline-fields=true", report)
    try:
        server.start()
        with Store(Address(server.uri, "neo4j", server.password)) as store, store.session() as session:
            nodes = {row["n"]["id"]: dict(row["n"]) for row in session.run("MATCH (n:Node) RETURN n")}
            edges = session.run("MATCH (a)-[r:LINKS_TO]->(b) RETURN a.id, b.id, r.weight").values()
    finally:
        server.stop()
    assert Graph.from_edges(edges, nodes=nodes) == graph
    assert (nodes["007"]["age"], nodes["007"]["ok"], nodes["=x"]["a_b"]) == (31, True, attributes["a:b"]["=x"])
