"""A table's columns are chosen by their names and values, in files and in DataFrames alike."""

import io
import json

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import coterie
from coterie import Graph
from coterie.convert import as_graph, from_pandas
from coterie.errors import InputError, UsageError

TIES = [("Ann", "Bo"), ("Bo", "Cy"), ("Ann", "Cy"), ("Cy", "Di")]
CLUB = Graph.from_edges(TIES)
WEIGHTED = Graph.from_edges([(*tie, at + 1.5) for at, tie in enumerate(TIES)])
KARATE = Graph.from_edges(nx.karate_club_graph().edges)


def rows(head, row, ties=TIES):
    lines = [row.format(a=a, b=b, i=at, n=at + 1, w=at + 1.5, y=2001 + at % 3) for at, (a, b) in enumerate(ties)]
    return "\n".join([head, *lines] if head else lines) + "\n"


SHAPES = [
    ('"","V1","V2"', '"{n}","{a}","{b}"'),
    ('"","X.1","X","V1","V2"', '"{n}",{n},{n},"{a}","{b}"'),
    ('"V1" "V2"', '"{n}" "{a}" "{b}"'),
    ('"from"\t"to"', '"{n}7"\t"{a}"\t"{b}"'),
    ("...1,one,other", "{n},{a},{b}"),
    ("Unnamed: 0.1,Unnamed: 0,u,v", "{i},{i},{a},{b}"),
    ("Unnamed: 0,0,1", "{i},{a},{b}"),
    (",0,1", "{i},{a},{b}"),
    ("index,left,right", "{i},{a},{b}"),
    ("lfd,wer,wen", "{i},{a},{b}"),
    ("id,a,b", "{n}0,{a},{b}"),
    ("year,from,to", "{y},{a},{b}"),
    ("wave,ego,alter", "{y},{a},{b}"),
    ("who,whom,start,end", "{a},{b},{y},2020"),
    ("subject,predicate,object", "{a},knows,{b}"),
    ("s,p,o", "{a},knows,{b}"),
    ("head\trelation\ttail", "{a}\tknows\t{b}"),
    ("Vertex 1,Vertex 2,Color", "{a},{b},red"),
    (":START_ID(Person),since:int,:END_ID(Person),:TYPE", "{a},{y},{b},KNOWS"),
]
BARE_SHAPES = [
    ("", "{a}\tknows\t{b}"),
    ("", "{a} knows {b}"),
    ("", "knows,{a},{b}"),
    ("", "2020-01-0{n},{a},{b}"),
    ("", "{a},{b},friend"),
]


@pytest.mark.parametrize(("head", "row"), [*SHAPES, *BARE_SHAPES, ("0,1", "{a},{b}"), ("", "{i},{a},{b}")])
def test_the_ends_are_found_among_other_columns(read, head, row):
    graph = read(rows(head, row))
    assert (graph.edges(), graph) == (CLUB.edges(), CLUB), graph.notes


@pytest.mark.parametrize(("head", "row"), [*SHAPES, *BARE_SHAPES[:3]])
def test_so_they_are_when_ids_are_numbers(read, head, row):
    assert read(rows(head, row, nx.karate_club_graph().edges)) == KARATE


@pytest.mark.parametrize(("head", "row"), SHAPES + BARE_SHAPES)
def test_a_dataframe_is_read_as_its_file(head, row):
    sign = next(sign for sign in ",\t " if sign in row)
    assert as_graph(pd.read_csv(io.StringIO(rows(head, row)), sep=sign, header="infer" if head else None)) == CLUB


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("0,1,2", "{a},{b},{w}"),
        ('"","V1","V2","V3"', '"{n}","{a}","{b}",{w}'),
        ("nr,a,b,calls", "{n},{a},{b},{w}"),
        ("", "{a}\tknows\t{b}\t{w}"),
        (":START_ID,:END_ID,:TYPE,weight:float", "{a},{b},KNOWS,{w}"),
        ("SUID,interaction,name,weight", "8{n},pp,{a} (pp) {b},{w}"),
    ],
)
def test_the_weights_are_found_with_them(read, head, row):
    assert read(rows(head, row)) == WEIGHTED


@pytest.mark.parametrize(
    "content",
    [
        rows("", "{i},{a},{b}", nx.karate_club_graph().edges),
        rows("", "1 {a} {b} 1", nx.karate_club_graph().edges),
        "boss,aide,deputy\nAnn,Bo,Cy\nBo,Di,Ann\nCy,Ann,Bo\nDi,Ed,Di\n",
        "Ann,attends,Quiz\nBo,hosts,Fair\nCy,attends,Ball\nDi,attends,Gala\n",
    ],
)
def test_two_plausible_readings_are_shown_with_the_options_that_pick_each(read, content):
    with pytest.raises(InputError, match=r"two ways.*source_column=\d target_column=\d; or .*source_column=\d"):
        read(content)
    assert read(content, source_column=2, target_column=3).edge_count


def test_a_running_first_column_that_is_a_node_stays_one(read):
    path = [(node, node + 1, 1 + node % 3) for node in range(30)]
    assert read("".join(f"{a} {b} {weight}\n" for a, b, weight in path)) == Graph.from_edges(path)


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        (",Ann.Lee,X2nd,O.Hara\nAnn Lee,0,1,0\n2nd,1,0,1\nO'Hara,0,1,0\n", [("Ann Lee", "2nd"), ("2nd", "O'Hara")]),
        ('"","V1","V2","V3"\n"1",0,1,0\n"2",1,0,1\n"3",0,1,0\n', [(1, 2), (2, 3)]),
        (",0,1,2\na,0,1,0\nb,1,0,1\nc,0,1,0\n", ["ab", "bc"]),
        ("Unnamed: 0,a,b,c\na,NA,1,0\nb,1,NA,1\nc,0,1,NA\n", ["ab", "bc"]),
        (",a,b,c\na,FALSE,TRUE,FALSE\nb,TRUE,FALSE,TRUE\nc,FALSE,TRUE,FALSE\n", ["ab", "bc"]),
        ("a 1 0 0\nb 1 0 0\nc 0 1 0\nd 0 0 1\n", [("a", "c1"), ("b", "c1"), ("c", "c2"), ("d", "c3")]),
        ("Ties at work\n0 1 0\n1 0 1\n0 1 0\n", [(0, 1), (1, 2)]),
        ("1 pp 2\n2 pp 3\n1 pd 3\n", [(1, 2), (2, 3), (1, 3)]),
        ("1500000000 1 2\n1500000020 2 3\n", [(1, 2), (2, 3)]),
        ("a 0 1 0\nb 1 0 1\nc 0 1 0\n", ["ab", "bc"]),
        ("Ties\nin 2020\n0 1 0\n1 0 1\n0 1 0\n", [(0, 1), (1, 2)]),
        ("2 .5 0\n.5 2 3\n0 3 2\n", [(0, 1, 0.5), (1, 2, 3)]),
        (";;a;b\n;0;1;1\na;1;0;2\nb;1;2;0\n", [("a", "b", 2)]),
        ("a;b\nb;c;d\ne;a;f;g\n", ["ab", "bc", "bd", "ea", "ef", "eg"]),
        ("a pp b c\nb pp c\nc pd d\n", ["ab", "ac", "bc", "cd"]),
        ("from,to,weight\na,b,NA\nb,c,2\n", [("a", "b", 1), ("b", "c", 2)]),
    ],
)
def test_matrices_and_lists(read, content, edges):
    graph, expected = read(content), Graph.from_edges(edges)
    assert (graph.edges(), graph) == (expected.edges(), expected), graph.notes


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,name,age\n1,Ann,31\n2,Bo,40\n3,Cy,22\n", "table of nodes"),
        ("2 0 3 1\n1 4 0 2\n0 1 1 5\n3 0 0 1\n1 2 0 0\n", "looks like a matrix"),
        (",k,l,m,note\na,1,2,3,p\nb,2,4,1,q\nc,5,1,1,r\n", "measurements"),
        (",k,l,Total\na,1,0,1\nb,1,1,2\nTotal,2,1,3\n", "totals under 'Total'"),
        (",name\n0,Ann\n1,Bo\n", "numbers the rows"),
        ("who,age,height,income\nAnn,31,170,5\nBo,40,180,7\n", "table of nodes"),
        ("0.1 0.7 0.3\n0.2 0.9 0.4\n0.5 0.6 0.8\n0.3 0.4 0.1\n", "measurements"),
    ],
)
def test_a_table_without_edges_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_node_table_goes_by_the_column_that_the_edges_use(read, saved):
    nodes = saved('"","ID","who","age"\n"1",7,"Ann",31\n"2",8,"Bo",NA\n"3",9,"Cy",5\n', "people.csv")
    graph = read("from,to\nAnn,Bo\n", nodes=nodes)
    assert graph.ids == ("Ann", "Bo", "Cy") and graph.attributes["age"] == {"Ann": 31, "Cy": 5}
    assert read("1 2\n", nodes=saved("1\tAnn\n2\tBo\n", "names.txt")).attributes == {"label": {"1": "Ann", "2": "Bo"}}


def test_a_dataframe_keeps_its_own_nodes_and_is_refused_like_a_file():
    frame = pd.DataFrame({"year": [2020, 2021, 2020], "from": [1, 2, 3], "to": [2, 3, 1]})
    assert set(coterie.detect(frame).to_dict()) == {1, 2, 3}
    assert not from_pandas(frame.assign(score=[-1, 1, 1])).weighted
    with pytest.raises(InputError, match="two ways"):
        as_graph(pd.DataFrame({"boss": [*"abcd"], "aide": [*"bdae"], "deputy": [*"cabd"]}))


@settings(max_examples=15)
@given(
    seed=st.integers(0, 999),
    named=st.booleans(),
    heading=st.sampled_from([None, "row", "index", "n"]),
    columns=st.sampled_from([["u", "v"], [0, 1], ["who", "whom"], ["V1", "V2"]]),
)
def test_whatever_pandas_writes_of_edges_reads_as_those_edges(tmp_path_factory, seed, named, heading, columns):
    ties = [(f"n{a}", f"n{b}") if named else (a, b) for a, b in nx.gnm_random_graph(12, 40, seed=seed).edges]
    frame, path = pd.DataFrame(ties, columns=columns), tmp_path_factory.mktemp("pandas") / "edges.csv"
    frame.to_csv(path, index_label=heading)
    assert coterie.read_graph(path) == as_graph(pd.read_csv(path)) == Graph.from_edges(ties)


def test_the_exports_of_other_tools(shared):
    folder = shared / "formats" / "exports"
    if not folder.is_dir():
        pytest.skip(f"the samples are not at {folder}")
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        graph = coterie.read_graph(folder / name).undirected()
        assert (list(graph.ids), [*map(list, graph.edges())]) == (expected["nodes"], expected["edges"]), name
        if "weights" in expected:
            weights = dict(zip(map("\t".join, graph.edges()), graph.edge_arrays()[2], strict=True))
            assert weights == expected["weights"], name


def test_inspect_shows_the_reading_and_needs_no_database(cli, saved, monkeypatch):
    monkeypatch.setenv("NEO4J_URI", "not an address")
    path = saved(rows(",year,to,from,weight", "{i},{y},{b},{a},{w}"), "club.csv")
    found = cli("inspect", path, "--json").json
    assert [found[key] for key in ("format", "nodes", "edges", "directed")] == ["csv", 4, 4, False]
    assert found["columns"] == {"source": "from", "target": "to", "weight": "weight"}
    assert found["first_edges"][1] == {"source": "Bo", "target": "Cy", "weight": 2.5}
    assert "source=to" in cli("inspect", path, "--source-column", "to", "--target-column", "from").out
    assert cli("inspect", saved("a x\nb x\nc y\n"), "--labels", "--json").json["groups"] == 2


@pytest.mark.parametrize("text", ["name,age,city\nann,31,Paris\nbob,45,Rome\n", "user,Gender\nann,f\nbob,m\ncy,f\n"])
def test_a_table_of_traits_is_no_table_of_edges(saved, text):
    with pytest.raises(InputError, match="table of nodes"):
        coterie.read_graph(saved(text, "people.csv"))
    assert coterie.read_graph(saved(text, "people.csv"), source_column=1, target_column=2).edge_count


def test_an_option_for_columns_is_refused_where_there_are_none(saved):
    with pytest.raises(UsageError, match="source_column has no use"):
        coterie.read_graph(saved("graph { a -- b }", "net.dot"), source_column=2)
