"""Cut the Bolt connection just before or just after a commit reaches the server."""

import contextlib
import random
import socket
import threading
from urllib.parse import urlsplit

import networkx as nx
import pytest

import coterie
from coterie.partition import Partition
from coterie.services.crawl.checking import check
from coterie.store.partitions import save_partition
from stored import snapshot

pytestmark = pytest.mark.slow

COMMIT = b"\x00\x02\xb0\x12\x00\x00"
GRAPH = nx.powerlaw_cluster_graph(1500, 3, 0.7, seed=0)


class Cutter:
    """A proxy on loopback that cuts about every other commit, and never two in a row."""

    def __init__(self, uri, seed):
        self.target, self.rng = (urlsplit(uri).hostname, urlsplit(uri).port), random.Random(seed)
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.uri = f"bolt://127.0.0.1:{self.listener.getsockname()[1]}"
        self.cuts, self.spare = [], False
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self):
        with contextlib.suppress(OSError):
            while True:
                client, server = self.listener.accept()[0], socket.create_connection(self.target)
                for ends in ((client, server, True), (server, client, False)):
                    threading.Thread(target=self.pump, args=ends, daemon=True).start()

    def pump(self, origin, other, upstream):
        with contextlib.suppress(OSError), origin:
            while data := origin.recv(1 << 16):
                if upstream and data.endswith(COMMIT):
                    self.spare = not self.spare and self.rng.random() < 0.8
                    if self.spare:
                        self.cuts.append(self.rng.choice(["before", "after"]))
                        origin.shutdown(socket.SHUT_RDWR)
                        if self.cuts[-1] == "after":
                            other.sendall(data)
                            return
                        break
                other.sendall(data)
            other.shutdown(socket.SHUT_RDWR)


@pytest.mark.parametrize("seed", range(2))
def test_every_write_is_applied_exactly_once(db, new_name, seed):
    def work(store):
        crawled, imported, deleted = new_name(), new_name(), new_name()
        store.crawl(GRAPH, crawled, max_nodes=700)
        store.resume(crawled, max_nodes=9999, source=GRAPH)
        store.import_graph(GRAPH, imported)
        for groups in (3, 7):
            save_partition(store, imported, "p", Partition.from_mapping({n: n % groups for n in GRAPH}), "test", {})
        store.crawl("example:karate", deleted)
        store.delete(deleted)
        assert deleted not in set(db.list().name)
        assert not check(db, crawled).faults.any() and not check(db, imported).faults.any()
        return snapshot(db, crawled), snapshot(db, imported)

    cutter = Cutter(db.address.uri, seed)
    with cutter.listener, coterie.connect(cutter.uri, password=db.address.password) as flaky:
        assert work(flaky) == work(db)
    assert set(cutter.cuts) == {"before", "after"}
