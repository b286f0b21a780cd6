"""`focus`, `identify` and `--until-complete`."""

from itertools import pairwise
from statistics import mean

import networkx as nx
import pytest

import coterie
from coterie.errors import InputError, UsageError
from coterie.lab.generators import generate
from coterie.services.identify.identifying import identify, identify_stored

RING = nx.ring_of_cliques(40, 8)
CLIQUE = {str(node) for node in range(8, 16)}


@pytest.fixture(scope="module")
def cases():
    graph, truth = generate("lfr", nodes=2000, mu=0.45, random_seed=3)
    groups = truth.communities()
    return graph, {seed: set(groups[truth[seed]]) for seed in graph.ids[::200]}


def recall(cases, strategy, **options):
    graph, groups = cases
    runs = (
        (coterie.crawl(graph, [seed], strategy, labels="none", budget=len(group), **options), group)
        for seed, group in groups.items()
    )
    return mean(len(group.intersection(run.order)) / len(group) for run, group in runs)


@pytest.mark.parametrize("degrees", ["free", "batched", "costly", "unknown"])
@pytest.mark.slow
def test_focus_finds_more_of_the_community_for_the_same_requests(cases, degrees):
    # Without any degrees MFC turns into "most links seen", which is another strategy; so it is given them.
    rival = recall(cases, "mfc", degrees=degrees.replace("unknown", "free"))
    assert recall(cases, "focus", degrees=degrees) > max(0.75, rival)


@pytest.mark.slow
def test_identify_recovers_planted_communities_from_a_small_part_of_the_graph(cases):
    graph, groups = cases
    found = {seed: identify(graph, [seed]) for seed in groups}
    assert mean(2 * len(found[s] & groups[s]) / (len(found[s]) + len(groups[s])) for s in groups) > 0.9
    assert max(community.requests for community in found.values()) < len(graph) / 4


@pytest.mark.parametrize(
    ("method", "options"), [("focus", {}), ("flow", {"rounds": 2, "k": 4}), ("centrality", {"size": 8})]
)
def test_every_method_finds_a_clique(method, options):
    found = identify(RING, [10, 11], method, **options)
    assert found == CLIQUE
    assert set(found.confidence) == found and all(0 < value <= 1 for value in found.confidence.values())


def test_the_alternatives_are_nested_and_hold_the_answer():
    assert identify(nx.ring_of_cliques(40, 7), [10]).to_set() == set(range(7, 14))
    found = identify(nx.karate_club_graph(), [0])
    sets = [alternative.members for alternative in found.alternatives]
    assert found in sets and len(sets) > 1
    assert all(smaller < larger for smaller, larger in pairwise(sets))


@pytest.mark.parametrize("method", ["focus", "flow", "centrality"])
@pytest.mark.parametrize("graph", [nx.empty_graph(1), nx.path_graph(2), nx.complete_graph(9)], ids=len)
def test_a_component_without_parts_is_one_community(method, graph):
    assert identify(graph, [0], method) == set(map(str, graph))


def test_until_complete_stores_what_identify_needs(db, cli, name, cases):
    graph, groups = cases
    seed = next(iter(groups))
    lazy = identify(graph, [seed])
    record = db.crawl(graph, name, [seed], until_complete=True)
    assert (record["stop_reason"], record["visited"]) == ("complete", lazy.requests)
    assert identify_stored(db, name, [seed]).confidence == lazy.confidence
    shown = cli("identify", name, "--seed", seed, "--as", "mine", "--json").json
    assert {member["id"] for member in shown["members"]} == set(db.partition(name, "mine")) == lazy
    with pytest.raises(InputError, match="has not visited"):
        identify_stored(db, name, db.frontier(name).id[:1])


def test_a_budget_that_cuts_the_search_short_is_reported(cli):
    done = cli("identify", "example:karate", "--lazy", "--seed", 16, "--budget", 9)
    assert "found with 9 requests" in done.out and "stopped early" in done.err
    with pytest.raises(UsageError, match="focus, flow, centrality"):
        identify(RING, [0], "best")
