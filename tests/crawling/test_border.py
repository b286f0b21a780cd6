"""Where `identify` stops: unaided, with a size, with answers, and with a review."""

import io
import pickle
import random

import networkx as nx
import pytest
from packaging.version import Version

import coterie
from coterie import identify
from coterie.errors import UsageError
from planted import planted_graph

RING = nx.ring_of_cliques(40, 8)
# Cliques of 8, of which each run of five is a looser group.
NESTED = nx.disjoint_union_all([nx.complete_graph(8)] * 30)
_rng = random.Random(1)
for _start in range(0, 240, 40):
    NESTED.add_edges_from(_rng.sample(range(_start, _start + 40), 2) for _ in range(40))
    NESTED.add_edges_from((_start + step, (_start + 47 + step) % 240) for step in (9, 19))
nx.set_node_attributes(NESTED, {node: f"No. {node}" for node in NESTED}, "label")
nx.set_node_attributes(NESTED, {node: f"lives in\x1b[2J town {node // 40}" for node in NESTED}, "bio")
CLIQUE, GROUP = set(map(str, range(8))), set(map(str, range(40)))


@pytest.mark.parametrize("size", [4, 5, 8, 13, 30])
def test_a_clique_is_found_without_a_long_search(size):
    found = identify(nx.ring_of_cliques(30, size), [2])
    assert found.to_set() == set(range(size)) and found.requests <= 4 * size


@pytest.mark.parametrize("graph", [nx.path_graph(300), nx.star_graph(60), nx.gnm_random_graph(300, 900, seed=1)])
def test_the_search_ends_where_there_is_no_community(graph):
    found = identify(graph, [1])
    assert 1 in found and found.stop_reason in ("complete", "exhausted")


SMALL_GROUPS = [(12, 1), (16, 0.9), (25, 0.6)]


@pytest.mark.skipif(Version(nx.__version__) >= Version("3.7"), reason="later releases of networkx plant other graphs")
@pytest.mark.parametrize(("size", "inside"), SMALL_GROUPS)
def test_a_small_group_in_a_dense_graph_is_found_without_a_long_search(size, inside):
    graph = nx.planted_partition_graph(400 // size, size, inside, 0.07, seed=1)
    for first in range(0, 4 * size, size):
        found, group = identify(graph, [first]), set(range(first, first + size))
        assert len(found.to_set() ^ group) <= size / 3 and found.requests <= 4 * size


@pytest.mark.parametrize(("size", "inside"), SMALL_GROUPS)
def test_nine_small_groups_in_ten_are_found_in_other_dense_graphs(size, inside):
    def is_found(graph, first):
        found, group = identify(graph, [first]), set(range(first, first + size))
        return len(found.to_set() ^ group) <= size / 3 and found.requests <= 4 * size

    # Now and then the search leaves the group before it has seen its border, so this counts over five graphs.
    graphs = [planted_graph(400 // size, size, inside, 0.07, seed) for seed in range(1, 6)]
    assert sum(is_found(graph, first) for graph in graphs for first in range(0, 4 * size, size)) >= 18


def test_a_knot_in_a_large_dense_group_does_not_end_the_search():
    found = identify(nx.planted_partition_graph(10, 100, 0.5, 0.02, seed=1), [2])
    assert found.to_set() == set(range(100)) and found.requests <= 400


def test_a_large_loose_group_is_found_whole():
    found, group = identify(nx.planted_partition_graph(5, 300, 0.04, 0.002, seed=1), [2]), set(range(300))
    assert len(found.to_set() ^ group) < 30


def test_each_plausible_border_has_a_name_and_can_be_chosen(db, cli, name):
    graph = nx.Graph(NESTED)
    nx.set_node_attributes(graph, {node: f"club {chr(65 + node // 8)}" for node in graph}, "club")
    found = identify(graph, [3], size=40)
    names = {len(each.members): each.name for each in pickle.loads(pickle.dumps(found)).alternatives}
    assert found == GROUP and "club A" in names[8] and names[40].startswith(f"{names[8]} + ")
    assert all(members and cohesion for members, cohesion in found.alternatives)
    assert identify(graph, [3], size=40, border=8) == CLIQUE
    with pytest.raises(UsageError, match=r"Choose one of 8, .*40"):
        identify(graph, [3], size=40, border=9)

    db.import_graph(graph, name)
    assert names[40] in cli("identify", name, "--seed", 3, "--size", 40).out
    chosen = cli("identify", name, "--seed", 3, "--size", 40, "--border", 8, "--as", "core", "--json").json
    assert {member["id"] for member in chosen["members"]} == set(db.partition(name, "core")) == CLIQUE


def test_a_rough_size_chooses_the_scale():
    assert [identify(NESTED, [3], size=size) for size in (6, 10, 30, 55)] == [CLIQUE, CLIQUE, GROUP, GROUP]
    assert identify(NESTED, [3], size=1) == {"3"}


@pytest.mark.parametrize(("truth", "workers"), [(CLIQUE, 1), (GROUP, 1), (GROUP, 3)])
def test_answers_choose_the_scale(truth, workers):
    asked = []
    found = identify(NESTED, [3], ask=lambda node: asked.append(node) or node in truth, workers=workers)
    assert found == truth == pickle.loads(pickle.dumps(found))
    assert list(found.answers) == asked and len(set(asked) - {"3"}) == 10


def test_one_wrong_answer_costs_little():
    lies = iter([False, True, *[False] * 8])
    assert len(identify(NESTED, [3], ask=lambda node: (node in GROUP) != next(lies)) ^ GROUP) <= 2


def test_questions_and_budget_are_limits():
    asked = []
    found = identify(NESTED, [3], ask=asked.append, questions=3)
    assert len(set(asked)) == 3 and not found.answers
    found = identify(NESTED, [3], ask=lambda node: True, budget=50)
    assert (found.requests, found.stop_reason) == (50, "budget")
    assert identify(nx.path_graph(3), [0], ask=lambda node: node == "1") == {"0", "1"}


@pytest.mark.parametrize("knowledge", [{}, {"size": 30}, {"ask": GROUP.__contains__}])
def test_the_unit_of_weight_does_not_matter(knowledge):
    light = NESTED.copy()
    nx.set_edge_attributes(light, 2.0**-30, "weight")
    assert identify(light, [3], **knowledge) == identify(NESTED, [3], **knowledge)


@pytest.mark.parametrize("method", ["focus", "flow", "centrality"])
def test_excluded_nodes_are_no_members(method):
    found = identify(RING, [10, 11], method, exclude=[12], where="id != '13'")
    assert 14 in found and 12 not in found and 13 not in found


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"strategy": "bfs"}, "no use for 'strategy'"),
        ({"labels": "drops"}, "no use for 'labels'"),
        ({"until_complete": False}, "no use for 'until_complete'"),
        ({"all_components": True}, "no use for 'all_components'"),
        ({"questions": 3}, "needs ask"),
        ({"ask": {"1"}}, "must be a function"),
        ({"ask": lambda node: "no"}, "True, False or None"),
        ({"ask": bool, "method": "flow"}, "asks no questions"),
        ({"size": 8, "method": "flow"}, "'size'"),
        ({"text": "bio", "method": "centrality"}, "'text'"),
        ({"size": 1}, "cannot hold 2 seeds"),
        ({"size": 0}, "size must be"),
    ],
)
def test_an_argument_is_used_or_refused(arguments, message):
    with pytest.raises(UsageError, match=message):
        identify(NESTED, [1, 2], **arguments)


@pytest.mark.slow
@pytest.mark.parametrize("imported", [False, True])
def test_a_review_is_stored_for_its_community_alone(db, name, imported):
    if imported:
        db.import_graph(NESTED, name)
        with pytest.raises(UsageError, match="--seed"):
            db.review(name, bool)
    else:
        db.crawl(NESTED, name, ["No. 3"], "focus", max_nodes=130)
    other = db.identify(name, [50])
    first = db.review(name, GROUP.__contains__, seeds=["No. 3"] if imported else None, questions=3)
    second = db.review(name, GROUP.__contains__, questions=3)
    assert list(second.answers)[:3] == list(first.answers) and len(second.answers) == 6
    assert second == GROUP and db.identify(name, [3]).confidence == second.confidence
    assert db.identify(name, [50]) == other
    assert False in second.answers.values()
    record = db.show(name)
    assert (record["steering"], record["excluded"], len(record["partitions"])) == ([], 0, 0 if imported else 1)
    assert len(db.review(name, lambda node: False, seeds=[50], questions=1).answers) == 1
    assert db.identify(name, [3]).answers == second.answers


def test_a_refresh_keeps_every_node_and_the_answers(db, name, new_name):
    db.crawl("example:karate", name, [16])
    answers = db.review(name, lambda node: False, questions=4).answers
    assert db.refresh(name, later := new_name())["visited"] == 34
    assert db.identify(later, [16]).answers == answers and len(answers) == 4


def test_a_new_seed_corrects_a_wrong_no(db, name):
    db.crawl("example:karate", name, [16])
    [node] = db.review(name, lambda node: False, questions=1).answers
    db.resume(name, seeds=[node])
    assert db.identify(name, [16]).answers == {node: True}


def test_answers_on_an_import_are_no_partition(db, name, tmp_path):
    db.import_graph("example:karate", name)
    answers = db.review(name, lambda node: True, seeds=[16], questions=2, save_as="review").answers
    db.detect(name, "walktrap")
    assert db.draw(name, tmp_path / "map.svg")["partition"] == "walktrap"
    db.delete(name, partition="review")
    assert db.identify(name, [16]).answers == answers and len(answers) == 2


def test_review_in_the_terminal(db, cli, name, monkeypatch):
    db.crawl(NESTED, name, [3], "focus", max_nodes=60, exclude=[5])
    monkeypatch.setattr("sys.stdin", io.StringIO("what?\nY\ns\nno\n"))
    done = cli("review", name, "--json")
    yes, no = done.json["answers"]
    members = {member["id"]: member["label"] for member in done.json["members"]}
    assert members[yes["id"]] == f"No. {yes['id']}" and not {no["id"], "5"} & members.keys()
    assert f"No. {yes['id']} ({yes['id']})\n  bio: lives in\\x1b[2J town" in done.err and "links: No. " in done.err
    assert "No. 3" in cli("identify", name, "--seed", 3).out


def test_a_stored_crawl_that_ends_too_soon_says_so(db, cli, name):
    db.crawl(RING, name, [10], max_nodes=6)
    assert "ends before the border is clear" in cli("identify", name, "--seed", 10).err


def test_focus_puts_off_a_node_of_many_pages():
    plain = coterie.crawl(RING, [10], "focus", max_nodes=8).order
    priced = coterie.crawl(RING, [10], "focus", max_nodes=8, costs={plain[1]: 200}).order
    assert plain[1] not in priced and set(plain) - {plain[1]} < set(priced)
