"""A node is marked only for what concerns that node, and a host in trouble holds up no other."""

import itertools
import zlib

import pytest

import coterie
from coterie.errors import NotFoundError, SourceError
from coterie.services.opening.sources import open_source
from sources.imitations import QUICK, REMOTE, crawl, known_graph, login
from sources.loopback import DROP, site

GRAPH = known_graph()
FORBIDDEN = (403, "<html>Forbidden")


def arcs(source):
    return sorted((source.id(a), source.id(b)) for a, b in GRAPH.edges)


def cached(folder):
    return b"".join(zlib.decompress(path.read_bytes()) for path in folder.glob("*/*"))


@pytest.mark.parametrize("kind", REMOTE)
@pytest.mark.parametrize("reply", [FORBIDDEN, (403, {"message": "Forbidden"}), (400, "<html>Forbidden")], ids=str)
def test_a_refusal_of_everything_pauses_with_nothing_marked_or_cached(service, tmp_path, kind, reply):
    source = service(kind)
    for server in source.servers:
        server.fail_after(9, reply)
    run = crawl(source, cache=tmp_path / "cache", retries=1, skip_failing=True, workers=3)
    assert (run.stop_reason in ("outage", "waiting"), run.unavailable) == (True, {})
    assert b"Forbidden" not in cached(tmp_path / "cache")
    for server in source.servers:
        server.mend()
    assert sorted(crawl(source, cache=tmp_path / "cache").graph.edges()) == arcs(source)


@pytest.mark.parametrize(
    ("kind", "reply"),
    [
        ("bluesky", (400, {"error": "InvalidRequest", "message": "Actor not found"})),
        ("bluesky", (404, "Not found")),
        ("mastodon", (404, {"error": "Record not found"})),
        ("github-rest", (404, {"message": "Not Found"})),
        ("github-graphql", (200, {"data": {"user": None, "nodes": [None]}, "errors": [{"type": "NOT_FOUND"}]})),
        ("openalex", (404, "Not found")),
        ("openalex", (302, "", {"Location": "/login"})),
        ("wikipedia", (200, {"query": {"pages": [{"missing": True}]}})),
        ("api", (404, {})),
        ("api", (200, {"error": "try later"})),
        ("wayback", (200, "<html>The archive is offline")),
    ],
)
def test_a_service_that_has_lost_every_node_is_not_believed(service, kind, reply):
    source = service(kind)
    for server in source.servers:
        server.fail_after(12, reply)
    run = crawl(source, retries=1, degrees=False) if kind != "wayback" else crawl(source, retries=1)
    assert (run.stop_reason in ("outage", "waiting"), run.unavailable) == (True, {})


def test_a_run_of_missing_pages_is_checked(serve):
    pages = {"/": [f"{n}" for n in range(9)]}
    server = serve(site(pages))
    assert len(coterie.crawl("web", [server.url], workers=1, **QUICK).unavailable) == 9
    server.fail_after(2, (404, ""))
    run = coterie.crawl("web", [server.url], workers=1, **QUICK)
    assert (run.stop_reason, len(run.unavailable)) == ("outage", 2)


@pytest.mark.parametrize(
    ("reply", "lost"),
    [((302, "", {"Location": "/captcha"}), 0), ((302, "", {"Location": "/wait"}), 1), ((200, "Back soon"), 1)],
)
def test_a_site_with_one_answer_for_every_page_does_not_swallow_the_frontier(serve, reply, lost):
    pages = {f"/{n}": [] for n in range(9)}
    server = serve(site({"/": list(pages), **pages}))
    server.fail_after(2, reply)
    run = coterie.crawl("web", [server.url], workers=1, **QUICK)
    assert (run.stop_reason, run.unavailable) == ("outage", {})
    assert len({server.url + page for page in pages} - set(run.frontier)) == lost
    server.mend()
    server.app = site({"/": list(pages), "/captcha": [], "/wait": [], **dict.fromkeys(pages, reply)})
    run = coterie.crawl("web", [server.url], workers=1, **QUICK)
    assert (run.stop_reason, len(run.order)) == ("exhausted", 2)


def test_a_refusal_met_on_a_detour_is_not_cached(serve, tmp_path):
    server = serve(site({"/": ["old"], "/old": (302, "", {"Location": "/new"}), "/new": []}))
    server.fail_next(None, None, None, FORBIDDEN)
    assert coterie.crawl("web", [server.url], cache=tmp_path, **QUICK).order[1:] == [f"{server.url}/new"]


@pytest.mark.parametrize("pattern", [[1, 0], [1, 1, 0], [0, 0, 1, 1, 1, 1]])
def test_shed_load_costs_no_node_and_no_link(service, pattern):
    source, turns = service("bluesky"), itertools.cycle(pattern)
    source.servers[0].fault = lambda request: FORBIDDEN if next(turns) else None
    run = crawl(source, backoff=0)
    assert (run.unavailable, sorted(run.graph.edges())) == ({}, arcs(source))


@pytest.mark.parametrize("kind", ["bluesky", "web", "wayback"])
def test_a_refusal_of_one_node_stands_and_can_be_tried_again(db, name, service, tmp_path, kind):
    source = service(kind)
    mark = "actor=did%3Aplc%3Akey4&" if kind == "bluesky" else login(4)
    source.servers[0].fault = lambda request: FORBIDDEN if mark in request.target else None
    options = {**source.options, "cache": tmp_path / "cache"}
    assert sum(db.crawl(source.source, name, [source.seed], **options)["unavailable"].values()) == 1
    source.servers[0].mend()
    replayed = crawl(source, cache=tmp_path / "cache")
    assert (list(replayed.unavailable), replayed.requests) == ([source.id(4)], 0)
    assert db.resume(name, retry_unavailable=True)["unavailable"] == {}
    assert sorted(db.graph(name).edges()) == arcs(source)


BAD_HOSTS = [(429, ""), (429, "", {"Retry-After": 600}), (503, "", {"Retry-After": 86400}), (502, ""), FORBIDDEN, DROP]


@pytest.mark.parametrize("reply", BAD_HOSTS, ids=str)
def test_a_bad_instance_waits_while_the_others_go_on(service, reply):
    source = service("mastodon")
    source.servers[1].fail_after(0, reply)
    run = crawl(source, retries=1, max_wait=60)
    assert (run.stop_reason, run.unavailable) == ("waiting", {})
    assert source.servers[1].host in run.stop_message
    assert sorted(run.order) == sorted(map(source.id, range(0, 18, 2)))
    assert len(source.servers[1].requests) <= 40


@pytest.mark.parametrize("reply", BAD_HOSTS, ids=str)
def test_a_bad_site_waits_while_the_others_go_on(db, name, serve, reply):
    bad = serve(site({f"/{n}": [] for n in range(20)}))
    good = serve(site({"/": [*(f"{bad.url}/{n}" for n in range(20)), "a"], "/a": ["b"], "/b": []}))
    bad.fail_after(0, reply)
    record = db.crawl("web", name, [good.url], allow_hosts="127.0.0.1", retries=1, max_wait=60, **QUICK)
    assert (record["stop_reason"], record["visited"], record["unavailable"]) == ("waiting", 3, {})
    assert bad.host in record["stop_message"]
    bad.mend()
    assert db.resume(name)["visited"] == 23


@pytest.mark.parametrize(("reply", "reasons"), [(DROP, {"instance unreachable"}), ((429, ""), set())])
def test_skip_failing_gives_up_on_a_dead_instance_but_not_on_a_busy_one(service, reply, reasons):
    source = service("mastodon")
    source.servers[1].fail_after(0, reply)
    run = crawl(source, retries=0, skip_failing=True)
    assert (len(run.order), set(run.unavailable.values())) == (9, reasons)


def test_a_host_that_recovers_is_crawled_in_the_same_run(service):
    source = service("mastodon")
    source.servers[1].fail_next(DROP)
    run = crawl(source, retries=0)
    assert (run.stop_reason, sorted(run.graph.edges())) == ("exhausted", arcs(source))


def test_one_bad_page_does_not_hold_up_its_host(serve):
    other = serve(site({"/": []}))
    server = serve(site({"/": ["a", "b", other.url], "/a": (503, ""), "/b": ["c"], "/c": []}))
    run = coterie.crawl("web", [server.url], allow_hosts="127.0.0.1", retries=0, workers=1, **QUICK)
    assert (run.stop_reason, run.frontier) == ("waiting", [f"{server.url}/a"])


def test_a_lost_network_pauses_before_every_host_has_been_tried(serve):
    silent = [serve(lambda request: DROP) for _ in range(12)]
    server = serve(site({"/": [each.url for each in silent]}))
    server.fail_after(2, DROP)
    run = coterie.crawl("web", [server.url], allow_hosts="127.0.0.1", retries=0, workers=1, **QUICK)
    assert (run.stop_reason, sum(bool(each.requests) for each in silent)) == ("outage", 10)


@pytest.mark.parametrize("kind", ["bluesky", "mastodon", "github-rest", "github-graphql", "openalex", "wikipedia"])
@pytest.mark.parametrize("reply", [(404, "<html>Not found"), (200, "<html>Welcome")])
def test_a_wrong_address_is_not_blamed_on_the_seed(service, kind, reply):
    source = service(kind)
    source.servers[0].fail_after(0, reply)
    with pytest.raises(SourceError, match="address") as raised:
        crawl(source, retries=0)
    assert not isinstance(raised.value, NotFoundError)


def test_a_source_serves_a_second_crawl_as_it_did_the_first(service):
    source = service("web")
    opened = open_source("web", source.options)
    first, second = (coterie.crawl(opened, [source.seed]) for _ in range(2))
    assert (second.order, second.requests) == (first.order, first.requests)
