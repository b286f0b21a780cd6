"""Servers on loopback, and a fence that keeps these tests from reaching anything else."""

import os
import socket
from contextlib import ExitStack

import pytest

from sources.imitations import imitate
from sources.loopback import Server

TOKENS = ("GITHUB_TOKEN", "GH_TOKEN", "MASTODON_TOKEN", "OPENALEX_API_KEY", "COTERIE_KEY_FILE")


@pytest.fixture(autouse=True)
def fence(monkeypatch):
    """Fail on any name but loopback's before it is resolved, and hide the user's tokens, key and proxies."""
    real, strays = socket.getaddrinfo, []

    def loopback_only(host, *arguments, **options):
        if host not in ("127.0.0.1", "localhost", "::1"):
            strays.append(host)
            raise socket.gaierror(f"tests may not reach {host}")
        return real(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", loopback_only)
    for variable in [*TOKENS, *(name for name in os.environ if name.lower().endswith("_proxy"))]:
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setenv("COTERIE_KEY", "a key for the tests alone")
    yield
    assert not strays


@pytest.fixture
def serve():
    """Start a server for `app`, a function from a request to a reply."""
    with ExitStack() as stack:
        yield lambda app=None: stack.enter_context(Server(app))


@pytest.fixture
def service(serve, tmp_path, monkeypatch):
    """Start the imitation of a service: `service("bluesky")`."""
    return lambda kind, graph=None: imitate(kind, serve, tmp_path, monkeypatch, graph)
