"""The community of some seeds."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from coterie._util.notebook import html_table
from coterie._util.text import counted
from coterie.by_node import ByNode
from coterie.nodes import ONLY_IDS

if TYPE_CHECKING:
    import pandas as pd

QUESTIONS = 10
"""How many questions a search for a community asks, unless it is told otherwise."""


class _Border(NamedTuple):
    members: frozenset[str]
    cohesion: float


class Alternative(_Border):
    """A place where the community could end. It unpacks as ``members, cohesion``, and also has a ``name``."""

    name = ""
    confidence: Mapping[str, float]

    @classmethod
    def of(cls, confidence: Mapping[str, float], cohesion: float) -> Self:
        """Return the alternative whose members are the keys of ``confidence``."""
        alternative = cls(frozenset(confidence), cohesion)
        alternative.confidence = confidence
        return alternative


class Community(frozenset[str], ByNode[float]):
    """The set of nodes that ``coterie.identify`` found.

    Iterating and the set operators work on ids, which are strings. ``in`` and ``community[node]``, which gives the
    confidence, also take the caller's own nodes, and ``to_set`` returns them.

    Attributes
    ----------
    confidence : mapping of str to float
        Each member's confidence, up to 1, from the core outwards.
    alternatives : sequence of Alternative
        Nested sets at which the community could also end, smallest first, with this one among them. Each has its
        ``members``, their ``cohesion`` and a ``name``.
    labels : mapping of str to str
        The readable names of the members that have one.
    answers : mapping of str to bool
        The answers to "is this node a member?" that shaped it, in order.
    requests : int
        How many requests it took to find.
    stop_reason : str
        Why the search ended. Anything but ``complete`` and ``exhausted`` means that a limit cut it short.
    """

    confidence: Mapping[str, float]
    alternatives: Sequence[Alternative]
    labels: Mapping[str, str]
    answers: Mapping[str, bool]
    requests = 0
    stop_reason = "complete"
    own_nodes = ONLY_IDS
    _value_name = "confidence"

    @classmethod
    def of(cls, confidence: Mapping[str, float], alternatives: Sequence[Alternative] = ()) -> Self:
        """Return the community whose members are the keys of ``confidence``.

        Parameters
        ----------
        confidence : mapping of str to float
            Each member's confidence, from the core outwards.
        alternatives : sequence of Alternative
            The other places where it could end.
        """
        community = cls(confidence)
        community.confidence, community.alternatives = confidence, alternatives
        community.labels, community.answers = {}, {}
        return community

    def __contains__(self, node: object) -> bool:
        return super().__contains__(self.own_nodes.id_of(node))

    def __getitem__(self, node: object) -> float:
        return self.confidence[self.own_nodes.id_of(node)]

    def to_set(self) -> set[Any]:
        """Return the members as the caller's own nodes."""
        return set(map(self.own_nodes.node, self))

    def to_pandas(self) -> pd.DataFrame:
        """Return a row for each member, from the core outwards, with its ``node`` and ``confidence``."""
        return self.to_series().reset_index()

    def _by_id(self) -> Iterable[tuple[str, float]]:
        return self.confidence.items()

    def _repr_html_(self) -> str:
        return html_table(
            f"Community: {counted(len(self), 'member')}", ("node", "confidence"), self._by_id(), len(self)
        )
