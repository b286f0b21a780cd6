"""Estimates and refreshes against a Bluesky on loopback, whose lists come in pages of 100."""

import random

import networkx as nx
import pytest

import coterie
from coterie.errors import UsageError
from sources.loopback import Server


class Follows:
    """Answers as Bluesky does, for the accounts 0, 1, ... that follow `follows(number)`."""

    def __init__(self, follows):
        self.follows = follows

    def profile(self, number, counts=False):
        profile = {"did": f"did:plc:{number}", "handle": f"u{number}.test"}
        return profile | ({"followsCount": len(self.follows(number)), "followersCount": 0} if counts else {})

    def __call__(self, request):
        numbers = [int(actor.removeprefix("did:plc:")) for actor in request.all("actors") + request.all("actor")]
        if request.path.endswith("getProfiles"):
            return 200, {"profiles": [self.profile(number, counts=True) for number in numbers]}
        start, follows = int(request.get("cursor", 0)), self.follows(numbers[0])
        page = {"subject": self.profile(numbers[0]), "follows": list(map(self.profile, follows[start : start + 100]))}
        return 200, page | ({"cursor": str(start + 100)} if start + 100 < len(follows) else {})


def spread(degree, accounts):
    return lambda number: range((first := random.Random(number).randrange(accounts)), first + degree * 977, 977)


PLANTED = nx.planted_partition_graph(30, 60, 0.4, 0.004, seed=1)
NETWORKS = {"500 each": spread(500, 10**7), "communities": lambda number: sorted(PLANTED[number])}


@pytest.mark.parametrize("network", NETWORKS)
def test_an_estimate_is_within_half_again_of_the_crawl(network):
    with Server(Follows(NETWORKS[network])) as server:
        how = {"seeds": "did:plc:0", "budget": 200, "base_url": server.url, "delay": 0}
        rows = coterie.estimate("bluesky", strategies=["mfc", "focus"], requests=40, **how)
        assert rows.attrs["requests"] == len(server.requests) <= 40
        for row in rows.itertuples():
            assert 1 / 1.5 <= row.nodes / len(coterie.crawl("bluesky", strategy=row.strategy, **how).order) <= 1.5


def test_the_time_follows_the_services_pace(cli):
    with Server(Follows(NETWORKS["communities"])) as server:
        words = ["--seed", "did:plc:0", "--base-url", server.url, "--delay", 0.2, "--requests", 6, "--strategy", "bfs"]
        outcome = cli("estimate", "bluesky", *words, "--budget", 50, "--json")
    (row,) = outcome.json["strategies"]
    assert "took 6 requests" in outcome.err and row["seconds"] >= 0.2 * row["cost"] > 0


def test_a_budget_beyond_a_known_size_buys_the_whole_network_and_unused_settings_are_refused():
    assert set(coterie.estimate("example:lesmis", budget=500).nodes) == {77}
    with pytest.raises(UsageError, match="cannot take max_nodes"):
        coterie.estimate("example:lesmis", max_nodes=5)


def test_a_refresh_with_a_twentieth_changed_costs_under_a_quarter(db, new_name):
    graph, old, new = nx.DiGraph(nx.planted_partition_graph(8, 25, 0.3, 0.01, seed=1)), new_name(), new_name()
    with Server(Follows(lambda number: sorted(graph[number]))) as server:
        first = db.crawl("bluesky", old, "did:plc:0", "focus", base_url=server.url, delay=0)
        changed = [(node, min(graph[node])) for node in range(0, 200, 20)]
        graph.remove_edges_from(changed)
        assert db.refresh(old, new, skip_unchanged=True)["requests"] <= first["requests"] / 4
    assert db.diff(old, new)["links_removed"] == sorted((f"did:plc:{a}", f"did:plc:{b}") for a, b in changed)
