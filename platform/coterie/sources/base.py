"""The Source contract."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, ClassVar, Self

from coterie.answers import Answer, Fetched, Neighbourhood, Postponed, Profile
from coterie.errors import NotFoundError
from coterie.nodes import ONLY_IDS, OwnNodes
from coterie.sources.meter import Meter

DIRECTIONS = ("out", "in", "both", "mutual")


class Source(ABC):
    """Gives a node's neighbours, and charges ``meter`` for every request that it makes.

    Only ``fetch`` is required. With several workers it is called from several threads. A node's degree is the length
    of the list that ``fetch`` would give for it, and its reverse degree is the number of such lists that name it.
    """

    directed = False
    """Whether links have a direction. A source that follows only mutual links is undirected."""
    direction = "both"
    """Which of a node's links its list holds, if they have a direction."""
    live = False
    """Whether it asks a service, where requests are dear. That decides the default strategy."""
    weighted = False
    degree_batch = 0
    """How many nodes one call of ``profiles`` takes; 0 if degrees cannot be asked for."""
    tidy = False
    """Promises neighbours in id order, with storable ids, no repeats and no self-links."""
    workers = 1
    """How many nodes to fetch together when the user does not say."""
    queued = False
    """Whether nodes wait in a queue for each host: see ``host`` and ``rest``."""
    disguise: Callable[[str], str] | None = None
    """For a source that hides its ids: turns a real id into the crawl's, and leaves one of the crawl's as it is."""
    own_nodes: OwnNodes = ONLY_IDS
    """The caller's own nodes, for a source that was given as a Python object."""
    fixed_options: ClassVar[Collection[str]] = ()
    """The options that shape the data, which a resumed crawl cannot change. Those of base classes count too."""
    changeable_options: ClassVar[Collection[str]] = ()
    """The options that are only the way of getting the data, such as a delay."""

    def __init__(self) -> None:
        self.meter = Meter()
        self.prices: Mapping[str, float] = {}

    @abstractmethod
    def fetch(self, node: str, limit: int | None = None) -> Fetched | Postponed:
        """Return the node's links. The crawl keeps at most ``limit``, so a source may stop paging there."""

    def settle(self, answer: Fetched) -> Fetched:
        """Have the last word on a fetched answer, in the crawl's order and on its one thread.

        Whatever depends on earlier answers belongs here, so that it cannot depend on which worker finished first.
        """
        return answer

    def host(self, node: str) -> str:
        """Name the queue in which ``node`` waits."""
        return ""

    def rest(self, host: str) -> float:
        """Return the seconds between two fetches from ``host``, going only by settled and recalled answers."""
        return 0.0

    def id_of(self, node: object) -> str:
        """Return the text for a node that a caller named, such as a seed."""
        return self.own_nodes.id_of(node)

    def resolve(self, seed: str) -> Profile:
        """Turn what a user typed into a node, or raise NotFoundError."""
        return Profile(seed)

    def find_id(self, name: str) -> str:
        """Return the id of a node that a user typed, without taking it for a seed."""
        return self.resolve(name).node

    def find_works(self, works: Sequence[str]) -> dict[str, str]:
        """Return what to give ``resolve`` for each DOI or title that the source has."""
        found = {}
        for work in works:
            with suppress(NotFoundError):
                found[work] = self.find_id(work)
        return found

    def profiles(self, nodes: Sequence[str]) -> list[Profile]:
        """Look up the degrees of at most ``degree_batch`` nodes. Unknown nodes may be left out."""
        return []

    def price(self, node: str) -> float:
        """Return what fetching ``node`` is expected to cost, without any request."""
        return self.prices.get(node, 1.0)

    def roots(self) -> Iterator[str]:
        """List places to start, best first, until every node can be reached from one. Most sources cannot."""
        return iter(())

    def size(self) -> int | None:
        """Return the number of nodes, if it is known."""
        return None

    def fingerprint(self) -> str | None:
        """Return a value that changes with the data, if a crawl must not resume on changed data."""
        return None

    def recall(self, answer: Answer) -> None:  # noqa: B027
        """Take back an answer given earlier. A resuming crawl hands back every one, in order."""

    def revisit(self, answers: Sequence[Answer]) -> dict[str, Profile]:
        """Take note of an earlier crawl's answers, whose nodes are to be fetched again, and say how to find each.

        The profiles are journalled and handed to ``recall``, so they hold what ``fetch`` needs besides the id.
        """
        told: dict[str, Mapping[str, Any]] = {}
        for answer in answers:
            if isinstance(answer, Neighbourhood):
                told |= {node: values for node, values in answer.attributes.items() if "label" in values}
        return {node: Profile(node, attributes={"label": values["label"]}) for node, values in told.items()}

    def refetch(self, nodes: Sequence[str]) -> None:  # noqa: B027
        """Let no refusal that was kept or remembered answer for ``nodes``, which are to be fetched again."""

    def expect_attributes(self, names: Collection[str]) -> None:  # noqa: B027
        """Tell these attributes of the neighbours with each list, where that is free. Refuse names that none has."""

    def close(self) -> None:  # noqa: B027
        """Release connections and files."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
