"""A real dask scheduler with worker processes, on loopback. Results equal the local ones, also when a worker dies."""

import os
import signal
import threading
from itertools import pairwise

import networkx as nx
import pytest
from distributed import Client, LocalCluster

import coterie
from coterie.errors import ClusterError
from coterie.services.cluster import connection, similarity
from sources.imitations import crawl
from stored import snapshot, wait_for


@pytest.fixture(scope="module")
def cluster():
    local = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with local, Client(local, set_as_default=False) as client:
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


def test_a_worker_that_dies_during_a_request_costs_one_counted_retry(service, cluster, address):
    source = service("bluesky")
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
