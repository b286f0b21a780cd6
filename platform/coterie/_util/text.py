"""Put users' text and counts into messages."""

from __future__ import annotations

import difflib
import re
import shlex
import sys
from collections.abc import Iterable, Mapping
from itertools import islice

DOI = r"10\.\d{4,9}/\S+"
"""The pattern of a DOI, up to the next space."""
_MOST_CANDIDATES = 500_000
"""Near matches among this many take a few seconds to find."""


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


def shell_line(*words: object) -> str:
    """Return a command that can be pasted into this system's shell.

    >>> shell_line("coterie", "resume", "club")
    'coterie resume club'
    """
    if sys.platform != "win32":
        return shlex.join(map(str, words))
    # cmd knows only double quotes, which PowerShell takes too.
    return " ".join(
        word if re.fullmatch(r"[\w\\/:.=-]+", word) else '"' + word.replace('"', '""') + '"' for word in map(str, words)
    )


def counted(count: int, one: str, many: str = "") -> str:
    """Return a count with its noun.

    >>> counted(1, "node"), counted(2000, "community", "communities")
    ('1 node', '2,000 communities')
    """
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def did_you_mean(word: str, candidates: Iterable[str], labels: Mapping[str, object] | None = None) -> str:
    """Return a sentence offering near matches with a leading space, or nothing. A candidate's label matches too.

    >>> did_you_mean("navi", ["Army", "Navy"])
    " Did you mean 'Navy'?"
    >>> did_you_mean("small-world", ["7", "8"], {"8": "Dynamics of small-world networks"})
    " Did you mean '8' ('Dynamics of small-world networks')?"
    """
    wanted, labels = word.casefold()[:100], labels or {}
    by_folded = {str(label).casefold(): name for name, label in islice(labels.items(), _MOST_CANDIDATES)}
    by_folded |= {name.casefold(): name for name in islice(candidates, _MOST_CANDIDATES)}
    near = difflib.get_close_matches(wanted, by_folded, n=3, cutoff=0.7)
    near = near or list(islice((name for name in by_folded if wanted and wanted in name), 3))
    offers = [
        quoted(name) if labels.get(name, name) == name else f"{quoted(name)} ({quoted(labels[name])})"
        for name in dict.fromkeys(map(by_folded.__getitem__, near))
    ]
    return f" Did you mean {' or '.join(offers)}?" if offers else ""
