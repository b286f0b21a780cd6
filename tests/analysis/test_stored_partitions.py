"""Partitions in a real Neo4j."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from coterie.errors import ConflictError, InputError, NotFoundError, UsageError
from coterie.partition import Partition
from coterie.store import partitions
from coterie.store.partitions import count_memberships, load_partition, save_partition
from stored import wait_for

IDS = sorted(map(str, range(300)))
VERSIONS = [Partition.from_labels(IDS, np.arange(300) % groups, groups=groups) for groups in (2, 75, 300)]


@pytest.fixture
def crawl(db, name):
    db.import_graph(nx.path_graph(300), name)
    return name


def everything(db, crawl):
    """Count the drafts, communities and memberships, whether they are in use or not."""
    cypher = """RETURN COUNT { (:CrawlDraft {crawl: $c}) }, COUNT { (:CrawlCommunity {crawl: $c}) },
        COUNT { (:CrawlNode {crawl: $c})-[:MEMBER_OF]->() }"""
    return db.query(cypher, c=crawl).iloc[0].tolist()


def test_shares_names_and_details_come_back(db, crawl, monkeypatch):
    monkeypatch.setattr(partitions, "_BATCH_ROWS", 2)
    cover = Partition.from_groups([["1", "2", "3"], ["3", "4"], ["3"]], ["big", "it's `small`", "inner"])
    shares = {**cover.shares, "3": {0: 0.2, 1: 0.7, 2: 0.1}}
    cover = replace(cover, labels=np.array([0, 0, 1, 1]), shares=shares, details={"rows": np.arange(2)})
    save_partition(db, crawl, "cover", cover, "labels", {"k": np.int64(3)})
    back = load_partition(db, crawl, "cover")
    assert (back, back.shares, back.names, back.details) == (cover, shares, cover.names, {"rows": [0, 1]})
    assert back.sizes == {0: 3, 1: 2, 2: 1}
    assert db.show(crawl)["partitions"][0]["parameters"] == {"k": 3}


def test_an_empty_partition_can_be_stored(db, crawl):
    save_partition(db, crawl, "none", Partition.from_labels([], []), "test", {})
    assert len(load_partition(db, crawl, "none")) == 0


@pytest.mark.slow
def test_a_reader_sees_the_old_partition_or_the_new(db, crawl):
    save_partition(db, crawl, "p", VERSIONS[0], "test", {})
    save_partition(db, crawl, "fixed", VERSIONS[0], "test", {})
    done = threading.Event()

    def load():
        seen = set()
        while not done.is_set():
            found = load_partition(db, crawl, "p")
            assert found in VERSIONS
            assert found.details == {"groups": found.count}
            seen.add(found.count)
        return seen

    def count():
        while not done.is_set():
            kinds = count_memberships(db, crawl, "p", "fixed")
            assert sum(nodes for a, b, nodes in kinds if len(a) == len(b) == 1) == 300
            assert len({a[0] for a, _, _ in kinds}) in (2, 75, 300)

    with ThreadPoolExecutor() as pool:
        readers = pool.submit(load), pool.submit(count)
        try:
            for turn in range(1, 16):
                save_partition(db, crawl, "p", VERSIONS[turn % 3], "test", {})
        finally:
            done.set()
    readers[1].result()
    assert len(readers[0].result()) > 1
    assert everything(db, crawl) == [0, 4, 600]


def test_a_read_that_a_replacement_interrupts_is_made_again(db, crawl, monkeypatch):
    save_partition(db, crawl, "p", VERSIONS[1], "test", {})
    stream = db.stream

    def interrupted(*args, **values):
        monkeypatch.undo()
        [(block,)] = stream(*args, **values)
        yield (block[:1],)
        save_partition(db, crawl, "p", VERSIONS[0], "test", {})

    monkeypatch.setattr(db, "stream", interrupted)
    assert load_partition(db, crawl, "p") == VERSIONS[0]


def test_of_rival_writers_one_wins_whole(db, crawl):
    def write(version):
        with suppress(ConflictError):
            save_partition(db, crawl, "p", version, "test", {})
            return version.count

    for _ in range(4):
        with ThreadPoolExecutor() as pool:
            published = list(pool.map(write, VERSIONS))
        found = load_partition(db, crawl, "p")
        assert found in VERSIONS
        assert found.count in published
        assert everything(db, crawl) == [0, found.count, 300]


@pytest.mark.parametrize(("statement", "rows"), [("publish", [{"ok": False}]), ("members", []), ("abandon", [])])
def test_a_writer_whose_draft_is_removed_while_it_waits_does_nothing(db, crawl, statement, rows):
    draft = {"crawl": crawl, "name": "p", "draft": "~mine"}
    db.write("partitions/draft", **draft)
    with ThreadPoolExecutor() as pool, db.session(write=True) as session, session.begin_transaction() as rival:
        rival.run("MATCH (d:CrawlDraft {crawl: $crawl}) DETACH DELETE d", crawl=crawl).consume()
        values = {"retired": "~old", "properties": {}, "batch": 0}
        values |= {"ids": ["0"], "begun": [], "groups": [[0, 1, None, [0]]]}
        outcome = pool.submit(db.write, f"partitions/{statement}", **draft, **values)
        wait_for(lambda: db.query("SHOW TRANSACTIONS YIELD status").status.str.startswith("Blocked").any())
        rival.commit()
    assert (outcome.result(), everything(db, crawl)) == (rows, [0, 0, 0])


def test_a_crawl_that_is_deleted_under_a_writer_leaves_nothing(db, crawl, monkeypatch):
    write = db.write

    def deleted_first(statement, **values):
        if statement == "partitions/draft":
            db.delete(crawl)
        return write(statement, **values)

    monkeypatch.setattr(db, "write", deleted_first)
    with pytest.raises(NotFoundError, match="no crawl"):
        save_partition(db, crawl, "p", VERSIONS[0], "test", {})
    assert db.query("MATCH (n {crawl: $c}) RETURN n", c=crawl).empty


def test_a_failed_write_leaves_the_old_partition_and_nothing_else(db, crawl, monkeypatch):
    save_partition(db, crawl, "p", VERSIONS[0], "test", {})
    with pytest.raises(InputError, match="lacks the nodes of 1 of"):
        save_partition(db, crawl, "p", Partition.from_mapping({"1": 0, "stranger": 0}), "test", {})
    write = db.write

    def stopped(statement, **values):
        if statement == "partitions/publish":
            raise KeyboardInterrupt
        return write(statement, **values)

    monkeypatch.setattr(db, "write", stopped)
    with pytest.raises(KeyboardInterrupt):
        save_partition(db, crawl, "p", VERSIONS[1], "test", {})
    assert load_partition(db, crawl, "p") == VERSIONS[0]
    assert everything(db, crawl) == [0, 2, 300]


def test_every_write_may_be_sent_twice(db, crawl, monkeypatch):
    write = db.write
    monkeypatch.setattr(db, "write", lambda statement, **values: [write(statement, **values) for _ in "12"][1])
    for version in VERSIONS[:2]:
        save_partition(db, crawl, "p", version, "test", {})
    assert load_partition(db, crawl, "p") == VERSIONS[1]
    assert everything(db, crawl) == [0, 75, 300]


def test_wrong_names_are_explained(db, crawl):
    save_partition(db, crawl, "truth", VERSIONS[0], "test", {})
    with pytest.raises(NotFoundError, match=r"Did you mean 'truth'\? It has: truth"):
        load_partition(db, crawl, "trut")
    with pytest.raises(UsageError, match="Coterie's own"):
        save_partition(db, crawl, "live", VERSIONS[0], "test", {})
