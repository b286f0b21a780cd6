"""Serve Neo4j Browser from its jar. The page talks to the server itself, over Bolt, and asks for the password."""

from __future__ import annotations

import json
import mimetypes
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit
from zipfile import ZipFile

from coterie.local_neo4j.jars import VERSION, Jar, cache_folder, install
from coterie.local_neo4j.settings import HOST, free_port

_JAR = Jar(
    "064b3291c4236002c9ea04c89592ebebc80fe1f790eda36642599c9a1ee80bb8", "org.neo4j.client", "neo4j-browser", "5.24.0"
)
_USUAL_PORT = 7474


def browser_jar() -> Path:
    """Return the jar, downloading it if it is missing or damaged."""
    folder = cache_folder() / f"neo4j-browser-{_JAR.version}"
    return install([_JAR], folder, "Neo4j Browser (15 MB, once)") / _JAR.filename


class BrowserServer(ThreadingHTTPServer):
    """Gives out the jar's files and the address ``uri``, on loopback. It holds no data and no password."""

    def __init__(self, jar: Path, uri: str, port: int | None = None) -> None:
        self.archive, self.uri = ZipFile(jar), uri
        super().__init__((HOST, free_port(_USUAL_PORT) if port is None else port), _Handler)

    @property
    def url(self) -> str:
        """The address to open."""
        return f"http://{HOST}:{self.server_port}/browser/"

    def server_close(self) -> None:
        """Stop listening, and close the jar."""
        super().server_close()
        self.archive.close()


class _Handler(BaseHTTPRequestHandler):
    server: BrowserServer

    def do_GET(self) -> None:
        path, uri = unquote(urlsplit(self.path).path).lstrip("/"), self.server.uri
        name = path + "index.html" * path.endswith("/")
        if not path and "text/html" not in self.headers.get("Accept", ""):
            discovery = {
                "bolt_direct": uri,
                "bolt_routing": uri,
                "neo4j_version": VERSION,
                "neo4j_edition": "community",
            }
            self._send(HTTPStatus.OK, json.dumps(discovery).encode(), {"Content-Type": "application/json"})
        elif path in ("", "browser"):
            self._send(HTTPStatus.FOUND, b"", {"Location": "/browser/"})
        elif name.startswith("browser/") and name in self.server.archive.namelist():
            # The page may reach this server and Neo4j, so that it sends no usage data anywhere.
            policy = f"default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob: ws://{urlsplit(uri).netloc}"
            kind = mimetypes.guess_type(name)[0] or "application/octet-stream"
            headers = {"Content-Type": kind, "Content-Security-Policy": policy}
            self._send(HTTPStatus.OK, self.server.archive.read(name), headers)
        else:
            self._send(HTTPStatus.NOT_FOUND, b"", {})

    def _send(self, status: HTTPStatus, body: bytes, headers: dict[str, str]) -> None:
        with suppress(ConnectionError):
            self.send_response(status)
            for name, value in {**headers, "Content-Length": str(len(body))}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, format: str, *args: object) -> None:
        """Print no line for each request."""
