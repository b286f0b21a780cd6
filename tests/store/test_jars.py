"""Downloads, from a Maven repository on loopback."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from coterie.errors import StoreError
from coterie.local_neo4j.jars import Jar, install

BODY = b"a whole jar" * 100
JARS = [Jar(hashlib.sha256(BODY).hexdigest(), "org.example", artifact, "1.0") for artifact in ("one", "two")]


@pytest.fixture
def repository(monkeypatch):
    """Serves BODY for every jar, after first serving the replies in `server.damaged`. An empty one is a 429."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            body = server.damaged.pop() if server.damaged else BODY
            server.served += 1
            self.send_response(200 if body else 429)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *words):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.damaged, server.served = [], 0
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("COTERIE_MAVEN_REPOSITORY", f"http://127.0.0.1:{server.server_port}")
        yield server
        server.shutdown()


def test_a_truncated_download_is_fetched_again(repository, tmp_path):
    repository.damaged = [BODY[:50]]
    folder = install(JARS, tmp_path / "jars", "jars")
    assert [path.read_bytes() for path in folder.iterdir()] == [BODY, BODY]
    assert repository.served == 3


def test_a_busy_repository_is_asked_again(repository, tmp_path):
    repository.damaged = [b"", b""]
    assert (install(JARS[:1], tmp_path / "jars", "jars") / "one-1.0.jar").read_bytes() == BODY


def test_maven_is_told_a_classifier_only_where_there_is_one():
    assert "classifier" not in JARS[0]._replace(classifier="").dependency
    assert "<classifier>osx</classifier>" in JARS[0]._replace(classifier="osx").dependency


def test_only_a_jar_damaged_in_the_cache_is_fetched_again(repository, tmp_path):
    folder = install(JARS, tmp_path / "jars", "jars")
    (folder / "one-1.0.jar").write_bytes(b"rot")
    install(JARS, folder, "jars")
    assert ((folder / "one-1.0.jar").read_bytes(), repository.served) == (BODY, 3)


def test_a_wrong_jar_is_never_installed(repository, tmp_path):
    repository.damaged = [b"something else"] * 9
    with pytest.raises(StoreError, match="SHA-256"):
        install(JARS, tmp_path / "jars", "jars")
    assert not (tmp_path / "jars").exists()
