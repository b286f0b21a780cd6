"""Formats that declare their nodes, packed files, and the limits."""

import bz2
import gzip
import io
import json
import lzma
import tarfile
import zipfile

import pyarrow as pa
import pytest

from coterie import Graph, read_graph
from coterie.errors import InputError
from coterie.formats import limits

GRAPHML = '<graphml><graph edgedefault="undirected">{}</graph></graphml>'
CASES = {
    "gml by label": (
        'Creator "x"\ngraph [ directed 1 node [ id 1 label "Zoë &#38; A&M" ] node [ id 2 label 007 graphics [ x 1 ] ]\n'
        'node [ id 3 label "c" ] edge [ source 1 target 2 value 2 ] edge [ source 1 target 2 value 1 ]\n'
        "edge [ source 3 target 3 ] ]",
        Graph.from_edges([("Zoë & A&M", "007", 3)], nodes="c", directed=True),
    ),
    "gml by id": (
        'graph [ edge [ source 1 target 2 ] node [ id 1 label "a" ] node [ id 2 label "a" ] ]',
        Graph.from_edges(["12"]),
    ),
    "graphml groups": (
        '<g:graphml xmlns:g="urn:x"><g:key id="w" for="edge" attr.name="Weight"><g:default>2</g:default></g:key>'
        '<g:graph edgedefault="directed"><g:node id="a"><g:graph><g:node id="b"/><g:node id="c"/>'
        '<g:edge source="b" target="c" directed="false"/></g:graph></g:node>'
        '<g:edge source="a" target="b"><g:data key="w">0.5</g:data></g:edge></g:graph></g:graphml>',
        Graph.from_edges([("a", "b", 0.5), ("b", "c", 2), ("c", "b", 2)], directed=True),
    ),
    "graphml in latin-1": (
        ('<?xml version="1.0" encoding="ISO-8859-1"?>' + GRAPHML.format('<node id="é"/>')).encode("latin-1"),
        Graph.from_edges([], nodes="é"),
    ),
    "gexf in utf-16": (
        '<?xml version="1.0" encoding="UTF-8"?><gexf xmlns="urn:x"><graph><nodes><node id="1" label="A"/><node id="2"/>'
        '<node id="3"/></nodes><edges><edge source="1" target="2" weight="2"/></edges></graph></gexf>'.encode("utf-16"),
        Graph.from_edges([("1", "2", 2)], nodes="3"),
    ),
    "pajek lists": (
        '% c\r\n*Network n\r\n*vertices 4\r\n1 "a, b" 0.1 0.2\r\n2 "O\'D"\r\n3 c\r\n4 d\r\n*Arcslist\r\n1 2 3\r\n'
        "*Edges\r\n2 3\r\n*Partition p\r\n*Vertices 4\r\n1\r\n1\r\n2\r\n2\r\n",
        Graph.from_edges([("a, b", "O'D"), ("a, b", "c"), ("O'D", "c"), ("c", "O'D")], nodes="d", directed=True),
    ),
    "pajek without all labels": (
        '*Vertices 3\n1 "a"\n*Edges\n1 2 2.5 c Blue\n',
        Graph.from_edges([(1, 2, 2.5)], nodes="3"),
    ),
    "pajek matrix": ("*Vertices 2\n*Matrix\n0 3\n0.0 0\n", Graph.from_edges([(1, 2, 3)], directed=True)),
    "mtx with one percent": (
        "%MatrixMarket matrix coordinate real general\n% c\n3 3 2\n1 2 0.5\n2 1 0\n",
        Graph.from_edges([(1, 2, 0.5)], nodes="3", directed=True),
    ),
    "mtx array": ("%%MatrixMarket matrix array real symmetric\n2 2\n0\n4\n0\n", Graph.from_edges([(1, 2, 4)])),
    "mtx not square": (
        "%%MatrixMarket matrix coordinate pattern general\n1 2 1\n1 1\n",
        Graph.from_edges([("r1", "c1")], nodes=["c2"]),
    ),
    "konect": (
        "% asym positive\n% 2 2 2\n1\t2 3  1500000000\n1 2 1 1500000001 \n",
        Graph.from_edges([(1, 2, 4)], directed=True),
    ),
    "konect bipartite": ("% bip unweighted\n1 1 1 1500000000\n", Graph.from_edges([("r1", "c1")])),
    "json links": (
        '{"nodes": [{"id": 1.10}, {"id": 9300000000000000007}, {"id": "z"}],'
        '"links": [{"source": 1.10, "target": 9300000000000000007, "value": 2}]}',
        Graph.from_edges([("1.10", "9300000000000000007", 2)], nodes="z"),
    ),
    "json by position": (
        '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}',
        Graph.from_edges(["ab"]),
    ),
    "cytoscape": (
        '{"directed": true, "elements": {"nodes": [{"data": {"id": "a"}}], '
        '"edges": [{"data": {"id": "e", "source": "b", "target": "a"}}]}}',
        Graph.from_edges(["ba"], directed=True),
    ),
}


@pytest.mark.parametrize(("content", "expected"), CASES.values(), ids=CASES)
def test_a_format_is_read_right_whatever_the_file_is_called(read, content, expected):
    graph = read(content, "download")
    assert (graph.ids, graph.edges(), graph) == (expected.ids, expected.edges(), expected)


def test_attributes_have_types_and_a_label_that_is_the_id_is_dropped(read):
    content = 'graph [ node [ id 0 label "a" value 7 x 0.5 zip "007" ] ]'
    assert read(content).attributes == {"value": {"a": 7}, "x": {"a": 0.5}, "zip": {"a": "007"}}
    assert read(content, ids="id").attributes["label"] == {"0": "a"}
    yed = GRAPHML.format('<node id="n0"><data key="d"><y:Shape><y:NodeLabel>Pump</y:NodeLabel></y:Shape></data></node>')
    assert read(yed).attributes == {"label": {"n0": "Pump"}} and read(yed, ids="label").ids == ("Pump",)


BROKEN = [
    ("graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]", "line 3: an edge names the node '2'"),
    ("graph [\nnode [ id 1 ]\nnode [ id 1 ]\n]", "line 3: the node '1' is declared twice"),
    ("graph [\nnode [ id 1", r"line 2: this '\[' is never closed"),
    (GRAPHML.format('\n<edge source="a"/>'), "line 2: an edge has no target"),
    (GRAPHML.format("\n<node>"), "line 2: the XML is broken"),
    (GRAPHML.format("<hyperedge/>"), "hyperedge"),
    ("*Vertices 2\n*Edges\n1 3\n", "line 3: an edge names the node '3'"),
    ("%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n", "line 2: it declares 2 entries but has 1"),
    ("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n0 2\n", "line 3: expected a row from 1 to 2"),
    ('{"nodes": [],\n"links": [}', "line 2: the JSON is broken"),
    ('{"links": [{"source": 1, "target": 2, "weight": "x"}]}', "edge 1: the weight 'x'"),
    (gzip.compress(b"a b\n" * 99)[:-9], "cannot be unpacked"),
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "text"),
    ("graph [ " + "a [ " * 100_000, "nests more than 100"),
    (GRAPHML.format("<a>" * 100_000), "nests more than 100"),
    ('{"links": ' + "[" * 100_000, "nests more than 100"),
    ("*Vertices 99999999999\n", "line 1: the declared vertices come to more than"),
    ("%%MatrixMarket matrix coordinate pattern general\n9999999999 9999999999 0\n", "line 2: the declared nodes"),
    ('<!DOCTYPE graphml [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>' + GRAPHML.format('<node id="&b;"/>'), "entity"),
    ('<!DOCTYPE graphml SYSTEM "own.dtd">' + GRAPHML.format('<node id="x&b;"/>'), "entity &b; is never fetched"),
]


@pytest.mark.parametrize(("content", "message"), BROKEN, ids=[message for _, message in BROKEN])
def test_a_broken_file_is_refused_with_place_and_cause(read, content, message):
    with pytest.raises(InputError, match=rf"graph\.txt.*{message}"):
        read(content)


def test_an_entity_never_brings_in_another_file(read, saved):
    other = saved("private", "other.txt")
    content = f'<!DOCTYPE graphml [<!ENTITY x SYSTEM "{other.as_uri()}">]>'
    with pytest.raises(InputError, match="entity"):
        read(content + GRAPHML.format('<node id="a"><data key="k">&x;</data></node>'))


def test_a_line_past_the_limit_is_refused(read):
    with pytest.raises(InputError, match="line 2: the line is longer than 16 MB"):
        read(b"a b\n" + b"x" * (limits.MAX_LINE_BYTES + 1))


def test_expansion_is_bounded_unless_allowed(read, monkeypatch):
    monkeypatch.setattr(limits, "FREE_BYTES", 1000)
    packed = gzip.compress(b"a b\n" * 50_000)
    with pytest.raises(InputError, match="max_expansion"):
        read(packed)
    assert read(packed, max_expansion=5000).edges() == [("a", "b")]


def zipped(**files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name.replace("_", "."), data)
    return content.getvalue()


def tarred(data):
    content, entry = io.BytesIO(), tarfile.TarInfo("net/out.net")
    entry.size = len(data)
    with tarfile.open(fileobj=content, mode="w:bz2") as archive:
        archive.addfile(tarfile.TarInfo("net/README.net"))
        archive.addfile(entry, io.BytesIO(data))
    return content.getvalue()


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        bz2.compress,
        lzma.compress,
        tarred,
        lambda data: zipped(g_edges=data, about_txt="words"),
        lambda data: pa.compress(data, "zstd", asbytes=True),
    ],
)
def test_packed_files_are_known_by_their_content(read, pack):
    assert read(pack(b"a b\n")).edges() == [("a", "b")]


def test_an_archive_of_several_graphs_needs_a_name(read):
    both = zipped(one_csv="a,b", two_csv="c,d")
    assert read(both, member="two.csv").ids == ("c", "d")
    with pytest.raises(InputError, match=r"one\.csv, two\.csv.*member"):
        read(both)


def test_the_files_that_common_readers_misread(shared):
    folder = shared / "formats" / "graphs"
    if not folder.is_dir():
        pytest.skip(f"the samples are not at {folder}")
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        graph = read_graph(folder / name).undirected()
        assert (list(graph.ids), [*map(list, graph.edges())]) == (expected["nodes"], expected["edges"]), name


@pytest.mark.parametrize(
    ("name", "nodes", "edges"),
    [
        ("football.gml", 115, 613),
        ("karate.gml", 34, 78),
        ("dolphins.gml", 62, 159),
        ("polblogs.gml", 1490, 16715),
        ("lesmis.gml", 77, 254),
        ("netscience.gml", 1589, 2742),
        ("santafe.gml", 118, 200),
        ("email-Enron.txt.gz", 36692, 183831),
        ("email-Eu-core.txt", 1005, 16064),
        ("facebook_combined.txt.gz", 4039, 88234),
        ("cora.cites", 2708, 5278),
        ("cora.gml", 2708, 5278),
        ("cora_full.edges", 23166, 89157),
        ("com-dblp.ungraph.txt.gz", 317080, 1049866),
        ("CollegeMsg.txt.gz", 1899, 13838),
    ],
)
def test_published_networks_have_their_known_counts(shared, name, nodes, edges):
    graph = read_graph(shared / "data" / name)
    assert (len(graph), graph.undirected().edge_count) == (nodes, edges)
    assert (graph.directed, graph.weighted) == (name == "polblogs.gml", name in ("lesmis.gml", "netscience.gml"))
