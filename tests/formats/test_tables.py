"""Tables as people save them."""

import io

import pandas as pd
import pytest
from openpyxl import Workbook

from coterie import Graph, read_graph
from coterie.errors import InputError
from coterie.formats import read_timed_edges

CLEAN = "source,target,weight\nRenée,Bo Lind,1.5\nBo Lind,007,2\n007,NA,1234.25\n"
GRAPH = Graph.from_edges([("Renée", "Bo Lind", 1.5), ("Bo Lind", "007", 2), ("007", "NA", 1234.25)])
BODY = CLEAN.partition("\n")[2]
SAVED = {
    "mark": CLEAN.encode("utf-8-sig"),
    **{name: CLEAN.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", "|"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "german thousands": CLEAN.replace(",", ";").replace(".", ",").replace("1234", "1.234"),
    "english thousands": CLEAN.replace("1234.25", '"1,234.25"'),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "quotes": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "padded quotes": "".join(' "' + line.replace(",", '" , "') + '"\n' for line in CLEAN.splitlines()),
    "spaces": CLEAN.replace("Bo Lind", '"Bo Lind"').replace(",", " "),
    "padding": CLEAN.replace(",", " \xa0,  "),
    "title": "Friends, 2024\nExported today\n\n" + CLEAN,
    "title cells": "Friends,,\n,,\n" + CLEAN,
    "title without header": "Friends of ours\n" + BODY,
    "empty rows": CLEAN.replace("\n", "\n\n,,\n"),
    "margins": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "comments": "# made by hand\n" + CLEAN + "# the end\n",
    "joined": CLEAN.replace("007,NA", "\ufeffsource,target,weight\n007,NA"),
    "no header": BODY,
    **{head: f"{head}\n{BODY}" for head in ("From,To,Value", " SOURCE_ID , Target Id , Weight (kg)", "Node1,Node2,w")},
    "commented header": "# source,target,weight\n" + BODY,
    "order": "when,Weight,Target,Source\n1500000000,1.5,Bo Lind,Renée\n1500000001,2,007,Bo Lind\n1,1234.25,NA,007\n",
    "index": ",a,b,weight\n" + "".join(f"{at},{line}\n" for at, line in enumerate(BODY.splitlines())),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_file_as_people_save_it_gives_the_clean_graph(read, content):
    assert read(content, "graph.csv") == GRAPH


@pytest.mark.parametrize(
    ("encoding", "names"),
    [("cp1251", "Владимир Екатерина Александр Наталья"), ("cp1250", "Łukasz Małgorzata Paweł Michał")],
)
def test_other_code_pages_are_guessed_aloud_or_named(read, encoding, names):
    a, b, c, d = names.split()
    content = f"{a},{b}\n{b},{c}\n{c},{d}\n".encode(encoding)
    guessed = read(content)
    assert set(guessed.ids) == {a, b, c, d} and f"encoding guessed as {encoding}" in guessed.notes
    assert read(content, encoding=encoding) == guessed != read(content, encoding="latin-1")


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("007 7\n1.0 1.10\n", [("007", "7"), ("1.0", "1.10")]),
        ("NA,null\nnan,None\n", [("NA", "null"), ("nan", "None")]),
        ("9300000000000000007\t9300000000000000008\n", [("9300000000000000007", "9300000000000000008")]),
        ("a#1 b#2 # a remark\n", [("a#1", "b#2")]),
        ("source,target\n#python,#java\n", [("#python", "#java")]),
        ("#python #java\nada #python\n", [("#python", "#java"), ("ada", "#python")]),
        ("1 2\n#3 4\n2 3\n", [("1", "2"), ("2", "3")]),
        ("Lee, Ann\tRoe, Bo\n", [("Lee, Ann", "Roe, Bo")]),
        ("1\t2\n2 3\n3  \t4\n", [("1", "2"), ("2", "3"), ("3", "4")]),
        ("a b\nb c\n", [("a", "b"), ("b", "c")]),
        ("node1 node2\nnode3 node4\n", [("node1", "node2"), ("node3", "node4")]),
        ("gene_a,gene_b\nTP53,MDM2\n", [("TP53", "MDM2")]),
        ("person,friend\nAnn,Bo\n", [("Ann", "Bo")]),
        ("who,whom\nAnn,Bo\nBo,Cy\nCy,Di\n", [("Ann", "Bo"), ("Bo", "Cy"), ("Cy", "Di")]),
        ("from,to,calls\na,b,3\n", [("a", "b", 3)]),
        ("from,to,layer\na,b,3\n", [("a", "b")]),
        ("from,to,x\na,b,1082040961\n", [("a", "b")]),
        (",X,Y,Z\nx,0,1,0\ny,1,0,1\nz,0,1,0\n", [("x", "y"), ("y", "z")]),
        ("0,1,2,3\n0,1,0,0\n1,0,0,0\n0,0,0,1\n0,0,1,0\n", [(0, 1), (2, 3)]),
        ("4 5\n1 2\n2 3\n3 4\n4 1\n1 3\n", [(1, 2), (2, 3), (3, 4), (4, 1), (1, 3)]),
        ("user,group\na,x\nb,x\n", [("a", "x"), ("b", "x")]),
        ("u v\n1 2\n", [("1", "2")]),
        ("Our small test network\n1 2\n2 3\n", [("1", "2"), ("2", "3")]),
        ("go from\nfrom to\nto go\n", [("go", "from"), ("from", "to"), ("to", "go")]),
        ("a b 0,5\nb c 2\n", [("a", "b", 0.5), ("b", "c", 2)]),
        ("a b 2\nb c\n", [("a", "b", 2), ("b", "c", 1)]),
        ("a b {'weight': 2.5, 'x': 'y z'}\nb c {}\n", [("a", "b", 2.5), ("b", "c", 1)]),
        ("a b 2\nb a 2\n", [("a", "b", 2)]),
        ("a b 2\nb a 3\nb c 1\n", [("a", "b", 5), ("b", "c", 1)]),
        ("1 2 1082040961\n2 3 1082040962000\n", [("1", "2"), ("2", "3")]),
        ("a,b,2004-04-15 10:00\nb,c,2004-04-16 11:00\n", [("a", "b"), ("b", "c")]),
        ("src dst time\n1 2 5\n", [("1", "2")]),
        ("1 2 3 1082040961\n", [("1", "2", 3)]),
        ("1 2 1\n2 3 1\n3 1 2\n", [("1", "2", 1), ("2", "3", 1), ("3", "1", 2)]),
        ("a b c d\nb c\nc\nd\n", [("a", "b"), ("a", "c"), ("a", "d"), ("b", "c")]),
        ("a: b c\nb: c\n", [("a", "b"), ("a", "c"), ("b", "c")]),
        ("a: b, c\nb: c\n", [("a", "b"), ("a", "c"), ("b", "c")]),
        ("0 1 1\n1 0 0\n1 0 0\n", [("0", "1"), ("0", "2")]),
        ("x,y,z\n0,2,0\n2,0,1\n0,1,0\n", [("x", "y", 2), ("y", "z", 1)]),
        ("Ties\n;z;x;y\nx;;;0,5\ny;2;0,5;\nz;;;2\n", [("x", "y", 0.5), ("y", "z", 2)]),
        ('"x" "y" "z"\n"x" 0 1 0\n"y" 1 0 1\n"z" 0 1 0\n', [("x", "y"), ("y", "z")]),
        (",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0\n", [("0", "1"), ("1", "2")]),
    ],
)
def test_layouts_and_ids(read, content, edges):
    graph, expected = read(content), Graph.from_edges(edges)
    assert (graph.edges(), graph) == (expected.edges(), expected), graph.notes


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no edges"),
        ("0 1 0 0 0 1\n1 0 1 0 0 0\n", "line 1: it looks like a matrix"),
        ("source,target\n", "no edges"),
        ("a,b\n张伟明,b\n".encode("gbk"), "line 2: .*option encoding"),
        ("a b\nlonely\nc d\n", "line 2: expected two ids"),
        ("source,target\na,b\n\nc\n", "line 4: expected two ids"),
        ("source,target\nLee, Ann,Bo\n", "line 2: expected at most the header's 2 cells"),
        ("a,b,1\nb,c,heavy\nc,d,2\n", "line 2: the weight 'heavy' is not a number"),
        ("source,target,weight\na,b,-1\n", "line 2: the weight '-1' is negative"),
        ('source,target,weight\na,b,"1,234"\n', "line 2: the comma in '1,234' may mark decimals or thousands"),
        ('a,b\nc,"d\ne,f\n', "line 2: a quotation mark is never closed"),
        ("Ann Bo\nBo Cy\nJon Ash Cy\n", "line 3: expected 2 cells"),
        ("1 2\n1 3\n2 3 4\n", "line 3: expected 2 cells"),
        ("1 2 3\n2 1 3\n3 1 2\n", "weighted edges or lists of neighbours"),
        (",a,b,c\na,0,1,0\nb,1,0,1\n", "looks like a matrix"),
        (",a,b,c\na,0,1,0\nb,1,0,x\nc,0,1,0\n", "line 3: the weight 'x'"),
        ("é,è\nà,ù\n".encode() + b"a,\xe9\n", "line 3: the byte 0xe9"),
    ],
)
def test_what_is_broken_or_ambiguous_is_refused_with_its_line(read, content, message):
    with pytest.raises(InputError, match=rf"graph\.txt.*{message}"):
        read(content)


@pytest.mark.parametrize(
    ("content", "options", "edges"),
    [
        ("source,target\na,b\n", {"header": False}, [("source", "target"), ("a", "b")]),
        ("x,y\na,b\n", {"header": True}, [("a", "b")]),
        ("x y\na b\n", {"skip_rows": 1}, [("a", "b")]),
        ("a;b,c\n", {"delimiter": "comma"}, [("a;b", "c")]),
        ("#a b\nb c\n", {"comments": "none"}, [("#a", "b"), ("b", "c")]),
        ('a,b,"1,234"\n', {"decimal": ","}, [("a", "b", 1.234)]),
        ('a,b,"1,234"\n', {"decimal": "."}, [("a", "b", 1234)]),
        ("x,y\na,b\n", {"source_column": "y"}, [("b", "a")]),
        ("a pp b\n", {"target_column": 3}, [("a", "b")]),
        ("p,q,r,n\na,b,c,2\n", {"source_column": "r", "target_column": "p", "weight": "N"}, [("c", "a", 2)]),
        ("a b 1082040961\n", {"weight": 3}, [("a", "b", 1082040961)]),
        ("a b -1\n", {"weighted": False}, [("a", "b")]),
        ("a b 2\nb a 2\n", {"merge": "sum"}, [("a", "b", 4)]),
        ("a b 2\na b 3\n", {"merge": "max"}, [("a", "b", 3)]),
        ("a b\na b\n", {"merge": "count"}, [("a", "b", 2)]),
        ("1 2 3\n", {"format": "adjlist"}, [("1", "2"), ("1", "3")]),
        ("0 1 1\n1 0 0\n1 0 0\n", {"format": "edgelist"}, [("0", "1", 1)]),
    ],
)
def test_an_option_overrides_each_guess(read, content, options, edges):
    assert read(content, **options) == Graph.from_edges(edges)


def test_the_notes_say_what_was_inferred_merged_and_dropped(read):
    graph = read("Title\nfrom;to;when\na;b;1\na;b;2\nc;c;3\n")
    assert graph.ids == ("a", "b", "c")
    assert "; ".join(graph.notes) == (
        "semicolon-separated; 1 title row skipped; header on line 2; edges from 'from' to 'to'; ignored 'when'; "
        "1 self-loop dropped; 1 repeated edge merged; undirected, as it declares no direction"
    )


def test_ids_that_only_look_alike_stay_apart_and_are_pointed_out(read):
    graph = read("Zo\xeb,a\nZoe\u0308,b\n")
    assert len(graph) == 4 and "'Zoe\\u0308' and 'Zo\\xeb' look alike, but are two nodes" in graph.notes


def test_declared_directions(read):
    assert read("Source,Target,Type\na,b,Directed\nb,c,Undirected\n").edges() == [("a", "b"), ("b", "c"), ("c", "b")]
    assert not read("Source,Target,Type\na,b,Directed\n", directed=False).directed
    assert not read("source,target,type\na,b,friend\n").directed
    assert read("# Directed graph: votes\n1 2\n2 1\n2 3\n").directed
    assert not read("# Directed graph: both ways\n1 2\n2 1\n").directed


def test_gephi_node_tables(read, saved):
    nodes = saved("Id,Label,modularity_class,zip\n1,Ann,0,007\n2,2,1,12\n3,Cy,,\n", "club [Nodes].csv")
    attributes = {
        "label": {"1": "Ann", "3": "Cy"},
        "modularity_class": {"1": 0, "2": 1},
        "zip": {"1": "007", "2": "12"},
    }
    edges = "Source,Target\n1,2\n"
    for graph in (read(edges, "club [Edges].csv"), read(edges, nodes=nodes), read_graph(nodes)):
        assert (graph.ids, graph.attributes) == (("1", "2", "3"), attributes)
    assert read(edges, "club [Edges].csv", nodes="none").ids == ("1", "2")
    assert read("Source,Target\nx,y\n", "club [Edges].csv").ids == ("x", "y")


def workbook(**sheets):
    book, file = Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def test_workbooks(read):
    edges = [["Our club"], [], [None, "From", "To", "Weight"], [None, "007", 7, 1.5], [None, 7.0, " NA ", 2]]
    graph = read(workbook(Nodes=[["Id", "Age"], [7, 31], ["zoe", 5]], Edges=edges), "club.xlsx")
    assert graph == Graph.from_edges([("007", "7", 1.5), ("7", "NA", 2)], nodes=["zoe"])
    assert graph.attributes == {"Age": {"7": 31, "zoe": 5}}
    assert read(workbook(About=[["Read me"]], Data=[["a", "b"]])).ids == ("a", "b")
    two = workbook(May=[["a", "b"]], June=[["c", "d"]])
    assert read(two, sheet="june").ids == ("c", "d")
    with pytest.raises(InputError, match=r"May, June.*option sheet"):
        read(two)
    with pytest.raises(InputError, match="row 1: Excel has rounded"):
        read(workbook(Edges=[["a", 1.7e18]]))


def test_parquet_keeps_long_ids_and_names_a_bad_row(read):
    frame = pd.DataFrame({"at": pd.to_datetime(["2020-01-01"]), "dst": [2**63 + 1], "src": [7]}, index=[5])
    assert read(frame.to_parquet(), directed=True).edges() == [("7", str(2**63 + 1))]
    with pytest.raises(InputError, match="row 2: expected two ids"):
        read(pd.DataFrame({"who": ["a", None], "whom": ["b", "c"]}).to_parquet())


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("a b 1082073600\na b 1082160000\n", {}),
        ("time,to,from\n1082073600000,b,a\n1082160000000,b,a\n", {}),
        ("a,b,3,2004-04-16\na,b,4,2004-04-17T02:00:00+02:00\n", {}),
        ("source,target,date\na,b,16/04/2004\na,b,17/04/2004\n", {}),
        ("source,target,x\na,b,16 Apr 04\na,b,17 Apr 04\n", {"time_column": "x", "time_format": "%d %b %y"}),
        ("% asym positive\na b 1 1082073600\na b 1 1082160000\n", {}),
    ],
)
def test_timed_edges_keep_every_row(saved, content, options):
    frame = read_timed_edges(saved(content), **options)
    assert frame.to_numpy().tolist() == [["a", "b", 1082073600.0], ["a", "b", 1082160000.0]]


@pytest.mark.parametrize(
    ("content", "message"),
    [("a,b,01/02/2004\n", "day or the month first"), ("a b 1\n", "time_column"), ("from to t\na b soon\n", "line 2")],
)
def test_unclear_times_are_refused(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_timed_edges(saved(content))
