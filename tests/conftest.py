"""Fixtures for every test: a real Neo4j in a temporary home, the command line, and the reference data."""

import itertools
import json
import os
import secrets
import shlex
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

import coterie
from coterie.local_neo4j.jars import VERSION
from coterie.local_neo4j.server import LocalServer
from coterie_cli.main import main

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--docker", action="store_true", help="use a Neo4j container, not the built-in server")
    parser.addoption("--neo4j", metavar="VERSION", help="use this later release of Neo4j, not the built-in server")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--docker") or config.getoption("--neo4j"):
        items[:] = [item for item in items if "db" in getattr(item, "fixturenames", ())]


@pytest.fixture(scope="session", autouse=True)
def home(tmp_path_factory):
    """Keep every test, and every process that it starts, away from the user's own servers.

    COTERIE_TEST_HOME names a home whose server stays up between runs, which saves its start.
    """
    kept = os.environ.get("COTERIE_TEST_HOME")
    folder = Path(kept) if kept else tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        for variable in [variable for variable in os.environ if variable.startswith("NEO4J_")]:
            patch.delenv(variable)
        patch.setenv("COTERIE_HOME", str(folder))
        yield folder
    if not kept:
        LocalServer(folder).stop()


@pytest.fixture(scope="session")
def db(home, request, tmp_path_factory):
    """A connection to the test server. Tests share it, so each names its crawls with `name` or `new_name`."""
    with ExitStack() as stack:
        patch = stack.enter_context(pytest.MonkeyPatch.context())
        if request.config.getoption("--docker"):
            from testcontainers.community.neo4j import Neo4jContainer

            container = stack.enter_context(Neo4jContainer(f"neo4j:{VERSION}-community", password=secrets.token_hex(8)))
            patch.setenv("NEO4J_URI", container.get_connection_url())
            patch.setenv("NEO4J_PASSWORD", container.password)
        elif version := request.config.getoption("--neo4j"):
            from other_neo4j import LaterServer

            server = LaterServer(tmp_path_factory.mktemp("later"), version)
            stack.callback(server.stop)
            server.start()
            patch.setenv("NEO4J_URI", server.uri)
            patch.setenv("NEO4J_PASSWORD", server.password)
        yield stack.enter_context(coterie.connect())


@pytest.fixture(scope="session")
def new_name(db):
    """Return a function that gives a crawl name that nothing has used."""
    run, numbers = secrets.token_hex(3), itertools.count()
    return lambda: f"t{run}-{next(numbers)}"


@pytest.fixture
def name(new_name):
    return new_name()


@pytest.fixture(scope="session")
def shared():
    """The folder of reference data beside the project, which is not part of it."""
    folder = Path(os.environ.get("COTERIE_SHARED") or Path(__file__).parents[2] / "shared")
    if not (folder / "data").is_dir():
        pytest.skip(f"the reference data is not at {folder} (set COTERIE_SHARED)")
    return folder


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, request):
    """Run the command line in this process: `cli("list", "--json").json`. It must exit with `code`."""

    def run(*words, code=0):
        capsys.readouterr()
        with pytest.raises(SystemExit) as ended:
            main([str(word) for word in words])
        outcome = Outcome(ended.value.code or 0, *capsys.readouterr())
        if request.config.getoption("--docker") or request.config.getoption("--neo4j"):
            # Only a server other than the built-in one is announced.
            outcome.err = outcome.err.replace(f"Using Neo4j at {os.environ['NEO4J_URI']}.\n", "")
        assert outcome.code == code, f"coterie {shlex.join(map(str, words))}\n{outcome.out}\n{outcome.err}"
        return outcome

    return run
