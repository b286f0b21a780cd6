"""Files of known groups, and the ``labels`` command."""

import pytest

from coterie.errors import InputError
from coterie.formats import read_labels


@pytest.mark.parametrize(
    ("content", "name", "options"),
    [
        ("1 x\n2 x\n3 y\n", "g.txt", {}),
        ("Groups\nCommunity;Node\r\nx;1\r\nx;2\r\ny;3\r\n;4\r\n", "g.csv", {}),
        ("Id,Label,modularity_class\n1,Ann,0\n2,Bo,0\n3,Cy,1\n", "nodes.csv", {}),
        ("who,age,side\n1,5,x\n2,6,x\n3,7,y\n", "g.csv", {"attribute": "side"}),
        ("1\t2\n3\n", "g.cmty.txt", {}),
        ("1 2\n3\n", "g.txt", {"layout": "communities"}),
        ("*Vertices 3\r\n5\r\n5\r\n0\r\n", "g.clu", {}),
        ("graph [ node [ id 1 value 0 ] node [ id 2 value 0 ] node [ id 3 value 1 ] ]", "g.gml", {}),
    ],
)
def test_every_kind_of_file_gives_the_same_groups(saved, content, name, options):
    assert read_labels(saved(content, name), **options).communities() == {0: ["1", "2"], 1: ["3"]}


@pytest.mark.parametrize("content", ["a b c\nc d\n", "node,group\na,x\nb,x\nc,x\nc,y\nd,y\n"])
def test_groups_may_overlap(saved, content):
    found = read_labels(saved(content))
    assert found.communities() == {0: ["a", "b", "c"], 1: ["c", "d"]} and found.shares["c"] == {0: 0.5, 1: 0.5}


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ("1 7\n2 7\n3 7 8\n4 8\n", "g.txt", "line 3.*layout=table"),
        ("id,age,side\n1,5,x\n", "g.csv", "--attribute.*'age', 'side'"),
        ("*Vertices 3\n1\n", "g.clu", "declares 3 vertices"),
        ("graph [ node [ id 1 a 0 b 0 ] node [ id 2 a 0 b 0 ] ]", "g.gml", "--attribute.*a, b"),
    ],
)
def test_unclear_groups_are_refused(saved, content, name, message):
    with pytest.raises(InputError, match=message):
        read_labels(saved(content, name))


def test_groups_whose_names_look_alike_are_pointed_out(saved):
    assert "'red' and 'Red' look alike, but are two groups" in read_labels(saved("1 red\n2 Red\n")).details["notes"]


def test_published_groups(shared):
    found = read_labels(shared / "data" / "com-dblp.top5000.cmty.txt.gz")
    assert (len(found), found.count, max(found.sizes.values())) == (93432, 5000, 7556)
    assert read_labels(shared / "data" / "email-Eu-core-department-labels.txt").count == 42
    assert read_labels(shared / "data" / "football.gml").count == 12


def test_groups_are_stored_for_the_visited_nodes(db, cli, name, saved):
    cli("import", saved("a b\nb c\nc d\nd e\n"), "--name", name)
    result = cli("labels", name, saved("a b c\nc d x\n", "g.cmty"), "--as", "known", "--json").json
    assert [result[key] for key in ("communities", "nodes", "overlapping", "unlabelled", "unknown")] == [2, 4, 1, 1, 1]
    assert db.partition(name, "known").communities() == {0: ["a", "b", "c"], 1: ["c", "d"]}
    assert "they look like 'x'" in cli("labels", name, saved("x 1\n"), "--as", "none", code=1).err
    assert [row["name"] for row in db.show(name)["partitions"]] == ["known"]


def test_groups_from_an_attribute_of_the_crawl(db, cli, name):
    db.import_graph("example:karate", name)
    assert "Did you mean 'club'?" in cli("labels", name, "--attribute", "clubs", code=1).err
    assert "34 nodes in 2 groups" in cli("labels", name, "--attribute", "club", "--as", "clubs").out
    assert set(db.partition(name, "clubs").names.values()) == {"Mr. Hi", "Officer"}


def test_ids_that_are_off_by_one_are_not_taken_in_silence(db, cli, name, saved):
    db.import_graph(saved("1 2\n2 3\n"), name)
    groups = saved("0 x\n1 x\n2 y\n", "groups.txt")
    assert "--offset 1" in cli("labels", name, groups, code=1).err
    cli("labels", name, groups, "--offset", 1)
    assert db.partition(name, "truth").communities() == {0: ["1", "2"], 1: ["3"]}


def test_a_clu_file_follows_the_vertices_of_the_imported_network(db, cli, name, saved):
    db.import_graph(saved('*Vertices 3\n1 "z"\n2 "a"\n3 "m"\n*Edges\n1 2\n', "club.net"), name)
    cli("labels", name, saved("*Vertices 3\n1\n2\n1\n", "sides.clu"))
    assert db.partition(name, "truth").communities() == {0: ["m", "z"], 1: ["a"]}
