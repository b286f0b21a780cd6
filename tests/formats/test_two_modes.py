"""Two kinds of node stay apart, are marked, and can be projected."""

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import coterie
from coterie import Graph
from coterie.convert import as_graph, from_pandas
from coterie.errors import InputError, UsageError
from coterie.formats import limits

WROTE = "1,1\n1,2\n2,1\n2,2\n2,3\n"
COAUTHORS = Graph.from_edges([(1, 2, 2), (1, 3, 1), (2, 3, 1)])


@pytest.mark.parametrize(
    ("content", "options", "sides"),
    [
        (WROTE, {"two_mode": True}, ("source", "target")),
        ("paper_id,author_id\n" + WROTE, {}, ("paper", "author")),
        ("drug,gene\n" + WROTE, {"two_mode": True}, ("drug", "gene")),
        (":START_ID(Paper),:END_ID(Author)\n" + WROTE, {}, ("Paper", "Author")),
        (",1,2,3\n1,1,1,0\n2,1,1,1\n", {"two_mode": True}, ("row", "column")),
        ("1: 1 2\n2: 1 2 3\n", {"two_mode": True}, ("source", "target")),
    ],
)
def test_sides_whose_ids_collide_stay_apart(read, content, options, sides):
    graph, (left, right) = read(content, **options), sides
    assert graph.edge_count == 5
    assert graph.attributes["side"] == {f"{left}:{n}": left for n in "12"} | {f"{right}:{n}": right for n in "123"}
    assert read(content, project=right) == read(content, project="2") == COAUTHORS


@pytest.mark.parametrize(
    "content",
    [
        ",x,y\na,1,0\nb,1,1\nc,0,1\n",
        "who,x,y\na,1,\nb,1,1\nc,,1\n",
        '"x" "y"\n"a" 1 0\n"b" 1 1\n"c" 0 1\n',
        "who,2019,2020,2021\na,1,0,0\nb,1,1,0\nc,0,1,0\n",
        "person,event\na,x\nb,x\nb,y\nc,y\n",
        "dl nr=3 nc=2\nrow labels:\na,b,c\ncol labels:\nx,y\ndata:\n1 0\n1 1\n0 1\n",
        "dl nr=3, nc=2 format=edgelist2\nlabels embedded\ndata:\na x\nb x\nb y\nc y\n",
        "*Vertices 5 3\n1 a\n2 b\n3 c\n4 x\n5 y\n*Edges\n1 4\n2 4\n2 5\n3 5\n",
    ],
)
def test_a_file_that_shows_its_two_modes_needs_no_option(read, content):
    side = read(content).attributes["side"]
    assert side["a"] == side["b"] == side["c"] and len({*side.values()}) == 2
    assert read(content, project=1) == Graph.from_edges([("a", "b", 1), ("b", "c", 1)])


def test_one_mode_can_be_insisted_on_and_a_doubt_is_noted(read):
    assert read("paper,author\n" + WROTE, two_mode=False).ids == ("1", "2", "3")
    notes = read("".join(f"{paper} {paper + 29}\n" for paper in range(30))).notes
    assert "1 id in both columns (say --two-mode if the columns are two kinds of node)" in notes


def test_a_node_table_follows_its_side(read, saved):
    names = saved("id,label\n1,Ann\n2,Bo\n3,Cy\n4,Di\n", "authors.csv")
    graph = read("paper,author\n" + WROTE, nodes=names, project="authors")
    assert graph.attributes == {"label": {"1": "Ann", "2": "Bo", "3": "Cy", "4": "Di"}} and len(graph) == 4


def test_sides_come_from_an_attribute_and_survive_an_export(tmp_path):
    women = nx.davis_southern_women_graph()
    expected = as_graph(nx.bipartite.weighted_projected_graph(women, women.graph["top"]))
    women.graph.clear()
    nx.write_graphml(women, tmp_path / "davis.graphml")
    both = coterie.read_graph(tmp_path / "davis.graphml", two_mode=True)
    assert coterie.read_graph(coterie.write_graph(both, tmp_path / "davis.csv")[0], project="0") == expected
    assert coterie.crawl(women, project="0").graph == expected


def test_what_cannot_be_projected_is_refused(read, monkeypatch):
    with pytest.raises(UsageError, match="Choose 'paper' or 'author'"):
        read("paper,author\n" + WROTE, project="venue")
    with pytest.raises(InputError, match="nothing tells its two sides apart"):
        read("graph { a -- b -- c -- a }", project=1)
    monkeypatch.setattr(limits, "FREE_BYTES", 1000)
    with pytest.raises(InputError, match=r"its projection.*max_expansion"):
        read("".join(f"hub {leaf}\n" for leaf in range(1000)), project=2)


@settings(max_examples=15)
@given(st.sets(st.tuples(st.integers(1, 6), st.integers(1, 6)), min_size=2))
def test_a_projection_is_that_of_networkx(tmp_path_factory, pairs):
    graph = nx.Graph((f"p{paper}", author) for paper, author in pairs)
    expected = as_graph(nx.bipartite.weighted_projected_graph(graph, {author for _, author in pairs}))
    frame, path = pd.DataFrame(sorted(pairs), columns=["paper", "author"]), tmp_path_factory.mktemp("two") / "g.csv"
    frame.to_csv(path, index=False)
    for found in (coterie.read_graph(path, project="author"), from_pandas(frame, project="author")):
        assert (found.ids, found.edges(), found.strengths.tolist()) == (
            expected.ids,
            expected.edges(),
            expected.strengths.tolist(),
        )


def test_a_crosstab_is_two_mode_and_its_projection_answers_to_its_own_nodes():
    table = pd.crosstab(pd.Series([7, 7, 8, 9], name="person"), pd.Series([*"xyxy"], name="event"))
    assert as_graph(table).attributes["side"]["x"] == "event"
    assert set(coterie.detect(from_pandas(table, project="person")).to_dict()) == {7, 8, 9}


def test_import_projects(db, cli, name, saved):
    cli("import", saved(WROTE), "--name", name, "--project", 2)
    assert db.graph(name) == COAUTHORS


def test_papers_and_authors(shared):
    path = shared / "data" / "dblp_four_area" / "paper_author.txt"
    both, authors = coterie.read_graph(path, two_mode=True), coterie.read_graph(path, project=2)
    assert (len(both), both.edge_count, len(authors), authors.edge_count) == (28483 + 28702, 74632, 28702, 66832)
