import pytest

import coterie


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes to a file, and return its path."""

    def save(content, name="graph.txt"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.fixture
def read(saved):
    """Read a graph from text or bytes."""
    return lambda content, name="graph.txt", **options: coterie.read_graph(saved(content, name), **options)
