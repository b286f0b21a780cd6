"""Send one request over a pooled connection, and read the reply within limits of size and time.

This uses httpx's transports and not its client, which would log every URL and keep cookies.
"""

from __future__ import annotations

import logging
import ssl
import threading
import time
import urllib.request
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cache

import httpx

from coterie.sources.net.credentials import Credentials
from coterie.sources.net.packing import ACCEPTED, Unreadable, unpack
from coterie.sources.net.reply import Parser, Reply

_MOST_IDLE = 128


@dataclass(frozen=True)
class Call:
    """What to send, and how to read the reply. ``url`` is not yet signed with the ``credentials``.

    With ``only_pages``, a body that is not HTML is left unread. A wire that sends from another process runs the
    ``parser`` there, and then brings the body along only if the caller ``needs_body``.
    """

    method: str
    url: str
    credentials: Credentials
    body: bytes | None = None
    max_bytes: int = 1
    only_pages: bool = False
    parser: Parser | None = None
    needs_body: bool = False


class Wire:
    """Keeps open connections by origin. Each serves one thread at a time, so threads never wait on a pool."""

    def __init__(self, timeout: float) -> None:
        # httpcore's debug log shows hosts and headers, which can hold ids and tokens. Whoever sets its level gets it.
        if (inner := logging.getLogger("httpcore")).level == logging.NOTSET:
            inner.setLevel(logging.INFO)
        self._timeout = timeout
        self._proxies = urllib.request.getproxies()
        self._idle: list[tuple[tuple[str, bytes], httpx.HTTPTransport]] = []
        self._lock = threading.Lock()

    def send(self, call: Call, url: httpx.URL, headers: Mapping[str, str], addresses: Sequence[str] = ()) -> Reply:
        """Make the call, or raise ``httpx.TransportError``. With ``addresses``, connect to one and resolve nothing."""
        origin, proxy = (url.scheme, url.netloc), self._proxy(url)
        transport = self._take(origin) or httpx.HTTPTransport(verify=certificates(), proxy=proxy)
        extensions = {"timeout": httpx.Timeout(self._timeout).as_dict(), "sni_hostname": url.raw_host.decode()}
        headers = {"Host": url.netloc.decode(), "Accept-Encoding": ACCEPTED, **headers}
        targets = [url.copy_with(host=address) for address in addresses] if addresses and not proxy else [url]
        deadline = time.monotonic() + self._timeout
        try:
            while True:
                target = targets.pop(0)
                request = httpx.Request(call.method, target, headers=headers, content=call.body, extensions=extensions)
                try:
                    response = transport.handle_request(request)
                    break
                except (httpx.ConnectError, httpx.ConnectTimeout):
                    if not targets:
                        raise
                    deadline = time.monotonic() + self._timeout
            with closing(response):
                reply = Reply(call.url, response.status_code, response.headers)
                if not call.only_pages or reply.is_page:
                    reply.body, reply.cut = self._read(response, call.max_bytes, deadline)
            call.credentials.strike(reply)
            return reply
        finally:
            self._give_back(origin, transport)

    def close(self) -> None:
        """Close the idle connections."""
        with self._lock:
            while self._idle:
                self._idle.pop()[1].close()

    def _read(self, response: httpx.Response, most: int, deadline: float) -> tuple[bytes, bool]:
        body = bytearray()
        for chunk in response.iter_raw():
            body += chunk
            if len(body) > most:
                break
            if time.monotonic() > deadline:
                raise httpx.ReadTimeout("the reply took too long")
        codings = response.headers.get_list("content-encoding", split_commas=True)
        try:
            return unpack(bytes(body), codings, most, len(body) > most or response.status_code == 206)
        except Unreadable:
            if response.status_code < 300:
                raise
            return b"", False

    def _proxy(self, url: httpx.URL) -> str | None:
        proxy = self._proxies.get(url.scheme) or self._proxies.get("all")
        if not proxy or url.host in ("localhost", "127.0.0.1", "::1") or urllib.request.proxy_bypass(url.host):
            return None
        return proxy if "://" in proxy else f"http://{proxy}"

    def _take(self, origin: tuple[str, bytes]) -> httpx.HTTPTransport | None:
        with self._lock:
            for at in reversed(range(len(self._idle))):
                if self._idle[at][0] == origin:
                    return self._idle.pop(at)[1]
        return None

    def _give_back(self, origin: tuple[str, bytes], transport: httpx.HTTPTransport) -> None:
        with self._lock:
            self._idle.append((origin, transport))
            if len(self._idle) > _MOST_IDLE:
                self._idle.pop(0)[1].close()


_loading = threading.Lock()
_load_certificates = cache(httpx.create_ssl_context)


def certificates() -> ssl.SSLContext:
    """Return the trusted certificates, which are slow to load and so are loaded once."""
    with _loading:
        return _load_certificates()
