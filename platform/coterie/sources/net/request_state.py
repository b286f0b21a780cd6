"""What one thread's requests have in common while it works on a node."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from coterie.sources.net.cookies import Cookies
from coterie.sources.net.reply import Reply


class RequestState(threading.local):
    """Each thread has its own values, so that the code between ``fetch`` and ``request`` need not pass them on."""

    fresh = False
    """Whether to pass over the cache."""
    hurried = False
    """Whether other hosts have work to do, so that a long wait is not sat out."""
    cookies: Cookies | None = None
    """Cookies to use in place of the source's."""
    replies: dict[str, Reply] | None = None
    """The replies that await a verdict before they are cached, by their keys."""
    oldest: float | None = None
    """When the oldest reply that came from the cache was fetched."""

    def note(self, reply: Reply) -> None:
        """Take the age of a reply into account."""
        if reply.fetched_at is not None:
            self.oldest = min(reply.fetched_at, self.oldest or reply.fetched_at)

    @contextmanager
    def using(self, **values: Any) -> Iterator[None]:
        """Set some values for the length of a block."""
        before = {name: getattr(self, name) for name in values}
        vars(self).update(values)
        try:
            yield
        finally:
            vars(self).update(before)
