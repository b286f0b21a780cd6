"""A real HTTP server on loopback, which records its requests and fails on demand."""

import json
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

DROP = (0, "")
"""The reply that closes the connection without a word."""


@dataclass
class Request:
    method: str
    target: str
    headers: object
    body: bytes
    time: float
    client_port: int

    @property
    def path(self):
        return urlsplit(self.target).path

    def all(self, name):
        return parse_qs(urlsplit(self.target).query).get(name, [])

    def get(self, name, default=None):
        return next(iter(self.all(name)), default)


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = Request(self.command, self.path, self.headers, body, time.monotonic(), self.client_address[1])
        self.server.requests.append(request)
        status, content, *rest = self.server.fault(request) or self.server.app(request)
        if not status:
            self.close_connection = True
            return
        headers = list(rest[0].items() if isinstance(rest[0], dict) else rest[0]) if rest else []
        if not any(name == "Content-Type" for name, _ in headers):
            headers.append(("Content-Type", "text/html" if isinstance(content, str | bytes) else "application/json"))
        if not isinstance(content, bytes):
            content = (content if isinstance(content, str) else json.dumps(content)).encode()
        self.send_response(status)
        for name, value in [*headers, ("Content-Length", len(content))]:
            self.send_header(name, str(value))
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(content)

    do_POST = do_HEAD = do_GET

    def handle(self):
        with suppress(ConnectionError):
            super().handle()

    def log_message(self, *_):
        pass


class Server(ThreadingHTTPServer):
    """Answers with `app(request) -> (status, body[, headers])`, unless `fault(request)` gives a reply first."""

    request_queue_size = 128

    def __init__(self, app=None):
        super().__init__(("127.0.0.1", 0), Handler)
        self.app, self.fault, self.requests = app, lambda request: None, []
        self.host = f"127.0.0.1:{self.server_port}"
        self.url = f"http://{self.host}"

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def fail_next(self, *replies):
        """Give these replies to the next requests; None lets one through."""
        waiting = list(replies)
        self.fault = lambda request: waiting.pop(0) if waiting else None

    def fail_after(self, count, reply):
        """Answer `count` more requests, and then give only `reply`."""
        limit = len(self.requests) + count
        self.fault = lambda request: reply if len(self.requests) > limit else None

    def mend(self):
        self.fault = lambda request: None

    @property
    def targets(self):
        return [request.target for request in self.requests if request.method != "HEAD"]


def html(*links, title=None, head=""):
    """A page with the given links."""
    anchors = "".join(f'<a href="{link}">link</a>' for link in links)
    return f"<html><head>{f'<title>{title}</title>' if title else ''}{head}</head><body>{anchors}</body></html>"


def site(pages):
    """Serve `pages`: for each target a reply, or a list of links."""

    def app(request):
        page = pages.get(request.target, (404, "no such page"))
        return (
            (200, html(*page, title=f"{request.headers['Host']}{request.target}")) if isinstance(page, list) else page
        )

    return app
