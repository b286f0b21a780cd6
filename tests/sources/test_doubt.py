"""A node is marked only for what concerns that node, and a host in trouble holds up no other."""

import itertools
import re
import zlib
from pathlib import Path

import networkx as nx
import pytest

import coterie
from coterie.errors import NotFoundError, SourceError
from coterie.services.opening.sources import open_source
from coterie.sources.net.trouble import Refused
from coterie.sources.net.witnesses import COVERED
from sources.imitations import APIS, QUICK, REMOTE, crawl, known_graph, login
from sources.loopback import DROP, site

GRAPH = known_graph()
FORBIDDEN = (403, "<html>Forbidden")
SQLITE_DOCS = Path("/usr/share/doc/sqlite3")


def arcs(source):
    return sorted((source.id(a), source.id(b)) for a, b in GRAPH.edges)


def browse(server, seed="/", **options):
    return coterie.crawl("web", [server.url + seed], "bfs", **QUICK | options)


def repeated(server):
    """Return the share of the requests that were for something which had been asked for before."""
    return 1 - len({request.target for request in server.requests}) / len(server.requests)


def behind_a_cache(server, reply):
    """Answer each request with `reply`, unless it has been served before."""
    known = {(request.target, request.body) for request in server.requests}
    server.fault = lambda request: None if (request.target, request.body) in known else reply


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


@pytest.mark.parametrize("kind", APIS)
@pytest.mark.parametrize("reply", [FORBIDDEN, (400, "<html>Bad request")], ids=str)
def test_a_witness_from_a_cache_does_not_make_a_web_page_the_word_of_an_api(service, kind, reply):
    source = service(kind, nx.star_graph(40).to_directed())
    crawl(source, strategy="bfs", max_nodes=1)
    for server in source.servers:
        behind_a_cache(server, reply)
    run = crawl(source, strategy="bfs")
    assert (run.stop_reason, run.unavailable) == ("waiting" if kind == "mastodon" else "outage", {})
    assert (len(run.order), len(run.frontier)) == (1, 40)


def test_a_web_page_that_an_earlier_release_cached_as_blueskys_word_is_asked_for_again(service, tmp_path):
    source = service("bluesky")
    source.servers[0].fault = lambda request: FORBIDDEN if request.get("actor") == source.id(4) else None
    with open_source("bluesky", {**source.options, "cache": tmp_path}) as old, pytest.raises(Refused), old.judging():
        old.page(source.id(4), False, None, None)
    assert b"Forbidden" in cached(tmp_path)
    source.servers[0].mend()
    assert sorted(crawl(source, cache=tmp_path).graph.edges()) == arcs(source)


@pytest.mark.parametrize(("reply", "reason"), [((403, {}), "forbidden"), ((404, "<html>No such user"), "not found")])
def test_an_api_whose_habits_are_unknown_is_believed_after_a_check(service, reply, reason):
    source = service("api")
    source.servers[0].fault = lambda request: reply if request.path == "/users/key4/out" else None
    assert crawl(source).unavailable == {"key4": reason}


@pytest.mark.parametrize(("status", "marked"), [(502, 0), (504, 0), (522, 0), (500, 40), (403, 40)])
def test_a_site_that_serves_only_what_a_cache_holds_pauses_or_is_warned_of(serve, caplog, status, marked):
    server = serve(site({"/": [f"{n}" for n in range(40)]}))
    browse(server, max_nodes=1)
    behind_a_cache(server, (status, ""))
    run = browse(server, retries=1)
    assert (run.stop_reason, len(run.unavailable)) == ("exhausted" if marked else "outage", marked)
    assert caplog.text.count("If a cache hid an outage") == bool(marked)


def test_one_page_behind_a_failing_gateway_waits_while_its_site_goes_on(serve):
    server = serve(site({"/": ["a", "b"], "/a": (502, ""), "/b": ["c"], "/c": []}))
    run = browse(server, retries=0, workers=1)
    assert (run.stop_reason, run.frontier, len(run.order)) == ("waiting", [f"{server.url}/a"], 3)


@pytest.mark.parametrize("workers", [1, 8])
@pytest.mark.parametrize(
    ("dead", "share"), [((404, ""), 0.05), ((302, "", {"Location": "/0"}), 0.05), (FORBIDDEN, 0.08)], ids=str
)
@pytest.mark.parametrize("alive", [1000, 4], ids=["one run", "short runs"])
def test_checks_are_few_however_the_dead_links_lie(serve, workers, dead, share, alive):
    pages = {f"/{n}": dead if n % alive else [] for n in range(300)}
    server = serve(site({"/": list(pages), **pages}))
    run = browse(server, workers=workers)
    assert (run.stop_reason, len(run.order)) == ("exhausted", 1 + len(range(0, 300, alive)))
    assert 0 < repeated(server) < share


@pytest.mark.skipif(not (SQLITE_DOCS / "index.html").is_file(), reason="needs Debian's sqlite3-doc")
@pytest.mark.slow
def test_checks_are_few_on_a_real_site_with_dead_links(serve):
    def app(request):
        file = SQLITE_DOCS / request.path.lstrip("/")
        return (200, file.read_bytes()) if file.is_file() else (404, "")

    server = serve(app)
    run = browse(server, "/index.html")
    assert (run.stop_reason, set(run.unavailable.values())) == ("exhausted", {"not found"})
    assert len(run.unavailable) > len(run.order) / 3
    assert repeated(server) < 0.05


@pytest.mark.parametrize("workers", [1, 8])
@pytest.mark.parametrize("status", [404, 403])
def test_an_outage_marks_nothing_on_a_site_without_a_recent_refusal_of_its_kind(serve, caplog, workers, status):
    server = serve(site({"/": ["gone", "on"], "/gone": (410, ""), "/on": [f"{n}" for n in range(40)]}))
    server.fault = lambda request: (status, "") if any(each[1:].isdigit() for each in server.targets) else None
    run = browse(server, workers=workers)
    assert (run.stop_reason, run.unavailable) == ("outage", {f"{server.url}/gone": "deleted"})
    assert "--retry-unavailable" not in caplog.text


@pytest.mark.parametrize("workers", [1, 8])
def test_what_an_outage_marks_after_a_dead_link_is_bounded_told_and_not_cached(
    db, name, serve, tmp_path, caplog, workers
):
    pages = {f"/{n}": [] for n in range(60)}
    server = serve(site({"/": ["dead", "on"], "/on": list(pages), **pages}))
    server.fault = lambda request: (404, "Down") if any(each[1:].isdigit() for each in server.targets) else None
    record = db.crawl("web", name, [server.url], "bfs", workers=workers, cache=tmp_path, **QUICK)
    assert record["stop_reason"] == "outage"
    assert 1 < record["unavailable"]["not found"] <= 1 + COVERED
    told = int(re.search(r"Up to (\d+) nodes .* --retry-unavailable", caplog.text)[1])
    assert record["unavailable"]["not found"] - 1 <= told <= COVERED
    assert b"Down" not in cached(tmp_path)
    assert db.resume(name)["unavailable"] == record["unavailable"]
    server.mend()
    assert db.resume(name, retry_unavailable=True)["unavailable"] == {"not found": 1}


def test_a_site_that_sheds_load_now_and_then_loses_no_page(serve):
    pages, turns = {f"/{n}": [] for n in range(40)}, itertools.cycle([0, 0, 1])
    server = serve(site({"/": list(pages), **pages}))
    server.fault = lambda request: FORBIDDEN if next(turns) else None
    assert len(browse(server, workers=1).order) == 41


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
    refusal = (400, {"error": "InvalidRequest", "message": "Actor not found"}) if kind == "bluesky" else FORBIDDEN
    source.servers[0].fault = lambda request: refusal if mark in request.target else None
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
