"""Secrets from the environment, which go to one origin and are struck from whatever comes back."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from urllib.parse import quote, quote_plus

import httpx

from coterie.errors import UsageError
from coterie.sources.net.reply import Reply

_SHORTEST_STRUCK = 8
"""Striking a shorter secret would damage honest text that happens to hold it."""


@dataclass(repr=False)
class Credentials:
    """``headers`` and ``query`` are added to requests for the origin of ``address``. They hold the ``secrets``."""

    address: str = ""
    headers: Mapping[str, str] = field(default_factory=dict)
    query: Mapping[str, str] = field(default_factory=dict)
    secrets: Sequence[str] = ()

    def __post_init__(self) -> None:
        own = httpx.URL(self.address)
        self._origin = (own.scheme, own.netloc)
        forms = (form for text in self.secrets for form in (text, quote(text, safe=""), quote_plus(text)))
        self._struck = {form.encode() for form in forms if len(form) >= _SHORTEST_STRUCK}

    @classmethod
    def bearer(cls, address: str, *variables: str) -> Credentials:
        """Take a bearer token from the first of ``variables`` that is set."""
        token = next(filter(None, map(secret, variables)), None)
        return cls(address, {"Authorization": f"Bearer {token}"}, secrets=[token]) if token else cls()

    def sign(self, url: httpx.URL) -> tuple[httpx.URL, Mapping[str, str]]:
        """Return the URL to send, and the headers to add."""
        if (url.scheme, url.netloc) != self._origin:
            return url, {}
        return url.copy_merge_params(self.query) if self.query else url, self.headers

    def strike(self, reply: Reply) -> None:
        """Remove any echo of a secret, before a message, the cache or the database can take it up."""
        for text in self._struck:
            reply.body = reply.body.replace(text, b"secret")
            reply.headers = httpx.Headers([(name, value.replace(text, b"secret")) for name, value in reply.headers.raw])


def secret(variable: str) -> str | None:
    """Return the value of an environment variable, if it is set and fit for a header."""
    value = os.environ.get(variable, "").strip()
    if not (value.isascii() and value.isprintable()):
        raise UsageError(f"{variable} holds a line break or another character that no token has. Set it again.")
    return value or None
