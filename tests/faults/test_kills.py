"""kill -9 the command, or Neo4j, at a seeded random moment. After recovery the result is the undisturbed one.

COTERIE_FAULT_ROUNDS sets the number of rounds; the first ten cover every operation with each victim.
"""

import os
import random
import time

import psutil
import pytest

import coterie
from coterie.errors import StoreError
from coterie.services.crawl.checking import check
from coterie.store.migrations import shipped
from stored import snapshot, start, wait_for

pytestmark = pytest.mark.slow

OPERATIONS = ["crawl", "import", "detect", "delete", "migrate"]
ROUNDS = int(os.environ.get("COTERIE_FAULT_ROUNDS", 6))
SCHEMA = "SHOW INDEXES YIELD name, state WHERE name STARTS WITH 'coterie_' RETURN name, state ORDER BY name"


def finish(*words):
    process = start(*words)
    _, err = process.communicate()
    assert process.returncode == 0, err


@pytest.fixture(scope="module")
def expected(server, network):
    with coterie.connect() as db:
        db.crawl(network, "crawl")
        db.import_graph(network, "import")
        results = {"crawl": snapshot(db, "crawl"), "import": snapshot(db, "import"), "migrate": db.query(SCHEMA)}
        finish("detect", "import", "--method", "leiden", "--as", "p")
        results["detect"] = snapshot(db, "import")
        db.delete("crawl")
        db.delete("import")
    return results


def prepare(db, operation, name, network):
    """Return the command, a condition that holds once it has begun to write, and about how long it then takes."""

    def exists(cypher):
        return lambda: not db.query(f"{cypher} RETURN 1 LIMIT 1", c=name).empty

    if operation in ("crawl", "import"):
        return [operation, network, "--name", name], lambda: db.show(name), 1.5
    if operation == "migrate":
        for kind in ("CONSTRAINT", "INDEX"):
            listing = "SHOW CONSTRAINTS" if kind == "CONSTRAINT" else "SHOW INDEXES"
            for index in db.query(f"{listing} YIELD name WHERE name STARTS WITH 'coterie_'").name:
                db.query(f"DROP {kind} {index}", write=True)
        db.query("MATCH (m:CrawlMigration) DELETE m", write=True)
        return ["db", "migrate"], lambda: not db.query(SCHEMA).empty, 0.4
    db.import_graph(network, name)
    if operation == "delete":
        return ["delete", name, "--yes"], exists("MATCH (:Crawl {name: $c, stop_reason: 'deleting'})"), 0.6
    finish("detect", name, "--method", "louvain", "--as", "p")
    begun = exists("MATCH (n:CrawlDraft|CrawlPartition {crawl: $c}) WHERE n:CrawlDraft OR n.method = 'leiden'")
    return ["detect", name, "--method", "leiden", "--as", "p"], begun, 0.5


@pytest.mark.parametrize("turn", range(ROUNDS))
def test_a_kill_loses_and_doubles_nothing(server, network, expected, name, turn):
    operation, kill_server = OPERATIONS[turn % 5], turn // 5 % 2
    with coterie.connect() as db:
        words, begun, seconds = prepare(db, operation, name, network)
        before = dict(db.partition(name, "p")) if operation == "detect" else None
        process = start(*words)
        wait_for(lambda: process.poll() is not None or begun())
        time.sleep(random.Random(turn).random() * seconds)
    if kill_server:
        victim = psutil.Process(server.pid())
        victim.kill()
        wait_for(lambda: server.pid() is None)
        # Neo4j comes back while the command still retries, so the command may well finish by itself.
        server.start()
    else:
        process.kill()
    assert "Traceback" not in process.communicate()[1]

    with coterie.connect() as db:
        if operation == "migrate":
            assert db.query(SCHEMA).equals(expected["migrate"])
            assert len(db.query("MATCH (m:CrawlMigration) RETURN m")) == len(shipped())
            return
        if operation != "delete":
            assert not check(db, name).faults.any()
            if operation == "detect":
                whole = {node: number for node, _, number in expected["detect"]["members"]}
                assert dict(db.partition(name, "p")) in (before, whole)
                finish(*words)
            else:
                db.resume(name)
            assert snapshot(db, name) == expected[operation]
        if name in set(db.list().name):
            db.delete(name)
        assert db.query("MATCH (n) WHERE n.crawl = $c OR n.name = $c RETURN n LIMIT 1", c=name).empty


def test_two_crawls_run_at_once(server, network, expected, name):
    processes = [start("crawl", network, "--name", name + suffix) for suffix in "ab"]
    assert [(process.communicate(), process.returncode)[1] for process in processes] == [0, 0]
    with coterie.connect() as db:
        assert snapshot(db, name + "a") == snapshot(db, name + "b") == expected["crawl"]


def test_of_two_resumes_one_writes(server, network, expected, name):
    with coterie.connect() as db:
        db.crawl(network, name, max_nodes=100)
        processes = [start("resume", name, "--max-nodes", 99_999) for _ in range(2)]
        said = sorted((process.communicate()[1], process.returncode)[::-1] for process in processes)
        assert [code for code, _ in said] == [0, 1] and "Another process" in said[1][1]
        assert snapshot(db, name) == expected["crawl"]


def test_a_write_that_finds_no_space_loses_nothing(server, network, expected, name):
    # A limit on the size of the server's files fails its writes as a full disk does, and needs no privileges.
    with coterie.connect() as db:
        db.crawl(network, name, max_nodes=100)
        logs = (server.folder / "data" / "transactions" / "neo4j").glob("neostore.transaction.db.*")
        room = max(logs, key=lambda log: int(log.suffix[1:])).stat().st_size + 1_000_000
        process = psutil.Process(server.pid())
        process.rlimit(psutil.RLIMIT_FSIZE, (room, psutil.RLIM_INFINITY))
        with pytest.raises(StoreError, match=r"(?s)Free some space.*coterie resume"):
            db.resume(name, max_nodes=99_999)
        process.rlimit(psutil.RLIMIT_FSIZE, (psutil.RLIM_INFINITY, psutil.RLIM_INFINITY))
    server.stop()
    with coterie.connect() as db:
        assert not check(db, name).faults.any()
        db.resume(name)
        assert snapshot(db, name) == expected["crawl"]
