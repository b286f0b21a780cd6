"""What a source can answer. These plain values are all that a crawl knows of the world, and all that it journals."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

MAX_ID_BYTES = 4000
"""Neo4j indexes about 8 kB an entry; this leaves room for the crawl's name beside the id."""
OPTED_OUT = "opted out"
"""The reason of an unavailable node that asked not to be listed. What others told of it is removed."""
UNVISITED = "the crawl has not visited it"
"""The reason of a node whose links a stored crawl lacks."""


@dataclass(slots=True)
class Profile:
    """What is known of a node without fetching its links. ``strength`` is its summed weights.

    ``degree`` is the length of the node's own list. A source that follows links one way also tells, if it can, the
    ``reverse_degree``: how many lists name the node, such as its followers when the lists hold follows.
    """

    node: str
    degree: int | None = None
    strength: float | None = None
    attributes: Mapping[str, Any] = field(default_factory=dict)
    memo: Any = None
    reverse_degree: int | None = None
    reverse_strength: float | None = None


@dataclass(slots=True)
class Neighbourhood:
    """A node's links. ``weights``, ``incoming``, ``degrees`` and ``strengths`` run beside ``neighbours``.

    There is one entry a link: in a directed source, a neighbour linked both ways is listed twice, once with
    ``incoming`` true. ``attributes`` maps the id of the node, or of a neighbour, to what the source says of it; the
    attribute ``label`` is its readable name. ``truncated`` marks a list that was cut short. ``memo``, here and in the
    other answers, is a JSON value that is handed back to the source when the crawl resumes. ``fetched_at`` is the Unix
    time of a list that was not fetched just now, such as one from a cache or one ``carried_over`` from an earlier
    crawl. ``reverse_degrees`` and ``reverse_strengths`` run beside ``neighbours`` too, and are as in ``Profile``.
    """

    node: str
    neighbours: Sequence[str]
    weights: Sequence[float] | None = None
    incoming: Sequence[bool] | None = None
    degrees: Sequence[int | None] | None = None
    strengths: Sequence[float | None] | None = None
    degree: int | None = None
    attributes: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    truncated: bool = False
    memo: Any = None
    fetched_at: float | None = None
    carried_over: bool = False
    reverse_degrees: Sequence[int | None] | None = None
    reverse_strengths: Sequence[float | None] | None = None
    reverse_degree: int | None = None

    def select(self, entries: Sequence[int], *, truncated: bool = False) -> Neighbourhood:
        """Return the given entries alone, in the given order."""

        def pick(column: Sequence[Any] | None) -> list[Any] | None:
            return None if column is None else [column[entry] for entry in entries]

        neighbours = [self.neighbours[entry] for entry in entries]
        kept = {self.node, *neighbours}
        return Neighbourhood(
            self.node,
            neighbours,
            pick(self.weights),
            pick(self.incoming),
            pick(self.degrees),
            pick(self.strengths),
            self.degree,
            {node: values for node, values in self.attributes.items() if node in kept},
            self.truncated or truncated,
            self.memo,
            self.fetched_at,
            self.carried_over,
            pick(self.reverse_degrees),
            pick(self.reverse_strengths),
            self.reverse_degree,
        )


@dataclass(slots=True)
class Unavailable:
    """The node is private, gone or forbidden. An outage is never this: it raises ``CrawlPaused``."""

    node: str
    reason: str
    memo: Any = None


@dataclass(slots=True)
class Moved:
    """The node is another name for ``to``: a redirect, a mirror or a merged record. The two become one."""

    node: str
    to: str
    attributes: Mapping[str, Any] = field(default_factory=dict)
    memo: Any = None


@dataclass(slots=True)
class Profiles:
    """The crawl's resolved seeds, or a batch of degrees that it paid for."""

    profiles: Sequence[Profile]
    seeds: bool = False


@dataclass(slots=True)
class Postponed:
    """The node's host is in trouble, and others are not. The node waits in the frontier while the crawl goes on."""

    node: str
    host: str
    reason: str


@dataclass(slots=True)
class Steering:
    """A change of course, which is journalled among the source's answers.

    ``where`` replaces the condition, and lifts it if empty. ``retry`` lists unavailable or waiting nodes to fetch
    again. ``by`` names the command that asked for it, and is empty if the crawl did so by itself. ``before`` has
    the limits under which the crawl came to this point. Until its next turn, the crawl then works on the community
    that has these ``members``. ``community`` says for the history which one that is.

    A refresh begins with the nodes to ``revisit`` and their earlier ``scores``. It may ``check_counts`` to find those
    that have not changed, and may ``then_stop``.
    """

    seeds: Sequence[Profile] = ()
    exclude: Sequence[str] = ()
    where: str | None = None
    retry: Sequence[str] = ()
    by: str = ""
    revisit: Sequence[Profile] = ()
    scores: Sequence[float] = ()
    check_counts: bool = False
    then_stop: bool = False
    before: Mapping[str, Any] | None = None
    members: Sequence[str] = ()
    community: Mapping[str, Any] | None = None

    @property
    def steers(self) -> bool:
        """Whether it names any node or condition."""
        return bool(self.seeds or self.exclude or self.retry or self.members) or self.where is not None

    @property
    def nodes(self) -> list[Profile]:
        """The nodes that it brings into the crawl."""
        return [*self.seeds, *self.revisit]


Fetched = Neighbourhood | Unavailable | Moved
Answer = Fetched | Profiles
Event = Answer | Postponed | Steering
"""Whatever changes a crawl."""


def id_problem(node: str) -> str | None:
    """Say why ``node`` cannot be stored as an id, or return None.

    >>> id_problem("Navy") is None
    True
    """
    try:
        size = len(node.encode())
    except UnicodeEncodeError:
        return "is not valid Unicode"
    return f"has {size:,} bytes, and at most {MAX_ID_BYTES:,} can be indexed" if size > MAX_ID_BYTES else None
