"""kill -9 the command, or Neo4j, at a seeded random moment. After recovery the result is the undisturbed one.

COTERIE_FAULT_ROUNDS sets the number of rounds. The first seven cover every operation, and the next seven do so with
the other victim. No round depends on another, so xdist may share them out; each of its workers has its own server.
"""

import os
import random
import time
from functools import cache

import psutil
import pytest

import coterie
from coterie.errors import InputError, StoreError
from coterie.services.crawl.checking import check
from coterie.store.migrations import shipped
from stored import snapshot, start, wait_for

pytestmark = pytest.mark.slow

OPERATIONS = ["crawl", "import", "detect", "delete", "steer", "refresh", "migrate"]
ROUNDS = int(os.environ.get("COTERIE_FAULT_ROUNDS", len(OPERATIONS)))
SCHEMA = "SHOW INDEXES YIELD name, state WHERE name STARTS WITH 'coterie_' RETURN name, state ORDER BY name"
BEFORE_STEERING = {"seeds": ["50"], "exclude": ["3"], "max_nodes": 100}
STEERING = {"seeds": ["3000"], "exclude": ["50"], "where": "degree < 60", "max_nodes": 9000}
STEERING_FLAGS = ["--seed", 3000, "--exclude", 50, "--where", "degree < 60", "--max-nodes", 9000]


def rounds():
    """Like rounds follow each other, so that a restarted server has already compiled what the next round runs."""
    planned = []
    for turn in range(ROUNDS):
        lap, place = divmod(turn, len(OPERATIONS))
        operation = OPERATIONS[place]
        planned.append((("command", "neo4j")[(lap + (operation in ("import", "steer"))) % 2], operation, turn))
    return sorted(planned)


def result(db, name):
    return snapshot(db, name) | {"steering": db.show(name).get("steering")}


def exists(db, cypher, name, **more):
    return not db.query(f"{cypher} RETURN 1 LIMIT 1", c=name, **more).empty


@pytest.fixture(scope="module")
def expected(server, network, large_network):
    """Return what an operation gives undisturbed. The crawl is made on first use, and stays under that name."""

    @cache
    def undisturbed(operation):
        with coterie.connect() as db:
            if operation == "migrate":
                return db.query(SCHEMA)
            if operation == "crawl":
                db.crawl(network, "crawl")
            elif operation == "steer":
                db.crawl(network, "steer", **BEFORE_STEERING)
                db.resume("steer", **STEERING)
            elif operation == "refresh":
                undisturbed("steer")
                db.refresh("steer", "refresh")
            else:
                db.import_graph(large_network, operation)
            if operation == "detect":
                db.detect("detect", "leiden", "p")
            return result(db, operation)

    return undisturbed


@pytest.fixture
def kill(server, victim, turn):
    """Return a function that runs a command, and kills the victim within `seconds` after `begun()` holds."""

    def run(words, begun, seconds):
        process = start(*words)
        wait_for(lambda: process.poll() is not None or begun())
        time.sleep(random.Random(turn).random() * seconds)
        assert process.poll() in (None, 0), process.communicate()[1]
        print("The kill came", "during" if process.poll() is None else "after", "the command.")
        if victim == "neo4j":
            psutil.Process(server.pid()).kill()
            wait_for(lambda: server.pid() is None)
            # Neo4j comes back while the command still retries, so the command may well finish by itself.
            server.start()
        else:
            process.kill()
        assert "Traceback" not in process.communicate()[1]

    return run


@pytest.mark.parametrize(("victim", "operation", "turn"), rounds())
def test_a_kill_loses_and_doubles_nothing(network, large_network, expected, kill, name, operation, turn):
    if operation == "migrate":
        migrate_round(kill, expected(operation))
    elif operation == "detect":
        detect_round(kill, expected(operation))
    elif operation == "delete":
        delete_round(kill, name, large_network)
    elif operation == "import":
        import_round(kill, name, large_network, expected(operation))
    else:
        crawl_round(kill, name, network, expected(operation), operation, random.Random(-turn - 1).uniform(-0.2, 1))


def crawl_round(kill, name, network, whole, operation, share):
    """The moment goes by the `share` of the visits that is stored, so it can be anywhere on a machine of any speed."""
    words = {
        "crawl": ["crawl", network, "--name", name],
        "steer": ["resume", name, *STEERING_FLAGS],
        "refresh": ["refresh", "steer", "--name", name],
    }[operation]
    with coterie.connect() as db:
        if operation == "steer":
            db.crawl(network, name, **BEFORE_STEERING)
            unsteered = db.show(name).get("steering")
        far = "MATCH (c:Crawl {name: $c, status: 'running'}) WHERE c.visited >= $least"
        kill(words, lambda: exists(db, far, name, least=share * whole["totals"]["visited"]), 0.4)
    with coterie.connect() as db:
        assert not check(db, name).faults.any()
        record = db.show(name)
        if operation == "steer" and record.get("steering") == unsteered:
            assert record["visited"] == BEFORE_STEERING["max_nodes"]
            db.resume(name, **STEERING)
        elif operation != "refresh" or record["status"] != "finished":
            try:
                db.resume(name)
            except InputError as error:
                assert "Delete it and refresh again" in str(error) and not record["visited"]
                db.delete(name)
                db.refresh("steer", name)
        assert result(db, name) == whole
        delete_wholly(db, name)


def import_round(kill, name, network, whole):
    with coterie.connect() as db:
        kill(["import", network, "--name", name], lambda: exists(db, "MATCH (:Crawl {name: $c})", name), 1.5)
    with coterie.connect() as db:
        assert not check(db, name).faults.any()
        db.resume(name)
        assert result(db, name) == whole
        delete_wholly(db, name)


def detect_round(kill, whole):
    """All these rounds use one imported graph, which each leaves as it found it."""
    count = "MATCH (n {crawl: 'detect'}) RETURN count(n) AS nodes"
    begun = "MATCH (n:CrawlDraft|CrawlPartition {crawl: $c}) WHERE n:CrawlDraft OR n.method = 'leiden'"
    with coterie.connect() as db:
        nodes = db.query(count).nodes[0]
        db.detect("detect", "louvain", "p")
        before = dict(db.partition("detect", "p"))
        kill(["detect", "detect", "--method", "leiden", "--as", "p"], lambda: exists(db, begun, "detect"), 0.5)
    with coterie.connect() as db:
        assert not check(db, "detect").faults.any()
        assert dict(db.partition("detect", "p")) in (before, {node: number for node, _, number in whole["members"]})
        db.detect("detect", "leiden", "p")
        assert (result(db, "detect"), db.query(count).nodes[0]) == (whole, nodes)


def delete_round(kill, name, network):
    begun = "MATCH (:Crawl {name: $c, stop_reason: 'deleting'})"
    with coterie.connect() as db:
        db.import_graph(network, name)
        kill(["delete", name, "--yes"], lambda: exists(db, begun, name), 0.6)
    with coterie.connect() as db:
        delete_wholly(db, name)


def migrate_round(kill, schema):
    with coterie.connect() as db:
        for kind, listing in (("CONSTRAINT", "SHOW CONSTRAINTS"), ("INDEX", "SHOW INDEXES")):
            for index in db.query(f"{listing} YIELD name WHERE name STARTS WITH 'coterie_'").name:
                db.query(f"DROP {kind} {index}", write=True)
        db.query("MATCH (m:CrawlMigration) DELETE m", write=True)
        kill(["db", "migrate"], lambda: not db.query(SCHEMA).empty, 0.4)
    with coterie.connect() as db:
        assert db.query(SCHEMA).equals(schema)
        assert len(db.query("MATCH (m:CrawlMigration) RETURN m")) == len(shipped())


def delete_wholly(db, name):
    if name in set(db.list().name):
        db.delete(name)
    assert not exists(db, "MATCH (n) WHERE n.crawl = $c OR n.name = $c", name)


def test_two_crawls_run_at_once(network, expected, name):
    processes = [start("crawl", network, "--name", name + suffix) for suffix in "ab"]
    assert [(process.communicate(), process.returncode)[1] for process in processes] == [0, 0]
    with coterie.connect() as db:
        assert result(db, name + "a") == result(db, name + "b") == expected("crawl")


def test_of_two_resumes_one_writes(network, expected, name):
    with coterie.connect() as db:
        db.crawl(network, name, max_nodes=100)
        processes = [start("resume", name, "--max-nodes", 99_999) for _ in range(2)]
        said = sorted((process.communicate()[1], process.returncode)[::-1] for process in processes)
        assert [code for code, _ in said] == [0, 1] and "Another process" in said[1][1]
        assert result(db, name) == expected("crawl")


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
        assert result(db, name) == expected("crawl")
