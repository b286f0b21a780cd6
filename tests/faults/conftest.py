"""A server of its own for the fault suite, which may kill it, and what the operations give when nothing goes wrong."""

import secrets

import networkx as nx
import pytest

from stored import own_server, write_edges


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    with own_server(tmp_path_factory.mktemp("faults")) as own:
        yield own


@pytest.fixture(scope="package")
def network(tmp_path_factory):
    """An edge list that takes several batches to crawl, import or delete."""
    return write_edges(tmp_path_factory.mktemp("net") / "net.txt", nx.powerlaw_cluster_graph(9000, 3, 0.7, seed=0))


@pytest.fixture
def name():
    return f"f{secrets.token_hex(4)}"
