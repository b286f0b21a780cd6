"""A real dask scheduler with worker processes, on loopback. Results equal the local ones, also when a worker dies."""

import gzip
import os
import signal
import threading
from itertools import pairwise
from operator import attrgetter, methodcaller

import dask
import networkx as nx
import pytest
from distributed import Client, LocalCluster

import coterie
from coterie.errors import ClusterError
from coterie.services.cluster import connection, similarity
from coterie.services.opening.sources import open_source
from coterie.sources.apis import wikipedia
from coterie.sources.web import pages
from sources.imitations import QUICK, crawl
from sources.loopback import DROP, html, site
from stored import snapshot, wait_for


@pytest.fixture(scope="module")
def cluster():
    local = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    # dask drops a worker for good if it is missing 15 s after a kill, and by then the next test may have killed it.
    patient = dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"})
    with patient, local, Client(local, set_as_default=False) as client:
        yield client


@pytest.fixture
def address(cluster):
    cluster.wait_for_workers(2, timeout=120)  # a killed worker is replaced by its nanny
    return cluster.scheduler.address


def kill_a_busy_worker(cluster):
    """In the background, kill -9 the first worker that holds a task."""
    pids = cluster.run(os.getpid)

    def kill():
        busy = wait_for(lambda: [worker for worker, tasks in cluster.processing().items() if tasks])
        os.kill(pids[busy[0]], signal.SIGKILL)

    killer = threading.Thread(target=kill)
    killer.start()
    return killer


@pytest.mark.slow
def test_a_crawl_equals_the_local_one_and_keeps_its_pace(db, new_name, service, address):
    source, local, spread = service("bluesky"), new_name(), new_name()
    options = {**source.options, "seeds": [source.id(0)], "workers": 4, "max_nodes": 8}
    db.crawl(source.source, local, **options)
    server = source.servers[0]
    server.requests.clear()
    record = db.crawl(source.source, spread, **{**options, "delay": 0.1}, cluster=address)
    assert snapshot(db, spread) == snapshot(db, local)
    assert record["requests"] == len(server.requests) == db.show(local)["requests"]
    # Requests are released 0.1 s apart and then travel, so the pace is held over the run and not to the millisecond.
    times = sorted(request.time for request in server.requests)
    gaps = sorted(later - earlier for earlier, later in pairwise(times))
    assert times[-1] - times[0] > 0.09 * len(gaps) and gaps[len(gaps) // 2] > 0.08


def outcome(run):
    return run.order, run.graph, run.unavailable, run.requests


@pytest.mark.parametrize(("kind", "options"), [("web", {}), ("wayback", {}), ("wikipedia", {"links": "text"})])
def test_replies_are_parsed_on_the_workers_alone(service, address, monkeypatch, tmp_path, kind, options):
    source = service(kind)
    expected = outcome(crawl(source, **options))
    with monkeypatch.context() as patch:
        for module, parser in ((pages, "read_page"), (wikipedia, "written_links")):
            patch.setattr(module, parser, lambda *_: pytest.fail("the crawl's own process parsed a reply"))
        assert outcome(crawl(source, **options, cluster=address)) == expected
        assert outcome(crawl(source, **options, cluster=address, cache=tmp_path)) == expected
    assert outcome(crawl(source, **options, cache=tmp_path, offline=True))[:3] == expected[:3]


def test_a_messy_site_gives_the_local_result(serve, address, tmp_path):
    served = {
        "/": ["/", "/moved", "/detour", "/flaky", "/garbled", "/picture", "/gone", "/packed", "/copy"],
        "/moved": (301, "", {"Location": "/folder/a"}),
        "/detour": (302, "", {"Location": "/folder/b"}),
        "/folder/a": ["b", "a"],
        "/folder/b": ["a", "b", "/detour"],
        "/flaky": (200, html("/"), {"ETag": '"1"'}),
        "/copy": (200, html("/")),
        "/garbled": (200, b"\x1f\x8b" + bytes(range(200))),
        "/picture": (200, b"GIF89a", {"Content-Type": "image/gif"}),
        "/packed": (200, gzip.compress(html("/folder/a").encode())),
    }
    server = serve(site(served))
    served["/map"] = (200, gzip.compress(f"{server.url}/".encode()), {"Content-Type": "application/gzip"})

    def result(**options):
        faults = [DROP, (503, "")]

        def fault(request):
            if request.path == "/flaky":
                return faults.pop() if faults else request.headers["If-None-Match"] and (304, "")
            return None

        server.fault = fault
        return outcome(coterie.crawl("web", [f"{server.url}/map"], **QUICK, workers=1, **options))

    expected = result()
    assert len(expected[0]) == 6 and set(expected[2].values()) == {"unreadable reply", "not a web page", "not found"}
    assert result(cluster=address) == result(cluster=address, cache=tmp_path) == expected
    assert result(cluster=address, cache=tmp_path, max_age=0) == expected


def test_a_parser_gives_and_raises_what_it_does_locally_and_no_worker_logs_it(service, cluster, address, monkeypatch):
    monkeypatch.setenv("OPENALEX_API_KEY", token := "a-made-up-token")
    source = service("openalex")
    source.servers[0].app = lambda request: (200, {"echo": request.headers["Authorization"]})
    url, body = f"{source.servers[0].url}/private-path", b'{"echo": "Bearer secret"}'
    with open_source("openalex", {**source.options, "cluster": address}) as opened:
        assert opened.request(url).body == body
        reply = opened.request(url, parser=attrgetter("json", "url"))
        assert (reply.parsed, reply.body) == (({"echo": "Bearer secret"}, url), b"")
        assert opened.request(url, parser=lambda reply: reply.body).parsed == body  # It cannot be pickled.
        reply = opened.request(url, parser=methodcaller(url))
        with pytest.raises(AttributeError, match="private-path"):
            reply.parsed  # noqa: B018
        opened.credentials.headers = {"Authorization": f"{token} é"}
        with pytest.raises(UnicodeEncodeError):
            opened.request(url)
    logs = str(cluster.get_worker_logs())
    assert "_send" in logs and not any(word in logs for word in (token, "private-path", "Traceback"))


@pytest.mark.parametrize("kind", [pytest.param("bluesky", marks=pytest.mark.slow), "web"])
def test_a_worker_that_dies_during_a_request_costs_one_counted_retry(service, cluster, address, kind):
    source = service(kind)
    server, expected = source.servers[0], crawl(source, workers=1)
    pids = list(cluster.run(os.getpid).values())
    server.requests.clear()

    def kill_the_sender(request):
        if len(server.requests) == 9:
            import psutil

            ports = {pid: [link.laddr.port for link in psutil.Process(pid).net_connections()] for pid in pids}
            os.kill(next(pid for pid in pids if request.client_port in ports[pid]), signal.SIGKILL)

    server.fault = kill_the_sender
    run = crawl(source, workers=1, cluster=address)
    assert (run.order, run.graph) == (expected.order, expected.graph)
    assert run.requests >= len(server.requests) == expected.requests + 1


@pytest.mark.slow
def test_a_sweep_equals_the_local_one_when_a_worker_dies(cli, cluster, address):
    words = ["experiment", "detectors", "--method", "louvain", "--values", "5,7", "--runs", 4, "--json"]
    expected = cli(*words, "--workers", 1).json["summary"]
    killer = kill_a_busy_worker(cluster)
    found = cli(*words, "--cluster", address).json["summary"]
    killer.join()
    assert [row["nmi_mean"] for row in found] == [row["nmi_mean"] for row in expected]


@pytest.mark.parametrize(("directed", "flags"), [(False, []), (True, ["--frontier"])])
@pytest.mark.slow
def test_similarity_in_blocks_equals_the_local_one(db, cli, new_name, cluster, address, monkeypatch, directed, flags):
    monkeypatch.setattr(similarity, "BLOCK_NODES", 40)
    stored = []
    for where in ([], ["--cluster", address]):
        db.crawl(nx.gnp_random_graph(200, 0.05, seed=1, directed=directed), name := new_name(), max_nodes=130)
        killer = kill_a_busy_worker(cluster) if where and directed else None
        edges = cli("similar", name, "--store", *flags, *where, "--json").json["edges"]
        cypher = "MATCH (a:CrawlNode {crawl: $c})-[r:LINKS_TO]->(b) RETURN a.id, b.id, r.similarity ORDER BY a.id, b.id"
        stored.append((edges, db.query(cypher, c=name).fillna(-1).to_dict("split")["data"]))
    if killer:
        killer.join()
    assert stored[0] == stored[1] and stored[0][0] > 300


def test_a_missing_scheduler_is_named(serve, monkeypatch):
    monkeypatch.setattr(connection, "_CONNECT_SECONDS", 1)
    with pytest.raises(ClusterError, match="No dask scheduler answers"):
        coterie.crawl("example:karate", cluster=f"tcp://{serve().host}")


@pytest.mark.slow
def test_robustness_on_a_cluster_equals_the_local_one(address):
    graph = nx.planted_partition_graph(6, 20, 0.3, 0.05, seed=1)
    found = coterie.detect(graph, resolution=3)
    there, here = coterie.robustness(graph, found, cluster=address), coterie.robustness(graph, found)
    assert there.equals(here) and there.attrs == here.attrs
