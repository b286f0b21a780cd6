"""Ctrl-C and kill -9, on a real process."""

import signal

import networkx as nx
import pytest

from stored import snapshot, start, wait_for, write_edges

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def network(db, new_name, tmp_path_factory):
    file = write_edges(tmp_path_factory.mktemp("net") / "net.txt", nx.powerlaw_cluster_graph(8000, 3, 0.7, seed=0))
    whole = new_name()
    db.crawl(file, whole)
    return file, snapshot(db, whole)


@pytest.mark.parametrize(("sent", "status"), [(signal.SIGINT, "paused"), (signal.SIGKILL, "interrupted")])
def test_resume_gives_the_uninterrupted_result(db, name, network, sent, status):
    file, expected = network
    process = start("crawl", file, "--name", name)
    wait_for(lambda: db.show(name)["visited"])
    process.send_signal(sent)
    out, err = process.communicate()
    record = db.show(name)
    assert (record["status"], "Traceback" in err) == (status, False)
    assert 0 < record["visited"] < 8000
    if sent == signal.SIGINT:
        assert (process.returncode, f"coterie resume {name}" in out) == (0, True)
    assert db.resume(name)["requests"] == 8000
    assert snapshot(db, name) == expected
