"""What every source must do."""

import secrets

import networkx as nx
import pytest

from coterie.answers import Neighbourhood, Profiles, Unavailable
from coterie.crawling import journal
from coterie.crawling.loop import Crawler
from coterie.crawling.plan import Plan
from coterie.services.opening.sources import open_source
from coterie.sources import SOURCES
from sources.imitations import APIS, REMOTE, Service, crawl, known_graph, login
from stored import snapshot

GRAPH = known_graph()


@pytest.fixture(scope="module")
def in_neo4j(db):
    """The known graph as a user's own nodes."""
    label = f"Known{secrets.token_hex(4)}"
    create = f"""UNWIND $arcs AS arc MERGE (a:{label} {{id: arc[0]}}) MERGE (b:{label} {{id: arc[1]}})
        CREATE (a)-[:FOLLOWS]->(b)"""
    db.query(create, arcs=[list(arc) for arc in GRAPH.edges], write=True)
    yield f"neo4j:{label}"
    db.query(f"MATCH (n:{label}) DETACH DELETE n", write=True)


@pytest.fixture(params=[*REMOTE, "graph", "neo4j"])
def any_source(request, service):
    if request.param in REMOTE:
        return service(request.param)
    source = GRAPH if request.param == "graph" else request.getfixturevalue("in_neo4j")
    return Service(source, "0", str, {"direction": "out"})


def arcs(source):
    return sorted((source.id(a), source.id(b)) for a, b in GRAPH.edges)


def test_every_built_in_source_is_held_to_the_contract():
    assert set(SOURCES.names()) == {kind.partition("-")[0] for kind in REMOTE}


def test_a_source_answers_for_the_node_asked_and_counts_its_requests(any_source):
    with open_source(any_source.source, any_source.options) as source:
        seed = source.resolve(any_source.seed).node
        answer = source.settle(source.fetch(seed))
        assert isinstance(answer, Neighbourhood)
        assert (seed, answer.node, answer.truncated) == (any_source.id(0), seed, False)
        assert sorted(answer.neighbours) == sorted(map(any_source.id, GRAPH.adj[0]))
        assert answer.degree == len(answer.neighbours)
        degrees = {any_source.id(node): degree for node, degree in GRAPH.out_degree}
        for node, degree in zip(answer.neighbours, answer.degrees or (), strict=False):
            assert degree in (None, degrees[node])
        if asked := answer.neighbours[: source.degree_batch]:
            assert {found.node: found.degree for found in source.profiles(asked)} == {n: degrees[n] for n in asked}
        unknown = source.settle(source.fetch(any_source.id(98)))
        assert isinstance(unknown, Unavailable)
        assert unknown.reason and any_source.id(98) not in unknown.reason
        assert source.meter.requests == (any_source.requests if any_source.servers else 2)


@pytest.mark.parametrize("anonymize", [False, True])
def test_a_new_source_goes_on_from_the_journal_as_if_never_stopped(any_source, anonymize):
    def go(records, limit):
        with open_source(any_source.source, {**any_source.options, "anonymize": anonymize}) as source:
            crawler = Crawler(source, Plan((any_source.seed,), workers=3, max_nodes=limit))
            crawler.replay(journal.unpack(journal.pack(records)))
            assert source.meter.requests == 0
            return records + [(step.answer, step.score, step.cost) for step in crawler.steps()]

    def visits(records):
        return [(answer.node, answer.neighbours, s) for answer, s, _ in records if not isinstance(answer, Profiles)]

    assert len(whole := visits(go([], None))) == len(GRAPH)
    assert visits(go(go([], 6), None)) == whole


@pytest.mark.parametrize("workers", [1, 4])
def test_a_budget_holds(any_source, workers):
    run = crawl(any_source, budget=14, workers=workers)
    assert (run.stop_reason, run.requests) == ("budget", 14)
    assert any_source.requests in (0, 14)


def test_the_stored_graph_is_the_known_one(db, name, any_source):
    record = db.crawl(any_source.source, name, [any_source.seed], **any_source.options)
    stored = snapshot(db, name)
    assert sorted((a, b) for a, b, _ in stored["edges"]) == arcs(any_source)
    assert {(node["id"], node["state"], node["degree"]) for node in stored["nodes"].values()} == {
        (any_source.id(node), "visited", degree) for node, degree in GRAPH.out_degree
    }
    if any_source.servers:
        assert record["requests"] == any_source.requests
        assert all(login(node) in stored["nodes"][any_source.id(node)]["label"] for node in GRAPH)


@pytest.mark.parametrize("kind", REMOTE)
def test_an_outage_pauses_and_the_resumed_crawl_is_whole(db, name, service, kind):
    source = service(kind)
    for server in source.servers:
        server.fail_after(9, (503, "down for maintenance"))
    record = db.crawl(source.source, name, [source.seed], retries=1, **source.options)
    reason = "waiting" if len(source.servers) > 1 else "outage"
    assert (record["status"], record["stop_reason"], record["unavailable"]) == ("paused", reason, {})
    for server in source.servers:
        server.mend()
    record = db.resume(name)
    assert (record["stop_reason"], record["requests"]) == ("exhausted", source.requests)
    assert sorted(db.graph(name).edges()) == arcs(source)


@pytest.mark.parametrize("kind", APIS)
@pytest.mark.parametrize("direction", ["in", "both", "mutual"])
def test_an_api_follows_each_direction(service, kind, direction):
    source = service(kind)
    run = crawl(source, direction=direction, workers=4)
    expected = nx.relabel_nodes(GRAPH, source.id)
    if direction == "mutual":
        expected = expected.to_undirected(reciprocal=True)
        expected = expected.subgraph(nx.node_connected_component(expected, source.id(0)))
    found = run.graph.to_networkx()
    assert found.is_directed() == expected.is_directed()
    assert {node: set(found[node]) for node in found} == {node: set(expected[node]) for node in expected}


@pytest.mark.parametrize("kind", REMOTE)
def test_a_cache_replays_a_crawl_for_free_under_another_strategy(service, kind, tmp_path):
    source = service(kind)
    assert crawl(source, cache=tmp_path / "own").order == crawl(source, cache=tmp_path / "own", offline=True).order
    first, before = crawl(source, cache=tmp_path / "cache", strategy="mfc"), source.requests
    for options in ({"strategy": "dfs"}, {"workers": 3}, {"offline": True}):
        again = crawl(source, cache=tmp_path / "cache", **{"strategy": "mfc"} | options)
        assert (again.requests, source.requests, sorted(again.graph.edges())) == (0, before, arcs(source))
    assert again.order == first.order
