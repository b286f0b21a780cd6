"""Put users' text and counts into messages."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from itertools import islice


def quoted(text: object, limit: int = 60) -> str:
    """Quote a user's text for a message, cut to a readable length.

    >>> quoted("x" * 100, limit=5)
    "'xxxxx...'"
    """
    text = str(text)
    return repr(text if len(text) <= limit else text[:limit] + "...")


def listed(names: Iterable[object], limit: int = 30) -> str:
    """Join names for a message, never printing a whole collection."""
    head = [str(name) for name in islice(names, limit + 1)]
    return ", ".join(head[:limit]) + (", ..." if len(head) > limit else "")


def counted(count: int, one: str, many: str = "") -> str:
    """Return a count with its noun.

    >>> counted(1, "node"), counted(2000, "community", "communities")
    ('1 node', '2,000 communities')
    """
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def did_you_mean(word: str, candidates: Iterable[str]) -> str:
    """Return a sentence offering near matches with a leading space, or nothing.

    >>> did_you_mean("navi", ["Army", "Navy"])
    " Did you mean 'Navy'?"
    """
    wanted = word.casefold()[:100]
    by_folded = {name.casefold(): name for name in islice(candidates, 500_000)}
    near = difflib.get_close_matches(wanted, by_folded, n=3, cutoff=0.7)
    near = near or list(islice((name for name in by_folded if wanted and wanted in name), 3))
    return f" Did you mean {' or '.join(quoted(by_folded[name]) for name in near)}?" if near else ""
