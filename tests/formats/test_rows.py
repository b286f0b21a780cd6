"""Tables whose rows are records: lists in cells, empty ends, conditions and labels, in files and DataFrames alike."""

import io
import json
import shlex

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import coterie
from coterie import Graph
from coterie.convert import from_pandas
from coterie.errors import InputError, UsageError
from coterie.formats import read_timed_edges, write_graph

POSTS = """id,day,user,client,reply_to,mentions,tags
p1,2023-01-05,ann,web,,bo|cy,bees|honey
p2,2023-02-05,bo,phone,ann,ann,bees
p3,2023-03-05,cy,web,,,
p4,2023-04-05,di,web,,bo,honey|bees|wax
p5,2023-05-05,ann,phone,bo,bo|bo,
"""


@pytest.fixture(params=["file", "frame"])
def either(request, read):
    """Read the text of a table as a file, or as the DataFrame that pandas makes of it."""
    if request.param == "file":
        return read
    return lambda text, **options: from_pandas(pd.read_csv(io.StringIO(text)), **options)


def test_mentions_replies_and_hashtags_come_from_posts(either):
    mentions = either(POSTS, source_column="user", target_column="mentions", split="|", directed=True)
    assert mentions == Graph.from_edges(
        [("ann", "bo", 2), ("ann", "cy", 1), ("bo", "ann", 1), ("di", "bo", 1)], directed=True
    )
    replies = either(POSTS, source_column="user", target_column="reply_to", directed=True)
    assert replies == Graph.from_edges([("bo", "ann"), ("ann", "bo")], nodes=["cy", "di"], directed=True)
    assert "3 rows with an empty end skipped" in replies.notes
    tags = Graph.from_edges([("bees", "honey", 2), ("bees", "wax", 1), ("honey", "wax", 1)])
    assert either(POSTS, source_column="tags", target_column="tags", split="|") == tags
    assert either(POSTS, source_column="id", target_column="tags", split="|", project="tags") == tags


def test_a_row_with_a_source_of_its_own_gives_that_its_attributes(either):
    rows = "doi,Title,year,cites\n10.5555/A,Gears,2001,\n10.5555/b,Springs,2002,10.5555/a; 10.5555/x\n"
    graph = either(rows, source_column="doi", target_column="cites", split=";", directed=True)
    assert graph.edges() == [("10.5555/b", "10.5555/A"), ("10.5555/b", "10.5555/x")]
    assert graph.attributes["label"] == {"10.5555/A": "Gears", "10.5555/b": "Springs"}
    relabelled = either(rows, source_column="doi", target_column="cites", split=";", label_column="year")
    assert relabelled.attributes["label"]["10.5555/b"] == "2002"


def test_conditions_and_weights_choose_edges(either):
    rows = (
        "source,target,kind,time\na,b,like,2023-01-01\na,b,like,2023-02-01\nb,c,block,2023-03-01\nc,d,like,2022-01-01\n"
    )
    assert either(rows, edges_where="kind == 'like' and time >= '2023'") == Graph.from_edges(["ab"])
    assert either(rows, edges_where="time < date('2023-01-15')") == Graph.from_edges(["ab", "cd"])
    assert either(rows, min_weight=2) == Graph.from_edges([("a", "b", 2)])
    with pytest.raises(UsageError, match="Did you mean 'kind'"):
        either(rows, edges_where="kinds == 'like'")
    for options, message in (
        ({"edges_where": "kind == 'Like'"}, "no row meets"),
        ({"min_weight": 3}, "no edge weighs"),
    ):
        with pytest.raises(InputError, match=message):
            either(rows, **options)


def test_a_graph_file_is_filtered_by_its_edges_attributes(read):
    text = 'graph { a -- b [kind="x", frequency=9]; b -- c [kind="y", frequency=1] }'
    assert read(text, "g.dot", edges_where="kind == 'x'") == Graph.from_edges(["ab"], nodes="c")
    assert any("ignored the edges' 'frequency'" in note for note in read(text, "g.dot").notes)
    with pytest.raises(UsageError, match="edges_where has no use"):
        read("p edge 2 1\ne 1 2\n", edges_where="kind == 'x'")


@pytest.mark.parametrize("cell", ["ann; bo", "ann|bo", "ann,bo", "['ann', 'bo']", '["ann","bo"]'])
def test_evident_lists_are_split(either, cell):
    single = "['bo']" if "[" in cell else "bo"
    text = pd.DataFrame({"source": ["hub", "ann"], "target": [cell, single]}).to_csv(index=False)
    assert either(text) == Graph.from_edges([("hub", "ann"), ("hub", "bo"), ("ann", "bo")])
    assert cell in either(text, split="none")


def test_a_mail_goes_to_each_recipient(either):
    assert either('from,to\na@x.org,"b@x.org, c@x.org"\n').edge_count == 2


def test_lists_in_a_dataframe_are_split():
    frame = pd.DataFrame({"source": ["a", "b"], "target": [["b", "c"], []]})
    assert from_pandas(frame) == Graph.from_edges(["ab", "ac"])


@pytest.mark.parametrize("ends", [("gi|7|x", "gi|8|x"), ("Springs; a survey", "Gears"), ("1|2", "2|1")])
def test_ids_that_hold_a_separator_stay_whole_with_a_note(either, ends):
    graph = either("source,target\n" + ",".join(ends) + "\n")
    assert set(graph.ids) == set(ends) and any("kept whole" in note for note in graph.notes)


@settings(max_examples=25)
@given(
    st.lists(st.tuples(st.sampled_from("abcd"), st.lists(st.sampled_from("abcde"), max_size=4)), min_size=1, max_size=6)
)
def test_a_table_of_lists_equals_its_rows_written_out(tmp_path_factory, rows):
    path = tmp_path_factory.mktemp("lists") / "t.csv"
    path.write_text("source,target\n" + "".join(f"{tail},{' ; '.join(heads)}\n" for tail, heads in rows))
    arcs = [(tail, head, 1) for tail, heads in rows for head in set(heads)]
    expected = Graph.from_edges(arcs, nodes=[tail for tail, _ in rows], directed=True)
    graph = coterie.read_graph(path, split=";", directed=True)
    assert graph == (expected if graph.weighted else expected.unweighted())
    assert graph.weighted or not arcs or set(expected.edge_arrays()[2]) <= {1}


def test_a_wide_table_is_refused_with_a_command_that_works(saved, cli):
    with pytest.raises(InputError, match="no two of them clearly") as refused:
        coterie.read_graph(saved(POSTS, "my posts.csv"))
    words = shlex.split(str(refused.value).partition("For example: coterie import ")[2])
    assert cli("inspect", words[0], *words[3:], "--json").json["columns"]["source"] == "user"


def test_a_wide_table_is_read_on_evidence(either):
    rows = "line,act,age,who,whom,where,mood\n" + "".join(
        f"l{n},one,{30 + n},{'abc'[n % 3]},{'bca'[n % 3]},hall,calm\n" for n in range(6)
    )
    assert either(rows) == Graph.from_edges(["ab", "bc", "ac"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("source,weight\na,3\nb,4\n", "lacks a column of nodes"),
        ("From a@x.org Tue Nov 14 22:13:20 2023\nTo: b@x.org\n\nHello\n", "mbox"),
        (
            '{"id": "1", "source": "Web", "text": "Hi"}\n{"id": "2", "source": "Web", "text": "Ho"}\n',
            "records, not edges",
        ),
        ("Account address,Show boosts\na@x.org,true\nb@x.org,false\n", "--seeds-file"),
    ],
)
def test_what_holds_no_edges_is_refused_by_name(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_tables_without_headers_are_joined_by_the_column_that_fits(read, saved):
    routes = "X,1,AAA,11,BBB,12,,0,jet\nX,1,BBB,12,CCC,\\N,Y,0,\nZ,\\N,CCC,\\N,AAA,11,,0,jet\n"
    places = saved('11,"Ash Field","Peru",AAA,1.5\n12,"Bay Strip","Peru",BBB,2.5\n13,"Dune","Chad",\\N,3.5\n', "p.dat")
    graph = read(routes, nodes=places)
    assert graph == Graph.from_edges([("AAA", "BBB"), ("BBB", "CCC"), ("CCC", "AAA")])
    assert graph.attributes["label"] == {"AAA": "Ash Field", "BBB": "Bay Strip"}
    assert read(routes, nodes=places, label_column=3).attributes["label"]["AAA"] == "Peru"


def test_a_title_that_nodes_share_is_no_label(read, saved):
    assert "label" not in read("a b\n", nodes=saved("id,title\na,Engineer\nb,Engineer\n", "n.csv")).attributes


def test_timed_edges_take_lists_conditions_and_a_node_table(saved):
    options = {"source_column": "user", "target_column": "mentions", "edges_where": "client == 'web'"}
    rows = read_timed_edges(saved(POSTS), nodes=saved("id,name\nann,Ann Ash\n", "n.csv"), **options)
    assert list(rows["target"]) == ["bo", "cy", "bo"] and rows.attrs["attributes"]["label"] == {"ann": "Ann Ash"}


def test_zstd_with_a_long_window_is_read(read):
    # A frame that asks for a window of 2 GB, with one raw block.
    assert read(b"\x28\xb5\x2f\xfd\x00\xa8\x21\x00\x00a b\n", "g.zst").edges() == [("a", "b")]


def test_vosviewer_gets_ids_that_it_can_read_and_years_to_colour_by(tmp_path):
    attributes = {"year": {"Nan": 2001}, "citations": {"Nan": 4}}
    graph = Graph.from_edges([("Nan", "1234567890123456789"), ("Nan", "1234567890123456788")], attributes=attributes)
    (path,) = write_graph(graph, tmp_path / "g.vosviewer.json")
    items = json.loads(path.read_text())["network"]["items"]
    assert [item["id"] for item in items] == ["1", "2", "3"]
    assert (items[2]["scores"], items[2]["weights"]) == ({"Year": 2001}, {"Citations": 4})
    back = coterie.read_graph(path)
    assert (back, back.attributes) == (graph, attributes)


def test_openflights_needs_no_option(shared):
    folder = shared / "data" / "openflights"
    graph = coterie.read_graph(folder / "routes.dat.gz")
    assert (len(graph), graph.edge_count) == (3425, 19_256)
