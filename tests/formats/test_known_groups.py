"""Files of known groups, and the ``labels`` command."""

import json

import pandas as pd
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


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (",author,community\n0,a,0\n1,b,0\n2,c,1\n3,d,1\n", "g.csv"),
        ("Unnamed: 0,who,team\n0,a,x\n1,b,x\n2,c,y\n3,d,y\n", "g.csv"),
        ("0,a,5\n1,b,5\n2,c,6\n3,d,6\n", "g.csv"),
        (",0\na,0\nb,0\nc,1\nd,1\n", "g.csv"),
        ("0,1\na,0\nb,0\nc,1\nd,1\n", "g.csv"),
        ('"","x"\n"a",1\n"b",1\n"c",2\n"d",2\n"e",NA\n', "g.csv"),
        ('"x"\n"a" 1\n"b" 1\n"c" 2\n"d" 2\n', "g.txt"),
        ('"age" "group"\n"a" 30 1\n"b" 31 1\n"c" 32 2\n"d" 33 2\n', "g.txt"),
        ('"V1" "V2"\n"1" "a" "x"\n"2" "b" "x"\n"3" "c" "y"\n"4" "d" "y"\n', "g.txt"),
        (",community,degree\na,0,5\nb,0,6\nc,1,7\nd,1,8\n", "g.csv"),
        ("team,who\nx,a\nx,b\ny,c\ny,d\n", "g.csv"),
        ("x,a\nx,b\ny,c\ny,d\n", "g.csv"),
        ("who,team\na,red\nb,red\nc,blue\nd,blue\ne,NA\nf,NA\n", "g.csv"),
        ("name,group\na,1.0\nb,1.0\nc,2.0\nd,2.0\ne,nan\nf,\n", "g.csv"),
        ("a,NA\nb,NA\nc,EU\nd,EU\n", "g.csv"),
        ("a 1 0.9\nb 1 0.8\nc 2 0.7\nd 2 0.9\n", "g.txt"),
        ("Team One: a, b\nTeam Two: c, d\n", "g.txt"),
        ("0: ['a', 'b']\n1: ['c', 'd']\n", "g.txt"),
        ("0:a,b\n1:c,d\n", "g.txt"),
        ('community,members\n0,"a,b"\n1,"c,d"\n', "g.csv"),
        ("a: x\nb: x\nc: y\nd: y\n", "g.txt"),
        ("circle0\ta\tb\ncircle1\tc\td\n", "g.txt"),
        ("x\ta\tb\ny\tc\td\n", "0.circles"),
        ('# path flow name node_id\n1:1 0.3 "a" 1\n1:2 0.2 "b" 2\n2:1:1 0.3 "c" 3\n2:2:1 0.2 "d" 4\n*Links', "g.ftree"),
        ('{"a": 0, "b": 0, "c": 1, "d": 1, "e": null, "f": NaN}', "g.json"),
        ('{"a": [0], "b": [0], "c": [1], "d": [1]}', "g.json"),
        ('{"0": ["a", "b"], "1": ["c", "d"]}', "g.json"),
        ('{"communities": [["a", "b"], ["c", "d"]], "algorithm": "Louvain", "params": {}, "overlap": false}', "g"),
        ('[["a", "b"], ["c", "d"]]', "g.txt"),
        (json.dumps([{"node": node, "community": node > "b"} for node in "abcd"]), "g.json"),
    ],
)
@pytest.mark.parametrize("saving", [str.encode, lambda text: text.replace("\n", "\r\n").encode("utf-16")])
def test_partitions_from_other_tools(saved, content, name, saving):
    assert read_labels(saved(saving(content), name)).communities() == {0: ["a", "b"], 1: ["c", "d"]}


@pytest.mark.parametrize(
    ("content", "name", "groups"),
    [
        ("5\n5\n\n7\n", "g.txt", [["0", "1"], ["3"]]),
        ("x\n5\n5\n7\n", "g.csv", [["0", "1"], ["2"]]),
        ("Rule Learning\nRule Learning\nTheory\n", "g.txt", [["0", "1"], ["2"]]),
        ("[5, 5, 7]", "g.json", [["0", "1"], ["2"]]),
        ("1\t1 \n2\t1 2 \n3\t2 \n4\t1 \n", "community.dat", [["1", "2", "4"], ["2", "3"]]),
        ("# node_id module flow\n3 1 0.5\n1 1 0.25\n2 2 0.25\n", "g.txt", [["1", "3"], ["2"]]),
        ("*Vertices 3\n3 1 0.5\n1 1 0.25\n2 2 0.25\n", "g.clu", [["1", "3"], ["2"]]),
        ("# index, name, kind\n0,Ann,x\n1,Bo,x\n2,Cy,y\n", "nodes.csv", [["0", "1"], ["2"]]),
    ],
)
def test_partitions_of_numbered_nodes(saved, content, name, groups):
    assert list(read_labels(saved(content, name)).communities().values()) == groups


def test_the_label_files_of_other_tools(shared):
    folder = shared / "formats" / "labels"
    if not folder.is_dir():
        pytest.skip(f"the samples are not at {folder}")
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        assert sorted(read_labels(folder / name).communities().values()) == sorted(expected["groups"]), name


def test_a_missing_value_is_no_group_and_few_matches_are_warned_of(db, cli, name, saved):
    db.import_graph(saved("a b\nb c\nc d\nd e\n"), name)
    groups = {"a": 1.0, "b": float("nan"), "c": pd.NA, "d": None, "e": pd.NaT}
    for given in (groups, pd.Series([1, None, None], [*"abc"]), pd.Series([1, None], [*"ab"], dtype="Int64")):
        assert db.labels(name, given)["nodes"] == 1
    assert "Only 1 of the 3 nodes with a group are in the crawl" in cli("labels", name, saved("a 1\nB 1\nC 2\n")).err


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
