"""A server of its own for the fault suite, which may kill it, and what the operations give when nothing goes wrong."""

import secrets

import networkx as nx
import pytest

from coterie.local_neo4j.server import LocalServer
from stored import write_edges


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    own = LocalServer(tmp_path_factory.mktemp("faults"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COTERIE_HOME", str(own.home))
        patch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1")
        patch.delenv("NEO4J_URI", raising=False)
        yield own
    own.stop()


@pytest.fixture(scope="package")
def network(tmp_path_factory):
    """An edge list that takes several batches to crawl, import or delete."""
    return write_edges(tmp_path_factory.mktemp("net") / "net.txt", nx.powerlaw_cluster_graph(9000, 3, 0.7, seed=0))


@pytest.fixture
def name():
    return f"f{secrets.token_hex(4)}"
