"""Input that could pass for another graph gives the right one, a note or an error."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array

from coterie import Graph, read_graph, read_labels
from coterie.convert import as_graph
from coterie.errors import InputError, UsageError

SIGNED = pd.DataFrame({"source": [0, 1], "target": [1, 2], "weight": [-1, 2]})
SIGNED_MATRIX = np.array([[0, -1, 0], [-1, 0, 2], [0, 2, 0]])


@pytest.mark.parametrize("option", [{"weighted": False}, {"weight": None}])
@pytest.mark.parametrize(
    "value",
    [
        SIGNED,
        SIGNED.to_numpy(),
        [(0, 1, -1), (1, 2, 2)],
        nx.from_pandas_edgelist(SIGNED, edge_attr=True),
        SIGNED_MATRIX,
        csr_array(SIGNED_MATRIX),
    ],
    ids=lambda value: type(value).__name__,
)
def test_weights_that_are_ignored_may_be_negative(value, option):
    assert as_graph(value, **option) == Graph.from_edges([(0, 1), (1, 2)])


@pytest.mark.parametrize(("first", "kind"), [(2**60, "float64"), (2**24, "float32"), (2**60, "Float64")])
def test_ids_that_a_float_has_rounded_are_refused(first, kind):
    frame = pd.DataFrame({"source": [first, first + 1, 5], "target": [1, 2, 3]})
    assert len(as_graph(frame)) == 6
    for value in (frame.astype(kind), frame.to_numpy(kind.lower())):
        with pytest.raises(InputError, match="held as a float"):
            as_graph(value)


def test_the_keys_of_a_multigraph_are_no_weights():
    assert as_graph(nx.MultiGraph(["ab", "ab", "bc"]).edges) == Graph.from_edges(["ab", "bc"])


def test_a_frame_says_what_was_merged():
    rows = pd.DataFrame({"source": [*"abbc"], "target": [*"bacc"], "weight": [2, 2, None, 1]})
    assert as_graph(rows).notes == (
        "1 missing weight taken as 1",
        "1 self-loop dropped",
        "1 repeated edge merged (weights: sum)",
    )
    matrix = pd.DataFrame([[0, 2, 0], [3, 0, 1], [0, 1, 0]], index=[*"abc"], columns=[*"abc"])
    assert "not symmetric" in as_graph(matrix).notes[0]
    assert as_graph(matrix, directed=True).notes == as_graph((matrix + matrix.T)[[*"bca"]]).notes == ()


@pytest.mark.parametrize("name", ["Jean-Luc", "n-1"])
def test_a_hyphen_does_not_split_a_name_in_dot(read, name):
    with pytest.raises(InputError, match="quotes round a name"):
        read(f"graph {{ {name} -- Ann }}")
    assert read(f'graph {{ "{name}"---1 [len=-.5] }}').edges() == [("-1", name)]


def dl(rows, columns):
    return f"dl n=3\nrow labels:\n{rows}\ncol labels:\n{columns}\ndata:\n0 0 0\n0 0 0\n1 0 0\n"


@pytest.mark.parametrize(
    ("rows", "columns", "arc"),
    [
        ("a b c", "B C A", ("c", "b")),
        ("3 1 2", "1 2 3", ("2", "1")),
        ("Annabel Bo Cy", "Annab Bo Cy", ("Cy", "Annabel")),
    ],
)
def test_the_columns_of_a_dl_matrix_go_by_their_labels(read, rows, columns, arc):
    assert read(dl(rows, columns), directed=True).edges() == [arc]


def test_dl_labels_that_agree_in_part_are_refused(read):
    with pytest.raises(InputError, match="agree only in part"):
        read(dl("a b c", "b a x"))


def test_dimacs_says_when_it_has_half_of_its_edges(read):
    assert "twice the edges" in read("p edge 3 2\ne 1 2\n").notes[0]
    assert read("p edge 3 1\ne 1 2\ne 2 1\n").edge_count == 1


@pytest.mark.parametrize(
    "link",
    [
        {"source": "a", "target": "b", "weight": 3, "data": {"kind": "x"}},
        {"id": "e", "source": "a", "target": "b", "data": {"weight": 3}},
        {"from": "a", "to": "b", "attributes": {"weight": 3, "source": "a survey"}},
    ],
)
def test_json_keeps_the_fields_inside_and_beside_data(read, link):
    nodes = [{"name": name, "data": {"age": 7}} for name in "ab"]
    expected = Graph.from_edges([("a", "b", 3)], attributes={"age": {"a": 7, "b": 7}})
    assert read(json.dumps({"nodes": nodes, "links": [link]})) == expected


@pytest.mark.parametrize(
    ("rows", "layout", "groups"),
    [
        ([[0, 0], [1, 0], [2, 1], [3, 1]], None, ["01", "23"]),
        ([["x", 0], ["x", 1], ["y", 2], ["y", 3]], None, ["01", "23"]),
        ([[0, 1], [2, 3]], None, ["01", "23"]),
        ([[0, 1], [2, 3]], "table", ["0", "2"]),
        ([[0, 1], [2, 1]], "communities", ["01", "12"]),
    ],
)
def test_json_pairs_of_a_node_and_its_group(saved, rows, layout, groups):
    found = read_labels(saved(json.dumps(rows), "groups.json"), layout=layout)
    assert sorted(map("".join, found.communities().values())) == groups


def test_the_fields_of_json_groups_are_used_or_refused(saved):
    records = saved('[{"id": 1, "name": "a"}, {"id": 2, "name": "b", "group": 0}]', "records.json")
    assert list(read_labels(records, node_column="name")) == ["b"]
    for path, option in ((records, "node_column"), (saved('{"a": 0, "b": 0}', "map.json"), "attribute")):
        with pytest.raises(InputError, match="no field 'team'"):
            read_labels(path, **{option: "team"})


@pytest.mark.parametrize(
    ("content", "name"),
    [(",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", "g.csv"), ("b a c\n", "g.adjlist"), ("graph { a -- b -- c }", "g.dot")],
)
def test_a_node_table_joins_any_format(read, saved, content, name):
    graph = read(content, name, nodes=saved("id,age\na,30\nd,40\n", "people.csv"))
    assert graph == Graph.from_edges(["ab", "bc"], nodes="d", attributes={"age": {"a": 30, "d": 40}})


def test_a_node_table_says_which_nodes_it_adds(read, saved):
    notes = read("graph { Zoë -- Bo }", nodes=saved("id,age\nZoe\u0308,30\nBo,40\n", "people.csv")).notes
    assert notes[-2] == "1 node added from the node table" and "look alike" in notes[-1]


def test_a_row_of_totals_is_no_node_unless_it_has_an_edge(read, saved):
    people = saved("id,calls\na,3\nb,4\nTotal,7\n", "people.csv")
    graph = read("a b\n", nodes=people)
    assert graph.attributes == {"calls": {"a": 3, "b": 4}} and any("'Total', left out" in note for note in graph.notes)
    assert read("a b\nb Total\n", nodes=people).attributes["calls"]["Total"] == 7
    assert "sum" in read("a b\n", nodes=saved("id,uses\na,3\nb,4\nsum,2\n", "words.csv"))


@pytest.mark.parametrize("footer", ["```", "Source: survey", "(2 rows)"])
@pytest.mark.parametrize("padding", ["", ","])
def test_a_footer_of_a_node_table_is_pointed_out(read, saved, footer, padding):
    graph = read("a b\n", nodes=saved(f"id,calls\na,3\nb,4\n{footer}{padding}\n", "people.csv"))
    assert footer in graph and any(f"'{footer}', taken for a node" in note for note in graph.notes)


@pytest.mark.parametrize("rows", ["id,calls\na,3\nb\n", "id,calls\na,3\nb,4\nc,5\n", "id\na\nb\nc\n"])
def test_a_plain_last_node_is_not_taken_for_a_footer(read, saved, rows):
    assert not any("last row" in note for note in read("a b\n", nodes=saved(rows, "people.csv")).notes)


def test_sheets_of_nodes(tmp_path, read):
    book = tmp_path / "book.xlsx"
    with pd.ExcelWriter(book) as sheets:
        pd.DataFrame([[1, 0, 1], [1, 1, 0]], index=[*"ab"], columns=[*"xyz"]).to_excel(sheets, sheet_name="Went")
        pd.DataFrame({"id": [*"ad"], "age": [30, 40]}).to_excel(sheets, sheet_name="Nodes", index=False)
    graph = read_graph(book)
    assert graph.attributes["age"] == {"a": 30} and len(graph.attributes["side"]) == len(graph) == 5
    assert "1 row of the node table left out, for want of a side" in graph.notes
    assert read("a d\n", nodes=book, sheet="Nodes").attributes == {"age": {"a": 30, "d": 40}}


def test_an_option_without_a_use_is_named(read, saved):
    assert "weight is ignored" in read("p edge 2 1\ne 1 2 5\n", weight="calls").notes[-1]
    assert "ids is ignored" in read("a b\n", ids="label").notes[-1]
    assert "member is ignored" in read("a b\n", member="edges.csv").notes[-1]
    with pytest.raises(UsageError, match="has no columns"):
        read("graph { a -- b }", nodes=saved("id\na\n", "people.csv"), source_column=1)
