"""Cookies, held in memory for one run, and sent only to the host that set them."""

from __future__ import annotations

import httpx

from coterie.sources.net.reply import Reply


class Cookies:
    """A jar for each host and port. Within one, paths, expiry and ``Secure`` count as in a browser."""

    def __init__(self) -> None:
        self._jars: dict[bytes, httpx.Cookies] = {}

    def has(self, url: str) -> bool:
        """Say whether the host of a normalised URL has set a cookie."""
        return url.split("/", 3)[2].encode() in self._jars

    def headers(self, url: httpx.URL) -> dict[str, str]:
        """Return the header for a request to ``url``, if any cookie belongs in it."""
        if (jar := self._jars.get(url.netloc)) is None:
            return {}
        request = httpx.Request("GET", url)
        jar.set_cookie_header(request)
        return {"Cookie": request.headers["cookie"]} if "cookie" in request.headers else {}

    def take(self, url: httpx.URL, reply: Reply) -> None:
        """Keep the cookies that a reply sets, if a header can carry them back."""
        lines = [line for line in reply.headers.get_list("set-cookie") if line.isascii() and line.isprintable()]
        if lines:
            headers = [("set-cookie", line) for line in lines]
            response = httpx.Response(200, headers=headers, request=httpx.Request("GET", url))
            self._jars.setdefault(url.netloc, httpx.Cookies()).extract_cookies(response)
