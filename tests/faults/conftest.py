"""A server of its own for the fault suite, which may kill it, and the graphs that it stores."""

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
    """An edge list that takes several batches to crawl."""
    return write_edges(tmp_path_factory.mktemp("net") / "net.txt", nx.powerlaw_cluster_graph(4000, 3, 0.7, seed=0))


@pytest.fixture(scope="package")
def large_network(tmp_path_factory):
    """An edge list that takes more than one batch to import or delete."""
    return write_edges(tmp_path_factory.mktemp("net") / "net.txt", nx.powerlaw_cluster_graph(9000, 3, 0.7, seed=0))


@pytest.fixture
def name():
    return f"f{secrets.token_hex(4)}"
