"""Seeds, exclusions and conditions, in memory and stored."""

import logging

import networkx as nx
import pytest

import coterie
from coterie.answers import Moved, Neighbourhood, Postponed, Unavailable
from coterie.errors import NotFoundError, UsageError
from coterie.sources import Source
from stored import snapshot

CLUB = nx.karate_club_graph()
nx.set_node_attributes(CLUB, {node: 2000 + node for node in CLUB if node != 5}, "year")
WALKING = ["mfc", "focus", "bfs", "dfs", "best-first", "random-walk", "metropolis", "forest-fire", "greedy", "random"]


def reachable(graph, seed, without):
    return set(map(str, nx.node_connected_component(graph.subgraph(set(graph) - set(without)), seed)))


class Service(Source):
    """Tells a node's attributes only with its own list. Node n lives on host n % 3."""

    def __init__(self, down=(), refusing=(), queued=False):
        super().__init__()
        self.down, self.refusing, self.queued, self.calls = down, refusing, queued, []

    def host(self, node):
        return f"host{int(node) % 3}"

    def fetch(self, node, limit=None):
        if self.host(node) in self.down:
            return Postponed(node, self.host(node), "it answers 503")
        self.meter.charge()
        self.calls.append(int(node))
        if int(node) in self.refusing:
            return Unavailable(node, "forbidden")
        return Neighbourhood(node, list(map(str, CLUB[int(node)])), attributes={node: CLUB.nodes[int(node)]})


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize("strategy", WALKING)
def test_no_strategy_fetches_an_excluded_node_or_misses_another(strategy, workers):
    run = coterie.crawl(CLUB, [33], strategy, exclude=[0, 2], where="year != 2031", workers=workers)
    assert set(run.order) == reachable(CLUB, 33, [0, 2, 31]) and run.requests == len(run.order)
    assert run.excluded == {"0": "by request", "2": "by request", "31": "fails year != 2031"}


def test_a_sample_of_ids_skips_the_excluded():
    run = coterie.crawl(CLUB, strategy="uniform", id_range="0:33", exclude=[4, 7], where="year < 2030")
    assert set(run.to_dict()) == set(range(30)) - {4, 5, 7}


def test_a_condition_is_paid_for_only_where_the_source_has_not_told():
    told, source = coterie.crawl(CLUB, [0], where="year < 2012"), Service()
    untold = coterie.crawl(source, [0], where="year < 2012")
    assert set(told.order) == set(untold.order) == set(map(str, range(12))) - {"5"}
    assert told.excluded == untold.excluded and told.excluded["5"] == "lacks a value for year < 2012"
    assert (told.requests, untold.requests) == (12, 11 + len(untold.excluded))
    assert "5" in coterie.crawl(CLUB, [0], where="year < 2012 or year is null").order


def test_degree_needs_no_attribute_and_seeds_are_exempt():
    run = coterie.crawl(CLUB, [0], where="degree < 9")
    assert set(run.order) == reachable(CLUB, 0, [node for node in CLUB if CLUB.degree(node) >= 9 and node])


def test_a_node_that_moves_to_an_excluded_one_is_not_followed():
    class Redirecting(Service):
        def fetch(self, node, limit=None):
            return Moved(node, "33") if node == "11" else super().fetch(node)

    source = Redirecting()
    assert coterie.crawl(source, [0], exclude=[33]).excluded == {"33": "by request"} and 33 not in source.calls


@pytest.mark.parametrize(
    ("how", "error", "cause"),
    [
        ({"where": "yaer > 1"}, UsageError, "Did you mean 'year'"),
        ({"exclude": [99]}, NotFoundError, "no node '99'"),
        ({"exclude": [0]}, UsageError, "both a seed and excluded"),
        ({"where": "year > 1", "anonymize": True}, UsageError, "knows no attributes"),
        ({"text": "club", "strategy": "bfs"}, UsageError, "no option 'text'"),
    ],
)
def test_steering_that_cannot_work_is_refused_before_anything_is_stored(db, name, how, error, cause):
    with pytest.raises(error, match=cause):
        db.crawl(CLUB, name, [0], **how)
    assert name not in set(db.list().name)


def test_a_node_that_is_excluded_later_passes_on_no_score(db, name):
    db.crawl(CLUB, name, [0, 33], max_nodes=2, weighted=False)
    db.resume(name, source=CLUB, exclude=[0], max_nodes=99)
    nodes = snapshot(db, name)["nodes"]
    assert (nodes["0"]["state"], nodes["0"]["excluded"]) == ("visited", "by request")
    order = sorted((node for node in nodes if "visit_order" in nodes[node]), key=lambda n: nodes[n]["visit_order"])
    alone = coterie.crawl(CLUB, [33], exclude=[0], weighted=False)
    assert set(order[1:]) == set(alone.order) and nodes["11"]["state"] == "frontier"
    assert nodes[order[2]]["score"] == alone.scores[1]
    assert db.resume(name, source=CLUB, seeds=[0])["visited"] == 34


@pytest.mark.parametrize("queued", [False, True])
def test_lifting_a_condition_uses_the_answers_that_were_paid_for(db, name, queued):
    first, second = Service(queued=queued), Service(queued=queued)
    assert db.crawl(first, name, [0], where="year < 2012")["excluded"] > 5
    record = db.resume(name, source=second, where="")
    assert (record["visited"], record["edges"], record["excluded"], record["requests"]) == (34, 78, 0, 34)
    assert sorted(first.calls + second.calls) == list(range(34))
    assert db.resume(name, source=Service(queued=queued))["visited"] == 34 and not db.check(name).faults.any()


@pytest.mark.parametrize("strategy", ["mfc", "focus", "random-walk"])
def test_a_steered_crawl_resumes_to_the_same_result_wherever_it_stops(db, new_name, strategy):
    def steered(name, stops):
        db.crawl(CLUB, name, [0], strategy, max_nodes=6, exclude=[13])
        db.resume(name, source=CLUB, seeds=[26], exclude=[1], where="year < 2031", max_nodes=stops[0])
        for limit in stops[1:]:
            db.resume(name, source=CLUB, max_nodes=limit)
        return snapshot(db, name)

    assert steered(new_name(), [99]) == steered(new_name(), [6, 7, 12, 99])


def test_the_commands_steer_and_list_each_change(db, cli, name, tmp_path):
    (tmp_path / "seeds.txt").write_text("# people\r\nValjean\r\n\r\n Myriel \r\n", "utf-16")
    how = ["--seeds-file", tmp_path / "seeds.txt", "--seed", "Marius", "--exclude", "Javert", "--max-nodes", 3]
    assert "1 excluded" in cli("crawl", "example:lesmis", "--name", name, *how).out
    before = db.show(name)
    assert "Did you mean 'Cosette'" in cli("resume", name, "--seed", "Cosete", "--max-nodes", 9, code=1).err
    assert db.show(name) | {"updated_at": 0} == before | {"updated_at": 0}
    db.resume(name, seeds=["Cosette"], exclude=["Fantine"])
    record = cli("resume", name, "--where", "degree < 10", "--max-nodes", 4, "--json").json
    assert [(each["by"], each["seeds"], each["exclude"], each["where"]) for each in record["steering"]] == [
        ("crawl", [], ["Javert"], None),
        ("resume", ["Cosette"], ["Fantine"], None),
        ("resume", [], [], "degree < 10"),
    ]
    assert set(db.graph(name).ids) == {"Marius", "Valjean", "Myriel", "Cosette"}
    javert = snapshot(db, name)["nodes"]["Javert"]
    assert (javert["state"], javert["excluded"]) == ("frontier", "by request")


def test_an_anonymised_crawl_stores_no_excluded_name(db, name):
    db.crawl("example:lesmis", name, ["Valjean"], exclude=["Javert"], anonymize=True, max_nodes=5)
    record = db.resume(name, exclude=["Marius"], seeds=["Myriel"], max_nodes=99)
    assert record["excluded"] == 2 and not {"Javert", "Marius", "Myriel"} & set(str(record).split("'"))
    assert db.resume(name)["visited"] == record["visited"]


@pytest.mark.parametrize("queued", [False, True])
def test_one_host_in_trouble_blocks_no_other_and_is_named(db, cli, name, queued):
    record = db.crawl(Service(down=["host1"], queued=queued), name, [0])
    assert (record["status"], record["stop_reason"], record["unavailable"]) == ("paused", "waiting", {})
    assert set(db.graph(name).ids) == reachable(CLUB, 0, range(1, 34, 3))
    assert record["waiting"] == {"host1": {"nodes": record["frontier"], "reason": "it answers 503"}}
    record = db.resume(name, source=Service(queued=queued))
    assert (record["status"], record["visited"], record["requests"], record["waiting"]) == ("finished", 34, 34, {})


@pytest.mark.parametrize("queued", [False, True])
def test_unavailable_nodes_are_fetched_again_on_request(db, name, queued):
    assert db.crawl(Service(refusing=range(1, 34), queued=queued), name, [0])["unavailable"] == {"forbidden": 16}
    assert db.resume(name, source=Service(queued=queued))["visited"] == 1
    record = db.resume(name, source=Service(refusing=[11], queued=queued), retry_unavailable=True)
    assert (record["visited"], record["unavailable"]) == (33, {"forbidden": 1})
    assert "reason" not in snapshot(db, name)["nodes"]["1"] and not db.check(name).faults.any()


def test_a_crawl_says_early_where_its_budget_goes(caplog):
    star = nx.star_graph(2000)
    with caplog.at_level(logging.WARNING):
        coterie.crawl(star, [0], degrees="batched", budget=12)
        coterie.crawl(star, [1], costs={0: 60}, budget=100)
        coterie.crawl(Service(), [0], where="yaer > 1")
        coterie.crawl(star, [0], "focus", degrees="batched", budget=100)
    degrees, hub, condition = caplog.messages
    assert "--strategy focus" in degrees and "'0' alone cost 60" in hub and "No node has had yaer" in condition
