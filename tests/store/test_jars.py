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
    """Serves BODY for every jar, after first serving the replies in `server.damaged`."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            is_jar = self.path.endswith(".jar")
            body = (server.damaged.pop() if server.damaged else BODY) if is_jar else b""
            server.served += is_jar
            self.send_response(200 if is_jar else 404)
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
